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

/** In any other state a job may still run, or still be writing. */
const FINAL_STATES = /^(BOOT_FAIL|CANCELLED|COMPLETED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|TIMEOUT)$/;

export function hasEnded({ state }: JobState): boolean {
  return FINAL_STATES.test(state);
}

/** The first of a user's arguments that would take the jobs out of dlit's sight, if any. */
export function reservedOption(args: readonly string[]): string | undefined {
  return args.find((word) => /^(-[aoeW]|--(array|output|error|wait|wrap|requeue|test-only)(=|$))/.test(word));
}

export class Client {
  /** These variables are filters and switches for people. With them, `squeue` could take a live job for gone. */
  #env = Object.fromEntries(
    Object.keys(Deno.env.toObject()).filter((name) => /^(SQUEUE_|SCANCEL_|SBATCH_(WAIT|ERROR)$)/.test(name))
      .map((name) => [name, null]),
  );

  constructor(private readonly exec: ExecutorContext["exec"]) {}

  /** Each job's output goes to `logPrefix`, its index and `.log`. It throws if Slurm refuses. */
  async submit(script: string, indexes: string, logPrefix: string, args: readonly string[]): Promise<ArrayId> {
    const output = `--output=${logPrefix.replaceAll("%", "%%")}%a.log`;
    // Slurm's own requeueing would start a job over, with tests that have their verdicts already.
    const own = ["--parsable", "--no-requeue", `--array=${indexes}`, output];
    const printed = await this.#run(["sbatch", "--job-name=dlit", ...args, ...own], script);
    const [, id, cluster] = /^(\d+)(?:;(\S+))?$/m.exec(printed) ?? [];
    if (!id) throw new Error(`sbatch printed no job id: ${printed.trim()}`);
    return { id, cluster };
  }

  /** The jobs by index. Slurm forgets a job some minutes after its end. It throws if Slurm cannot be asked. */
  async states(array: ArrayId): Promise<Map<number, JobState>> {
    const format = ["--noheader", "--array", "--states=all", "--format=%K %T %r"];
    const printed = await this.#run(["squeue", ...clusterOf(array), `--jobs=${array.id}`, ...format]).catch((error) => {
      if (/Invalid job id specified/.test(error.message)) return "";
      throw error;
    });
    const lines = [...printed.matchAll(/^(\d+) (\S+) ?(.*)$/gm)];
    return new Map(lines.map(([, index, state, reason]) => [Number(index), { state, reason }]));
  }

  async cancel(array: ArrayId): Promise<void> {
    await this.#run(["scancel", ...clusterOf(array), "--quiet", array.id]);
  }

  async #run(argv: readonly string[], stdin?: string): Promise<string> {
    const { code, stdout, stderr } = await this.exec(argv, { env: this.#env, stdin });
    if (code !== 0) throw new Error(stderr.trim().replaceAll("\n", "; ") || `${argv[0]} exited with status ${code}`);
    return stdout;
  }
}

function clusterOf({ cluster }: ArrayId): string[] {
  return cluster ? [`--clusters=${cluster}`] : [];
}
