import { groupProblem } from "../config/load.ts";
import type { FoundTest } from "../discovery/test.ts";
import { describeError } from "../text/errors.ts";
import type { Job } from "./pool.ts";

/** Large enough to hide the start of a process that has thousands of tests to register. */
const MAX_BATCH = 1024;

/** The tests in order, each alone, but those of a format with `runBatch` in enough batches to fill the slots. */
export function* batchesOf(tests: readonly FoundTest[], workers: number): Generator<FoundTest[]> {
  const isBatched = (test: FoundTest) => test.format.runBatch && test.parent?.path === test.path && !test.settled;
  const families = Map.groupBy(tests.filter(isBatched), ({ parent }) => parent);
  const batches = new Map<FoundTest, FoundTest[]>();
  for (const family of families.values()) {
    // Dealing the tests out spreads the slow ones, which come first. One slot keeps them in order instead.
    const count = Math.max(Math.ceil(family.length / MAX_BATCH), Math.min(workers, family.length));
    const dealt = Map.groupBy(family, (_, i) => workers > 1 ? i % count : Math.floor(i / MAX_BATCH));
    for (const batch of dealt.values()) batches.set(batch[0], batch);
  }
  for (const test of tests) {
    if (!isBatched(test)) yield [test];
    else if (batches.has(test)) yield batches.get(test)!;
  }
}

/** A test's parallelism group. If the config gives a wrong one, the test is settled as UNRESOLVED. */
export function groupOf(test: FoundTest): Job["group"] {
  const { parallelismGroup, parallelismGroups } = test.config;
  try {
    const name = typeof parallelismGroup === "function" ? parallelismGroup(test) : parallelismGroup;
    const problem = groupProblem(test.config, name);
    if (problem) throw new Error(problem);
    if (name) return { name, limit: parallelismGroups[name] };
  } catch (error) {
    test.settled = { status: "UNRESOLVED", output: `parallelismGroup: ${describeError(error)}` };
  }
}
