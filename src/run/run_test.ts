// One test, from its first attempt to its outcome.

import type { FoundTest } from "../discovery/test.ts";
import type { TestContext } from "../model/format.ts";
import type { TestResult } from "../model/result.ts";
import { folderVerdict } from "../script/conditions.ts";
import type { RunContext } from "./context.ts";
import { cleanBeforeRun } from "./leftovers.ts";
import { checkedResult, type Outcome, outcomeOf } from "./outcome.ts";
import { withRetries } from "./retries.ts";

/** Runs a test, again if it fails and may be retried. `earlier` counts the attempts that a batch has made already. */
export async function runTest(test: FoundTest, context: RunContext, earlier: number = 0): Promise<Outcome> {
  const settled = test.settled ?? folderResult(test);
  if (settled) return { ...settled, output: settled.output ?? "" };
  const unclean = earlier === 0 && cleanBeforeRun(test, context);
  if (unclean) return unclean;

  const run = async (attempt: TestContext) => checkedResult(await test.format.run(attempt), test);
  const { result, attempt, made } = await withRetries(test, context, run, earlier);
  const status = made > 1 && result.status === "PASS" ? "FLAKYPASS" : result.status;
  return {
    ...outcomeOf(test, { ...result, status }, attempt.expectsFailure, context, attempt),
    ...made > 1 && { attempts: { made, allowed: attempt.retries + 1 } },
    ...attempt.leaks.length > 0 && { leaks: attempt.leaks },
  };
}

/** The result that the folder's config gives a test without running it, if it gives one. */
export function folderResult({ path, config }: FoundTest): TestResult | undefined {
  const { unsupported } = config;
  if (unsupported) return { status: "UNSUPPORTED", output: unsupported === true ? "Test is unsupported" : unsupported };
  return folderVerdict(path, config).result;
}
