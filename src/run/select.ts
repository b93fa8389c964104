import { byName, type FoundTest } from "../discovery/test.ts";
import { fullName, type TestId } from "../model/result.ts";
import { divide, type Shard } from "./shards.ts";
import type { Timings } from "./timings.ts";

/** The flags that choose tests and their order. */
export interface SelectionOptions {
  /** Searched for in `suite :: name`. */
  readonly filter?: RegExp;
  readonly filterOut?: RegExp;
  readonly filterFailed?: boolean;
  readonly order?: "smart" | "lexical" | "random";
  /** Decides the random order. */
  readonly seed?: number;
  readonly maxTests?: number;
  readonly shard?: Shard;
  /** In an executor's task: the place of each of its tests, by selector. It replaces the other options. */
  readonly assigned?: ReadonlyMap<string, number>;
}

/** The tests to run, in the order to start them. */
export function select(tests: readonly FoundTest[], options: SelectionOptions, timings: Timings): FoundTest[] {
  const { shard, assigned } = options;
  if (assigned) {
    // A file that failed to expand has to be reported too.
    const placeOf = (test: FoundTest) => assigned.get(test.selector) ?? (test.settled ? -1 : undefined);
    return tests.filter((test) => placeOf(test) !== undefined).sort((a, b) => placeOf(a)! - placeOf(b)!);
  }
  let chosen = tests.filter((test) => passesFilters(test, options));
  // Shards are cut before anything that depends on this machine's history.
  if (shard) chosen = divide(chosen, shard)[shard.index - 1] ?? [];
  chosen.sort(byName);
  if (options.filterFailed) chosen = chosen.filter((test) => timings.failed(test));

  if (options.order !== "lexical") {
    const rank = options.order === "random"
      ? (test: FoundTest) => randomRank(`${options.seed ?? 0} ${fullName(test)}`)
      : (test: FoundTest) => (timings.failed(test) ? 1e9 : 0) + (timings.seconds(test) ?? 0);
    chosen = chosen.map((test) => ({ test, rank: rank(test) })).sort((a, b) => b.rank - a.rank).map(({ test }) => test);
  }
  return chosen.slice(0, options.maxTests);
}

/**
 * A well-mixed hash of a text: FNV-1a, and then MurmurHash3's last step. Ranked by it, any two tests keep their order
 * under one seed, whichever others are selected.
 */
function randomRank(text: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  hash = Math.imul(hash ^ hash >>> 16, 0x85ebca6b);
  hash = Math.imul(hash ^ hash >>> 13, 0xc2b2ae35);
  return (hash ^ hash >>> 16) >>> 0;
}

export function passesFilters(test: TestId, { filter, filterOut }: SelectionOptions): boolean {
  return filter?.test(fullName(test)) !== false && !filterOut?.test(fullName(test));
}

/** Whether a test's being chosen depends on which others there are. */
export function needsWholeList({ shard, maxTests, assigned }: SelectionOptions): boolean {
  return shard !== undefined || maxTests !== undefined || assigned !== undefined;
}
