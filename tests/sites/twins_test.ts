// Local configs with the same text may share one import. Each must still give what it would give alone.

import { assert, assertEquals, assertMatch, assertNotEquals } from "@std/assert";
import { firstTwin, twinKey } from "../../src/config/imports/twins.ts";
import { config, DLIT, folderWith, results, run } from "../harness.ts";

const FOLDERS = ["a", "b", "b/c"];

const editing = (body, top = "") =>
  `import { editConfig } from "dlit";\n${top}\nexport default editConfig((config, { dir }) => {\n  ${body}\n});\n`;

/** Each folder has this local config, and a test that passes if `%word` matches `wanted(folder)`. */
function suiteWith(text, wanted) {
  const files = FOLDERS.flatMap((folder) => [
    [`${folder}/lit.local.cfg.ts`, text],
    [`${folder}/a.t`, `RUN: echo '%word' | FileCheck %s\nCHECK: ${wanted(folder)}{{$}}\n`],
  ]);
  return folderWith({ "lit.cfg.ts": config(), ...Object.fromEntries(files) });
}

const giving = (word) => `config.substitutions.unshift(["%word", ${word}]);`;
const verdictsIn = async ({ dir }) => Object.values(await results(DLIT, dir, ".")).map(({ code }) => code);
const endingIn = (folder) => folder.at(-1);

Deno.test("twins may import their types by different paths, but have each line in the same place", () => {
  const withTypes = (path, gap = "") => editing("config.retries = 1;", `import type { V } from "${path}";\n${gap}`);
  const key = twinKey("/a.ts", withTypes("../lit.cfg.ts"));
  assertEquals(twinKey("/b.ts", withTypes("../../lit.cfg.ts")), key);
  assertNotEquals(twinKey("/b.ts", withTypes("../lit.cfg.ts", "\n")), key);
});

Deno.test("a file that has been imported stands for no other, once its text has changed", () => {
  const [before, after] = [editing("config.retries = 2;"), editing("config.retries = 3;")];
  assertEquals([firstTwin("/a.ts", before), firstTwin("/b.ts", before)], ["/a.ts", "/a.ts"]);
  firstTwin("/a.ts", after);
  assertEquals(firstTwin("/c.ts", after), "/c.ts");
});

Deno.test("the function of twins runs for each folder", async () => {
  const text = editing(giving("dir"));
  assertEquals(twinKey("/a.ts", text), twinKey("/b.ts", text));
  using suite = suiteWith(text, endingIn);
  assertEquals(await verdictsIn(suite), ["PASS", "PASS", "PASS"]);
});

Deno.test("a config that asks for its own place has no twin", async () => {
  using suite = suiteWith(editing(giving("import.meta.dirname")), endingIn);
  assertEquals(await verdictsIn(suite), ["PASS", "PASS", "PASS"]);
});

Deno.test("a config with a variable of its own has no twin", async () => {
  using suite = suiteWith(editing(giving("`call ${++calls}`"), "let calls = 0;"), () => "call 1");
  assertEquals(await verdictsIn(suite), ["PASS", "PASS", "PASS"]);
});

Deno.test("an error in a later twin names that twin's file and line", async () => {
  using suite = suiteWith(editing('if (dir.endsWith("c")) config.sufixes.push(".s");'), endingIn);
  const { code, output } = await run([...DLIT, "."], suite.dir);
  assertEquals(code, 2, output);
  assertMatch(output, /b.c.lit.local.cfg.ts:4:\d+: a config has no field "sufixes"/);
  assert(!output.includes("(at "), output);
});

Deno.test("an error in a function that a config leaves behind names that config", async () => {
  using suite = suiteWith(editing("config.substitutions.unshift([/%word/g, () => null.a]);"), endingIn);
  const { output } = await results(DLIT, suite.dir, ".").then((all) => Object.values(all).at(-1));
  assertMatch(output, /b.c.lit.local.cfg.ts:4:/);
});
