// `dlit filecheck`. It loads nothing of the runner, so that it starts as fast as Deno does.

import {
  type CommandOutput,
  type FileCheckCommand,
  parseCommand,
  runCommand,
  withResponseFiles,
} from "../filecheck/mod.ts";
import { helpWidth } from "./output.ts";

export { FLAGS } from "../filecheck/render/help.ts";

const FIRST_BUFFER = 1 << 16;

/** Runs FileCheck with these arguments, and returns its exit status. */
export async function main(args: string[]): Promise<number> {
  const env = { FILECHECK_OPTS: Deno.env.get("FILECHECK_OPTS") };
  const command = parseCommand(withResponseFiles(args, Deno.readFileSync), env, helpWidth());
  const { status, stdout, stderr } = "status" in command ? command : check(command);
  await write(Deno.stdout, stdout);
  await write(Deno.stderr, stderr);
  return status;
}

function check(command: FileCheckCommand): CommandOutput {
  const { checkFile, inputFile, maxInputBytes } = command;
  // As in LLVM, the check file `-` is standard input.
  const piped = checkFile === "-" ? readStream(Deno.stdin, FIRST_BUFFER, maxInputBytes) : undefined;
  if (piped !== undefined) command.checkFile = "<stdin>";
  const readInput = (): Uint8Array =>
    inputFile === undefined ? readStream(Deno.stdin, FIRST_BUFFER, maxInputBytes) : readFile(inputFile, maxInputBytes);
  return runCommand(command, readInput, {
    readFile: (path) => piped !== undefined && path === "<stdin>" ? piped : Deno.readFileSync(path),
    consumeInput: true,
    color: !Deno.noColor && Deno.stderr.isTerminal() && Deno.env.get("TERM") !== "dumb",
  });
}

function readFile(path: string, limit: number): Uint8Array {
  using file = Deno.openSync(path);
  return readStream(file, Math.max(FIRST_BUFFER, file.statSync().size + 1), limit);
}

/** Reads to the end, or to one byte past `limit`. */
function readStream(
  stream: { readSync(into: Uint8Array): number | null },
  expected: number,
  limit: number,
): Uint8Array {
  let buffer = new Uint8Array(Math.min(expected, limit + 1));
  let length = 0;
  while (length <= limit) {
    if (length === buffer.length) {
      // Pages that are never written cost nothing, so grow in few, large steps.
      const larger = new Uint8Array(Math.min(Math.max(4 * length, 1 << 26), limit + 1));
      larger.set(buffer);
      buffer = larger;
    }
    const count = stream.readSync(buffer.subarray(length));
    if (count === null) break;
    length += count;
  }
  return buffer.subarray(0, length);
}

async function write(stream: { write(bytes: Uint8Array): Promise<number> }, bytes: Uint8Array): Promise<void> {
  try {
    for (let at = 0; at < bytes.length;) at += await stream.write(bytes.subarray(at));
  } catch (error) {
    // The verdict stands even if the reader, such as `head`, has gone.
    if (!(error instanceof Deno.errors.BrokenPipe)) throw error;
  }
}

if (import.meta.main) main(Deno.args).then(Deno.exit);
