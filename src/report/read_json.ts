// Reads an `-o` report back, whether dlit or lit wrote it.

import { count, flag, isRecord, listOf, oneOf, recordOf, type Shape, shape, text } from "../config/shapes.ts";
import { type Status, STATUSES, type TestRecord } from "../model/result.ts";
import { describeError, UsageError } from "../text/errors.ts";
import type { FinishedRun, ShardStamp } from "./finished_run.ts";
import { REPORT_FORMAT } from "./json.ts";

interface StoredTest {
  readonly code: string;
  readonly name: string;
  readonly elapsed?: number;
  readonly output?: string;
  readonly metrics?: TestRecord["metrics"];
  readonly dlit?: Partial<TestRecord>;
}

interface StoredReport {
  readonly elapsed?: number;
  readonly tests: readonly StoredTest[];
  readonly dlit?: { started: string; interrupted: boolean; shard?: ShardStamp; unlisted: readonly StoredTest[] };
}

/** An object with at least these fields, since a later release may add more. */
function having(required: Record<string, Shape>, optional: Record<string, Shape> = {}): Shape {
  return (value, name) => {
    if (!isRecord(value)) return shape("an object", isRecord)(value, name || "the report");
    const present = Object.entries(optional).filter(([key]) => value[key] !== undefined && value[key] !== null);
    return [...Object.entries(required), ...present]
      .map(([key, fits]) => fits(value[key], name ? `${name}.${key}` : key)).find(Boolean);
  };
}

const seconds = shape("a number of seconds", (value) => typeof value === "number" && value >= 0 && value < 1e9);
const date = shape("a date", (value) => typeof value === "string" && Math.abs(Date.parse(value)) < 1e15);
const code = shape("a result code", (value) => typeof value === "string" && value.trim() !== "");

const tests = listOf(having({ code, name: text }, {
  elapsed: seconds,
  output: text,
  metrics: recordOf(() => undefined),
  dlit: having({ suite: text, path: text, start: seconds }, {
    worker: count,
    location: having({ file: text, line: count }, { column: count }),
    attempts: having({ made: count, allowed: count }),
    runs: having({ made: count, failed: count }),
    custom: having({ code, label: text }),
    status: oneOf(...STATUSES),
    brief: text,
    caseName: text,
    skipReason: text,
    missingFeatures: listOf(text),
    cached: flag,
    leaks: listOf(text),
  }),
}));

const report = having({ tests }, {
  elapsed: seconds,
  dlit: having({ format: count, started: date, interrupted: flag, unlisted: tests }, {
    shard: having({ index: count, count, tests: count, names: text, plan: text }),
  }),
});

/** The run in a report's text. lit's own reports have no start, which is then 0. It throws a {@link UsageError}. */
export function parseReport(content: string, file: string): FinishedRun {
  const data = parseJson(content, file);
  const format = isRecord(data) && isRecord(data.dlit) && data.dlit.format;
  if (typeof format === "number" && format > REPORT_FORMAT) {
    throw new UsageError(`${file}: its format is ${format}, and this dlit reads up to ${REPORT_FORMAT}; update dlit`);
  }
  const problem = report(data, "");
  if (problem) throw new UsageError(`${file}: not a report from -o: ${problem}`);

  const { tests, elapsed, dlit } = data as StoredReport;
  return {
    records: [...tests, ...dlit?.unlisted ?? []].map(toRecord),
    elapsed: elapsed ?? 0,
    interrupted: dlit?.interrupted ?? false,
    startedAt: dlit ? Date.parse(dlit.started) : 0,
    shard: dlit?.shard ?? undefined,
  };
}

function parseJson(content: string, file: string): unknown {
  try {
    return JSON.parse(content);
  } catch (error) {
    const message = describeError(error);
    const place = /(?: in JSON)? at position \d+ \(line (\d+) column (\d+)\)/.exec(message);
    const where = place ? `:${place[1]}:${place[2]}` : "";
    const reason = content.trim() ? message.replace(place?.[0] ?? /, .*/s, "") : "the file is empty";
    throw new UsageError(`${file}${where}: not a report from -o: ${reason}`);
  }
}

/** lit's reports, and the earliest of dlit's, have the missing features in the output alone. */
function missingFeaturesIn(output: string): Pick<TestRecord, "cause" | "missingFeatures"> | undefined {
  const list = /^Test requires the following unavailable features: (.*)/.exec(output)?.[1];
  return list === undefined ? undefined : { cause: "missing-features", missingFeatures: list.split(", ") };
}

/** lit's reports do not say whether a project's own code is a failure. It is taken for one, so that none is hidden. */
function verdictOf(code: string, own: StoredTest["dlit"]): Pick<TestRecord, "status" | "custom"> {
  if (own?.custom?.code === code && own.status) return { status: own.status, custom: own.custom };
  if (STATUSES.includes(code as Status)) return { status: code as Status };
  return { status: "FAIL", custom: { code, label: code } };
}

function toRecord({ code, name, elapsed, output, metrics, dlit }: StoredTest): TestRecord {
  const suite = dlit?.suite ?? name.slice(0, Math.max(0, name.indexOf(" :: ")));
  const inSuite = name.startsWith(`${suite} :: `) ? name.slice(suite.length + 4) : name;
  const own = Object.fromEntries(Object.entries(dlit ?? {}).filter(([, value]) => value !== null));
  return {
    path: inSuite,
    start: 0,
    ...code === "UNSUPPORTED" && missingFeaturesIn(output ?? ""),
    ...own,
    suite,
    name: inSuite,
    ...verdictOf(code, dlit),
    output: output ?? "",
    elapsed: elapsed ?? 0,
    ...metrics && { metrics },
  };
}
