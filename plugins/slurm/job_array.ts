import type { ExecutorContext, Task } from "dlit";
import { basename, join } from "@std/path";
import { sleep, withBackOff } from "./back_off.ts";
import { type ArrayId, Client, hasEnded, type JobState } from "./client.ts";
import { batchScript, JobFiles } from "./job_files.ts";

/** Each look at a job's file is a round trip to an NFS server, so more jobs make longer rounds. */
const SHORTEST_ROUND_MS = 250;
const ROUND_MS_PER_JOB = 50;
/** Results come through files. `squeue` only tells of deaths, and its manual asks that it be called sparingly. */
const FIRST_QUERY_MS = 1000;
const LONGEST_QUERY_MS = 30_000;
/** How long the controller may stay out of reach: during the run, and for the last `scancel`, which the user waits for. */
const OUTAGE_MS = 600_000;
const LAST_OUTAGE_MS = 8000;
/** How long a wait in the queue goes without a remark. */
const QUIET_WAIT_MS = 10_000;

/** One try at one shard. */
interface Job {
  readonly task: Task;
  /** The shard's number, which is also the job's index in its array. */
  readonly index: number;
  readonly array: ArrayId;
  readonly files: JobFiles;
  readonly isRetry: boolean;
  /** The last `squeue` showed it as ended, or not at all. One such answer may be wrong, so it takes two. */
  seemsGone?: boolean;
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
    sbatch: readonly string[],
    private readonly context: ExecutorContext,
  ) {
    this.#client = new Client(context.exec, sbatch);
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
    } catch (error) {
      if (!this.context.signal.aborted) throw error;
    } finally {
      await this.#cancelAll();
      // On NFS a job that is still ending keeps its files, and with them the folder.
      await Deno.remove(this.#folder, { recursive: true }).catch(() => {});
    }
  }

  async #submit(indexes: readonly number[], isRetry: boolean): Promise<ArrayId> {
    this.#submissions++;
    const prefix = join(this.#folder, `${this.#submissions}-`);
    const jobs = indexes.map((index) => {
      const task = this.tasks[index - 1];
      return { task, index, isRetry, files: new JobFiles(task, `${prefix}${index}`) };
    });
    const list = isRetry ? indexes.join(",") : `1-${indexes.length}`;
    const script = batchScript(this.tasks[0].command, prefix);

    // The controller may have taken an array whose answer was lost, so each later try looks for that one first.
    let isInDoubt = false;
    const submitOnce = async () => {
      const found = isInDoubt && await this.#client.find(`${basename(this.#folder)}/${basename(prefix)}`);
      isInDoubt = true;
      return found || await this.#client.submit(script, list, prefix);
    };
    const { signal } = this.context;
    const array = await withBackOff(submitOnce, {
      milliseconds: OUTAGE_MS,
      signal,
      onError: (error) => this.#warn(error),
    });
    for (const job of jobs) this.#jobs.add({ ...job, array });
    this.#queryPause = FIRST_QUERY_MS;
    this.#submittedAt = Date.now();
    return array;
  }

  async #follow(): Promise<void> {
    const { signal } = this.context;
    for (let queriedAt = Date.now(); this.#jobs.size > 0 && !signal.aborted;) {
      await sleep(Math.max(SHORTEST_ROUND_MS, this.#jobs.size * ROUND_MS_PER_JOB), signal);
      for (const job of this.#jobs) {
        job.files.poll();
        if (job.task.unfinished === 0) this.#jobs.delete(job);
      }
      if (Date.now() - queriedAt < this.#queryPause || signal.aborted) continue;
      this.#queryPause = Math.min(LONGEST_QUERY_MS, this.#queryPause * 1.2);
      await this.#replace(await this.#deadJobs());
      queriedAt = Date.now();
    }
  }

  /** The jobs that are surely over, each with its last state unless Slurm has forgotten it. None during an outage. */
  async #deadJobs(): Promise<Map<Job, JobState | undefined>> {
    const dead = new Map<Job, JobState | undefined>();
    try {
      for (const [job, state] of await this.#states()) {
        const isGone = !state || hasEnded(state);
        if (isGone && job.seemsGone) {
          // If both answers were wrong, this keeps the job from running beside its replacement.
          await this.#client.cancel(job.array, job.index);
          dead.set(job, state);
        } else if (isGone) this.#queryPause = FIRST_QUERY_MS;
        job.seemsGone = isGone;
      }
      this.#outageSince = undefined;
    } catch (error) {
      if (!this.#outageSince) this.#warn(error as Error);
      this.#outageSince ??= Date.now();
      if (Date.now() - this.#outageSince > OUTAGE_MS) throw error;
      this.#queryPause = Math.min(LONGEST_QUERY_MS, this.#queryPause * 2);
    }
    return dead;
  }

  async #replace(dead: ReadonlyMap<Job, JobState | undefined>): Promise<void> {
    const again: { job: Job; death: string }[] = [];
    for (const [job, state] of dead) {
      job.files.readToEnd();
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

  async #states(): Promise<Map<Job, JobState | undefined>> {
    const states = new Map<Job, JobState | undefined>();
    for (const [array, jobs] of Map.groupBy(this.#jobs, ({ array }) => array)) {
      const byIndex = await this.#client.states(array);
      for (const job of jobs) states.set(job, byIndex.get(job.index));
    }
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

  async #cancelAll(): Promise<void> {
    await Promise.all(
      [...new Set([...this.#jobs].map(({ array }) => array))].map((array) =>
        withBackOff(() => this.#client.cancel(array), { milliseconds: LAST_OUTAGE_MS }).then(
          () => this.context.note("note", `cancelled Slurm job ${array.id}`),
          (error) => this.context.note("warning", `could not cancel Slurm job ${array.id}: ${error.message}`),
        )
      ),
    );
  }

  #warn(error: Error): void {
    this.context.note("warning", `${error.message}; trying again`);
  }
}
