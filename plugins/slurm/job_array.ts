import type { ExecutorContext, Task } from "dlit";
import { join } from "@std/path";
import { type ArrayId, Client, hasEnded, type JobState } from "./client.ts";
import { batchScript, JobFiles } from "./job_files.ts";

const READ_EVERY_MS = 200;
/** Results come through files. `squeue` only tells of deaths, and its manual asks that it be called sparingly. */
const FIRST_QUERY_MS = 1000;
const LONGEST_QUERY_MS = 30_000;
/** How long the controller may stay out of reach, and how long a wait in the queue goes without a remark. */
const OUTAGE_MS = 600_000;
const QUIET_WAIT_MS = 10_000;

/** One try at one shard. */
interface Job {
  readonly task: Task;
  /** The shard's number, which is also the job's index in its array. */
  readonly index: number;
  readonly array: ArrayId;
  readonly files: JobFiles;
  readonly isRetry: boolean;
}

/** Takes an executor's tasks through Slurm, from their submission to the last result. */
export class JobArray {
  #client: Client;
  #folder = "";
  #submissions = 0;
  #jobs = new Set<Job>();
  #queryPause = FIRST_QUERY_MS;
  #submittedAt = 0;
  #outageSince?: number;
  #reasonsTold = new Set<string>();

  constructor(
    private readonly tasks: readonly Task[],
    private readonly sbatch: readonly string[],
    private readonly context: ExecutorContext,
  ) {
    this.#client = new Client(context.exec);
  }

  async run(): Promise<void> {
    // The tests write below execRoot, so that is known to be shared.
    const dir = join(this.tasks[0].tests[0].config.execRoot, ".dlit");
    if (dir.includes("\\")) throw new Error(`sbatch cannot write its logs below ${dir}, which has a backslash`);
    await Deno.mkdir(dir, { recursive: true });
    this.#folder = await Deno.makeTempDir({ dir, prefix: "slurm-" });
    try {
      const { id } = await this.#submit(this.tasks.map((_, i) => i + 1), false);
      this.context.note("note", `submitted Slurm job ${id}, an array of ${this.tasks.length}`);
      await this.#follow();
    } finally {
      await this.#cancel();
      // On NFS a job that is still ending keeps its files, and with them the folder.
      await Deno.remove(this.#folder, { recursive: true }).catch(() => {});
    }
  }

  async #submit(indexes: readonly number[], isRetry: boolean): Promise<ArrayId> {
    const prefix = join(this.#folder, `${++this.#submissions}-`);
    const jobs = indexes.map((index) => {
      const task = this.tasks[index - 1];
      return { task, index, isRetry, files: new JobFiles(task, `${prefix}${index}`) };
    });
    const list = isRetry ? indexes.join(",") : `1-${indexes.length}`;
    const array = await this.#client.submit(batchScript(this.tasks[0].command, prefix), list, prefix, this.sbatch);
    for (const job of jobs) this.#jobs.add({ ...job, array });
    [this.#queryPause, this.#submittedAt] = [FIRST_QUERY_MS, Date.now()];
    return array;
  }

  async #follow(): Promise<void> {
    for (let queriedAt = Date.now(); this.#jobs.size > 0 && !this.context.signal.aborted;) {
      await new Promise((resolve) => setTimeout(resolve, READ_EVERY_MS));
      for (const job of this.#jobs) {
        job.files.forward(false);
        if (job.task.unfinished === 0) this.#jobs.delete(job);
      }
      if (Date.now() - queriedAt < this.#queryPause || this.context.signal.aborted) continue;
      this.#queryPause = Math.min(LONGEST_QUERY_MS, this.#queryPause * 1.2);
      await this.#replaceDeadJobs();
      queriedAt = Date.now();
    }
  }

  async #replaceDeadJobs(): Promise<void> {
    const again: { job: Job; death: string }[] = [];
    for (const [job, state] of await this.#states()) {
      if (state && !hasEnded(state)) continue;
      job.files.forward(true);
      this.#jobs.delete(job);
      if (job.task.unfinished === 0) continue;
      const death = `Slurm job ${job.array.id}_${job.index} ended${state ? ` as ${state.state}` : ""}`;
      const left = `${job.task.unfinished} of its shard's ${job.task.tests.length} tests unfinished`;
      this.context.note("warning", `${death} with ${left}; ${job.isRetry ? "giving up" : "resubmitting them"}`);
      if (job.isRetry) job.task.abandon(`${death}, and it was the shard's second.\n${job.files.log()}`);
      else again.push({ job, death });
    }
    if (again.length === 0 || this.context.signal.aborted) return;
    await this.#submit(again.map(({ job }) => job.index), true).catch((error) => {
      for (const { job, death } of again) {
        job.task.abandon(`${death}, and could not be resubmitted: ${error.message}\n${job.files.log()}`);
      }
    });
  }

  /** Each job with its state, or with none if Slurm has forgotten it. No job at all if Slurm cannot be asked now. */
  async #states(): Promise<Map<Job, JobState | undefined>> {
    const states = new Map<Job, JobState | undefined>();
    try {
      for (const [array, jobs] of Map.groupBy(this.#jobs, ({ array }) => array)) {
        const byIndex = await this.#client.states(array);
        for (const job of jobs) states.set(job, byIndex.get(job.index));
      }
    } catch (error) {
      if (!this.#outageSince) this.context.note("warning", `${(error as Error).message}; trying again`);
      if (Date.now() - (this.#outageSince ??= Date.now()) > OUTAGE_MS) throw error;
      return new Map();
    }
    this.#outageSince = undefined;
    this.#explainWait([...states.values()]);
    return states;
  }

  #explainWait(states: readonly (JobState | undefined)[]): void {
    const isWaiting = states.length > 0 && states.every((job) => job?.state === "PENDING");
    if (!isWaiting || Date.now() - this.#submittedAt < QUIET_WAIT_MS) return;
    const { reason } = states[0]!;
    if (!this.#reasonsTold.has(reason)) this.context.note("note", `waiting for Slurm, whose reason is ${reason}`);
    this.#reasonsTold.add(reason);
  }

  async #cancel(): Promise<void> {
    await Promise.all(
      [...new Set([...this.#jobs].map(({ array }) => array))].map((array) =>
        this.#client.cancel(array).then(
          () => this.context.note("note", `cancelled Slurm job ${array.id}`),
          (error) => this.context.note("warning", `could not cancel Slurm job ${array.id}: ${error.message}`),
        )
      ),
    );
  }
}
