import { byName, type FoundTest } from "../discovery/test.ts";
import { fullName } from "./events.ts";
import type { Timings } from "./timings.ts";

/** The flags that choose tests and their order. */
export interface SelectionOptions {
  /** Searched for in `suite :: name`. */
  readonly filter?: RegExp;
  readonly filterOut?: RegExp;
  readonly filterFailed?: boolean;
  readonly order?: "smart" | "lexical" | "random";
  readonly maxTests?: number;
  /** `index` counts from 1. */
  readonly shard?: { readonly index: number; readonly count: number };
}

/** The tests to run, in the order to start them. */
export function select(tests: readonly FoundTest[], options: SelectionOptions, timings: Timings): FoundTest[] {
  const { filter, filterOut, shard } = options;
  let chosen = tests.filter((test) => filter?.test(fullName(test)) !== false && !filterOut?.test(fullName(test)));
  chosen.sort(byName);
  // Shards are cut before anything that depends on this machine's history.
  if (shard) chosen = chosen.filter((_, index) => index % shard.count === shard.index - 1);
  if (options.filterFailed) chosen = chosen.filter((test) => timings.failed(test));

  if (options.order !== "lexical") {
    const rank = options.order === "random"
      ? Math.random
      : (test: FoundTest) => (timings.failed(test) ? 1e9 : 0) + (timings.seconds(test) ?? 0);
    chosen = chosen.map((test) => ({ test, rank: rank(test) })).sort((a, b) => b.rank - a.rank).map(({ test }) => test);
  }
  return chosen.slice(0, options.maxTests);
}

/** Whether a test's being chosen depends on which others there are. */
export function needsWholeList({ shard, maxTests }: SelectionOptions): boolean {
  return shard !== undefined || maxTests !== undefined;
}
