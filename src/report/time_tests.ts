import type { EndEvent } from "../model/events.ts";
import type { TestRecord } from "../model/result.ts";
import { slowestTests, wasRun } from "./finished_run.ts";

const RULE = `${"-".repeat(74)}\n`;
const SLOWEST = 20;
const MOST_BARS = 15;
const BAR_WIDTH = 40;

/** What `--time-tests` prints: the slowest tests, and a histogram of all the times. */
export function testTimes(end: EndEvent, nameOf: (record: TestRecord) => string): string {
  const slowest = slowestTests(end, SLOWEST);
  if (slowest.length === 0) return "";
  const lines = slowest.map((record) => `${record.elapsed.toFixed(2)}s: ${nameOf(record)}\n`);
  const times = end.records.filter(wasRun).map(({ elapsed }) => elapsed);
  return `Slowest Tests:\n${RULE}${lines.join("")}\nTests Times:\n${RULE}${
    histogram(times, slowest[0].elapsed)
  }${RULE}`;
}

function histogram(times: readonly number[], longest: number): string {
  const step = roundStep(Math.max(longest / MOST_BARS, 1e-4));
  const counts = new Array<number>(Math.floor(longest / step) + 1).fill(0);
  for (const time of times) counts[Math.floor(time / step)]++;

  const decimals = Math.max(0, 1 - Math.floor(Math.log10(step)));
  const edgeWidth = (counts.length * step).toFixed(decimals).length;
  const edge = (index: number) => `${(index * step).toFixed(decimals).padStart(edgeWidth)}s`;
  const total = String(times.length);
  const rows = counts.map((count, index) => [
    `${edge(index)},${edge(index + 1)}`,
    "*".repeat(Math.floor(BAR_WIDTH * count / times.length)).padEnd(BAR_WIDTH),
    `${String(count).padStart(total.length)}/${total}`,
  ]);
  const titles = ["Range", "Percentage", "Count"].map((title, column) => centered(title, rows[0][column].length));
  return `[${titles.join("] :: [")}]\n${RULE}` +
    rows.reverse().map(([range, bar, count]) => `[${range}) :: [${bar}] :: [${count}]\n`).join("");
}

/** The least round number above `least`. */
function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 2.5, 5, 10, 20].map((factor) => factor * power).find((step) => step > least)!;
}

function centered(text: string, width: number): string {
  return text.padStart(Math.floor((width + text.length) / 2)).padEnd(width);
}
