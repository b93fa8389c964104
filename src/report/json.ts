// lit's three JSON reports. Each comes in pieces, since the whole may be too long for one string.

import { byName } from "../discovery/test.ts";
import { fullName, isFailure, type Status, type TestRecord } from "../model/result.ts";
import { encode } from "../text/encoding.ts";
import { type FinishedRun, testsThatRan } from "./finished_run.ts";
import { toJson } from "./plain_text.ts";
import { codeOf } from "./statuses.ts";

/** The version of what dlit adds under the key "dlit". Only a change that would mislead an older reader raises it. */
export const REPORT_FORMAT = 1;

/** The lit whose shapes these reports have. */
const LIT_VERSION = '"__version__": [22, 0, 0]';

/** lit's `-o` report, with all that `dlit merge` needs besides. */
export function* jsonReport(run: FinishedRun): Generator<string> {
  const { records, elapsed, interrupted, shard, withheld = [] } = run;
  const own = { format: REPORT_FORMAT, started: new Date(run.startedAt), interrupted, shard };
  // lit leaves the SKIPPED tests out, so that the report of a run that was stopped looks like that of a whole one.
  const [listed, excluded] = [false, true].map((is) => records.filter(({ status }) => (status === "EXCLUDED") === is));
  // A filter may exclude nearly all of a large suite, and only a merge of shards has a use for those names.
  const unlisted = [...excluded, ...withheld]
    .filter(({ status }) => shard || status !== "EXCLUDED").sort(byName);

  yield `{\n  ${LIT_VERSION},\n  "elapsed": ${elapsed},\n  "tests": `;
  yield* list(listed.sort(byName), jsonTest);
  yield `,\n  "dlit": ${toJson(own).slice(0, -1)},"unlisted":`;
  yield* list(unlisted, (record) => jsonTest({ ...record, output: "", brief: undefined }));
  yield "}\n}\n";
}

function jsonTest(record: TestRecord): unknown {
  const { status, elapsed, metrics, output, name: _, ...own } = record;
  // A project's own code does not say whether it is a failure, so dlit's part does.
  const dlit = record.custom ? { ...own, status } : own;
  return { code: codeOf(record), elapsed, metrics, name: fullName(record), output, dlit };
}

const RESULTDB_STATUS: Partial<Record<Status, string>> = {
  PASS: "PASS",
  FLAKYPASS: "PASS",
  XPASS: "PASS",
  FAIL: "FAIL",
  XFAIL: "FAIL",
  UNSUPPORTED: "SKIP",
  UNRESOLVED: "ABORT",
  TIMEOUT: "ABORT",
};

/** lit's `--resultdb-output`, for LUCI. */
export function* resultDbReport(run: FinishedRun): Generator<string> {
  const artifact = "artifact-content-in-request";
  yield `{\n  ${LIT_VERSION},\n  "elapsed": ${run.elapsed},\n  "tests": `;
  yield* list(testsThatRan(run), (record) => ({
    artifacts: { [artifact]: { contents: encode(record.output.toWellFormed()).toBase64() } },
    duration: `${record.elapsed.toFixed(9)}s`,
    expected: !isFailure(record.status),
    start_time: new Date(run.startedAt + record.start * 1000),
    status: RESULTDB_STATUS[record.status],
    summary_html: `<p><text-artifact artifact-id="${artifact}"></p>`,
    testId: fullName(record),
  }));
  yield "\n}\n";
}

/** lit's `--time-trace-output`, in Chrome's trace format. Each worker stands as a process. */
export function* timeTrace(run: FinishedRun): Generator<string> {
  const tests = testsThatRan(run).filter(({ status, worker }) => status !== "UNSUPPORTED" && worker !== undefined);
  const first = tests.reduce((least, { start }) => Math.min(least, start), Infinity);
  const microseconds = (seconds: number) => Math.round((seconds - first) * 1e6);
  yield '{\n  "traceEvents": ';
  yield* list(tests, (record) => ({
    // Rounding both ends keeps the tests of one worker from overlapping.
    dur: microseconds(record.start + record.elapsed) - microseconds(record.start),
    name: fullName(record),
    ph: "X",
    pid: record.worker! + 1,
    tid: 1,
    ts: microseconds(record.start),
  }));
  yield "\n}\n";
}

/** A list laid out as lit does, for those who read a report with grep. */
function* list(records: readonly TestRecord[], entryOf: (record: TestRecord) => unknown): Generator<string> {
  yield "[";
  for (const [index, record] of records.entries()) {
    yield `${index ? "," : ""}${`\n${toJson(entryOf(record), 2)}`.replaceAll("\n", "\n    ")}`;
  }
  yield records.length ? "\n  ]" : "]";
}
