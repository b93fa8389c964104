import { green, red, yellow } from "@std/fmt/colors";
import { isFailure, type Status, type TestRecord } from "../model/result.ts";

/** lit's name for each verdict in a summary, in lit's order. */
export const LABELS: Readonly<Record<Status, string>> = {
  EXCLUDED: "Excluded",
  SKIPPED: "Skipped",
  UNSUPPORTED: "Unsupported",
  PASS: "Passed",
  FLAKYPASS: "Passed With Retry",
  XFAIL: "Expectedly Failed",
  UNRESOLVED: "Unresolved",
  TIMEOUT: "Timed Out",
  FAIL: "Failed",
  XPASS: "Unexpectedly Passed",
};

/** A verdict as it is shown, with the tests that have it. Each of a project's own result codes is a verdict by itself. */
export interface Verdict {
  /** Such as `FAIL` or `NOEXE`. */
  readonly code: string;
  /** Its words in a summary. */
  readonly label: string;
  /** What it counts as. */
  readonly status: Status;
  readonly tests: TestRecord[];
}

/** The word that stands for a test's verdict in result lines and reports. */
export function codeOf({ status, custom }: TestRecord): string {
  return custom?.code ?? status;
}

/** The verdicts that some tests have. As in lit, a project's own codes come after the standard ones. */
export function byVerdict(records: readonly TestRecord[]): Verdict[] {
  const order = Object.keys(LABELS);
  const placeOf = ({ status, tests }: Verdict) => order.indexOf(status) + (tests[0].custom ? order.length : 0);
  const groups = Map.groupBy(records, ({ status, custom }) => custom ? `${status} ${custom.code}` : status);
  return Array.from(groups.values(), (tests): Verdict => {
    const [{ status, custom }] = tests;
    return { code: custom?.code ?? status, label: custom?.label ?? LABELS[status], status, tests };
  }).sort((a, b) => placeOf(a) - placeOf(b) || (a.code < b.code ? -1 : 1));
}

export function paint(status: Status, text: string): string {
  return isFailure(status) ? red(text) : status === "PASS" || status === "XFAIL" ? green(text) : yellow(text);
}

/** A name on one line, with nothing in it that a terminal would obey. */
export function printable(name: string): string {
  return name.replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`);
}
