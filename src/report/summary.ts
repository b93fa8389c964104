import { yellow } from "@std/fmt/colors";
import { byName } from "../discovery/test.ts";
import type { EndEvent } from "../model/events.ts";
import { isFailure, type Status, type TestRecord } from "../model/result.ts";
import { byVerdict, paint, printable, type Verdict } from "./statuses.ts";

export const RULE: string = "*".repeat(20);

export interface SummaryOptions {
  /** The verdicts whose tests are listed, beside the failures. */
  readonly show: readonly Status[];
  /** Leaves out the time, and the counts of all but failures. */
  readonly terse: boolean;
  nameOf(record: TestRecord): string;
}

/** lit's closing lines: the tests that need attention, then the counts. */
export function summary({ records, elapsed, resident }: EndEvent, { show, terse, nameOf }: SummaryOptions): string {
  const verdicts = byVerdict(records);
  let text = "";
  for (const { status, label, tests } of verdicts.filter(({ status }) => isFailure(status) || show.includes(status))) {
    text += section(paint(status, `${printable(label)} Tests (${tests.length}):`), tests.sort(byName).map(nameOf));
  }
  const unsteady = records.filter(({ runs }) => runs && runs.failed > 0 && runs.failed < runs.made).sort(byName);
  if (unsteady.length > 0) {
    const lines = unsteady.map((test) => `${nameOf(test)} ${describeRuns(test)}`);
    text += section(yellow(`Unsteady Tests (${unsteady.length}):`), lines);
  }
  if (!terse) text += `\nTesting Time: ${elapsed.toFixed(2)}s\n${roundsLine(records)}`;
  if (!terse && resident) text += `Resident: ${resident.served} of ${resident.calls} calls served\n`;
  text += `\nTotal Discovered Tests: ${records.length}\n`;
  return text + counts(verdicts.filter(({ status }) => !terse || isFailure(status)), records.length);
}

/** Such as "failed 2 of 6", for a test that has run more than once under `--repeat` or `--until-fail`. */
export function describeRuns({ runs }: TestRecord): string | undefined {
  if (!runs || runs.made < 2) return undefined;
  return runs.failed > 0 ? `failed ${runs.failed} of ${runs.made}` : `${runs.made} runs`;
}

function section(title: string, lines: readonly string[]): string {
  return `${RULE}\n${title}\n${lines.map((line) => `  ${line}\n`).join("")}\n`;
}

function roundsLine(records: readonly TestRecord[]): string {
  const rounds = records.reduce((most, { runs }) => Math.max(most, runs?.made ?? 0), 0);
  return rounds > 0 ? `Rounds: ${rounds}\n` : "";
}

function counts(verdicts: readonly Verdict[], total: number): string {
  const labelWidth = Math.max(...verdicts.map(({ label }) => printable(label).length));
  const countWidth = Math.max(...verdicts.map(({ tests }) => String(tests.length).length));
  return verdicts.map(({ status, label, tests }) => {
    const cached = tests.filter(({ cached }) => cached).length;
    return `  ${paint(status, printable(label).padEnd(labelWidth))}: ${String(tests.length).padStart(countWidth)} ` +
      `(${(100 * tests.length / total).toFixed(2)}%)${cached ? `, ${cached} cached` : ""}\n`;
  }).join("");
}
