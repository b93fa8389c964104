// The flags that spread a run over machines: `--shard-timings`, `--slurm`, and the executors that configs name.

import slurm from "../../plugins/slurm.ts";
import type { FoundTest } from "../discovery/test.ts";
import type { Executor } from "../model/executor.ts";
import { fullName } from "../model/result.ts";
import { wasRun } from "../report/finished_run.ts";
import { Delegation } from "../run/delegation.ts";
import type { RunOptions } from "../run/options.ts";
import { describeError, UsageError } from "../text/errors.ts";
import { type Flags, nameOf } from "./flags.ts";
import { CONFIG_FLAGS, RUN_FLAGS, WORKERS_FLAG } from "./run_flags.ts";
import { readReport } from "./stored_report.ts";

/** The flags under "Execution" that concern the run as a whole, and so are not for a task to act on. */
const OF_WHOLE_RUN = ["max-time", "max-failures", "watch", "update-tests"];

/** `options` with the shared timings and the executors added. It throws a {@link UsageError}. */
export function distributed(
  files: readonly FoundTest[],
  options: RunOptions,
  flags: Flags,
  warn: (message: string) => void,
): RunOptions {
  const isHere = flags.has("local") || flags.has("watch");
  if (flags.has("slurm") && flags.has("watch")) throw new UsageError("--watch runs tests here, so not with --slurm");
  if (flags.has("sbatch-arg") && !flags.has("slurm")) throw new UsageError("--sbatch-arg goes with --slurm");

  const timings = flags.has("shard-timings") ? sharedTimings(flags.text("shard-timings")!, files, warn) : undefined;
  const elsewhere = isHere ? undefined : new Delegation({
    executor: flags.has("slurm") ? slurmExecutor(flags) : undefined,
    workers: flags.number("workers", 1) ?? 1,
    timings,
    cwd: Deno.cwd(),
    flags: taskFlags(flags),
    keepOutput: options.keepOutput ?? false,
  });
  return { ...options, shard: options.shard && { ...options.shard, timings }, elsewhere };
}

function sharedTimings(
  file: string,
  files: readonly FoundTest[],
  warn: (message: string) => void,
): Map<string, number> {
  const records = readReport(file).records.filter((record) => wasRun(record) && !record.cached);
  const suites = new Set(records.map(({ suite }) => suite));
  if (!files.some(({ suite }) => suites.has(suite))) warn(`${file} has no times for these suites`);
  return new Map(records.map((record) => [fullName(record), record.elapsed]));
}

function slurmExecutor(flags: Flags): Executor {
  const options = { shards: flags.number("slurm", 1)!, sbatch: flags.all("sbatch-arg") };
  try {
    return slurm(options).executor!;
  } catch (error) {
    throw new UsageError(describeError(error));
  }
}

/** The flags that bear on how a test runs, as they were given. */
function taskFlags(flags: Flags): string[] {
  const xfail = RUN_FLAGS.Selection.filter((flag) => nameOf(flag).includes("xfail"));
  return [WORKERS_FLAG, ...CONFIG_FLAGS, ...xfail, ...RUN_FLAGS.Execution].flatMap((flag) => {
    const name = nameOf(flag);
    return OF_WHOLE_RUN.includes(name)
      ? []
      : flags.all(name).map((value) => `--${name}${flag.value ? `=${value}` : ""}`);
  });
}
