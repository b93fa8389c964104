import { green, red, yellow } from "@std/fmt/colors";
import { isFailure, type Status } from "../model/result.ts";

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

export function paint(status: Status, text: string): string {
  return isFailure(status) ? red(text) : status === "PASS" || status === "XFAIL" ? green(text) : yellow(text);
}

/** A name on one line, with nothing in it that a terminal would obey. */
export function printable(name: string): string {
  return name.replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`);
}
