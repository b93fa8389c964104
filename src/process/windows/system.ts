// Processes and files through Windows' own calls.

import type { Exit, Sink, Source } from "../../model/process.ts";
import { attempt } from "../../text/errors.ts";
import { NO_OUTPUT, Pipe } from "../streams.ts";
import { type Child, isDescriptor, type Launch, type Outflow } from "../system.ts";
import { createProcess } from "./create_process.ts";
import { NULL_DEVICE, pipe, type WindowsDescriptor } from "./descriptor.ts";
import { exitOf } from "./exit_status.ts";
import { type Handle, kernel32, osError } from "./kernel.ts";
import { signaled } from "./wait.ts";

export { open } from "./descriptor.ts";

/** In an argument, alone or as the value of an option. */
const DEV_NULL = /\/dev\/null(?![\w./-])/g;

// deno-lint-ignore require-await
export async function spawn(launch: Launch): Promise<Child> {
  const outflows: Outflow[] = [];
  const childEnds: WindowsDescriptor[] = [];
  const outputFor = (to: Sink): Handle => {
    if (to === NO_OUTPUT) return NULL_DEVICE;
    if (isDescriptor(to)) return BigInt(to.fd);
    const { own, child } = pipe("reader");
    outflows.push({ from: own, to });
    childEnds.push(child);
    return child.handle;
  };
  const { argv, removeStandIns } = withoutDevNull(launch.argv);
  try {
    const stdout = outputFor(launch.stdout);
    const stderr = launch.stderr === launch.stdout ? stdout : outputFor(launch.stderr);
    const { pid, handle, job } = createProcess({ ...launch, argv }, [inputFor(launch.stdin), stdout, stderr]);
    return { pid, job, outflows, isGroupEmpty: () => true, exited: wait(handle).finally(removeStandIns) };
  } catch (error) {
    for (const { from } of outflows) from.close();
    removeStandIns();
    throw error;
  } finally {
    for (const end of childEnds) end.close();
  }
}

/** Puts an empty file in place of each `/dev/null`, as lit does. Many tools cannot rename a file to `NUL`, or map it. */
function withoutDevNull(words: readonly string[]): { argv: string[]; removeStandIns(): void } {
  const files: string[] = [];
  const argv = words.map((word) =>
    word.replace(DEV_NULL, () => {
      files.push(Deno.makeTempFileSync({ prefix: "dlit-null-" }));
      return files.at(-1)!;
    })
  );
  return { argv, removeStandIns: () => files.forEach((file) => attempt(() => Deno.removeSync(file))) };
}

function inputFor(source: Source): Handle {
  if (isDescriptor(source)) return BigInt(source.fd);
  if (!(source instanceof Pipe)) return NULL_DEVICE;
  if (!source.outlet) {
    const { own, child } = pipe("writer");
    source.flowInto(child, own);
  }
  return BigInt(source.outlet!.fd);
}

async function wait(process: Handle): Promise<Exit> {
  try {
    await signaled(process);
    const status = new Uint32Array(1);
    if (!kernel32.GetExitCodeProcess(process, status)) throw osError();
    return exitOf(status[0]);
  } finally {
    kernel32.CloseHandle(process);
  }
}
