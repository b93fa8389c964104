import { groupProblem } from "../config/load.ts";
import type { FoundTest } from "../discovery/test.ts";
import { describeThrown, immediate } from "../text/callbacks.ts";
import type { Job } from "./pool.ts";

/** Large enough to hide the start of a process that has thousands of tests to register. */
const MAX_BATCH = 1024;

/**
 * Divides tests into jobs, in their order. A test is a job of its own, unless its format has `runBatch`. The tests of
 * such a file make enough batches to fill the slots, or a single batch if `wholeFiles` is set.
 */
export function* batchesOf(tests: readonly FoundTest[], workers: number, wholeFiles?: boolean): Generator<FoundTest[]> {
  const isBatched = (test: FoundTest) => test.format.runBatch && test.caseName !== undefined && !test.settled;
  const families = Map.groupBy(tests.filter(isBatched), ({ parent }) => parent);
  const batches = new Map<FoundTest, FoundTest[]>();
  for (const family of families.values()) {
    for (const batch of wholeFiles ? [family] : divided(family, workers)) batches.set(batch[0], batch);
  }
  for (const test of tests) {
    if (!isBatched(test)) yield [test];
    else if (batches.has(test)) yield batches.get(test)!;
  }
}

/** The slow tests come first, so dealing the tests out like cards spreads them. For one slot, they stay in order. */
function divided(tests: readonly FoundTest[], workers: number): Iterable<FoundTest[]> {
  const count = Math.max(Math.ceil(tests.length / MAX_BATCH), Math.min(workers, tests.length));
  return Map.groupBy(tests, (_, i) => workers > 1 ? i % count : Math.floor(i / MAX_BATCH)).values();
}

/** A test's parallelism group. If the config gives a wrong one, the test is settled as UNRESOLVED. */
export function groupOf(test: FoundTest): Job["group"] {
  const { parallelismGroup, parallelismGroups } = test.config;
  try {
    const name = typeof parallelismGroup === "function"
      ? immediate(parallelismGroup(test), "the function")
      : parallelismGroup;
    const problem = groupProblem(test.config, name);
    if (problem) throw new Error(problem);
    if (name) return { name, limit: parallelismGroups[name] };
  } catch (error) {
    test.settled = { status: "UNRESOLVED", output: `parallelismGroup: ${describeThrown(error)}` };
  }
}
