// How evenly the tests in an -o report, dlit's or lit's, divide into shards: the longest shard over the shortest.
//
//   deno run -A scripts/bench_shards.ts REPORT

import { readReport } from "../src/cli/stored_report.ts";
import { fullName } from "../src/model/result.ts";
import { divide } from "../src/run/shards.ts";

if (Deno.args.length !== 1) {
  console.error("usage: bench_shards.ts REPORT");
  Deno.exit(2);
}
const { records } = readReport(Deno.args[0]);
const timings = new Map(records.map((record) => [fullName(record), record.elapsed]));

function spread(count: number, timings?: ReadonlyMap<string, number>): string {
  const sums = divide(records, { count, timings }).map((part) => part.reduce((sum, { elapsed }) => sum + elapsed, 0));
  return `${(100 * (Math.max(...sums) / Math.min(...sums) - 1)).toFixed(1)}%`;
}

const times = [...timings.values()];
const [total, longest] = [times.reduce((a, b) => a + b), times.reduce((a, b) => Math.max(a, b))];
console.log(`${records.length} tests, ${total.toFixed(0)} s in all, the longest ${longest.toFixed(1)} s\n`);
console.log("| Shards | By name | With `--shard-timings` |\n|---|---|---|");
for (const count of [2, 4, 8, 16, 32]) console.log(`| ${count} | ${spread(count)} | ${spread(count, timings)} |`);
