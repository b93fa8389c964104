// A batch is several tests of one expanded file that a format runs together, as GoogleTest does the cases of a program.

import type { FoundTest } from "../discovery/test.ts";
import type { Test } from "../model/format.ts";
import type { TestResult } from "../model/result.ts";
import { Attempt, isExpectedToFail } from "./attempt.ts";
import type { RunContext } from "./context.ts";
import { checkedResult, type Outcome, outcomeOf } from "./outcome.ts";
import { shouldRetry } from "./retries.ts";
import { runTest } from "./run_test.ts";

/** Runs the tests through their format's `runBatch`, and reports each exactly once. */
export async function runBatch(
  tests: readonly FoundTest[],
  context: RunContext,
  report: (test: FoundTest, outcome: Outcome, seconds?: number) => void,
): Promise<void> {
  const toRetry: FoundTest[] = [];
  const receive = (test: FoundTest, result: TestResult, seconds?: number) => {
    if (shouldRetry(result, 1, test.config.retries)) toRetry.push(test);
    else report(test, outcomeOf(test, result, isExpectedToFail(test, context), context), seconds);
  };
  const batches = [tests];
  while (batches.length > 0 && !context.signal.aborted) {
    const batch = batches.shift()!;
    const waiting = new Set(batch);
    const timedOut = await attemptBatch(waiting, context, receive);
    if (waiting.size === 0 || context.signal.aborted) continue;
    if (timedOut && waiting.size < batch.length) {
      batches.unshift([...waiting]);
      continue;
    }
    // The first test left may be what ended the batch, so it runs alone.
    const [first, ...rest] = waiting;
    report(first, await runTest(first, context));
    // A format that cannot tell when each test ends may simply have been given too many for one timeout.
    const middle = timedOut ? rest.length >> 1 : 0;
    batches.unshift(...[rest.slice(0, middle), rest.slice(middle)].filter((half) => half.length > 0));
  }
  for (const test of toRetry) report(test, await runTest(test, context, 1));
}

/** Calls the format once, and takes each test that it reports out of `waiting`. Returns whether the call was cut short. */
async function attemptBatch(
  waiting: Set<FoundTest>,
  context: RunContext,
  receive: (test: FoundTest, result: TestResult, seconds?: number) => void,
): Promise<boolean> {
  const [first] = waiting;
  const attempt = new Attempt(first.parent!, context);
  const seconds = new Map<Test, number>();
  let isOpen = true;
  let lastEnd = performance.now();

  const ended = (test: Test) => {
    if (isOpen && !attempt.signal.aborted) attempt.restartClock();
    const now = performance.now();
    seconds.set(test, (now - lastEnd) / 1000);
    lastEnd = now;
  };
  const reported = (given: Test, result: TestResult) => {
    const test = given as FoundTest;
    if (!isOpen || context.signal.aborted || !waiting.has(test)) return;
    waiting.delete(test);
    if (!attempt.signal.aborted) attempt.restartClock();
    receive(test, checkedResult(result, test), seconds.get(test));
  };
  await attempt.perform((file) => first.format.runBatch!(file, [...waiting], reported, ended));
  isOpen = false;
  return attempt.signal.aborted;
}
