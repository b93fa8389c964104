// The one policy for trying again. It serves tests, the cases of a batch, and files that fail to expand.

import type { FoundTest } from "../discovery/test.ts";
import type { TestContext } from "../model/format.ts";
import type { TestResult } from "../model/result.ts";
import { Attempt } from "./attempt.ts";
import type { RunContext } from "./context.ts";

/** Only a FAIL is tried again: a timeout, or a test that cannot be read, would end the same way. */
export function shouldRetry({ status }: TestResult, made: number, retries: number): boolean {
  return status === "FAIL" && made <= retries;
}

/** The attempt that decides. */
export interface LastAttempt<T> {
  readonly result: T | TestResult;
  readonly attempt: Attempt;
  /** How many attempts there were, this one included. */
  readonly made: number;
}

/** Does `work` in one attempt after another, for as long as the policy says. `earlier` attempts have been made already. */
export async function withRetries<T extends TestResult | FoundTest[]>(
  test: FoundTest,
  context: RunContext,
  work: (test: TestContext) => Promise<T>,
  earlier: number = 0,
): Promise<LastAttempt<T>> {
  for (let made = earlier + 1;; made++) {
    const attempt = new Attempt(test, context);
    const result = await attempt.perform(work);
    if (Array.isArray(result) || !shouldRetry(result, made, attempt.retries)) return { result, attempt, made };
  }
}
