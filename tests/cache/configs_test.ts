// What configs and plugins read inside dlit's own process.

import { assertEquals, assertMatch } from "@std/assert";
import { denoFolder } from "../../src/run/workspace.ts";
import { config, folderWith } from "../harness.ts";
import { cachedRun, needing, ranIn, shell } from "./harness.ts";

Deno.test("a config counts through its modules, its settings and cacheInputs", needing(), async () => {
  using project = folderWith({
    "deno.json": '{ "imports": { "#words": "./lib/words.ts" } }',
    "suite/lit.cfg.ts": `import { word } from "#words";
      export default { name: "demo", suffixes: [".t"], cacheInputs: ["../extra/*.txt"],
        substitutions: [["%word", word], ["%file", Deno.readTextFileSync("setting").trim()]] };`,
    "lib/words.ts": `import table from "./table.json" with { type: "json" };
      import "./old.cjs";
      export const word = table.word + (await import("./comp" + "uted.ts")).more;`,
    "lib/table.json": '{ "word": "a" }',
    "lib/old.cjs": 'require("./older.cjs");',
    "lib/older.cjs": "",
    "lib/computed.ts": 'export const more = "";',
    "setting": "a",
    "extra/a.txt": "",
    "suite/top.t": "RUN: true\n",
    "suite/sub/lit.local.cfg.ts": "export default {};",
    "suite/sub/inner.t": "RUN: true\n",
  });
  const all = ["sub/inner", "top"];
  assertEquals(await ranIn(project.dir), all);
  for (
    const [file, text, names] of [
      ["lib/table.json", '{ "word": "a" } ', all],
      ["lib/older.cjs", "// new", all],
      ["lib/computed.ts", 'export const more = ""; // new', all],
      ["setting", "a\n", []],
      ["setting", "b", all],
      ["extra/b.md", "", []],
      ["extra/b.txt", "", all],
      ["extra/a.txt", "new", all],
      ["suite/sub/lit.local.cfg.ts", "export default {}; // new", ["sub/inner"]],
    ]
  ) {
    project.write(file, text);
    assertEquals(await ranIn(project.dir), names, file);
  }
  assertEquals(await ranIn(project.dir, ["--cache", "--xfail=top.t", "suite"]), ["top"]);
  const { reasons } = await cachedRun(project.dir, undefined, { ASAN_OPTIONS: "verbosity=0" });
  assertEquals(reasons.top, "ran because its settings or environment changed");
  const next = await cachedRun(project.dir, undefined, { ASAN_OPTIONS: "verbosity=1" });
  assertEquals(next.reasons.top, "ran because the variable ASAN_OPTIONS changed");
  project.write("suite/more/new.t", "RUN: true\n");
  await cachedRun(project.dir);
  project.write("suite/more/lit.local.cfg.ts", "export default {};");
  assertEquals((await cachedRun(project.dir)).reasons, {
    "more/new": "ran because suite/more/lit.local.cfg.ts appeared",
  });
});

Deno.test("what a plugin reads counts, however it does that", needing(), async () => {
  const ways = {
    deno: "await Deno.readTextFile(data)",
    opened: "await new Response((await Deno.open(data)).readable).text()",
    node: 'readFileSync(data, "utf8")',
    promises: 'await fs.promises.readFile(data, "utf8")',
    fetched: "await (await fetch(`file://${data}`)).text()",
    program: '(await test.exec(["cat", data])).stdout',
    variable: "Deno.env.get('WORD')",
    process: "process.env.WORD",
  };
  const unseen = {
    command: 'new TextDecoder().decode((await new Deno.Command("cat", { args: [data] }).output()).stdout)',
  };
  const names = Object.keys({ ...ways, ...unseen });
  using project = folderWith({
    "suite/lit.cfg.ts": `import fs, { readFileSync } from "node:fs";
      const ways = { ${
      Object.entries({ ...ways, ...unseen }).map(([name, code]) => `${name}: async (data, test) => ${code}`)
    } };
      const run = async (test) => {
        const text = await ways[test.name.slice(0, -2)](test.path.replace(/t$/, "data"), test);
        return { status: text === "good" ? "PASS" : "FAIL" };
      };
      const formats = [{ name: "own", matches: (path) => path.endsWith(".t"), run }];
      export default { name: "demo", plugins: [{ name: "own", formats }] };`,
    ...Object.fromEntries(names.flatMap((name) => [[`suite/${name}.t`, ""], [`suite/${name}.data`, "good"]])),
  });
  await cachedRun(project.dir, undefined, { WORD: "good" });
  const { verdicts, reasons } = await cachedRun(project.dir, undefined, { WORD: "good" });
  assertEquals(verdicts, Object.fromEntries(names.map((name) => [name, name in ways ? "cached" : "PASS"])));
  assertMatch(reasons.command, /cannot follow a program that a plugin starts by itself/);

  for (const name of names) project.write(`suite/${name}.data`, "bad");
  const after = await cachedRun(project.dir, undefined, { WORD: "bad" });
  assertEquals(after.verdicts, Object.fromEntries(names.map((name) => [name, "FAIL"])));
  assertEquals(after.reasons.variable, "ran because the variable WORD changed");
});

Deno.test("what a config finds out and keeps in a function counts", needing(), async () => {
  using project = folderWith({
    "shared.ts": 'export const early = Deno.readTextFileSync("early");',
    "suite/lit.cfg.ts": config(),
    "suite/a/lit.local.cfg.ts": 'import "../../shared.ts"; export default {};',
    "suite/a/first.t": "RUN: true\n",
    "suite/b/lit.local.cfg.ts": `import { early } from "../../shared.ts";
      const asked = new Deno.Command("cat", { args: ["asked"] }).outputSync().stdout.length;
      const word = Deno.env.get("WORD") ?? "";
      const run = async () => early.length + asked + word.length + (await import("../../la" + "te.ts")).default;
      export default { plugins: [{ name: "own", commands: { check: { run } } }] };`,
    "suite/b/second.t": "RUN: check\n",
    "suite/b/third.t": "RUN: check\n",
    "early": "",
    "asked": "",
    "late.ts": "export default 0;",
  });
  const failing = { "a/first": "cached", "b/second": "FAIL", "b/third": "FAIL" };
  const args = ["--cache", "suite/a", "suite/b"];
  await cachedRun(project.dir, args);
  assertEquals(await ranIn(project.dir, args), []);
  assertEquals((await cachedRun(project.dir, args, { WORD: "x" })).verdicts, failing);
  for (const [file, text] of [["early", "x"], ["asked", "x"], ["late.ts", "export default 1;"]]) {
    const before = Deno.readTextFileSync(`${project.dir}/${file}`);
    project.write(file, text);
    assertEquals((await cachedRun(project.dir, args)).verdicts, failing, file);
    project.write(file, before);
  }
});

Deno.test(
  "what a program prints to a config's exec counts, and the environment that it got does not",
  needing(),
  async () => {
    using project = folderWith({
      "suite/lit.cfg.ts": `export default async ({ exec }) => {
        const early = await exec(["cat", "../early"], { env: Deno.env.toObject() });
        let late;
        const configure = async (site) => void (late = await site.exec(["cat", "../late"]));
        const check = { run: () => early.stdout.length + late.stdout.length };
        return { name: "demo", suffixes: [".t"], plugins: [{ name: "own", configure, commands: { check } }] };
      };`,
      "suite/a.t": "RUN: check\n",
      "early": "",
      "late": "",
    });
    await cachedRun(project.dir);
    assertEquals(await ranIn(project.dir, undefined, { UNRELATED: "x" }), []);
    for (const file of ["early", "late"]) {
      project.write(file, "x");
      assertEquals((await cachedRun(project.dir)).verdicts, { a: "FAIL" }, file);
      project.write(file, "");
    }
  },
);

Deno.test("a copy of the environment counts for the variables that are read from it", needing(), async () => {
  using project = folderWith({
    "suite/lit.cfg.ts": `const env = Deno.env.toObject();
      const one = { run: () => env.WORD ? 1 : 0 };
      const all = { run: () => Object.keys(env).includes("OTHER") ? 1 : 0 };
      export default { name: "demo", suffixes: [".t"], plugins: [{ name: "own", commands: { one, all } }] };`,
    "suite/one.t": "RUN: one\n",
    "suite/all.t": "RUN: all\n",
  });
  await cachedRun(project.dir);
  assertEquals((await cachedRun(project.dir, undefined, { OTHER: "x" })).verdicts, { one: "cached", all: "FAIL" });
  assertEquals((await cachedRun(project.dir, undefined, { WORD: "x" })).verdicts, { one: "FAIL", all: "PASS" });
});

Deno.test("the shipped formats are cached, and see their headers", needing("g++"), async () => {
  using project = folderWith({
    "suite/lit.cfg.ts": `import "dlit";
      import compile from "dlit/plugins/compile";
      import verify from "dlit/plugins/verify";
      import generate from "dlit/plugins/generate";
      export default { name: "demo", suffixes: [".t"], execRoot: "../out", lintAsTest: true,
        plugins: [compile({ cxx: "g++" }), verify(), generate()] };`,
    "suite/a.pass.cpp": '#include "../a.h"\nint main() { return ANSWER; }\n',
    "suite/b.verify.cpp": '#include "../b.h"\n',
    "suite/c.gen.sh": "# RUN: cat %S/../parts\n",
    "a.h": "#define ANSWER 0\n",
    "b.h": "int x = y; // expected-error {{y}}\n",
    "parts": "//--- one.t\nRUN: true\n//--- two.t\nRUN: true\n",
  });
  await cachedRun(project.dir);
  assertEquals(await ranIn(project.dir), ["dlit-lint"]);
  await shell(project.dir, "sed -i s/0/1/ a.h; sed -i 's/{y}/{z}/' b.h; sed -i '$s/true/false/' parts");
  assertEquals((await cachedRun(project.dir)).verdicts, {
    "a.pass.cpp": "FAIL",
    "b.verify.cpp": "FAIL",
    "c.gen.sh/one": "cached",
    "c.gen.sh/two": "FAIL",
    "dlit-lint": "PASS",
  });
});

Deno.test("without a compiler, only the tests that start no program are cached", async () => {
  using project = folderWith({
    "suite/lit.cfg.ts": config({ path: ["/bin"] }),
    "suite/builtins.t": "RUN: cat %S/../data | FileCheck %s\nCHECK: good\n",
    "suite/one.t": "RUN: sort %s\n",
    "suite/two.t": "RUN: sort %s\n",
    "data": "good",
  });
  const env = { PATH: project.dir, XDG_CACHE_HOME: project.dir, DENO_DIR: denoFolder() };
  await cachedRun(project.dir, undefined, env);
  const { verdicts, output } = await cachedRun(project.dir, undefined, env);
  assertEquals(verdicts, { builtins: "cached", one: "PASS", two: "PASS" });
  assertEquals(output.match(/dlit: note: dlit cannot trace/g).length, 1);
  project.write("data", "evil");
  assertEquals((await cachedRun(project.dir, undefined, env)).verdicts.builtins, "FAIL");
});

Deno.test("a pass with metrics or a code of its own is not served as a plain one", async () => {
  using project = folderWith({
    "suite/lit.cfg.ts":
      `const results = { "plain.t": {}, "metrics.t": { metrics: { size: 1 } }, "code.t": { resultCode: "SLOW" } };
      const run = ({ name }) => ({ status: "PASS", ...results[name] });
      const formats = [{ name: "own", matches: (path) => path.endsWith(".t"), run }];
      export default { name: "demo", resultCodes: { SLOW: { fails: false } }, plugins: [{ name: "own", formats }] };`,
    "suite/plain.t": "",
    "suite/metrics.t": "",
    "suite/code.t": "",
  });
  await cachedRun(project.dir);
  assertEquals(await ranIn(project.dir), ["code", "metrics"]);
});
