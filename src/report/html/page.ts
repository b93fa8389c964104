// `--html-output`: one page that holds its data, its style and its script, and asks the network for nothing.

import { byName } from "../../discovery/test.ts";
import { fullName, isFailure, type Status, type TestRecord } from "../../model/result.ts";
import { type FinishedRun, wasRun } from "../finished_run.ts";
import { clipped, plainName, plainText } from "../plain_text.ts";
import { byVerdict, codeOf } from "../statuses.ts";
import { describeRuns } from "../summary.ts";
import type { PageData, Row } from "./data.ts";
import { showReport } from "./script.ts";
import { STYLE } from "./style.ts";
import { drawTimeline } from "./timeline.ts";

/** The characters of output in a page, beyond which the longest outputs lose their middles. */
const OUTPUT_BUDGET = 32e6;

/** The order of the list: failures, then what else may need a look. */
const ORDER: readonly Status[] = [
  "FAIL",
  "XPASS",
  "TIMEOUT",
  "UNRESOLVED",
  "FLAKYPASS",
  "SKIPPED",
  "PASS",
  "XFAIL",
  "UNSUPPORTED",
  "EXCLUDED",
];

const BODY = `
<header><h1 id="headline"></h1><p id="facts"></p></header>
<main>
<section id="tests">
<div id="controls">
<input id="search" type="search" placeholder="Search names and output  ( / )" aria-label="Search names and output">
<div id="verdicts" role="group" aria-label="Filter by verdict"></div>
</div>
<div id="list"></div>
<p><span id="shown" role="status"></span> <button id="more">Show more</button></p>
</section>
<aside>
<section id="workers"><h2>Workers</h2><canvas id="timeline" role="img" aria-label="What each worker ran, over time">
</canvas><p id="pointed"></p></section>
<section><h2>Slowest tests</h2><div id="slowest"></div></section>
</aside>
</main>
<noscript>This report needs JavaScript.</noscript>`;

/** The page, in pieces. */
export function* htmlReport(run: FinishedRun): Generator<string> {
  const records = run.records.toSorted((a, b) => ORDER.indexOf(a.status) - ORDER.indexOf(b.status) || byName(a, b));
  const all = [...records, ...run.withheld ?? []];
  const verdicts = byVerdict(all).sort((a, b) => ORDER.indexOf(a.status) - ORDER.indexOf(b.status));
  const head: Omit<PageData, "rows"> = {
    suites: [...new Set(all.map(({ suite }) => suite))].sort().map(plainName),
    startedAt: run.startedAt,
    elapsed: run.elapsed,
    remarks: [
      run.shard ? `shard ${run.shard.index} of ${run.shard.count}` : "",
      run.interrupted ? "interrupted" : "",
      run.withheld ? "only failures are listed" : "",
    ].filter(Boolean),
    verdicts: verdicts.map(({ code, label, status, tests }) => ({
      code: plainName(code),
      label: plainName(label),
      count: tests.length,
      tone: isFailure(status) ? "bad" : status === "PASS" || status === "XFAIL" ? "good" : "other",
    })),
  };
  const limit = outputLimit(records.map((record) => shownOutput(record).length));
  const nonce = crypto.randomUUID();

  yield `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'nonce-${nonce}'">
<title>dlit</title>
<style>${STYLE}</style>${BODY}
<script type="application/json" id="data">${embedded(head).slice(0, -1)},"rows":[`;
  for (const [index, record] of records.entries()) yield `${index ? "," : ""}\n${embedded(rowOf(record, limit))}`;
  yield `]}</script>\n<script nonce="${nonce}">(${showReport})(${drawTimeline});</script>\n</html>\n`;
}

function rowOf(record: TestRecord, limit: number): Row {
  const { start, elapsed, worker, attempts, cached, skipReason, metrics = {} } = record;
  const remarks = [
    attempts && `${attempts.made} of ${attempts.allowed} attempts`,
    describeRuns(record),
    cached && "cached",
    skipReason,
    ...Object.entries(metrics).map(([name, value]) =>
      `${name}: ${typeof value === "string" ? value : embedded(value)}`
    ),
  ];
  const rounded = (seconds: number) => Math.round(seconds * 1e4) / 1e4;
  return [
    plainName(codeOf(record)),
    plainName(fullName(record)),
    wasRun(record) ? rounded(elapsed) : null,
    rounded(start),
    worker ?? null,
    plainName(remarks.filter(Boolean).join(", ")),
    clipped(plainText(shownOutput(record)), limit),
  ];
}

/** Other reports may have had the logs of the tests that went as expected kept. Here they would only be weight. */
function shownOutput({ status, output }: TestRecord): string {
  return isFailure(status) || status === "UNSUPPORTED" ? output : "";
}

/** The greatest length to which outputs can be cut so that they fit the budget together. */
function outputLimit(lengths: readonly number[]): number {
  let left = OUTPUT_BUDGET;
  for (const [index, length] of Float64Array.from(lengths).sort().entries()) {
    const share = Math.floor(left / (lengths.length - index));
    if (length > share) return share;
    left -= length;
  }
  return Infinity;
}

/** JSON in which HTML can find no tag and no comment. */
function embedded(value: unknown): string {
  return JSON.stringify(value).replaceAll("<", "\\u003c");
}
