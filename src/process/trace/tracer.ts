// The other side of tracer.c, which logs the paths that processes use.

import { decode, encode } from "../../text/encoding.ts";
import { describeError } from "../../text/errors.ts";
import { dirname } from "../../text/paths.ts";
import { compileNative } from "../native.ts";
import type { Access, Incident } from "./access.ts";
import { portableStamp, type Stamp } from "./stamps.ts";
import type { SpawnArguments } from "./tracing.ts";

const SPAWN = ["pointer", "buffer", "buffer", "buffer", "buffer", "buffer", "buffer"] as const;
const SYMBOLS = {
  trace_problem: { parameters: [], result: "pointer" },
  trace_filter: { parameters: ["buffer"], result: "i32" },
  trace_stamp: { parameters: ["buffer", "buffer"], result: "i32" },
  trace_open: { parameters: [], result: "pointer" },
  trace_close: { parameters: ["pointer"], result: "void" },
  trace_supervise: { parameters: ["pointer"], result: "i32" },
  trace_spawn: { parameters: SPAWN, result: "i32" },
  trace_spawn_aside: { name: "trace_spawn", parameters: SPAWN, result: "i32", nonblocking: true },
  trace_take: { parameters: ["pointer", "buffer", "i32"], result: "i32" },
  trace_wait: { parameters: ["pointer", "i32"], result: "i32" },
  trace_wait_aside: { name: "trace_wait", parameters: ["pointer", "i32"], result: "i32", nonblocking: true },
} as const;

type Library = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];

/** How long after a test's last process has ended its supervisor may take to notice, on a loaded machine. */
const END_MS = 1000;
const FIELDS_PER_ENTRY = 5;

/** The means to see what happens to files on this machine. */
export interface Tracer {
  /** Why processes cannot be traced, as a clause; or nothing if they can. */
  readonly problem?: string;
  /** Where dlit keeps what it has compiled from C. */
  readonly folder?: string;
  stampOf(path: string): Stamp;
  /** A log for the processes of one test, if they can be traced. */
  openLog(): Log | undefined;
}

let loaded: Promise<Tracer> | undefined;

/** It compiles tracer.c if no earlier run has. */
export function loadTracer(): Promise<Tracer> {
  return loaded ??= load();
}

async function load(): Promise<Tracer> {
  const without = (problem: string, stampOf = portableStamp): Tracer => ({
    problem,
    stampOf,
    openLog: () => undefined,
  });
  if (Deno.permissions.querySync({ name: "ffi" }).state !== "granted") return without("it needs --allow-ffi");
  const native = await compileNative(new URL("./tracer.c", import.meta.url), ["-shared", "-fPIC", "-pthread"]);
  if ("cause" in native) return without(native.reason);
  let library: Library;
  try {
    library = Deno.dlopen(native.path, SYMBOLS).symbols;
  } catch (error) {
    return without(`its helper cannot be loaded: ${describeError(error)}`);
  }

  const stampOf = (path: string) => decode(buffer.subarray(0, library.trace_stamp(encode(`${path}\0`), buffer)));
  const problem = library.trace_problem();
  if (problem) {
    const reason = Deno.UnsafePointerView.getCString(problem);
    return without(`it needs a seccomp listener, which this system does not give (${reason})`, stampOf);
  }
  const filter = buffer.slice(0, library.trace_filter(buffer));
  return { folder: dirname(native.path), stampOf, openLog: () => new Log(library, filter) };
}

/** Takes whatever the library hands over. */
let buffer = new Uint8Array(1 << 16);

/** What the processes of one test have done. */
export class Log {
  #handle: Deno.PointerValue;
  /** The spawns that are under way on other threads, and so still need the handle. */
  #spawns = new Set<Promise<number>>();

  constructor(private readonly library: Library, readonly filter: Uint8Array) {
    this.#handle = library.trace_open();
  }

  posixSpawn(...args: SpawnArguments): number | Promise<number> {
    if (!this.#handle) throw new Error("the test has ended");
    // With few cores, handing a short call to another thread costs more than the call.
    if (navigator.hardwareConcurrency <= 4) return this.library.trace_spawn(this.#handle, ...args);
    const spawn = this.library.trace_spawn_aside(this.#handle, ...args);
    this.#spawns.add(spawn);
    return spawn;
  }

  openSocket(): number {
    return this.#handle ? this.library.trace_supervise(this.#handle) : -1;
  }

  /** The entries since the last call, in the order in which they happened. */
  take(): (Access | Incident)[] {
    let length = 0;
    while (this.#handle) {
      length = this.library.trace_take(this.#handle, buffer, buffer.length);
      if (length <= buffer.length) break;
      buffer = new Uint8Array(2 * length);
    }
    if (length < 0) return [{ action: "opaque", detail: "more paths than dlit can keep" }];
    const fields = decode(buffer.subarray(0, length)).split("\0");
    const entries = [];
    for (let at = 0; at + FIELDS_PER_ENTRY < fields.length; at += FIELDS_PER_ENTRY) {
      const [action, path, stamp, programs, detail] = fields.slice(at, at + FIELDS_PER_ENTRY);
      const [program, ...callers] = programs.split("/");
      entries.push({ action, path, stamp, program, callers, detail } as Access);
    }
    return entries;
  }

  /** How many trees of processes were traced, once all have ended; or nothing if one of them lives on. */
  async ended(): Promise<number | undefined> {
    await Promise.all(this.#spawns);
    let count = this.library.trace_wait(this.#handle, 0);
    if (count < 0) count = await this.library.trace_wait_aside(this.#handle, END_MS);
    return count < 0 ? undefined : count;
  }

  /** Call it after `ended`. */
  close(): void {
    this.library.trace_close(this.#handle);
    this.#handle = null;
  }
}
