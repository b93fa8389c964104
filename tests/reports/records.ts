// Made-up runs, for the reports that are functions of a run.

import fc from "fast-check";
import { LABELS } from "../../src/report/statuses.ts";
import { decode } from "../../src/text/encoding.ts";

export const SEEDED = { seed: 8, numRuns: 150 };

export function record(name, fields = {}) {
  return { suite: "demo", name, path: `/demo/${name}`, status: "PASS", output: "", start: 0, elapsed: 1, ...fields };
}

export function runOf(records, fields = {}) {
  return { records, elapsed: 2, interrupted: false, startedAt: Date.UTC(2026, 0, 1), ...fields };
}

export function textOf(pieces) {
  return [...pieces].join("");
}

const MARKUP = ["]]>", "</script>", "<!--", "<img src=x>", '"', "&", "\r", "\n::error::", "%0A", "\x1b[31m", "\uffff"];

/** What a test may print or be named: any bytes, and all that means something to a format. */
export const anyText = fc.array(fc.oneof(fc.constantFrom(...MARKUP), fc.uint8Array({ maxLength: 6 }).map(decode)))
  .map((parts) => parts.join(""));

export const anyRecord = fc.record({
  suite: anyText,
  name: anyText,
  path: anyText,
  status: fc.constantFrom(...Object.keys(LABELS)),
  output: anyText,
  start: fc.nat(1000),
  elapsed: fc.nat(1000),
  worker: fc.nat(4),
}, { noNullPrototype: true });
