import type { EndEvent } from "../model/events.ts";
import { isFailure, type TestRecord } from "../model/result.ts";
import { wasRun } from "../report/finished_run.ts";
import { mergeRuns, type NamedRun } from "../report/merge.ts";
import { UsageError } from "../text/errors.ts";
import { flag, type FlagGroups } from "../text/help.ts";
import { printNote } from "./display.ts";
import { Flags, helpText } from "./flags.ts";
import { print } from "./output.ts";
import { openReports } from "./reports.ts";
import { HELP_FLAG, OUTPUT_FLAGS, REPORT_FLAGS } from "./run_flags.ts";
import { readReport } from "./stored_report.ts";

const USAGE = `usage: dlit merge [FLAG]... REPORT...

Joins the -o reports of a run's shards into one summary, exit status and report of any kind.
Exit status: 0 for success, 1 if a test failed or a shard was interrupted, 2 if a shard is missing, repeated or
from another run.`;

export const FLAGS: FlagGroups = {
  General: [
    HELP_FLAG,
    flag("--ignore-fail", "Exit with status 0 even if tests failed"),
    flag("--passing-code", "Count a project's own result code in lit's reports as a pass", { value: "CODE" }),
  ],
  Output: OUTPUT_FLAGS,
  Reports: REPORT_FLAGS,
};

/** `dlit merge REPORT...`. The merged run is replayed as events, so it is shown and reported as any run is. */
export async function main(args: string[]): Promise<number> {
  const flags = new Flags(["--succinct", "--no-progress-bar", ...args], FLAGS);
  if (flags.has("help")) {
    print(helpText(USAGE, FLAGS));
    return 0;
  }
  if (flags.operands.length === 0) throw new UsageError(`no report was given\n${USAGE}`);

  const runs = flags.operands.map((file) => withOwnCodes({ ...readReport(file), file }, flags));
  const { records, elapsed, interrupted, startedAt } = mergeRuns(runs);
  if (runs.length > 1 && !runs[0].shard) {
    printNote(flags, "warning", "these are not reports of dlit's shards, so one that is missing goes unnoticed");
  }
  for (const { file } of runs.filter((run) => run.interrupted)) {
    printNote(flags, "warning", `the run in ${file} was interrupted`);
  }

  const reports = await openReports(flags);
  const selected = records.filter(({ status }) => status !== "EXCLUDED");
  const workers = new Set(records.filter(wasRun).map(({ worker }) => worker ?? 0)).size || 1;
  const end: EndEvent = { type: "end", records, elapsed, interrupted };
  reports.show({ type: "start", discovered: records.length, selected: selected.length, workers, expectedSeconds: 0 });
  selected.sort((a, b) => a.start + a.elapsed - (b.start + b.elapsed));
  for (const record of selected) reports.show({ type: "result", record });
  reports.show(end);
  await reports.write(end, startedAt);
  return interrupted || records.some(({ status }) => isFailure(status)) && !flags.has("ignore-fail") ? 1 : 0;
}

/** Applies `--passing-code`, and warns of each other code that is a failure only because lit's report does not say. */
function withOwnCodes(run: NamedRun, flags: Flags): NamedRun {
  const passing = flags.all("passing-code");
  const records = run.records.map((record): TestRecord =>
    record.custom && passing.includes(record.custom.code) ? { ...record, status: "PASS" } : record
  );
  const isFromLit = run.startedAt === 0;
  const guessed = records.flatMap(({ custom, status }) => isFromLit && custom && isFailure(status) ? custom.code : []);
  for (const code of new Set(guessed)) {
    const advice = `it counts as one unless you give --passing-code=${code}`;
    printNote(flags, "warning", `${run.file} does not say whether the result code ${code} is a failure; ${advice}`);
  }
  return { ...run, records };
}
