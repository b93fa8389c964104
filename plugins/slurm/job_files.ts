// The files through which a job gets its tests and gives its results.

import type { Task } from "dlit";

const LOG_TAIL = 4000;
/** A file that has been silent for some time is left alone for a quarter of that time, but no longer than this. */
const LONGEST_REST_MS = 5000;

/** The batch script for jobs whose files start with `prefix`. Should two copies of a job start, the second ends at once. */
export function batchScript(command: readonly string[], prefix: string): string {
  const quoted = (word: string) => `'${word.replaceAll("'", `'\\''`)}'`;
  return `#!/bin/sh
export LIT_MAX_WORKERS="\${SLURM_CPUS_PER_TASK:-$SLURM_CPUS_ON_NODE}"
files=${quoted(prefix)}$SLURM_ARRAY_TASK_ID
mkdir "$files.taken" || exit
exec ${command.map(quoted).join(" ")} < "$files.in" >> "$files.out"
`;
}

/** The files of one job. */
export class JobFiles {
  #offset = 0;
  #changedAt = Date.now();
  #readAt = 0;

  constructor(private readonly task: Task, private readonly stem: string) {
    Deno.writeTextFileSync(`${stem}.in`, task.start());
    // NFS remembers for a while that a file was absent.
    for (const ending of ["out", "log"]) Deno.writeTextFileSync(`${stem}.${ending}`, "");
  }

  /** Hands the task what a running job has written, unless it is too soon to look again. */
  poll(): void {
    const now = Date.now();
    if (now - this.#readAt < Math.min(LONGEST_REST_MS, (now - this.#changedAt) / 4)) return;
    const before = this.#offset;
    this.#readAt = now;
    try {
      this.#forward(false);
    } catch { /* An NFS handle can go stale for a moment. An error that lasts comes up again in `readToEnd`. */ }
    if (this.#offset > before) this.#changedAt = now;
  }

  /** Hands the task the rest of what a job wrote before it ended. */
  readToEnd(): void {
    this.#forward(true);
  }

  #forward(hasEnded: boolean): void {
    // NFS checks for new contents only when a file is opened.
    using file = Deno.openSync(`${this.stem}.out`);
    const size = file.statSync().size;
    file.seekSync(this.#offset, Deno.SeekMode.Start);
    while (this.#offset < size) {
      const buffer = new Uint8Array(Math.min(size - this.#offset, 1 << 20));
      const read = buffer.subarray(0, file.readSync(buffer) ?? 0);
      // A part that the node has yet to flush reads as zeros.
      const chunk = hasEnded || !read.includes(0) ? read : read.subarray(0, read.indexOf(0));
      this.#offset += chunk.length;
      this.task.receive(chunk);
      if (chunk.length < buffer.length) return;
    }
  }

  /** The end of what the job and Slurm wrote on the standard error. */
  log(): string {
    return Deno.readTextFileSync(`${this.stem}.log`).slice(-LOG_TAIL).trim();
  }
}
