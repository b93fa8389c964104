// FileCheck as a command: words and bytes in, an exit status and bytes out. It is synchronous and does no I/O itself.

import { decodeFile, encode } from "../text/encoding.ts";
import { attempt } from "../text/errors.ts";
import { HELP_WIDTH, helpPage } from "../text/help.ts";
import { toBytes } from "./byte_string.ts";
import { type Host, type Input, runChecks } from "./check_run.ts";
import { type FileCheckCommand, parseFlags, splitWords } from "./flags.ts";
import { DUMP_HELP, FLAGS, USAGE, VERSION } from "./render/help.ts";

export type { FileCheckCommand, Host };
export { OverBudget } from "./meter.ts";

/** What a finished command printed, and how it ended. */
export interface CommandOutput {
  status: number;
  stdout: Uint8Array;
  stderr: Uint8Array;
}

/** Replaces each `@FILE` with that file's words. As in LLVM, one that cannot be read stays as it is. */
export function withResponseFiles(args: readonly string[], readFile: (path: string) => Uint8Array): readonly string[] {
  return args.flatMap((word) => {
    const bytes = word.startsWith("@") ? attempt(() => readFile(word.slice(1))) : undefined;
    return bytes ? splitWords(decodeFile(bytes)) : word;
  });
}

/** Reads `FILECHECK_OPTS`, then `args`. A usage error or a request for help is answered at once. */
export function parseCommand(
  args: readonly string[],
  env: Readonly<Record<string, string | undefined>>,
  helpWidth: number = HELP_WIDTH,
): FileCheckCommand | CommandOutput {
  const { command, errors, request } = parseFlags([...splitWords(env.FILECHECK_OPTS ?? ""), ...args]);
  if (request !== undefined) return answer(0, request === "help" ? helpPage(USAGE, FLAGS, helpWidth) : VERSION, "");
  // LLVM's flag parser exits with 1, though FileCheck itself would use 2.
  if (errors.length > 0) return answer(1, "", errors.map((error) => `FileCheck: ${error}\n`).join(""));
  if (command.dumpInput === "help") return answer(0, DUMP_HELP, "");
  if (command.checkFile === "") return answer(2, "", "<check-file> not specified\n");
  command.args = args;
  return command;
}

/** Checks `input`. Throws `OverBudget` past `host.budget`. */
export function runCommand(command: FileCheckCommand, input: Input, host: Host): CommandOutput {
  const { status, report } = runChecks(command, input, host);
  return { status, stdout: new Uint8Array(0), stderr: report === "" ? new Uint8Array(0) : toBytes(report) };
}

function answer(status: number, stdout: string, stderr: string): CommandOutput {
  return { status, stdout: encode(stdout), stderr: encode(stderr) };
}
