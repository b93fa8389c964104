import { pace } from "../process/pace.ts";

/** A piece of work for one slot. It must not reject. */
export interface Job {
  /** At most `limit` jobs of one name run at once. */
  readonly group?: { readonly name: string; readonly limit: number };
  run(slot: number): Promise<void>;
}

/** Runs jobs in order on a fixed number of slots. A job whose group is full waits without taking one. */
export class Pool {
  #queue: Iterator<Job> = [].values();
  #free: number[];
  #groups = new Map<string, { running: number; waiting: Job[] }>();
  #idle = Promise.withResolvers<void>();
  #returned: Job[] = [];
  #givenUp = new Set<number>();
  /** How many jobs have ended, and how many had when each slot's job began. */
  #ended = 0;
  #endedBefore: number[] = [];

  constructor(private readonly size: number) {
    this.#free = Array.from({ length: size }, (_, slot) => size - 1 - slot);
  }

  /** Puts these jobs in place of all that have not started. Resolves when nothing is left to run. */
  run(jobs: Iterable<Job>): Promise<void> {
    this.#queue = jobs[Symbol.iterator]();
    for (const group of this.#groups.values()) group.waiting = [];
    for (let job; this.#free.length && (job = this.#next());) this.#work(this.#free.pop()!, job);
    if (this.#free.length === this.size) this.#idle.resolve();
    return this.#idle.promise;
  }

  /**
   * Has a running job run again with less company: its slot goes out of use once the job ends, unless no other is at work.
   * It refuses if the job has been alone all along.
   */
  giveUp(slot: number, job: Job): boolean {
    const isLast = this.#free.length + this.#givenUp.size + 1 >= this.size;
    if (isLast && this.#endedBefore[slot] === this.#ended) return false;
    if (!isLast) this.#givenUp.add(slot);
    this.#returned.push(job);
    return true;
  }

  async #work(slot: number, first: Job): Promise<void> {
    for (let job: Job | undefined = first; job;) {
      this.#endedBefore[slot] = this.#ended;
      await job.run(slot).catch(this.#idle.reject);
      this.#ended++;
      const isGivenUp = this.#givenUp.has(slot);
      if (!isGivenUp) await pace();
      const group: { running: number; waiting: Job[] } | undefined = job.group && this.#groups.get(job.group.name);
      if (isGivenUp) return void (group && group.running--);
      job = group?.waiting.shift();
      if (job) continue;
      if (group) group.running--;
      job = this.#next();
    }
    if (this.#free.push(slot) + this.#givenUp.size === this.size) this.#idle.resolve();
  }

  #next(): Job | undefined {
    for (let job: Job | undefined; (job = this.#returned.pop() ?? this.#queue.next().value);) {
      if (!job.group) return job;
      const group = this.#groups.get(job.group.name) ?? { running: 0, waiting: [] };
      this.#groups.set(job.group.name, group);
      if (group.running < job.group.limit) return group.running++, job;
      group.waiting.push(job);
    }
  }
}
