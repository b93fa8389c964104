import { pace } from "../process/pace.ts";

/** A piece of work for one slot. It must not reject. */
export interface Job {
  /** At most `limit` jobs of one name run at once. */
  readonly group?: { readonly name: string; readonly limit: number };
  run(slot: number): Promise<void>;
}

interface GroupState {
  running: number;
  waiting: Job[];
}

/** Runs jobs in order on a fixed number of slots. A job whose group is full waits without taking one. */
export class Pool {
  #queue: Iterator<Job> = [].values();
  #free: number[];
  #groups = new Map<string, GroupState>();
  #idle = Promise.withResolvers<void>();
  /** The jobs that `giveUp` has handed back. They go before the queue. */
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
    if (this.#busySlots === 0) this.#idle = Promise.withResolvers();
    this.#queue = jobs[Symbol.iterator]();
    for (const group of this.#groups.values()) group.waiting = [];
    while (this.#free.length > 0) {
      const job = this.#next();
      if (!job) break;
      this.#work(this.#free.pop()!, job);
    }
    if (this.#busySlots === 0) this.#idle.resolve();
    return this.#idle.promise;
  }

  /**
   * Has a running job run again beside fewer others: its slot goes out of use once the job ends, unless it is the only
   * busy one. It returns false, and does nothing, if the job has been alone all along.
   */
  giveUp(slot: number, job: Job): boolean {
    const isLast = this.#busySlots <= 1;
    if (isLast && this.#endedBefore[slot] === this.#ended) return false;
    if (!isLast) this.#givenUp.add(slot);
    this.#returned.push(job);
    return true;
  }

  get #busySlots(): number {
    return this.size - this.#free.length - this.#givenUp.size;
  }

  async #work(slot: number, first: Job): Promise<void> {
    let job: Job | undefined = first;
    while (job) {
      this.#endedBefore[slot] = this.#ended;
      await job.run(slot).catch(this.#idle.reject);
      this.#ended++;
      const group: GroupState | undefined = job.group && this.#groups.get(job.group.name);
      if (this.#givenUp.has(slot)) {
        if (group) group.running--;
        return;
      }
      await pace();
      job = group?.waiting.shift();
      if (job) continue;
      if (group) group.running--;
      job = this.#next();
    }
    this.#free.push(slot);
    if (this.#busySlots === 0) this.#idle.resolve();
  }

  /** Takes the first job that may start now. */
  #next(): Job | undefined {
    for (;;) {
      const job: Job | undefined = this.#returned.pop() ?? this.#queue.next().value;
      if (!job?.group) return job;
      const group = this.#groups.get(job.group.name) ?? { running: 0, waiting: [] };
      this.#groups.set(job.group.name, group);
      if (group.running < job.group.limit) {
        group.running++;
        return job;
      }
      group.waiting.push(job);
    }
  }
}
