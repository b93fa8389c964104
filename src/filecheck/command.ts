// FileCheck as a command: words and bytes in, an exit status and bytes out. It is synchronous and does no I/O itself.

import { encode } from "../text/encoding.ts";
import { toBytes } from "./byte_string.ts";
import { type FileCheckCommand, parseFlags, splitWords } from "./flags.ts";
import { DUMP_HELP, USAGE, VERSION } from "./help.ts";
import { type Host, runSession } from "./session.ts";

export type { FileCheckCommand, Host };
export { OverBudget } from "./meter.ts";

/** What a finished command printed, and how it ended. */
export interface CommandOutput {
  status: number;
  stdout: Uint8Array;
  stderr: Uint8Array;
}

/** Reads `FILECHECK_OPTS`, then `args`. A usage error or a request for help is answered at once. */
export function parseCommand(
  args: readonly string[],
  env: Readonly<Record<string, string | undefined>>,
): FileCheckCommand | CommandOutput {
  const { command, errors, request } = parseFlags([...splitWords(env.FILECHECK_OPTS ?? ""), ...args]);
  if (request !== undefined) return answer(0, request === "help" ? USAGE : VERSION, "");
  // LLVM's flag parser exits with 1, though FileCheck itself would use 2.
  if (errors.length > 0) return answer(1, "", errors.map((error) => `FileCheck: ${error}\n`).join(""));
  if (command.dumpInput === "help") return answer(0, DUMP_HELP, "");
  if (command.checkFile === "") return answer(2, "", "<check-file> not specified\n");
  command.args = args;
  return command;
}

/**
 * Checks `input`: its bytes, the error that reading them gave, or a function that reads them if they are needed. Throws
 * `OverBudget` past `host.budget`.
 */
export function runCommand(
  command: FileCheckCommand,
  input: Uint8Array | Error | (() => Uint8Array),
  host: Host,
): CommandOutput {
  const readInput = (): Uint8Array => {
    if (input instanceof Error) throw input;
    return typeof input === "function" ? input() : input;
  };
  const { status, report } = runSession(command, readInput, host);
  return { status, stdout: new Uint8Array(0), stderr: report === "" ? new Uint8Array(0) : toBytes(report) };
}

function answer(status: number, stdout: string, stderr: string): CommandOutput {
  return { status, stdout: encode(stdout), stderr: encode(stderr) };
}
