import { pace, within } from "../pace.ts";
import type { Outlet } from "../system.ts";
import { pipe, readNow } from "./descriptor.ts";
import { libc } from "./libc.ts";
import { close, READABLE, ready, wake, woken } from "./poller.ts";

/** A compiler writes its diagnostics word by word. Letting them gather for this long saves both sides a wake-up for each. */
const GATHER_MS = 10;
/** A read of less is a dribble. One of more than half a pipe shows a writer that is too fast to be kept waiting. */
const DRIBBLE = 4096, TORRENT = 32768;

/**
 * A pipe from a process. dlit holds the writing end too, until the process has ended, so that the end of its outputs
 * and its exit make one wake-up and not three.
 */
export class OutputPipe implements Outlet {
  readonly fd: number;
  /** The end for the process. */
  readonly writer: number;
  isComplete = false;
  #isClosed = false;
  #dribbles = 0;
  /** What was in the pipe when the process ended. */
  #rest: Uint8Array[] = [];

  constructor() {
    [this.fd, this.writer] = pipe("reader");
  }

  async read(): Promise<Uint8Array | null> {
    await pace();
    if (this.#dribbles > 1 && this.#isWaiting()) await within(GATHER_MS, woken(this.fd));
    while (this.#isWaiting()) {
      await ready(this.fd, READABLE);
      const chunk = this.#isWaiting() ? readNow(this.fd) : undefined;
      if (chunk) this.#dribbles += chunk.length < DRIBBLE ? 1 : chunk.length < TORRENT ? 0 : -Infinity;
      if (chunk !== undefined) return chunk;
    }
    return this.#rest.shift() ?? null;
  }

  /** Call it once, when the process has ended, or could not start. */
  release(): void {
    libc.close(this.writer);
    if (this.#isClosed) return;
    // One read empties the pipe. If a second brings more, another process is writing to it.
    const first = readNow(this.fd);
    const last = first && readNow(this.fd);
    for (const chunk of [first, last]) if (chunk) this.#rest.push(chunk);
    this.isComplete = last === null;
    wake(this.fd);
  }

  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#rest = [];
    close(this.fd);
  }

  #isWaiting(): boolean {
    return !this.#isClosed && !this.isComplete && this.#rest.length === 0;
  }
}
