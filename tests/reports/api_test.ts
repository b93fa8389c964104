import { assert, assertEquals, assertRejects } from "@std/assert";
import { join, toFileUrl } from "@std/path";
import { runSuite } from "dlit";
import { attempt } from "../../src/text/errors.ts";
import { config, folderWith, ROOT, run, until } from "../harness.ts";

const SUITE = {
  "lit.cfg.ts": `export default ({ params }) =>
    ({ name: "demo", suffixes: [".t"], substitutions: [["%word", params.word ?? "none"]] });`,
  "fail.t": "RUN: echo why && false",
  "moon.t": "REQUIRES: moon\nRUN: true",
  "pass.t": "RUN: echo %word | FileCheck %s\nCHECK: hello",
  "xfail.t": "XFAIL: *\nRUN: false",
};
const params = { word: "hello" };
const UNSANITIZED = { sanitizeOps: false, sanitizeResources: false };

Deno.test("runSuite yields the events of a run, in order", UNSANITIZED, async () => {
  using folder = folderWith(SUITE);
  const options = { params, filter: /:: (fail|pass|moon)/g, flags: ["-j1", "--order=lexical"] };
  const events = await Array.fromAsync(runSuite(toFileUrl(folder.dir), options));
  assertEquals(
    events.map((event) => event.record?.status ?? event.type),
    ["start", "test-start", "FAIL", "test-start", "UNSUPPORTED", "test-start", "PASS", "end"],
  );
  assert(events[2].record.output.includes("why"));
  assertEquals(events.at(-1).records.find(({ name }) => name === "xfail.t").status, "EXCLUDED");
});

Deno.test("runSuite throws for a wrong call", UNSANITIZED, async () => {
  using folder = folderWith(SUITE);
  await assertRejects(() => runSuite(join(folder.dir, "nope.t")).next(), Error, "no such file");
  await assertRejects(() => runSuite(folder.dir, { flags: ["-o", "r"] }).next(), Error, "only for the command line");
  await assertRejects(() => runSuite(folder.dir, { filter: /nothing/ }).next(), Error, "matches none");
});

Deno.test("leaving the loop, or a signal, ends the tests' processes", UNSANITIZED, async () => {
  for (const bySignal of [false, true]) {
    using folder = folderWith({ "lit.cfg.ts": config(), "a.t": "RUN: sh -c 'echo $$ > pid; exec sleep 100'" });
    const stop = new AbortController();
    let pid, last;
    for await (last of runSuite(folder.dir, { signal: stop.signal })) {
      pid = await until(() => Number(Deno.readTextFileSync(join(folder.dir, "pid"))));
      if (!bySignal) break;
      stop.abort();
    }
    assertEquals(attempt(() => (Deno.kill(pid, 0), "alive")), undefined);
    if (bySignal) assertEquals([last.interrupted, last.records[0].status], [true, "SKIPPED"]);
  }
});

Deno.test("a program that uses runSuite ends by itself, and dlit prints nothing", async () => {
  using folder = folderWith({
    ...SUITE,
    "large.t": "RUN: seq 400000 | FileCheck %s\nCHECK: {{^4[0]+$}}",
    "main.ts": `import { runSuite } from "dlit";
      for await (const { records } of runSuite(".")) if (records) console.log(records.length);`,
  });
  const { code, output } = await run([Deno.execPath(), "run", "-Aqc", join(ROOT, "deno.json"), "main.ts"], folder.dir);
  assertEquals([code, output.trim().at(-1), output.trim().includes("\n")], [0, "5", false], output);
});

Deno.test("registerTests gives each test to deno test, in a project that links to dlit", async () => {
  using folder = folderWith({
    ...SUITE,
    "deno.json": JSON.stringify({ links: [ROOT], imports: { dlit: "jsr:@dlit/dlit" } }),
    "lit_test.ts": `import { registerTests } from "dlit";
      await registerTests(new URL(".", import.meta.url), { params: ${JSON.stringify(params)} });`,
  });
  const denoTest = (...args) =>
    run([Deno.execPath(), "test", "-A", "--no-check", "--cached-only", ...args], folder.dir, { NO_COLOR: "1" });
  const all = await denoTest();
  const verdicts = [...all.output.matchAll(/^demo :: (\S+) \.\.\. (\w+)/gm)].map(([, name, end]) => `${name} ${end}`);
  assertEquals(verdicts, ["fail.t FAILED", "moon.t ignored", "pass.t ok", "xfail.t ok"], all.output);
  assert(all.code === 1 && all.output.includes("$ echo why"), all.output);

  const one = await denoTest("--filter", "pass.t");
  assert(one.code === 0 && one.output.includes("1 passed | 0 failed | 3 filtered out"), one.output);
});
