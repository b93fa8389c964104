// Starts processes with posix_spawn. Deno.Command cannot hand a child a file or one pipe for two outputs, and
// node:child_process forks the whole heap to give a child its own process group.

import type { Environment } from "../../config/environment.ts";
import type { Exit } from "../../config/plugin.ts";
import { sleep } from "../pace.ts";
import { killedBy } from "../signals.ts";
import { copy, type Descriptor, NO_OUTPUT, Pipe, type Sink, type Source } from "../streams.ts";
import { type Child, isDescriptor, type Launch, type Outflow } from "../system.ts";
import { LinuxDescriptor, pipe } from "./descriptor.ts";
import { cString, cStrings, ETXTBSY, HAS_FEW_CORES, libc, O_CLOEXEC, O_RDWR, osError } from "./libc.ts";
import { READABLE, ready } from "./poller.ts";

export { open } from "./descriptor.ts";

const SET_GROUP = 2, SET_DEFAULT_SIGNALS = 4, SET_SIGNAL_MASK = 8;
const SYS_PIDFD_OPEN = 434, WNOHANG = 1;

const nullDevice = libc.open(cString("/dev/null"), O_RDWR | O_CLOEXEC, 0);

/** A new process group, with no signal ignored or blocked, whatever dlit's own are. */
const attributes = new Uint8Array(1024);
const allSignals = new Uint8Array(128);
libc.posix_spawnattr_init(attributes);
libc.sigfillset(allSignals);
libc.posix_spawnattr_setsigdefault(attributes, allSignals);
libc.posix_spawnattr_setflags(attributes, SET_GROUP | SET_DEFAULT_SIGNALS | SET_SIGNAL_MASK);

export async function spawn(launch: Launch): Promise<Child> {
  const outflows: (Outflow & { writer: Descriptor })[] = [];
  const outputFor = (to: Sink): number => {
    if (to === NO_OUTPUT) return nullDevice;
    if (isDescriptor(to)) return to.fd;
    const { reader, writer } = pipe("reader");
    outflows.push({ from: reader, to, writer });
    return writer.fd;
  };
  try {
    const stdout = outputFor(launch.stdout);
    const stderr = launch.stderr === launch.stdout ? stdout : outputFor(launch.stderr);
    const pid = await start(launch, [inputFor(launch.stdin), stdout, stderr]);
    return { pid, exited: wait(pid), outflows };
  } catch (error) {
    for (const { from } of outflows) from.close();
    throw error;
  } finally {
    for (const { writer } of outflows) writer.close();
  }
}

function inputFor(source: Source): number {
  if (isDescriptor(source)) return source.fd;
  if (!(source instanceof Pipe)) return nullDevice;
  if (!source.outlet) {
    const { reader, writer } = pipe("writer");
    source.outlet = {
      fd: reader.fd,
      read: () => reader.read(),
      write: (chunk) => writer.write(chunk),
      close: () => (reader.close(), writer.close()),
    };
    copy({ read: () => source.take() }, writer).catch(() => {}).finally(() => writer.close());
  }
  return source.outlet.fd;
}

const environments = new WeakMap<Environment, Uint8Array<ArrayBuffer>>();

async function start({ program, argv, cwd, env }: Launch, stdio: number[]): Promise<number> {
  if (!environments.has(env)) environments.set(env, cStrings(Object.entries(env).map((entry) => entry.join("="))));
  const pid = new Int32Array(new ArrayBuffer(4));
  const actions = new Uint8Array(128);
  // The array keeps the buffers alive while another thread reads them.
  const call = [pid, cString(program), actions, attributes, cStrings(argv), environments.get(env)!] as const;

  libc.posix_spawn_file_actions_init(actions);
  stdio.forEach((fd, target) => libc.posix_spawn_file_actions_adddup2(actions, fd, target));
  libc.posix_spawn_file_actions_addclosefrom_np?.(actions, 3);
  libc.posix_spawn_file_actions_addchdir_np(actions, cString(cwd));
  let error = HAS_FEW_CORES ? libc.posix_spawn_here(...call) : await libc.posix_spawn(...call);
  // Another test's child may, for an instant before its exec, hold a script that a builtin has just written.
  for (let attempt = 0; error === ETXTBSY && attempt < 20; attempt++) {
    await sleep(5);
    error = await libc.posix_spawn(...call);
  }
  libc.posix_spawn_file_actions_destroy(call[2]);
  if (error) throw osError(error);
  return pid[0];
}

const status = new Int32Array(new ArrayBuffer(4));

async function wait(pid: number): Promise<Exit> {
  const handle = libc.syscall(SYS_PIDFD_OPEN, pid, 0);
  let reaped: number;
  while ((reaped = libc.waitpid(pid, status, WNOHANG)) === 0) await (handle < 0 ? sleep(2) : ready(handle, READABLE));
  const error = reaped < 0 && osError();
  if (handle >= 0) new LinuxDescriptor(handle, false).close();
  if (error) throw error;
  const signal = status[0] & 0x7f;
  return signal ? killedBy(signal) : { code: status[0] >> 8 & 0xff };
}
