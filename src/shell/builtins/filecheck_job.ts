import { type CommandOutput, type FileCheckCommand, runCommand } from "../../filecheck/command.ts";
import { systemReason } from "../../text/errors.ts";

/** One call of the FileCheck builtin, as data that can go to a worker. */
export interface CheckJob {
  readonly command: FileCheckCommand;
  readonly checks: Uint8Array | Error;
  readonly input: Uint8Array | Error;
  readonly cwd: string;
}

/** Without a `budget` it is in a worker, where the input is a copy to overwrite at will. */
export function runJob({ command, checks, input, cwd }: CheckJob, budget?: number): CommandOutput {
  const readFile = (path: string): Uint8Array => {
    try {
      // This avoids @std/path, which would add half to a worker's start-up.
      if (path !== command.checkFile) return Deno.readFileSync(/^(\w:)?[\\/]/.test(path) ? path : `${cwd}/${path}`);
      if (checks instanceof Error) throw checks;
      return checks;
    } catch (error) {
      throw new Error(systemReason(error));
    }
  };
  return runCommand(command, input, { readFile, budget, consumeInput: budget === undefined });
}
