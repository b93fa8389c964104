// Start-up may look at two things that differ between calls: variables, and what kind of file a standard descriptor
// is. A copy then serves only the calls in which those are as they were when it started.

import type { Sink, Source } from "../../model/process.ts";
import { pipe } from "../linux/descriptor.ts";
import { cString, libc, O_CLOEXEC, O_RDWR } from "../linux/libc.ts";
import { NO_OUTPUT, Pipe } from "../streams.ts";
import { isDescriptor, type Launch } from "../system.ts";

const calls = Deno.dlopen("libc.so.6", {
  statx: { parameters: ["i32", "buffer", "i32", "u32", "buffer"], result: "i32" },
  memfd_create: { parameters: ["buffer", "u32"], result: "i32" },
}).symbols;

const STREAMS = ["stdin", "stdout", "stderr"] as const;
const STREAM_NAMES = ["standard input", "standard output", "standard error"];

/** A descriptor of the kind "other", such as a file that holds something, matches no copy that has looked at it. */
type Kind = "pipe" | "null" | "empty file" | "other";

/** The variables and the standard descriptors that start-up has looked at. */
export class Needs {
  readonly variables: Set<string> = new Set();
  readonly descriptors: Set<number> = new Set();

  add(other: Needs): void {
    for (const name of other.variables) this.variables.add(name);
    for (const fd of other.descriptors) this.descriptors.add(fd);
  }

  /** A text that is the same for two calls if start-up cannot tell them apart. There is none for the kind "other". */
  signature(env: Launch["env"], kindOf: (fd: number) => Kind): string | undefined {
    const kinds = [...this.descriptors].map(kindOf);
    if (kinds.includes("other")) return;
    return JSON.stringify([kinds, [...this.variables].map((name) => Object.hasOwn(env, name) && env[name])]);
  }

  toString(): string {
    return [...this.variables, ...[...this.descriptors].map((fd) => STREAM_NAMES[fd])].join(" or ");
  }
}

/** The kind of file that a call is to have as descriptor 0, 1 or 2. */
export function kindIn(launch: Launch, fd: number): Kind {
  const stream: Source | Sink = launch[STREAMS[fd]];
  if (isDescriptor(stream)) return kindOfOpenFile(stream.fd);
  const isPipe = fd === 0 ? stream instanceof Pipe : stream !== NO_OUTPUT;
  return isPipe ? "pipe" : "null";
}

const AT_EMPTY_PATH = 0x1000, STATX_BASIC_STATS = 0x7ff, MFD_CLOEXEC = 1;
const FILE_TYPE = 0o170000, FIFO = 0o010000, CHARACTER_DEVICE = 0o020000, REGULAR = 0o100000;
/** Where `struct statx` has these, in 32-bit words. */
const MODE = 7, SIZE = 10, DEVICE = 32;
const status = new Uint32Array(64);
const noPath = cString("");

function kindOfOpenFile(fd: number): Kind {
  if (calls.statx(fd, noPath, AT_EMPTY_PATH, STATX_BASIC_STATS, status) < 0) return "other";
  const type = status[MODE] & FILE_TYPE;
  if (type === FIFO) return "pipe";
  if (type === CHARACTER_DEVICE && status[DEVICE] === 1 && status[DEVICE + 1] === 3) return "null";
  return type === REGULAR && status[SIZE] === 0 && status[SIZE + 1] === 0 ? "empty file" : "other";
}

/** A new file in memory, or a negative number. */
export function memoryFile(name: string): number {
  return calls.memfd_create(cString(name), MFD_CLOEXEC);
}

/** A new descriptor of this kind, for a copy to look at in place of a call's own. */
export function standIn(kind: Kind): number {
  if (kind === "empty file") return memoryFile("stand-in");
  if (kind !== "pipe") return libc.open(cString("/dev/null"), O_RDWR | O_CLOEXEC, 0);
  const [reader, writer] = pipe("reader");
  libc.close(reader);
  return writer;
}
