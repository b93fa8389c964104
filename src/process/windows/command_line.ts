// A Windows program gets one string, and cuts it into arguments itself.

import type { Environment } from "../../model/process.ts";

/** What to hand to `CreateProcess`. */
export interface CommandLine {
  readonly application: string;
  readonly text: string;
  /** Variables to add to the environment. */
  readonly variables?: Environment;
}

/** The most that Windows takes, and the most that cmd does, in characters. */
const MAX_LENGTH = { program: 32766, batch: 8191 };

/** cmd replaces `%NAME%` even inside quotes, and has no escape for that. But it does not read a variable's value again. */
const PERCENT = "DLIT_PERCENT";

/** The line that gives `program` these arguments. A batch file is run by `cmd`, the path of cmd.exe. */
export function commandLine(program: string, args: readonly string[], cmd: string): CommandLine {
  // Windows ignores dots and spaces at the end of a file's name.
  if (!/\.(?:bat|cmd)[. ]*$/i.test(program)) {
    return { application: program, text: checked([`"${program}"`, ...args.map(quoteForProgram)].join(" "), "program") };
  }
  if (args.some((argument) => /[\r\n]/.test(argument))) throw new Error("a batch file cannot be given a line break");
  const call = [`"${program}"`, ...args.map(quoteForBatch)].join(" ");
  return {
    application: cmd,
    text: checked(`"${cmd}" /d /v:off /s /c "${call.replaceAll("%", `%${PERCENT}%`)}"`, "batch"),
    variables: call.includes("%") ? { [PERCENT]: "%" } : undefined,
  };
}

/** By the rules of Microsoft's C library, in which backslashes are special only before a quote. */
export function quoteForProgram(argument: string): string {
  // Programs built for MSYS or Cygwin also read apostrophes, brackets and braces outside quotes.
  return /^[^\s"'[{*?]+$/.test(argument) ? argument : inQuotes(argument, '\\"');
}

/** To cmd, `\"` would end the quotes and lay `&` bare. `""` does not, and a C program takes it for a quote too. */
function quoteForBatch(argument: string): string {
  return /^[\w#$*+./:?@\\-]+$/.test(argument) ? argument : inQuotes(argument, '""');
}

function inQuotes(argument: string, escapedQuote: string): string {
  const escaped = argument.replace(
    /(?<!\\)(\\*)("|$)/g,
    (_, slashes: string, quote: string) => slashes + slashes + (quote && escapedQuote),
  );
  return `"${escaped}"`;
}

function checked(text: string, kind: keyof typeof MAX_LENGTH): string {
  if (text.length <= MAX_LENGTH[kind]) return text;
  throw new Error(`the command line has ${text.length} characters, and Windows allows ${MAX_LENGTH[kind]}`);
}
