// Verdicts: what a format says of a test, and what the run records of it.

import type { Location } from "../text/location.ts";
import type { Exit } from "./process.ts";

/** A test's verdict, with lit's names. */
export type Status =
  | "PASS"
  | "FLAKYPASS"
  | "XFAIL"
  | "UNSUPPORTED"
  | "EXCLUDED"
  | "SKIPPED"
  | "FAIL"
  | "XPASS"
  | "UNRESOLVED"
  | "TIMEOUT";

/** Every status. */
export const STATUSES: readonly Status[] = [
  "PASS",
  "FLAKYPASS",
  "XFAIL",
  "UNSUPPORTED",
  "EXCLUDED",
  "SKIPPED",
  "FAIL",
  "XPASS",
  "UNRESOLVED",
  "TIMEOUT",
];

/**
 * Why a test got its verdict, for code that has to tell. Later releases may add causes.
 *
 * - `command-not-found`: a program that the test names is not on its PATH.
 * - `missing-features`: a REQUIRES expression is false. `missingFeatures` has those expressions.
 * - `out-of-descriptors`: dlit itself had too many open files, so the test is not at fault.
 */
export type Cause = "command-not-found" | "missing-features" | "out-of-descriptors";

/** Whether a verdict makes the run fail. */
export function isFailure(status: Status): boolean {
  return status === "FAIL" || status === "XPASS" || status === "UNRESOLVED" || status === "TIMEOUT";
}

/** What a format says of one attempt at a test. */
export interface TestResult {
  /** The verdict, before XFAIL and retries apply. */
  readonly status: Status;
  /** The explanation. It is shown above the log of the commands that ran. */
  readonly output?: string;
  /** The line that decided the verdict. */
  readonly location?: Location;
  /** How the failing command ended, if `runScript` gave this result. */
  readonly exit?: Exit;
  /** What the command to blame printed. A terminal shows a few lines of it; by default, of the last command's output. */
  readonly evidence?: string;
  /** Why it has this verdict, where dlit knows. */
  readonly cause?: Cause;
  /** The REQUIRES expressions that are false. */
  readonly missingFeatures?: readonly string[];
  /** Why a SKIPPED test skipped itself. */
  readonly skipReason?: string;
  /** One of the config's `resultCodes`. Reports show it, and its `fails` decides the verdict in place of `status`. */
  readonly resultCode?: string;
  /** Measurements for the reports. */
  readonly metrics?: Readonly<Record<string, number | string>>;
}

/** Identifies a test in events. Reports name it `suite :: name`. */
export interface TestId {
  /** The suite's name. */
  readonly suite: string;
  /** The path within the suite. */
  readonly name: string;
}

/** A test's name as lit prints it. */
export function fullName(test: TestId): string {
  return `${test.suite} :: ${test.name}`;
}

/** The final outcome of a test. */
export interface TestRecord extends TestId {
  /** For one of several tests in a file, the end of `name` that follows the file's. It may hold slashes. */
  readonly caseName?: string;
  /** The absolute path that selects this test on the command line. */
  readonly path: string;
  /** The verdict. */
  readonly status: Status;
  /** The explanation, then the log. */
  readonly output: string;
  /** For a failure: the few lines of `output` that give its cause. */
  readonly brief?: string;
  /** Seconds from the start of the run to the start of the test. */
  readonly start: number;
  /** Seconds that it took. */
  readonly elapsed: number;
  /** The slot that ran it, counted from 0. A test that never started has none. */
  readonly worker?: number;
  /** The line that decided the verdict. */
  readonly location?: Location;
  /** How the command that failed ended. */
  readonly exit?: Exit;
  /** Why it has this verdict, where dlit knows. */
  readonly cause?: Cause;
  /** The REQUIRES expressions that are false. */
  readonly missingFeatures?: readonly string[];
  /** Why a SKIPPED test skipped itself. A test that was skipped because the run stopped has none. */
  readonly skipReason?: string;
  /** A project's own result code, and its words in a summary. `status` is then FAIL or PASS, as the code fails or not. */
  readonly custom?: { readonly code: string; readonly label: string };
  /** Measurements from the format. */
  readonly metrics?: Readonly<Record<string, number | string>>;
  /** Attempts made and allowed, if there was more than one. */
  readonly attempts?: { readonly made: number; readonly allowed: number };
  /** Under `--repeat` or `--until-fail`: how often it ran, and failed. The record is of its first failing run, if any. */
  readonly runs?: { readonly made: number; readonly failed: number };
  /** It passed before, and `--cache` found nothing changed. */
  readonly cached?: boolean;
  /** The commands of processes that it left running, and that dlit ended. */
  readonly leaks?: readonly string[];
}
