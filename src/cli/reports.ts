import { type EndEvent, isFailure } from "../run/events.ts";
import { writeAtomically } from "../text/atomic_write.ts";
import { encode } from "../text/encoding.ts";
import { systemReason, UsageError } from "../text/errors.ts";
import type { Flags } from "./flags.ts";

/** Whether a report will show the output of tests that pass. */
export function reportsNeedOutput(flags: Flags): boolean {
  return flags.has("output") && !flags.has("report-failures-only");
}

/** Writes the files that `REPORT_FLAGS` ask for. */
export async function writeReports(flags: Flags, end: EndEvent): Promise<void> {
  const path = flags.text("output");
  if (path === undefined) return;
  if (flags.has("report-failures-only")) {
    end = {
      ...end,
      records: end.records.filter(({ status }) => isFailure(status)),
    };
  }
  const { jsonReport } = await import("../report/json.ts");
  try {
    writeAtomically(path, jsonReport(end).map(encode));
  } catch (error) {
    throw new UsageError(`cannot write ${path}: ${systemReason(error)}`);
  }
}
