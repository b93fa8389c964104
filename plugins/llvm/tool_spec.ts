// A tool of `LlvmSetup.addTools`, and the text in RUN lines that stands for it.

import { pythonRegExp } from "dlit";

/** What lit calls a `ToolSubst`. */
export interface ToolSpec {
  /** The word in RUN lines, such as `opt` or `%lli`. As in lit, it is a regex. */
  key: string;
  /** The command line that stands for it. Without one, a program is looked for. */
  command?: string;
  /** The program to look for; by default `key`. The parameter of this name, if it is given, is the command instead. */
  program?: string;
  /** Arguments that go after the command. */
  args?: readonly string[];
  /** The key is not replaced after one of these characters; by default `.-^/\<`. */
  pre?: string;
  /** The key is not replaced before one of these characters; by default `-.`. */
  post?: string;
  /** Takes `key` as the whole pattern, which must hold the tool's name between two `\b`. */
  verbatim?: boolean;
  /**
   * What happens if the program is missing: `"warn"`, the default, substitutes the path where it should be; `"ignore"`
   * leaves this tool out; `"break"` leaves out all the tools of the call; and `"fatal"` stops the run.
   */
  unresolved?: string;
}

/** The pattern that finds a tool in RUN lines. */
export function toolPattern({ key, pre = ".-^/\\<", post = "-.", verbatim }: ToolSpec): RegExp {
  if (verbatim) return pythonRegExp(key);
  const anyOf = (characters: string) => `[${characters.replace(/[\\\]^-]/g, "\\$&")}]`;
  const [, sigil, word] = /^(\W*)(.*\w)?/s.exec(key)!;
  if (word === undefined) throw new Error(`the tool "${key}" has no name`);
  return pythonRegExp(`${pre && `(?<!${anyOf(pre)})`}${sigil}\\b${word}\\b${post && `(?!${anyOf(post)})`}`);
}

/** The name in a tool's key, and the pipe that a verbatim key may start with, as in `\| \bnot\b`. */
export function toolName({ key, verbatim }: ToolSpec): { name: string; pipe: string } | undefined {
  const name = (verbatim ? /\\b(\S+)\\b/ : /^\W*(\S*\w)\W*$/).exec(key)?.[1];
  return name === undefined ? undefined : { name, pipe: verbatim && key.startsWith("\\| ") ? "| " : "" };
}
