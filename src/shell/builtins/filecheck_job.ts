import { type CommandOutput, type FileCheckCommand, runCommand } from "../../filecheck/command.ts";
import { systemReason } from "../../text/errors.ts";

/** One call of the FileCheck builtin, as data that can go to a worker. */
export interface CheckJob {
  readonly command: FileCheckCommand;
  readonly checks: Uint8Array | Error;
  readonly input: Uint8Array | Error;
  readonly cwd: string;
}

export interface CheckOutput extends CommandOutput {
  /** The other files that it tried to read. The cache cannot see a worker do that. */
  readonly included: readonly string[];
}

/** Without a `budget` it is in a worker, where the input is a copy to overwrite at will. */
export function runJob({ command, checks, input, cwd }: CheckJob, budget?: number): CheckOutput {
  const included: string[] = [];
  const readFile = (path: string): Uint8Array => {
    try {
      if (path !== command.checkFile) {
        // This avoids @std/path, which would add half to a worker's start-up.
        const absolute = /^(\w:)?[\\/]/.test(path) ? path : `${cwd}/${path}`;
        included.push(absolute);
        return Deno.readFileSync(absolute);
      }
      if (checks instanceof Error) throw checks;
      return checks;
    } catch (error) {
      throw new Error(systemReason(error));
    }
  };
  return { ...runCommand(command, input, { readFile, budget, consumeInput: budget === undefined }), included };
}
