import { pace, sleep } from "../pace.ts";
import { BrokenPipe, type Descriptor, toBytes } from "../streams.ts";
import type { OpenMode } from "../system.ts";
import { currentObserver } from "../trace/observer.ts";
import { cString, EAGAIN, EINTR, ENXIO, EPIPE, errno, F_SETFL, libc, O_CLOEXEC, O_NONBLOCK, osError } from "./libc.ts";
import { close, READABLE, ready, WRITABLE } from "./poller.ts";

const scratch = new Uint8Array(1 << 18);
/** What a pipe that is ready for writing takes without blocking. */
const PIPE_BUF = 4096;

export class LinuxDescriptor implements Descriptor {
  #closed = false;

  /** One that `mayBlock` is shared with children, who expect that, so it is used only once it is known to be ready. */
  constructor(readonly fd: number, private readonly mayBlock: boolean) {}

  async read(): Promise<Uint8Array | null> {
    await pace();
    for (let wait = this.mayBlock; !this.#closed; wait = true) {
      if (wait) await ready(this.fd, READABLE);
      const chunk = this.#closed ? null : readNow(this.fd);
      if (chunk !== undefined) return chunk;
    }
    return null;
  }

  async write(chunk: Uint8Array | string): Promise<void> {
    let rest = toBytes(chunk) as Uint8Array<ArrayBuffer>;
    for (let wait = this.mayBlock; rest.length > 0; wait = this.mayBlock || wait) {
      if (wait && !this.#closed) await ready(this.fd, WRITABLE);
      if (this.#closed) throw new BrokenPipe();
      const count = libc.write(this.fd, rest, BigInt(Math.min(rest.length, this.mayBlock ? PIPE_BUF : 1 << 30)));
      wait = count < 0;
      if (wait) throwUnlessTransient(errno());
      else rest = rest.subarray(count);
    }
  }

  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    close(this.fd);
  }
}

/** What one `read` brings: bytes, `null` at the end, or nothing if it has to be tried again. */
export function readNow(fd: number): Uint8Array | null | undefined {
  const count = libc.read(fd, scratch, BigInt(scratch.length));
  if (count >= 0) return count ? scratch.slice(0, count) : null;
  throwUnlessTransient(errno());
}

function throwUnlessTransient(error: number): void {
  if (error !== EAGAIN && error !== EINTR) throw error === EPIPE ? new BrokenPipe() : osError(error);
}

const ends = new Int32Array(new ArrayBuffer(8));

/** The two ends of a new system pipe. dlit's own never blocks. */
export function pipe(ours: "reader" | "writer"): [reader: number, writer: number] {
  if (libc.pipe2(ends, O_CLOEXEC) < 0) throw osError();
  libc.fcntl(ends[ours === "reader" ? 0 : 1], F_SETFL, O_NONBLOCK);
  return [ends[0], ends[1]];
}

const O_WRONLY = 1, O_CREAT = 0o100, O_TRUNC = 0o1000, O_APPEND = 0o2000, F_GETPIPE_SZ = 1032;
const FLAGS = { read: 0, write: O_WRONLY | O_CREAT | O_TRUNC, append: O_WRONLY | O_CREAT | O_APPEND };
const ACTIONS = { read: "read", write: "replace", append: "modify" } as const;

export async function open(
  path: string,
  mode: OpenMode,
  permissions: number,
  signal: AbortSignal,
): Promise<Descriptor> {
  currentObserver()?.note(ACTIONS[mode], path);
  // O_NONBLOCK keeps a FIFO from holding this thread until its other end opens.
  const tryToOpen = () => libc.open(cString(path), FLAGS[mode] | O_CLOEXEC | O_NONBLOCK, permissions);
  let fd = tryToOpen();
  while (fd < 0) {
    const error = errno();
    if (error !== ENXIO || !Deno.statSync(path).isFifo) throw osError(error);
    await sleep(5);
    signal.throwIfAborted();
    fd = tryToOpen();
  }
  const isFifo = libc.fcntl(fd, F_GETPIPE_SZ, 0) > 0;
  const file = new LinuxDescriptor(fd, isFifo || path.startsWith("/dev/") && path !== "/dev/null");
  libc.fcntl(fd, F_SETFL, FLAGS[mode] & O_APPEND);
  if (isFifo && mode === "read") {
    const giveUp = () => file.close();
    signal.addEventListener("abort", giveUp);
    await ready(fd, READABLE);
    signal.removeEventListener("abort", giveUp);
    signal.throwIfAborted();
  }
  return file;
}
