import { byName, type FoundTest } from "../discovery/test.ts";
import { fullName, type TestRecord } from "../model/result.ts";

/** One of the parts into which a run is divided. */
export interface Shard {
  /** Counted from 1. */
  readonly index: number;
  readonly count: number;
  /** Seconds by `suite :: name`, from a file that all the shards share. */
  readonly timings?: ReadonlyMap<string, number>;
}

/** Divides tests among shards. Names and the shared timings alone decide it, so every machine comes to the same. */
export function divide<T extends FoundTest | TestRecord>(
  tests: readonly T[],
  { count, timings }: Omit<Shard, "index">,
): T[][] {
  // Two suites may have one name, and the order in which they were found differs between file systems.
  const placeOf = (test: FoundTest | TestRecord) => "selector" in test ? test.selector : test.path;
  const sorted = tests.toSorted((a, b) => byName(a, b) || (placeOf(a) < placeOf(b) ? -1 : 1));
  return balance(sorted, count, guessing(tests, (test) => timings?.get(fullName(test).toWellFormed())));
}

/** The least that a test counts for, so that those which take no time are spread out too. */
const LEAST_SECONDS = 0.001;

/** Each test's time, where one that is not known is taken to be the median. */
export function guessing<T>(tests: readonly T[], known: (test: T) => number | undefined): (test: T) => number {
  const times = Float64Array.from(tests.flatMap((test) => known(test) ?? [])).sort();
  return (test) => Math.max(LEAST_SECONDS, known(test) ?? times[times.length >> 1] ?? 1);
}

/**
 * Puts each item, the heaviest first, into the part that is lightest so far. Equal items go round in order. Parts
 * that would stay empty are left out.
 */
export function balance<T>(items: readonly T[], count: number, weightOf: (item: T) => number): T[][] {
  const parts = Array.from({ length: Math.min(count, items.length) }, () => ({ items: [] as T[], weight: 0 }));
  const weighed = items.map((item) => ({ item, weight: weightOf(item) })).sort((a, b) => b.weight - a.weight);
  for (const { item, weight } of weighed) {
    const lightest = parts.reduce((least, part) => part.weight < least.weight ? part : least);
    lightest.items.push(item);
    lightest.weight += weight;
  }
  return parts.map(({ items }) => items);
}
