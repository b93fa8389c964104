// From a format's result to the outcome that the run records.

import { describe, isRecord } from "../config/shapes.ts";
import type { FoundTest } from "../discovery/test.ts";
import { isFailure, type Status, STATUSES, type TestRecord, type TestResult } from "../model/result.ts";
import { didYouMean } from "../text/nearest.ts";
import { type Attempt, isInExpectedFailure } from "./attempt.ts";
import { briefOf } from "./brief.ts";
import type { RunContext } from "./context.ts";

/** When and where a test ran. */
export type Timing = Pick<TestRecord, "start" | "elapsed" | "worker">;

/** A test's record without its name and timing, which the scheduler adds. */
export type Outcome = Omit<TestRecord, "suite" | "name" | "path" | keyof Timing>;

/** What a format gave, if that is a result. Anything else makes the test UNRESOLVED. */
export function checkedResult(given: unknown, { format, config }: FoundTest): TestResult {
  const refuse = (what: string): TestResult => ({
    status: "UNRESOLVED",
    output: `The format "${format.name}" gave ${what}`,
  });
  if (!isRecord(given) || !STATUSES.includes(given.status as Status)) {
    return refuse(`${describe(given)}; expected a result such as { status: "PASS" }`);
  }
  const result = given as unknown as TestResult;
  const code = result.resultCode;
  if (code === undefined) return result;
  if (!Object.hasOwn(config.resultCodes, code)) {
    const hint = didYouMean(String(code), Object.keys(config.resultCodes));
    return refuse(`the result code ${describe(code)}, which is not in "resultCodes"${hint}`);
  }
  return { ...result, status: config.resultCodes[code].fails ? "FAIL" : "PASS" };
}

/** Applies XFAIL to a result, and puts the attempt's log below its explanation. */
export function outcomeOf(
  test: FoundTest,
  result: TestResult,
  expectsFailure: boolean,
  context: RunContext,
  attempt?: Attempt,
): Outcome {
  const { location, metrics, cause, missingFeatures, skipReason, exit, resultCode } = result;
  // As in lit, XFAIL does not apply to a project's own code.
  const isExcused = result.status === "FAIL" && isInExpectedFailure(test, context);
  const status = (expectsFailure || isExcused) && !resultCode ? underXfail(result.status) : result.status;
  const explanation = status === "XPASS" && result.status === "PASS"
    ? "The test passed, but it is marked XFAIL."
    : String(result.output ?? "").trimEnd();
  const evidence = () => result.evidence ?? attempt?.lastOutput() ?? "";
  const isWanted = context.keepOutput || isFailure(status) || status === "UNSUPPORTED";
  return {
    status,
    output: isWanted ? [explanation, attempt?.transcript()].filter(Boolean).join("\n\n") : "",
    ...isFailure(status) && { brief: briefOf(explanation, status === "XPASS" ? "" : evidence()) },
    ...location && { location },
    ...metrics && { metrics },
    ...cause && { cause },
    ...missingFeatures && { missingFeatures },
    ...skipReason && { skipReason },
    ...exit?.code && { exit: { code: exit.code, ...exit.signal && { signal: exit.signal } } },
    ...resultCode && { custom: { code: resultCode, label: test.config.resultCodes[resultCode].label ?? resultCode } },
  };
}

function underXfail(status: Status): Status {
  if (status === "PASS") return "XPASS";
  return status === "FAIL" ? "XFAIL" : status;
}
