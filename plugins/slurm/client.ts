// Slurm's commands, as their manual pages describe them.

import type { ExecutorContext } from "dlit";

/** A submitted job array. */
export interface ArrayId {
  readonly id: string;
  /** Where it went, if `--clusters` gave a choice. */
  readonly cluster?: string;
}

/** One element of an array, as `squeue` has it. */
export interface JobState {
  readonly state: string;
  readonly reason: string;
}

/** The controller is busy or out of reach, so the same command may work later. It may also have been carried out. */
export class TransientError extends Error {}

/** Slurm's commands give status 1 for every error, so only their words tell a passing one from a refusal. */
const TRANSIENT = new RegExp(
  [
    "timed out",
    "unable to contact",
    "temporarily (unavailable|unable)",
    "zero bytes were transmitted",
    "communication \\w+ failure",
    "connection (refused|reset)",
    "controller is in standby|controller in standby",
    "transport endpoint",
    "missing socket",
    "rate limit",
  ].join("|"),
  "i",
);

/** In any other state a job may still run, or still be writing. */
const FINAL_STATES = /^(BOOT_FAIL|CANCELLED|COMPLETED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|TIMEOUT)$/;

/**
 * The variables that Slurm's commands do not get. The first kinds are filters and switches for people, with which
 * `squeue` could take a live job for gone. The last describes the job that dlit itself may be running in, and `sbatch`
 * would hand it on to jobs that have fewer CPUs.
 */
const WITHHELD = /^(SQUEUE_|SCANCEL_|SBATCH_(WAIT|ERROR)$|SLURM_CPUS_PER_TASK$)/;

export function hasEnded({ state }: JobState): boolean {
  return FINAL_STATES.test(state);
}

export class Client {
  #env = Object.fromEntries(
    Object.keys(Deno.env.toObject()).filter((name) => WITHHELD.test(name)).map((name) => [name, null]),
  );

  /** `args` are the user's arguments for `sbatch`. */
  constructor(private readonly exec: ExecutorContext["exec"], private readonly args: readonly string[]) {}

  /** Each job's output goes to `logPrefix`, its index and `.log`. It throws if Slurm refuses. */
  async submit(script: string, indexes: string, logPrefix: string): Promise<ArrayId> {
    const output = `--output=${logPrefix.replaceAll("%", "%%")}%a.log`;
    // Slurm's own requeueing would start a job over, with tests that have their verdicts already.
    const own = ["--parsable", "--no-requeue", `--array=${indexes}`, output];
    const printed = await this.#run(["sbatch", "--job-name=dlit", ...this.args, ...own], script);
    const [, id, cluster] = /^(\d+)(?:;(\S+))?$/m.exec(printed) ?? [];
    if (!id) throw new Error(`sbatch printed no job id: ${printed.trim()}`);
    return { id, cluster };
  }

  /** The user's array whose logs have this text in their paths, if Slurm has one. */
  async find(logPart: string): Promise<ArrayId | undefined> {
    const clusters = /(?:^| )(?:-M ?|--clusters?[= ])(\S+)/.exec(this.args.join(" "))?.[1];
    const format = ["--noheader", "--me", "--states=all", "--Format=ArrayJobID:24,Cluster:256,STDOUT:4096"];
    const printed = await this.#run(["squeue", ...clusterOf({ cluster: clusters }), ...format]);
    const line = printed.split("\n").find((line) => line.includes(logPart));
    const [id, cluster] = line?.trim().split(/\s+/) ?? [];
    return id ? { id, cluster: clusters && cluster } : undefined;
  }

  /** The jobs by index. Slurm forgets a job some minutes after its end. It throws if Slurm cannot be asked. */
  async states(array: ArrayId): Promise<Map<number, JobState>> {
    const format = ["--noheader", "--array", "--states=all", "--format=%K %T %r"];
    const printed = await this.#runOnJob(["squeue", ...clusterOf(array), `--jobs=${array.id}`, ...format]);
    const lines = [...printed.matchAll(/^(\d+) (\S+) ?(.*)$/gm)];
    return new Map(lines.map(([, index, state, reason]) => [Number(index), { state, reason }]));
  }

  /** Cancels one job of an array, or all of them. A job that is over already is no error. */
  async cancel(array: ArrayId, index?: number): Promise<void> {
    await this.#runOnJob(["scancel", ...clusterOf(array), "--quiet", index ? `${array.id}_${index}` : array.id]);
  }

  /** For a job that Slurm has forgotten, the command prints nothing. */
  async #runOnJob(argv: readonly string[]): Promise<string> {
    return await this.#run(argv).catch((error) => {
      if (/Invalid job id specified|already completing or completed/.test(error.message)) return "";
      throw error;
    });
  }

  async #run(argv: readonly string[], stdin?: string): Promise<string> {
    const { code, stdout, stderr } = await this.exec(argv, { env: this.#env, stdin });
    if (code === 0) return stdout;
    const message = stderr.trim().replaceAll("\n", "; ") || `${argv[0]} exited with status ${code}`;
    throw TRANSIENT.test(message) ? new TransientError(message) : new Error(message);
  }
}

function clusterOf({ cluster }: Pick<ArrayId, "cluster">): string[] {
  return cluster ? [`--clusters=${cluster}`] : [];
}
