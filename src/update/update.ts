import { byName, type FoundTest } from "../discovery/test.ts";
import type { RunContext } from "../run/context.ts";
import { groupOf } from "../run/jobs.ts";
import { Pool } from "../run/pool.ts";
import { Workspace } from "../run/workspace.ts";
import { type UpdateOptions, Updater, type UpdateResult } from "./update_test.ts";

export type { UpdateOptions, UpdateResult };

/** How the tests are run. */
export type Execution = Pick<RunContext, "defaultFormat" | "timeout"> & {
  readonly workers: number;
  readonly signal?: AbortSignal;
};

/** Updates each test, and tells `report` as each ends, and again if that has to be undone. The results are in the order of the tests' names. */
export async function updateTests(
  tests: readonly FoundTest[],
  { defaultFormat, timeout, workers, signal = new AbortController().signal }: Execution,
  options: UpdateOptions,
  report: (result: UpdateResult) => void = () => {},
): Promise<UpdateResult[]> {
  const workspace = new Workspace();
  const updater = new Updater({ defaultFormat, timeout, signal, workspace }, options);
  const results: UpdateResult[] = [];
  try {
    await new Pool(workers).run(
      tests.toSorted(byName).map((test) => ({
        group: groupOf(test),
        async run() {
          if (signal.aborted) return;
          const result = await updater.update(test);
          results.push(result);
          report(result);
        },
      })),
    );
  } finally {
    workspace.remove();
  }
  for (const [i, result] of results.entries()) {
    const retracted = updater.retract(result);
    if (!retracted) continue;
    results[i] = retracted;
    report(retracted);
  }
  return results.sort((a, b) => byName(a.test, b.test));
}
