// The live display and the notices of slow tests, under a clock that the test moves.

import { assert, assertEquals } from "@std/assert";
import { stripAnsiCode } from "@std/fmt/colors";
import fc from "fast-check";
import { widthOf } from "../../src/report/columns.ts";
import { Progress } from "../../src/report/progress.ts";
import { RunningTests } from "../../src/report/running.ts";
import { record, SEEDED } from "./records.ts";

const starts = (name, worker, more) => ({ type: "test-start", test: { suite: "demo", name }, worker, ...more });
const ends = (name, worker, fields, type = "result") => ({ type, record: record(name, { worker, ...fields }) });

function run(start) {
  const clock = { now: 0 };
  const progress = new Progress(() => clock.now);
  progress.follow({ type: "start", workers: 2, expectedSeconds: 0, ...start });
  return {
    at(seconds, ...events) {
      clock.now = seconds;
      for (const event of events) progress.follow(event);
    },
    lines: (size = { columns: 100, rows: 24 }) => progress.lines(size).map(stripAnsiCode),
  };
}

Deno.test("the running tests are listed with their times, the longest first", () => {
  const { at, lines } = run({ selected: 4 });
  at(0, starts("a.t", 0), starts("b.t", 1));
  at(4, ends("a.t", 0, { elapsed: 4, status: "FAIL" }), starts("c.t", 0));
  at(5);
  assertEquals(lines(), [
    "━━━━━━────────────────── 1/4  1 failed  5.0s  about 15s left",
    "   5.0s  b.t",
    "   1.0s  c.t",
  ]);
});

Deno.test("there is no estimate beside a test that may hang, with a history or without", () => {
  for (const history of [{}, { lastSeconds: 2 }]) {
    const { at, lines } = run({ selected: 10 });
    at(0, starts("hung.t", 0, history));
    for (let i = 0; i < 9; i++) at(i / 4, starts(`${i}.t`, 1), ends(`${i}.t`, 1, { elapsed: 0.25 }));
    for (const seconds of [2.5, 10, 3600]) {
      at(seconds);
      assert(!lines()[0].includes("left"), lines()[0]);
    }
    assertEquals(lines()[1], `  1h 0m  hung.t${history.lastSeconds ? "  slow: 2.0s last time" : ""}`);
  }
});

Deno.test("repeats count as runs, and a test that is ruled out needs no more", () => {
  const { at, lines } = run({ selected: 2, rounds: 3 });
  at(0.5, ends("off.t", 0, { status: "UNSUPPORTED" }), ends("a.t", 0, { runs: { made: 1, failed: 0 } }, "repeat"));
  assertEquals(lines()[0].slice(25), "2/4 runs  0.5s");
});

Deno.test("the lines fit any terminal", () => {
  const names = fc.array(fc.string({ unit: fc.constantFrom("a", "/", "試", "😀", "\n", "\x1b"), maxLength: 90 }));
  const size = fc.record({ columns: fc.integer({ min: 3, max: 130 }), rows: fc.integer({ min: 1, max: 30 }) });
  const check = (names, size) => {
    const { at, lines } = run({ selected: 123456 });
    at(0, ...names.map((name, worker) => starts(name, worker, { lastSeconds: 1 })));
    at(100);
    assert(lines(size).length <= size.rows);
    for (const line of lines(size)) assert(widthOf(line) < size.columns && !/\p{Cc}/u.test(line), line);
  };
  fc.assert(fc.property(names, size, check), SEEDED);
});

Deno.test("a slow test gets a notice once a minute, also within a batch", () => {
  let now = 0;
  const running = new RunningTests(() => now);
  const noticesAt = (seconds) => {
    now = seconds;
    return running.notices();
  };
  running.follow(starts("a.t", 0, { lastSeconds: 0.5 }));
  assertEquals(noticesAt(59), []);
  assertEquals(noticesAt(60), ["demo :: a.t is still running after 1 minute; it took 0.5s last time"]);
  assertEquals(noticesAt(119), []);
  assertEquals(noticesAt(121).length, 1);
  running.follow(ends("a.t", 0));
  running.follow(starts("Unit/A.One", 0, { batchSize: 2, lastSeconds: 0.1 }));
  assertEquals(running.list().map(({ name, lastSeconds }) => [name, lastSeconds]), [[
    "Unit/A.One and 1 more",
    undefined,
  ]]);
  running.follow(ends("Unit/A.One", 0, { caseName: "A.One" }));
  assertEquals(noticesAt(250), ["demo :: Unit/… is still running after 2 minutes"]);
  running.follow(ends("Unit/A.Two", 0, { caseName: "A.Two" }));
  assertEquals(noticesAt(1000), []);
});
