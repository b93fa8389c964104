import { assert, assertEquals, assertThrows } from "@std/assert";
import fc from "fast-check";
import { jsonReport } from "../../src/report/json.ts";
import { mergeRuns } from "../../src/report/merge.ts";
import { parseReport } from "../../src/report/read_json.ts";
import { fullName } from "../../src/model/result.ts";
import { divide } from "../../src/run/shards.ts";
import { UsageError } from "../../src/text/errors.ts";
import { anyRecord, record, runOf, SEEDED, textOf } from "./records.ts";

Deno.test("each test is in one shard, in whatever order a machine finds them", () => {
  const named = fc.uniqueArray(fc.tuple(fc.string(), fc.option(fc.nat(100))), { selector: ([name]) => name });
  const check = (entries, count) => {
    const tests = entries.map(([name]) => record(name));
    const timings = new Map(
      entries.filter(([, time]) => time !== null).map(([name, time]) => [`demo :: ${name}`, time]),
    );
    const shards = divide(tests, { count, timings });
    assert(shards.length <= count);
    assertEquals(shards.flat().map(fullName).sort(), tests.map(fullName).sort());
    assertEquals(divide(tests.toReversed(), { count, timings }), shards);
  };
  fc.assert(fc.property(named, fc.integer({ min: 1, max: 9 }), check), SEEDED);
});

Deno.test("tests of one name, in suites of one name, go to the same shards everywhere", () => {
  const twins = ["/x86/a.t", "/arm/a.t"].map((path) => record("a.t", { path }));
  assertEquals(divide(twins, { count: 2 }), divide(twins.toReversed(), { count: 2 }));
});

Deno.test("without timings, tests are dealt out by name", () => {
  const shards = divide([..."edcba"].map((name) => record(name)), { count: 2 });
  assertEquals(shards.map((shard) => shard.map(({ name }) => name).join("")), ["ace", "bd"]);
});

Deno.test("timings balance shards that dealing by name would not", () => {
  // Every eighth test is slow, the slowest by far.
  const tests = Array.from(
    { length: 2000 },
    (_, i) => record(`${1e4 + i}`, { elapsed: i % 8 ? 0.02 : 40 / (i / 8 + 4) }),
  );
  const spread = (timings) => {
    const sums = divide(tests, { count: 8, timings }).map((part) => part.reduce((sum, test) => sum + test.elapsed, 0));
    return Math.max(...sums) / Math.min(...sums);
  };
  assert(spread(undefined) > 10);
  assert(spread(new Map(tests.map((test) => [fullName(test), test.elapsed]))) < 1.01);
});

Deno.test("a report reads back as the records that it was written from", () => {
  const wellFormed = (value) => JSON.parse(JSON.stringify(value), (_, item) => item?.toWellFormed?.() ?? item);
  const details = { location: { file: "a", line: 1 }, attempts: { made: 2, allowed: 3 }, metrics: { size: 4 } };
  const check = (given) => {
    const run = runOf([{ ...given, ...details }], { shard: { index: 1, count: 1, tests: 1, names: "n", plan: "p" } });
    const expected = given.status === "EXCLUDED" ? { output: "" } : {};
    assertEquals(
      parseReport(textOf(jsonReport(run)), "r.json"),
      wellFormed({ ...run, records: [{ ...run.records[0], ...expected }] }),
    );
  };
  fc.assert(fc.property(anyRecord, check), SEEDED);
});

Deno.test("a damaged report gives a run or an error that names it", () => {
  const shard = { index: 1, count: 1, tests: 2, names: "n", plan: "p" };
  const whole = textOf(jsonReport(runOf([record("a", { worker: 0 }), record("b", { status: "SKIPPED" })], { shard })));
  const withValue = (nth, value) => JSON.stringify(JSON.parse(whole), (_, item) => nth-- === 0 ? value : item) ?? "";
  const damaged = fc.oneof(
    fc.nat(whole.length).map((length) => whole.slice(0, length)),
    fc.tuple(fc.nat(40), fc.jsonValue({ maxDepth: 2 })).map(([nth, value]) => withValue(nth, value)),
  );
  const check = (text) => {
    try {
      textOf(jsonReport(mergeRuns([{ ...parseReport(text, "r.json"), file: "r.json" }])));
    } catch (error) {
      assert(error instanceof UsageError && /r\.json|shard/.test(error.message), error.stack);
    }
  };
  fc.assert(fc.property(damaged, check), { ...SEEDED, numRuns: 1500 });
  check("[".repeat(1e6));
  assertThrows(() => parseReport('{\n  "tests": [],,', "r.json"), UsageError, "r.json:2:15: not a report");
  assertThrows(() => parseReport('{"dlit": {"format": 2}}', "r.json"), UsageError, "update dlit");
});

Deno.test("the first format, as it was released, still reads", () => {
  const stored =
    `{"__version__": [22, 0, 0], "elapsed": 2, "tests": [{"code": "FAIL", "elapsed": 1, "name": "demo :: a",
    "output": "why", "dlit": {"suite": "demo", "path": "/demo/a", "start": 0}}],
    "dlit": {"format": 1, "started": "2026-01-01T00:00:00.000Z", "interrupted": false, "unlisted": []}}`;
  const expected = runOf([record("a", { status: "FAIL", output: "why" })], { shard: undefined });
  assertEquals(parseReport(stored, "r.json"), expected);
});

Deno.test("merged shards keep their workers apart", () => {
  const shard = (index, workers) => ({
    ...runOf(workers.map((worker) => record(`${index}-${worker}`, { worker })), { elapsed: index }),
    file: `${index}.json`,
    shard: { index, count: 2, tests: 4, names: "n", plan: "p" },
  });
  const { records, elapsed } = mergeRuns([shard(2, [0, 1]), shard(1, [1, 0])]);
  assertEquals(records.map(({ name, worker }) => `${name}:${worker}`), ["1-1:1", "1-0:0", "2-0:2", "2-1:3"]);
  assertEquals(elapsed, 2);
});
