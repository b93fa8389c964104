// Byte streams between commands. They are far lighter than web streams, of which a test would need several.

import type { Sink, Source } from "../model/process.ts";
import { concat, decode, encode } from "../text/encoding.ts";

/** An open file or pipe end, which a child process can inherit. */
export interface Descriptor extends Source, Sink {
  readonly fd: number;
  close(): void;
}

/** The reader has gone: what SIGPIPE tells a process. */
export class BrokenPipe extends Error {
  override message = "Broken pipe";
}

export const NO_INPUT: Source = { read: () => Promise.resolve(null) };
export const NO_OUTPUT: Sink = { write: () => Promise.resolve() };

export function toBytes(chunk: Uint8Array | string): Uint8Array {
  return typeof chunk === "string" ? encode(chunk) : chunk;
}

/** A sink that hands each chunk to a function. */
export function sinkTo(receive: (bytes: Uint8Array) => void): Sink {
  // deno-lint-ignore require-await
  return { write: async (chunk) => receive(toBytes(chunk)) };
}

/** Reads to the end. Past `limit` bytes it stops, and only the length of the result means anything. */
export async function readAll(source: Source, limit: number = Infinity): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for (let chunk = await source.read(); chunk; chunk = await source.read()) {
    size += chunk.length;
    // Pages that nothing writes to take no memory.
    if (size > limit) return new Uint8Array(size);
    chunks.push(chunk);
  }
  return concat(chunks);
}

export async function copy(source: Source, sink: Sink): Promise<void> {
  for (let chunk = await source.read(); chunk; chunk = await source.read()) await sink.write(chunk);
}

const PIPE_CAPACITY = 1 << 16;

/** A pipe in memory, for one reader and any number of writers. A full pipe holds its writers back. */
export class Pipe implements Source, Sink {
  /** Once a process reads the pipe, its bytes flow on into this end of a system pipe, and all readers use that. */
  outlet?: Descriptor;
  #chunks: Uint8Array[] = [];
  #size = 0;
  #ended = false;
  #broken = false;
  #change?: PromiseWithResolvers<void>;

  /** A pipe that holds `content` and then ends. */
  static of(content: Uint8Array | string): Pipe {
    const pipe = new Pipe();
    pipe.#chunks = content.length ? [toBytes(content)] : [];
    pipe.end();
    return pipe;
  }

  read(): Promise<Uint8Array | null> {
    return this.outlet ? this.outlet.read() : this.take();
  }

  /** Makes the reading end of a system pipe the outlet, and feeds its other end. */
  flowInto(reader: Descriptor, writer: Descriptor): void {
    this.outlet = {
      fd: reader.fd,
      read: () => reader.read(),
      write: (chunk) => writer.write(chunk),
      close() {
        reader.close();
        writer.close();
      },
    };
    copy({ read: () => this.take() }, writer).catch(() => {}).finally(() => writer.close());
  }

  /** Reads from memory, whether or not there is an outlet. */
  async take(): Promise<Uint8Array | null> {
    while (this.#chunks.length === 0) {
      if (this.#ended || this.#broken) return null;
      await this.#changed();
    }
    const chunk = this.#chunks.shift()!;
    this.#size -= chunk.length;
    this.#wake();
    return chunk;
  }

  async write(chunk: Uint8Array | string): Promise<void> {
    while (this.#size >= PIPE_CAPACITY && !this.#broken) await this.#changed();
    if (this.#broken || this.#ended) throw new BrokenPipe();
    if (chunk.length === 0) return;
    const bytes = toBytes(chunk);
    this.#chunks.push(bytes);
    this.#size += bytes.length;
    this.#wake();
  }

  /** Closes the writing end. */
  end(): void {
    this.#ended = true;
    this.#wake();
  }

  /** Closes the reading end. */
  close(): void {
    this.#broken = true;
    this.#chunks = [];
    this.outlet?.close();
    this.#wake();
  }

  #changed(): Promise<void> {
    this.#change ??= Promise.withResolvers();
    return this.#change.promise;
  }

  #wake(): void {
    this.#change?.resolve();
    this.#change = undefined;
  }
}

/** Keeps what is written to it. Of more than `limit` bytes it keeps the head and the tail, and marks the cut. */
export class Capture implements Sink {
  #head: Uint8Array[] = [];
  #tail: Uint8Array[] = [];
  #headRoom: number;
  #tailSize = 0;
  #dropped = 0;
  #half: number;

  /** Only people read a log, so it may get two outputs in a rough order where the exact one would cost more. */
  constructor(limit: number, readonly isLog: boolean = false) {
    this.#half = limit >> 1;
    this.#headRoom = this.#half;
  }

  write(chunk: Uint8Array | string): Promise<void> {
    this.add(toBytes(chunk));
    return Promise.resolve();
  }

  add(bytes: Uint8Array): void {
    if (this.#headRoom > 0) {
      const room = this.#headRoom;
      this.#headRoom -= bytes.length;
      this.#head.push(bytes.length > room ? bytes.slice(0, room) : bytes);
      if (bytes.length <= room) return;
      bytes = bytes.subarray(room);
    }
    this.#tail.push(bytes);
    this.#tailSize += bytes.length;
    if (this.#tailSize > 2 * this.#half) this.#trim();
  }

  /** Whether anything was left out. */
  get cut(): boolean {
    return this.#dropped > 0 || this.#tailSize > this.#half;
  }

  text(): string {
    if (this.#head.length === 0) return "";
    if (!this.cut) return decode(concat([...this.#head, ...this.#tail]));
    this.#trim();
    return `${decode(concat(this.#head))}\n[... ${this.#dropped} bytes cut ...]\n${decode(concat(this.#tail))}`;
  }

  #trim(): void {
    const excess = this.#tailSize - this.#half;
    if (excess <= 0) return;
    this.#tail = [concat(this.#tail).slice(excess)];
    this.#tailSize -= excess;
    this.#dropped += excess;
  }
}
