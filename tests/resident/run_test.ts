// --resident from the command line.

import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { join } from "@std/path";
import { config, DLIT, run, until } from "../harness.ts";
import { folderWithTool, needsCompiler, processesOf } from "./fixture.ts";

const dlit = (folder, ...args) => run([...DLIT, "-j1", "--order=lexical", ...args, "."], folder.dir);
const suiteConfig = (fields) => config({ path: ["bin"], shell: "posix", timeout: 60, ...fields });

/** The first test of a suite. After it, the tool is resident. */
const WARM_UP = { "0.t": "RUN: for i in $(seq 2000); do if tool served; then exit 0; fi; done; exit 1\n" };

Deno.test("the flag serves a tool however it is reached, but for tests that opt out", needsCompiler, async () => {
  using folder = await folderWithTool({
    ...WARM_UP,
    "lit.cfg.ts": suiteConfig(),
    "a.t": "RUN: env A=1 tool served\nRUN: not tool ordinary\nRUN: umask 027 && tool served\n",
    "b.t": "RUN: not --crash tool abort\nRUN: sh -c 'tool ordinary'\n",
    "keyword.t": "NO_RESIDENT.\nRUN: tool ordinary\n",
    "local/lit.local.cfg.ts": "export default { resident: false };",
    "local/a.t": "RUN: tool ordinary\n",
    "unlisted/lit.local.cfg.ts": 'export default { resident: ["other"] };',
    "unlisted/a.t": "RUN: tool ordinary\n",
  });
  const { code, output } = await dlit(folder, "--resident", "-v");
  assertEquals(code, 0, output);
  assertMatch(output, /^Resident: 5 of \d+ calls served$/m);
  assertMatch(output, /note: --resident passed over .*\/seq \(1 call\): it was called too seldom/);
  assert(!output.includes("warning"), output);
  assertEquals(processesOf(folder.tool), []);
});

Deno.test("a config turns it on, and --no-resident off", needsCompiler, async () => {
  using folder = await folderWithTool({ ...WARM_UP, "lit.cfg.ts": suiteConfig({ resident: ["tool"] }) });
  assertMatch((await dlit(folder)).output, /Resident: 1 of[^]*Passed: 1/);
  folder.write("0.t", "RUN: for i in $(seq 20); do tool ordinary || exit 1; done\n");
  const { code, output } = await dlit(folder, "--no-resident");
  assertEquals([code, output.includes("Resident")], [0, false]);
});

Deno.test("a failure is confirmed with ordinary starts, unless there are too many", needsCompiler, async () => {
  using folder = await folderWithTool({
    ...WARM_UP,
    "lit.cfg.ts": suiteConfig(),
    "fussy.t": "RUN: tool ordinary\n",
    "broken.t": "RUN: tool; echo >> %S/broken; false\n",
    "builtins.t": "RUN: echo >> %S/builtins; false\n",
  });
  const runsOf = (name) => Deno.statSync(join(folder.dir, name)).size;
  const few = await dlit(folder, "--resident");
  assertMatch(few.output, /warning: demo :: fussy.t gave FAIL with resident programs and PASS .*NO_RESIDENT\./);
  assertMatch(few.output, /Passed: 2 [^]*Failed: 2 /);
  assertEquals([runsOf("broken"), runsOf("builtins")], [2, 1]);

  const first = await dlit(folder, "--resident", "--max-failures=1", "--filter-out=broken|builtins");
  assertEquals(first.code, 0, first.output);

  for (let i = 10; i < 30; i++) folder.write(`a${i}.t`, "RUN: false\n");
  assertMatch((await dlit(folder, "--resident")).output, /Passed: +1 [^]*Failed: 23 /);
  assertEquals(runsOf("broken"), 3);
});

Deno.test("a test can overwrite a tool that is resident", needsCompiler, async () => {
  using folder = await folderWithTool({
    ...WARM_UP,
    "lit.cfg.ts": suiteConfig(),
    "a.t": "RUN: cp /bin/echo %S/bin/tool\nRUN: tool replaced | grep replaced\n",
  });
  const { code, output } = await dlit(folder, "--resident");
  assertEquals(code, 0, output);
});

Deno.test("copies end with dlit, even after kill -9", needsCompiler, async () => {
  using folder = await folderWithTool({
    ...WARM_UP,
    "lit.cfg.ts": suiteConfig(),
    "a.t": "RUN: echo > %S/waiting; for i in $(seq 900); do sleep 0.1; done\n",
  });
  const args = [...DLIT.slice(1), "-j1", "--order=lexical", "--resident", "."];
  const env = { TMPDIR: folder.dir };
  const child = new Deno.Command(DLIT[0], { args, cwd: folder.dir, env, stdout: "null" }).spawn();
  await until(() => Deno.statSync(join(folder.dir, "waiting")));
  assert(processesOf(folder.tool).length > 0);
  child.kill("SIGKILL");
  await child.status;
  await until(() => processesOf(folder.tool).length === 0);
});

Deno.test("the helper is compiled once, and without a compiler the run is ordinary", needsCompiler, async () => {
  using folder = await folderWithTool({ "lit.cfg.ts": suiteConfig(), "a.t": "RUN: tool\n" });
  const { denoDir } = JSON.parse((await run([Deno.execPath(), "info", "--json"], folder.dir)).output);
  const env = { XDG_CACHE_HOME: join(folder.dir, "cache"), DENO_DIR: denoDir };
  const runWith = (more) => run([...DLIT, "--resident", "."], folder.dir, { ...env, ...more });

  const { code, output } = await runWith({ PATH: "/nowhere" });
  assertEquals([code, output.match(/note: /g).length], [0, 1]);
  assertStringIncludes(output, "it needs a C compiler");
  assertStringIncludes((await runWith()).output, "Resident: 0 of 1");
  assertStringIncludes((await runWith({ PATH: "/nowhere" })).output, "Resident: 0 of 1");
  assertEquals(Deno.statSync(join(folder.dir, "cache/dlit")).mode & 0o777, 0o700);
});
