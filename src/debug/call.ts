// A call is one start of a program by a test, with all that it takes to start that program again.

import type { Environment, Exit } from "../model/process.ts";
import { quote } from "../script/literal.ts";
import { basename } from "../text/paths.ts";

/** Where a call stands in its test. Two runs of a test agree on this, even if the arguments hold random names. */
export interface Mark {
  /** Which of the script's lines makes the call, counted from 0. It is -1 for a program that a format starts itself. */
  readonly step: number;
  /** The first word of the command. */
  readonly word: string;
  /** How many calls with this word the step has made, this one included. */
  readonly ordinal: number;
}

export interface Call {
  readonly mark: Mark;
  /** The path of the executable. */
  readonly program: string;
  readonly args: readonly string[];
  readonly cwd: string;
  readonly env: Environment;
  /** The words to put before a command, so that it runs under the test's `ulimit` and `umask`. */
  readonly limiter: readonly string[];
  /** How it ended, once it has. */
  readonly exit?: Exit;
}

/** A call that is about to start. */
export interface Stop extends Call {
  /** The file that holds its standard input, if it has any. */
  readonly input?: string;
}

/** The most of a standard input that is kept for a debugger. The command before it in a pipeline may never end. */
export const MAX_INPUT: number = 256 << 20;

export function nameOf({ program }: Call): string {
  return basename(program);
}

/** The command as a POSIX shell would take it. */
export function commandText({ program, args, input }: Stop): string {
  return [program, ...args].map(quote).join(" ") + (input ? ` < ${quote(input)}` : "");
}

/** The lines with which a POSIX shell sets these variables. `quoted` writes a value. */
export function exportLines(env: Environment, quoted: (value: string) => string = quote): string[] {
  // No shell can hold a variable with another kind of name.
  return Object.keys(env).filter((name) => /^[A-Za-z_]\w*$/.test(name)).sort()
    .map((name) => `export ${name}=${quoted(env[name])}`);
}
