// Files and pipes, as handles that a process can be given.

import { resolve } from "../../text/paths.ts";
import { pace } from "../pace.ts";
import { BrokenPipe, type Descriptor, toBytes } from "../streams.ts";
import type { OpenMode } from "../system.ts";
import { type Handle, INVALID_HANDLE, kernel32, ntdll, osError, wide } from "./kernel.ts";
import { signaled } from "./wait.ts";

const CHUNK = 1 << 16;
const SUCCESS = 0, PENDING = 0x103;
/** The statuses for the end of a file, for a pipe whose other end has gone, and for a cancelled call. */
const ENDED = new Set([0xc0000011, 0xc00000b0, 0xc00000b1, 0xc000014b, 0xc0000120]);

/**
 * How a descriptor keeps from holding up dlit's thread. A file is quick. dlit's end of a pipe is overlapped, which is
 * Windows' word for asynchronous. Programs expect their end not to be, so dlit reads that one on another thread.
 */
type Kind = "file" | "own-end" | "child-end";

export class WindowsDescriptor implements Descriptor {
  readonly fd: number;
  #closed = false;
  #transfers = 0;
  #buffer?: Uint8Array<ArrayBuffer>;

  constructor(readonly handle: Handle, private readonly kind: Kind) {
    this.fd = Number(handle);
  }

  async read(): Promise<Uint8Array | null> {
    await pace();
    const buffer = this.#buffer ??= new Uint8Array(CHUNK);
    const call = this.kind === "child-end" ? ntdll.NtReadFileOnThread : ntdll.NtReadFile;
    // A program's empty write to a pipe arrives as an empty read, which is not the end.
    let count: number | undefined = 0;
    while (count === 0) count = await this.#transfer(call, buffer);
    return count === undefined ? null : buffer.slice(0, count);
  }

  async write(chunk: Uint8Array | string): Promise<void> {
    for (let rest = toBytes(chunk) as Uint8Array<ArrayBuffer>; rest.length > 0;) {
      const count = await this.#transfer(ntdll.NtWriteFile, rest.subarray(0, 1 << 30));
      if (count === undefined) throw new BrokenPipe();
      rest = rest.subarray(count);
    }
  }

  /** While a read or a write is under way, the handle and its buffer must last; that one is cancelled and closes it. */
  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    if (this.#transfers > 0) kernel32.CancelIoEx(this.handle, null);
    else kernel32.CloseHandle(this.handle);
  }

  /** One read or write. It resolves to the count of bytes, or to nothing at the end. */
  async #transfer(
    call: typeof ntdll.NtReadFile | typeof ntdll.NtReadFileOnThread,
    bytes: Uint8Array<ArrayBuffer>,
  ): Promise<number | undefined> {
    if (this.#closed) return;
    const event = this.kind === "own-end" ? kernel32.CreateEventW(null, 1, 0, null) : 0n;
    // An IO_STATUS_BLOCK, which Windows fills in when the call completes: the status, and at byte 8 the count.
    const outcome = new Uint32Array(new ArrayBuffer(16));
    this.#transfers++;
    try {
      let status = await call(this.handle, event, null, null, outcome, bytes, bytes.length, null, null);
      if (status === PENDING) {
        await signaled(event);
        status = outcome[0];
      }
      if (status === SUCCESS) return Math.min(outcome[2], bytes.length);
      if (!ENDED.has(status)) throw osError(ntdll.RtlNtStatusToDosError(status));
    } finally {
      this.#transfers--;
      if (event) kernel32.CloseHandle(event);
      if (this.#closed && this.#transfers === 0) kernel32.CloseHandle(this.handle);
    }
  }
}

const GENERIC_READ = 0x80000000, GENERIC_WRITE = 0x40000000, READ_ATTRIBUTES = 0x80, WRITE_ATTRIBUTES = 0x100;
/** All the rights of a writer but that to write anywhere, so that each write goes to the end. */
const APPEND_ONLY = 0x120114;
const SHARE_ALL = 7;
const CREATE_ALWAYS = 2, OPEN_EXISTING = 3, OPEN_ALWAYS = 4;

function createFile(path: string, access: number, disposition: number): Handle {
  const handle = kernel32.CreateFileW(wide(path), access, SHARE_ALL, null, disposition, 0, 0n);
  if (handle === INVALID_HANDLE) throw osError();
  return handle;
}

export const NULL_DEVICE: Handle = createFile("NUL", GENERIC_READ + GENERIC_WRITE, OPEN_EXISTING);

const MODES: Record<OpenMode, [access: number, disposition: number]> = {
  read: [GENERIC_READ, OPEN_EXISTING],
  write: [GENERIC_WRITE + READ_ATTRIBUTES, CREATE_ALWAYS],
  append: [APPEND_ONLY + READ_ATTRIBUTES, OPEN_ALWAYS],
};

/** A longer path must be written in the form `\\?\C:\…`. */
const MAX_PATH = 259;

// deno-lint-ignore require-await
export async function open(path: string, mode: OpenMode): Promise<Descriptor> {
  const normal = resolve(path);
  const usable = /[\\/]nul$/i.test(path)
    ? "NUL"
    : normal.length <= MAX_PATH || normal.startsWith("\\\\?\\")
    ? path
    : `\\\\?\\${normal.replace(/^\\(?=\\)/, "UNC")}`;
  return new WindowsDescriptor(createFile(usable, ...MODES[mode]), "file");
}

const INBOUND = 1, OUTBOUND = 2, FIRST_INSTANCE = 0x80000, OVERLAPPED = 0x40000000, NO_REMOTE_CLIENTS = 8;

/** The two ends of a new pipe. It has a name, since only such a pipe can be overlapped. */
export function pipe(ours: "reader" | "writer"): { own: WindowsDescriptor; child: WindowsDescriptor } {
  const name = `\\\\.\\pipe\\dlit-${crypto.randomUUID()}`;
  const flags = (ours === "reader" ? INBOUND : OUTBOUND) + FIRST_INSTANCE + OVERLAPPED;
  const handle = kernel32.CreateNamedPipeW(wide(name), flags, NO_REMOTE_CLIENTS, 1, CHUNK, CHUNK, 0, null);
  if (handle === INVALID_HANDLE) throw osError();
  const own = new WindowsDescriptor(handle, "own-end");
  try {
    const access = ours === "reader" ? GENERIC_WRITE + READ_ATTRIBUTES : GENERIC_READ + WRITE_ATTRIBUTES;
    return { own, child: new WindowsDescriptor(createFile(name, access, OPEN_EXISTING), "child-end") };
  } catch (error) {
    own.close();
    throw error;
  }
}
