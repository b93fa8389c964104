import { assert, assertEquals } from "@std/assert";
import fc from "fast-check";
import { annotations } from "../../src/report/github.ts";
import { htmlReport } from "../../src/report/html/page.ts";
import { jsonReport, resultDbReport, timeTrace } from "../../src/report/json.ts";
import { eventLine } from "../../src/report/json_lines.ts";
import { plainText } from "../../src/report/plain_text.ts";
import { testTimes } from "../../src/report/time_tests.ts";
import { xunitReport } from "../../src/report/xunit.ts";
import { fullName, isFailure } from "../../src/model/result.ts";
import { anyRecord, record, runOf, SEEDED, textOf } from "./records.ts";

function forAnyRun(check) {
  fc.assert(fc.property(fc.array(anyRecord, { maxLength: 5 }), (records) => void check(runOf(records))), SEEDED);
}

Deno.test("plain text drops colours, and spells out what cannot be shown", () => {
  assertEquals(
    plainText("\x1b[1;31mred\x1b[0m\r\n\t\0\x1b\r\udcff\ufffe é😀"),
    "red\n\t\\x00\\x1b\\x0d\\xff\ufffd é😀",
  );
});

Deno.test("every JSON report parses, and holds only whole characters", () =>
  forAnyRun((run) => {
    const lines = run.records.map((record) => eventLine({ type: "result", record }));
    for (const line of lines) assertEquals(line.indexOf("\n"), line.length - 1);
    for (const json of [...lines, ...[jsonReport, resultDbReport, timeTrace].map((format) => textOf(format(run)))]) {
      JSON.parse(json, (_, value) => (assert(typeof value !== "string" || value.isWellFormed()), value));
    }
  }));

Deno.test("no name or output becomes markup in xUnit", () =>
  forAnyRun((run) => {
    const xml = textOf(xunitReport(run));
    assert(/^[\t\n\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]*$/u.test(xml), "a character that XML forbids");
    const tag = /<!\[CDATA\[.*?\]\]>|<\?xml .*?\?>|<\/?(\w+)(?: \w+="(?:[^"<&\n]|&\w+;)*")*\/?>/gs;
    assertEquals(xml.replace(tag, "").trim(), "");
    assertEquals([...xml.matchAll(tag)].filter(([text]) => text.startsWith("<testcase")).length, run.records.length);
  }));

Deno.test("no name or output becomes markup in the page", () =>
  forAnyRun((run) => {
    const [, data] = /id="data">([^<]*)<\/script>/.exec(textOf(htmlReport(run)));
    assertEquals(JSON.parse(data).rows.length, run.records.length);
  }));

Deno.test("each failure is one workflow command", () =>
  forAnyRun((run) => {
    const lines = annotations(run, "/").split(/[\r\n]/).slice(0, -1);
    assertEquals(lines.length, run.records.filter(({ status }) => isFailure(status)).length);
    for (const line of lines) assert(/^::error (file=[^:,]*,)?title=[^:,]*::/.test(line), line);
  }));

Deno.test("failures beyond GitHub's limit are counted, and a file outside the workspace is not named", () => {
  const records = Array.from({ length: 13 }, (_, i) => record(`${i}.t`, { status: "FAIL", output: "100%\nsure" }));
  const lines = annotations(runOf(records), "/elsewhere").trimEnd().split("\n");
  assertEquals(lines[0], "::error title=FAIL%3A demo %3A%3A 0.t::100%25%0Asure");
  assertEquals(lines.slice(10), ["::warning title=dlit::3 more failed; see the log"]);
});

Deno.test("a page keeps short outputs whole, and cuts the middles out of those that do not fit", () => {
  const long = (i) => record(`${i}.t`, { status: "FAIL", output: `head${"x".repeat(1e6)}tail` });
  const records = [
    record("short.t", { status: "XPASS", output: "whole" }),
    ...Array.from({ length: 40 }, (_, i) => long(i)),
  ];
  const page = textOf(htmlReport(runOf(records)));
  assert(page.length > 31e6 && page.length < 33e6, `${page.length}`);
  assertEquals(page.match(/"headx+\\n\[… \d+ characters left out …\]\\nx+tail"/g).length, 40);
  assert(page.includes('"whole"'));
});

Deno.test("the histogram has lit's layout", () => {
  const records = [1.01, 0.14, 0.05, 0.04].map((elapsed, i) => record(`${i}.t`, { elapsed }));
  const lines = testTimes(runOf([...records, record("out.t", { status: "EXCLUDED" })]), fullName).split("\n");
  assertEquals(lines.slice(2, 4), ["1.01s: demo :: 0.t", "0.14s: demo :: 1.t"]);
  assertEquals(lines[11], "[1.00s,1.10s) :: [**********                              ] :: [1/4]");
  assertEquals(lines[21], "[0.00s,0.10s) :: [********************                    ] :: [2/4]");
});

Deno.test("the histogram counts every test once, in a few bars", () => {
  const times = fc.array(fc.oneof(fc.constant(0), fc.double({ min: 0, max: 1e5, noNaN: true })), { minLength: 1 });
  const check = (times) => {
    const text = testTimes(runOf(times.map((elapsed) => record("a.t", { elapsed }))), fullName);
    const counts = [...text.matchAll(/\[ *(\d+)\/\d+\]/g)].map(([, count]) => Number(count));
    assertEquals(counts.reduce((sum, count) => sum + count), times.length);
    assert(counts.length <= 15);
  };
  fc.assert(fc.property(times, check), SEEDED);
});

Deno.test("xUnit keeps a case's whole name, and the reason for a skip", () => {
  const fields = { caseName: "Some/Param.IsOne/0", status: "SKIPPED", skipReason: 'no "gpu"' };
  assertEquals(textOf(xunitReport(runOf([record("unit/Math/Some/Param.IsOne/0", fields)]))).split("\n").slice(3, 5), [
    '<testcase classname="demo.unit/Math" name="Some/Param.IsOne/0" time="1.00">',
    '  <skipped message="no &quot;gpu&quot;"/>',
  ]);
});
