import { byName } from "../discovery/test.ts";
import type { EndEvent } from "../model/events.ts";
import { isFailure, type Status, type TestRecord } from "../model/result.ts";
import { LABELS, paint } from "./statuses.ts";

export const RULE: string = "*".repeat(20);

export interface SummaryOptions {
  /** The verdicts whose tests are listed, beside the failures. */
  readonly show: readonly Status[];
  /** Leaves out the time, and the counts of all but failures. */
  readonly terse: boolean;
  nameOf(record: TestRecord): string;
}

/** lit's closing lines: the tests that need attention, then the counts. */
export function summary({ records, elapsed }: EndEvent, { show, terse, nameOf }: SummaryOptions): string {
  const byStatus = Map.groupBy(records, ({ status }) => status);
  const statuses = (Object.keys(LABELS) as Status[]).filter((status) => byStatus.has(status));
  let text = "";
  for (const status of statuses.filter((status) => isFailure(status) || show.includes(status))) {
    const tests = byStatus.get(status)!.sort(byName);
    const lines = tests.map((test) => `  ${nameOf(test)}\n`);
    text += `${RULE}\n${paint(status, `${LABELS[status]} Tests (${tests.length}):`)}\n${lines.join("")}\n`;
  }
  if (!terse) text += `\nTesting Time: ${elapsed.toFixed(2)}s\n`;
  text += `\nTotal Discovered Tests: ${records.length}\n`;

  const shown = statuses.filter((status) => !terse || isFailure(status));
  const labelWidth = Math.max(...shown.map((status) => LABELS[status].length));
  const countWidth = Math.max(...shown.map((status) => String(byStatus.get(status)!.length).length));
  for (const status of shown) {
    const tests = byStatus.get(status)!;
    const cached = tests.filter(({ cached }) => cached).length;
    text += `  ${paint(status, LABELS[status].padEnd(labelWidth))}: ${String(tests.length).padStart(countWidth)} ` +
      `(${(100 * tests.length / records.length).toFixed(2)}%)${cached ? `, ${cached} cached` : ""}\n`;
  }
  return text;
}
