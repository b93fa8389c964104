// Processes and files through Linux's own calls.

import type { Exit, Sink, Source } from "../../model/process.ts";
import { sleep } from "../pace.ts";
import { killedBy } from "../signals.ts";
import { NO_OUTPUT, Pipe } from "../streams.ts";
import { type Child, isDescriptor, type Launch } from "../system.ts";
import { LinuxDescriptor, pipe } from "./descriptor.ts";
import { childEnded, childStarted, keepExitStatuses } from "./job_control.ts";
import { cString, libc, O_CLOEXEC, O_RDWR, osError } from "./libc.ts";
import { OutputPipe } from "./output_pipe.ts";
import { close, READABLE, ready } from "./poller.ts";
import { posixSpawn } from "./posix_spawn.ts";

export { open } from "./descriptor.ts";
export { stopSelf } from "./job_control.ts";

const SYS_PIDFD_OPEN = 434, WNOHANG = 1;

const nullDevice = libc.open(cString("/dev/null"), O_RDWR | O_CLOEXEC, 0);
keepExitStatuses();

export function spawn(launch: Launch): Promise<Child> {
  return spawnWith(launch, (stdio) => posixSpawn(launch, stdio));
}

/** Connects a launch's streams to the child that `start` gives these three descriptors. */
export async function spawnWith(
  launch: Launch,
  start: (stdio: readonly number[]) => number | Promise<number>,
): Promise<Child> {
  const outflows: { from: OutputPipe; to: Sink }[] = [];
  const outputFor = (to: Sink): number => {
    if (to === NO_OUTPUT) return nullDevice;
    if (isDescriptor(to)) return to.fd;
    const from = new OutputPipe();
    outflows.push({ from, to });
    return from.writer;
  };
  const release = () => outflows.forEach(({ from }) => from.release());
  try {
    const stdout = outputFor(launch.stdout);
    const stderr = launch.stderr === launch.stdout ? stdout : outputFor(launch.stderr);
    const pid = await start([inputFor(launch.stdin), stdout, stderr]);
    return { pid, exited: wait(pid, release), outflows, isGroupEmpty: () => libc.kill(-pid, 0) < 0 };
  } catch (error) {
    for (const { from } of outflows) from.close();
    release();
    throw error;
  }
}

function inputFor(source: Source): number {
  if (isDescriptor(source)) return source.fd;
  if (!(source instanceof Pipe)) return nullDevice;
  if (!source.outlet) {
    const [reader, writer] = pipe("writer").map((fd, end) => new LinuxDescriptor(fd, end === 0));
    source.flowInto(reader, writer);
  }
  return source.outlet!.fd;
}

const status = new Int32Array(new ArrayBuffer(4));

async function wait(pid: number, whenEnded: () => void): Promise<Exit> {
  const handle = libc.syscall(SYS_PIDFD_OPEN, pid, 0);
  childStarted(pid);
  let signal = 0;
  try {
    let reaped = 0;
    while (reaped === 0) {
      await (handle < 0 ? sleep(2) : ready(handle, READABLE));
      reaped = libc.waitpid(pid, status, WNOHANG);
    }
    if (reaped < 0) throw osError();
    signal = status[0] & 0x7f;
    return signal ? killedBy(signal) : { code: status[0] >> 8 & 0xff };
  } finally {
    if (handle >= 0) close(handle);
    childEnded(pid, signal);
    whenEnded();
  }
}
