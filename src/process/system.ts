import type { Environment, Exit, Sink, Source } from "../model/process.ts";
import { lazily } from "../text/lazy.ts";
import type { Descriptor } from "./streams.ts";
import type { Tracing } from "./trace/tracing.ts";

/** Everything needed to start one process. */
export interface Launch {
  /** The path of the executable. */
  readonly program: string;
  readonly argv: readonly string[];
  /** How many of the first words of `argv` only set limits on the way to the program that the test names. */
  readonly prefixLength?: number;
  readonly cwd: string;
  readonly env: Environment;
  /** A descriptor, a `Pipe` or `NO_INPUT`. */
  readonly stdin: Source;
  readonly stdout: Sink;
  /** If it is the same object as `stdout`, the two share one descriptor and so keep the order of writes. */
  readonly stderr: Sink;
  /** The seconds after which the process and its group are killed. */
  readonly timeout?: number;
  /** Records the paths that the process and its descendants use. */
  readonly tracing?: Tracing;
  readonly shortcut?: Shortcut;
  /** If `program` is a shell that only prepares the start of another program: what a shortcut may do in its place. */
  readonly unwrapped?: Unwrapped;
}

/** A program, with a mask for new files or without core files. */
export interface Unwrapped extends Pick<Launch, "program" | "argv"> {
  readonly umask?: number;
  readonly dumpsNoCore: boolean;
}

/** A faster way to start some programs. It gives nothing for one that is to be started the ordinary way. */
export type Shortcut = (launch: Launch) => Promise<Child | undefined> | undefined;

/** dlit's end of a pipe from a process. */
export interface Outlet extends Source {
  readonly fd?: number;
  /** Whether it is known that nothing can write to it any more. */
  readonly isComplete?: boolean;
  close(): void;
}

/** A pipe from a process, and where its bytes are to go. */
export interface Outflow {
  readonly from: Outlet;
  readonly to: Sink;
}

/** What Windows has in place of a process group: a process and all its descendants. */
export interface Job {
  /** The programs that still run. */
  programs(): string[];
  kill(): void;
  close(): void;
}

/** A started process. It leads a process group of its own, or on Windows a job. */
export interface Child {
  readonly pid: number;
  readonly job?: Job;
  readonly exited: Promise<Exit>;
  /** One for each output that is no descriptor. */
  readonly outflows: readonly Outflow[];
  /** Whether its group is known to be empty. */
  isGroupEmpty?(): boolean;
  /** Whether it came from a shortcut, and has ended before the program began. */
  didNothing?(): boolean;
}

export type OpenMode = "read" | "write" | "append";

/** What dlit needs from the operating system and Deno's own API does not give. */
export interface System {
  /** Opens a file that a process can inherit. On a FIFO it waits for the other end, until `signal` aborts. */
  open(path: string, mode: OpenMode, permissions: number, signal: AbortSignal): Promise<Descriptor>;
  spawn(launch: Launch): Promise<Child>;
  /** Stops dlit as Ctrl-Z does by default, although dlit listens for that key. It returns once dlit is continued. */
  stopSelf?(): void;
}

let chosen: Promise<System> | undefined;

/** The calls of Linux or Windows through FFI where that is possible, else Node's API, which is several times slower. */
export function system(): Promise<System> {
  chosen ??= chooseSystem();
  return chosen;
}

async function chooseSystem(): Promise<System> {
  if (Deno.build.os === "windows") {
    return await lazily<typeof import("./windows/system.ts")>(import.meta, "./windows/system.ts");
  }
  if (Deno.build.os === "linux" && Deno.permissions.querySync({ name: "ffi" }).state === "granted") {
    try {
      return await lazily<typeof import("./linux/system.ts")>(import.meta, "./linux/system.ts");
    } catch { /* The C library is not a recent glibc. */ }
  }
  return await lazily<typeof import("./portable_system.ts")>(import.meta, "./portable_system.ts");
}

export function isDescriptor(stream: Source | Sink): stream is Descriptor {
  return "fd" in stream;
}
