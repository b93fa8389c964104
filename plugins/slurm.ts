/**
 * Runs tests as a Slurm job array, over a file system that the nodes share. `dlit --slurm N` does the same for one run.
 *
 * ```ts
 * import slurm from "dlit/plugins/slurm";
 *
 * export default { suffixes: [".test"], plugins: [slurm({ shards: 16, sbatch: ["--cpus-per-task=8"] })] };
 * ```
 *
 * @module
 */

import { checkOptions, type Plugin, shapes } from "dlit";
import { reservedArgument } from "./slurm/reserved.ts";
import { JobArray } from "./slurm/job_array.ts";

/** The options of {@link slurm}. */
export interface Options {
  /** How many jobs to divide the tests among. */
  readonly shards: number;
  /** Arguments for `sbatch`, such as `"--partition=short"`. They apply to each job. */
  readonly sbatch?: readonly string[];
}

/** Sends the tests in the config's folder and below to Slurm. A job that dies is resubmitted once. */
export default function slurm(options: Options): Plugin {
  const positive = shapes.shape("a whole number, 1 or more", (value) => Number.isInteger(value) && Number(value) > 0);
  checkOptions("slurm", { ...options, shards: options?.shards ?? null }, {
    shards: positive,
    sbatch: shapes.listOf(shapes.text),
  });
  const { shards, sbatch = [] } = options;
  const reserved = reservedArgument(sbatch);
  if (reserved) throw new Error(`slurm: sbatch cannot be given ${reserved}, since dlit has to follow its own jobs`);
  return {
    name: "slurm",
    executor: { name: "slurm", shards, run: (tasks, context) => new JobArray(tasks, sbatch, context).run() },
  };
}
