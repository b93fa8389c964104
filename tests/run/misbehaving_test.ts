import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { join } from "@std/path";
import { encodeFile } from "../../src/text/encoding.ts";
import { attempt } from "../../src/text/errors.ts";
import { config, DLIT, folderWith, results, ROOT, run, until } from "../harness.ts";

const linuxOnly = { ignore: Deno.build.os !== "linux" };
const verdicts = (found) => Object.fromEntries(Object.entries(found).map(([name, { code }]) => [name, code]));

function isRunning(pidFile) {
  const pid = Deno.readTextFileSync(pidFile).trim();
  return /^State:\s+[RSDT]/m.test(attempt(() => Deno.readTextFileSync(`/proc/${pid}/status`)) ?? "");
}

Deno.test("a timeout ends the whole tree and any stuck builtin, and shows the output so far", linuxOnly, async () => {
  using suite = folderWith({
    "lit.cfg.ts": `export default { name: "demo", suffixes: [".t"],
      plugins: [{ name: "p", commands: { stuck: { run: () => new Promise(() => {}) } } }] };`,
    "tree.t": `RUN: true\nRUN: sh -c 'trap "" TERM; echo so-far; (sleep 90 & echo $! > %S/orphan); ` +
      `setsid sleep 90 & echo $! > %S/session; sleep 90'\n`,
    "polite.t": `RUN: sh -c 'trap "touch %S/cleaned; exit" TERM; sleep 90 & wait'\n`,
    "fifo.t": "RUN: mkfifo %t && cat %t\n",
    "fifo-out.t": "RUN: mkfifo %t && echo a > %t\n",
    "zero.t": "RUN: cat /dev/zero > /dev/null\n",
    "regex.t": `RUN: echo ${"a".repeat(99)} | diff -I "(a*)*b" - %s\n`,
    "plugin.t": "RUN: stuck\n",
    "bash/lit.local.cfg.ts": 'export default { shell: "bash" };',
    "bash/a.t": "RUN: true\nRUN: sleep 90\n",
  });
  const found = await results(DLIT, suite.dir, "-j9", "--timeout=3", ".");
  assertEquals(new Set(Object.values(verdicts(found))), new Set(["TIMEOUT"]));
  assertMatch(found["tree.t"].output, /tree\.t:2: Reached timeout of 3 seconds[^]*\nso-far\n/);
  assertStringIncludes(found["bash/a.t"].output, "a.t:2: Reached timeout");
  assertEquals(["orphan", "session"].filter((name) => isRunning(join(suite.dir, name))), []);
  assert(Deno.statSync(join(suite.dir, "cleaned")).isFile, "TERM comes before KILL");
});

Deno.test("a process left behind is ended and reported, and a brief one is waited for", linuxOnly, async () => {
  using suite = folderWith({
    "lit.cfg.ts": config(),
    "holds.t": "RUN: sh -c 'sleep 91 & echo $! > %S/holds; echo done' | grep done\n",
    "server.t": "RUN: sh -c 'sleep 92 > /dev/null 2>&1 & echo $! > %S/server'\nRUN: sh -c 'kill -0 $(cat %S/server)'\n",
    "brief.t": "RUN: sh -c '(sleep 0.1; touch %t) &'\nRUN: test -f %t\n",
  });
  const { code, output } = await run([...DLIT, "-j3", "."], suite.dir);
  assertEquals(code, 0, output);
  assertEquals(output.match(/\w+\.t leaked.*/g).sort(), [
    "holds.t leaked processes, now ended: sleep 91",
    "server.t leaked processes, now ended: sleep 92",
  ]);
  assertEquals(["holds", "server"].filter((name) => isRunning(join(suite.dir, name))), []);
});

for (const [signal, status] of [["SIGINT", 130], ["SIGTERM", 143]]) {
  Deno.test(`${signal} ends every child, and still gives the summary and the report`, linuxOnly, async () => {
    using suite = folderWith({
      "lit.cfg.ts": config(),
      "a.t": "RUN: true\n",
      "b.t": "RUN: sh -c 'sleep 90 & echo $! > %t; mv %t %S/child; wait'\n",
      "c.t": "RUN: true\n",
    });
    const args = [...DLIT.slice(1), "-j1", "--order=lexical", "-o", "report.json", "."];
    const child = new Deno.Command(DLIT[0], { args, cwd: suite.dir, stdout: "piped", stderr: "null" }).spawn();
    await until(() => Deno.statSync(join(suite.dir, "child")));
    child.kill(signal);
    const { code, stdout } = await child.output();
    assertEquals(code, status);
    assertMatch(new TextDecoder().decode(stdout), /Skipped: 2[^]*Passed : 1/);
    const { tests } = JSON.parse(Deno.readTextFileSync(join(suite.dir, "report.json")));
    assertEquals(tests.map(({ code }) => code), ["PASS", "SKIPPED", "SKIPPED"]);
    assert(!isRunning(join(suite.dir, "child")));
  });
}

Deno.test("a closed output ends the run quietly", linuxOnly, async () => {
  const tests = Array.from({ length: 50 }, (_, i) => [`${i}.t`, "RUN: sleep 0.2\nRUN: echo >> %S/ran\n"]);
  using suite = folderWith({ "lit.cfg.ts": config(), ...Object.fromEntries(tests) });
  const { output } = await run(["sh", "-c", '"$@" | head -n 1', "-", ...DLIT, "-j1", "."], suite.dir);
  assertEquals(output, "-- Testing: 50 tests, 1 workers --\n");
  assert(Deno.statSync(join(suite.dir, "ran")).size < 50);
});

Deno.test("a log keeps the head and the tail of a flood", linuxOnly, async () => {
  using suite = folderWith({
    "lit.cfg.ts": config(),
    "flood.t": "RUN: sh -c 'echo HEAD; seq 3000000; echo TAIL; exit 1'\n",
    "endless.t": "RUN: yes | head -n 1\n",
    "checked.t": "RUN: yes | FileCheck %s --max-input-size=1000000\nCHECK: never\n",
  });
  const found = await results(DLIT, suite.dir, ".");
  assertEquals(verdicts(found), { "checked.t": "FAIL", "endless.t": "PASS", "flood.t": "FAIL" });
  assertMatch(found["flood.t"].output, /\nHEAD\n1\n[^]*\[\.\.\. \d+ bytes cut \.\.\.\][^]*\n3000000\nTAIL\n/);
  assert(found["flood.t"].output.length < 300_000);
});

Deno.test("trouble with files names its cause and spares the other tests", linuxOnly, async () => {
  using suite = folderWith({
    "lit.cfg.ts": config(),
    "full.t": "RUN: echo a > /dev/full\n",
    "blocked/a.t": "RUN: true\n",
    "blocked/Output": "a file where the folder should be",
    "sub/fine.t": "RUN: true\n",
  });
  Deno.symlinkSync("..", join(suite.dir, "sub/up"));
  Deno.symlinkSync("self.t", join(suite.dir, "self.t"));
  Deno.symlinkSync("nowhere", join(suite.dir, "dangling.t"));
  const { code, output } = await run([...DLIT, "-v", "."], suite.dir);
  assertEquals(code, 1);
  for (
    const expected of [
      /echo: No space left on device/,
      /self\.t: cannot read the test: Too many levels of symbolic links/,
      /dangling\.t: cannot read the test: No such file or directory/,
      /sub\/up is a symlink loop/,
      /File exists.*blocked\/Output/,
      /PASS: demo :: sub\/fine\.t/,
      /Total Discovered Tests: 5/,
    ]
  ) assertMatch(output, expected);
});

Deno.test("a low limit on descriptors lowers -j, and says so", linuxOnly, async () => {
  const tests = Array.from(
    { length: 40 },
    (_, i) => [`${i}.t`, `RUN: seq 3 ${"| sort ".repeat(i % 2 ? 8 : 1)}| count 3\n`],
  );
  using suite = folderWith({ "lit.cfg.ts": config(), ...Object.fromEntries(tests) });
  const { code, output } = await run(
    ["sh", "-c", 'ulimit -n 100 && exec "$@"', "-", ...DLIT, "-sj256", "."],
    suite.dir,
  );
  assertEquals(code, 0, output);
  assertMatch(output, /limit of 100 file descriptors/);
  assertMatch(output, /running fewer tests at once/);
});

Deno.test("a damaged or newer record is ignored with a note, and runs side by side leave a whole one", async () => {
  using suite = folderWith({ "lit.cfg.ts": config(), "a.t": "RUN: true\n" });
  for (
    const [content, reason] of [['{"version":1,"tes', "damaged"], ['{"version":9}', "unknown format 9"], [
      "null",
      "damaged",
    ]]
  ) {
    suite.write(".dlit/timings.json", content);
    const { code, output } = await run([...DLIT, "."], suite.dir);
    assertEquals(code, 0);
    assertMatch(output, new RegExp(`note: ignoring .*timings.json: .*${reason}`));
  }
  await Promise.all([1, 2, 3].map(() => run([...DLIT, "."], suite.dir)));
  assert(!(await run([...DLIT, "."], suite.dir)).output.includes("note:"));
});

Deno.test("timings in format 1 order a run", async () => {
  using suite = folderWith({
    "lit.cfg.ts": config(),
    ...Object.fromEntries(["a", "b", "c"].map((name) => [`${name}.t`, "RUN: true\n"])),
    ".dlit/timings.json": '{"version":1,"tests":[["a.t",0.1],["b.t",5],["c.t",-0.01]]}',
  });
  assertEquals((await run([...DLIT, "-j1", "."], suite.dir)).output.match(/\w\.t/g), ["c.t", "b.t", "a.t"]);
});

Deno.test("a missing permission gives the flag to add", async () => {
  using suite = folderWith({ "lit.cfg.ts": config(), "a.t": "RUN: sh -c true\n" });
  const needed = ["--allow-read", "--allow-write", "--allow-env", "--allow-run"];
  const withFlags = (flags) =>
    run([Deno.execPath(), "run", "--no-prompt", ...flags, `${ROOT}/mod.ts`, "-v", "."], suite.dir);
  for (const missing of needed) {
    const { code, output } = await withFlags(needed.filter((flag) => flag !== missing));
    assert(code !== 0, output);
    assertStringIncludes(output, `add ${missing}`);
  }
  const { code, output } = await withFlags(needed);
  assertEquals(code, 0, output);
});

Deno.test("a test means the same however it was saved", async () => {
  const text = "RUN: echo café \\\nRUN:   two | FileCheck %s --match-full-lines\nCHECK: café two\n" +
    "RUN: split-file %s %t && FileCheck %s --check-prefix=PART < %t/naïve\nPART: {{^}}inside\n#--- naïve\ninside\n";
  const forms = (text) => ({
    plain: text,
    crlf: text.replaceAll("\n", "\r\n"),
    unterminated: text.trimEnd(),
    bom: encodeFile(text, "utf-8-bom"),
    utf16le: encodeFile(text.replaceAll("\n", "\r\n"), "utf-16le"),
    utf16be: encodeFile(text, "utf-16be"),
    latin1: Uint8Array.from(text.replaceAll("ï", "i"), (character) => character.charCodeAt(0)),
  });
  const files = Object.entries({ PASS: text, FAIL: text.replace("CHECK: café", "CHECK: cafè") })
    .flatMap(([status, text]) =>
      Object.entries(forms(text)).map(([form, bytes]) => [`${status}-größe-${form}.t`, bytes])
    );
  using suite = folderWith({ "lit.cfg.ts": config(), ...Object.fromEntries(files) });
  assertEquals(
    verdicts(await results(DLIT, suite.dir, ".")),
    Object.fromEntries(files.map(([name]) => [name, name.slice(0, 4)])),
  );
});

Deno.test("an error that a plugin leaves unhandled spares the run", async () => {
  using suite = folderWith({
    "lit.cfg.ts": `export default { name: "demo", suffixes: [".t"],
      plugins: [{ name: "p", commands: { careless: { run: () => (Promise.reject(new Error("dropped")), 0) } } }] };`,
    "a.t": "RUN: careless\nRUN: sleep 0.1\n",
  });
  const { code, output } = await run([...DLIT, "."], suite.dir);
  assertMatch(output, /PASS: demo :: a.t[^]*dropped/);
  assertEquals(code, 2);
});
