// Reading the files that builtins name. `-` is the standard input, and a FIFO or device never blocks the thread.

import type { CommandCall } from "../../model/command.ts";
import type { Source } from "../../model/process.ts";
import { BrokenPipe, NO_INPUT, readAll } from "../../process/streams.ts";
import { system } from "../../process/system.ts";
import { pathFrom, statOf } from "../../process/which.ts";
import { systemReason } from "../../text/errors.ts";

type Call = Pick<CommandCall, "cwd" | "stdin" | "signal">;

/** The most that `diff` and `split-file` read of one input. */
const MAX_INPUT = 256 << 20;
const QUICK_READ = 4 << 20;
/** It is known by its name, since Windows has no such file. */
const NULL_DEVICE = "/dev/null";

/** Opens an input for as long as `use` takes. An error's message is only the system's reason. */
export async function withInput<T>(name: string, call: Call, use: (source: Source) => Promise<T>): Promise<T> {
  if (isStdin(name)) return use(call.stdin);
  if (name === NULL_DEVICE) return use(NO_INPUT);
  let close = () => {};
  try {
    const file = await (await system()).open(pathFrom(call.cwd, name), "read", 0, call.signal);
    close = () => file.close();
    call.signal.addEventListener("abort", close);
    return await use(file);
  } catch (error) {
    throw error instanceof BrokenPipe ? error : new Error(systemReason(error), { cause: error });
  } finally {
    call.signal.removeEventListener("abort", close);
    close();
  }
}

/** An input's bytes, stopping once there are more than `limit`. */
export function readInput(name: string, call: Call, limit: number): Uint8Array | Promise<Uint8Array> {
  const path = pathFrom(call.cwd, name);
  const info = isStdin(name) || name === NULL_DEVICE ? undefined : statOf(path);
  if (info?.isFile && info.size <= QUICK_READ) {
    try {
      return Deno.readFileSync(path);
    } catch { /* The general way gives the reason. */ }
  }
  return withInput(name, call, (source) => readAll(source, limit));
}

/** All of an input. An error names it. */
export async function readWhole(name: string, call: Call): Promise<Uint8Array> {
  try {
    const bytes = await readInput(name, call, MAX_INPUT);
    if (bytes.length > MAX_INPUT) throw new Error(`larger than the limit of ${MAX_INPUT >> 20} MiB`);
    return bytes;
  } catch (error) {
    throw new Error(`${name}: ${systemReason(error)}`, { cause: error });
  }
}

function isStdin(name: string): boolean {
  return name === "-" || name === "/dev/stdin" || name === "/dev/fd/0";
}
