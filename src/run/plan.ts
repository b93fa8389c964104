// What a run is to do, decided once all of its tests are known. A plan is data; scheduler.ts carries it out.

import type { FoundTest } from "../discovery/test.ts";
import { UsageError } from "../text/errors.ts";
import type { RunOptions } from "./options.ts";
import { select } from "./select.ts";
import type { Timings } from "./timings.ts";

export interface Plan {
  /** Every test that was found. Those that are not selected end as EXCLUDED. */
  readonly discovered: readonly FoundTest[];
  /** The tests to run, in the order to start them. Each is also in `local` or in `delegated`. */
  readonly selected: readonly FoundTest[];
  /** The selected tests that this process runs. */
  readonly local: readonly FoundTest[];
  /** The selected tests that executors run. */
  readonly delegated: readonly FoundTest[];
  /** How many tests may run at once in this process, and how many in all. */
  readonly localWorkers: number;
  readonly workers: number;
  /** Seconds to expect of a test that has no history: the mean of those that have one, or 0. */
  readonly usualSeconds: number;
}

/** It throws a {@link UsageError} if no test is left to run and the options do not allow that. */
export function makePlan(discovered: readonly FoundTest[], options: RunOptions, timings: Timings): Plan {
  const { elsewhere } = options;
  const selected = select(discovered, options, timings);
  if (selected.length === 0 && !options.allowEmpty) refuseEmpty(discovered, options, timings);

  const delegated = selected.filter((test) => elsewhere?.takes(test));
  const local = selected.filter((test) => !elsewhere?.takes(test));
  const localWorkers = local.length > 0 ? options.workers : 0;
  const workers = Math.max(1, Math.min(localWorkers + (elsewhere?.workers(delegated) ?? 0), selected.length));
  const known = selected.flatMap((test) => timings.seconds(test) ?? []);
  const usualSeconds = known.length && known.reduce((sum, seconds) => sum + seconds) / known.length;
  return { discovered, selected, local, delegated, localWorkers, workers, usualSeconds };
}

/** One shard may well be empty, as long as the filters leave a test for some other. */
function refuseEmpty(discovered: readonly FoundTest[], options: RunOptions, timings: Timings): void {
  if (discovered.length === 0) throw new UsageError("found no tests");
  const isFiltered = options.filter || options.filterOut || options.filterFailed;
  if (isFiltered && select(discovered, { ...options, shard: undefined }, timings).length === 0) {
    throw new UsageError(`the filter matches none of the ${discovered.length} tests; --allow-empty-runs permits that`);
  }
}
