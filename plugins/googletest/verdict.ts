// From what a process left behind to the verdicts of its cases.

import type { TestResult } from "dlit";
import { describeExit } from "../executable/programs.ts";
import type { EndedProcess } from "./program.ts";

/** What the report says of a case. It gives nothing for a case that the report lacks. */
export function reportedVerdict(name: string, { exit, report, progress }: EndedProcess): TestResult | undefined {
  const reported = report?.of(name);
  // The report is lost in a crash, and with `--gtest_repeat` it covers only the last round.
  if (reported?.ending === "failed" || (exit.code !== 0 && progress.failed.has(name))) return { status: "FAIL" };
  if (!reported) return;
  if (reported.ending === "passed") return { status: "PASS" };
  if (reported.ending === "skipped") return { status: "SKIPPED", skipReason: reported.message || "GTEST_SKIP()" };
  // GoogleTest prints a global set-up's reason twice, and does not put it in the report.
  const lines = String(progress.setUpLog).split("\n").filter((line) => line && !line.endsWith(": Skipped"));
  const reason = [...new Set(lines)].join("\n");
  return { status: "SKIPPED", skipReason: reason ? `A set-up skipped it: ${reason}` : "A set-up skipped it" };
}

/**
 * Whether the report accounts for all that went wrong in a process, so that its passes and skips can be believed.
 * GoogleTest exits with 1 when a case fails, but also when a suite's tear-down does, and so does AddressSanitizer after
 * a leak. Only the output tells these apart.
 */
export function isAccountedFor({ exit, report, progress }: EndedProcess): boolean {
  if (!report || report.globalFailure !== undefined || progress.failedOutside) return false;
  if (exit.code === 0) return true;
  return exit.code === 1 && report.hasFailure && progress.endsWithFailureCount;
}

/** Whether a process failed in a global set-up or tear-down, or seems to have died in a global set-up. */
export function failedGlobally({ report, progress }: EndedProcess): boolean {
  return report ? report.globalFailure !== undefined : progress.isInSetUp;
}

/** Whether a global set-up failed and so kept this case from starting. No case can have caused that. */
export function wasStoppedBySetUp(name: string, { report }: EndedProcess): boolean {
  return report?.globalFailure !== undefined && report.of(name)?.ending === "unstarted";
}

/** What went wrong in a process that is not accounted for, as the end of a sentence about the program. */
export function describeTrouble({ exit, report, progress }: EndedProcess): string {
  if (report?.globalFailure !== undefined) return "failed in a global set-up or tear-down";
  if (report) return exit.code === 0 ? "failed outside any case" : `${describeExit(exit)}, outside any case`;
  if (progress.isInSetUp) return `${describeExit(exit)} during a global set-up`;
  return `${describeExit(exit)} ${progress.running ? "during this case" : "before GoogleTest wrote its report"}`;
}

/** The verdict of a case that had a process to itself, and so answers for all that happened in it. */
export function soleVerdict(name: string, process: EndedProcess): TestResult {
  const { report, progress } = process;
  const reported = reportedVerdict(name, process);
  if (reported?.status === "FAIL") {
    return { ...reported, output: progress.ended.has(name) ? "" : report?.of(name)?.message };
  }
  if (!isAccountedFor(process)) {
    return {
      status: "FAIL",
      output: `The program ${describeTrouble(process)}.\n${report?.globalFailure ?? ""}`.trim(),
    };
  }
  return reported ?? { status: "UNRESOLVED", output: "The program lists this case, but did not run it." };
}
