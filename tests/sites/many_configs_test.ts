// A suite with enough local configs to have them read ahead gives what any other would.

import { assertEquals, assertMatch } from "@std/assert";
import { config, DLIT, folderWith, results, run } from "../harness.ts";

const NAMES = Array.from({ length: 20 }, (_, index) => `dir${index}`);

/** Each folder has the local config `textOf(name)`, and a test that passes if `%word` is the folder's name. */
function suiteWith(textOf, more = {}) {
  const files = NAMES.flatMap((name) => [
    [`${name}/lit.local.cfg.ts`, textOf(name)],
    [`${name}/a.t`, `RUN: echo %word | FileCheck %s\nCHECK: {{^}}${name}{{$}}\n`],
  ]);
  return folderWith({ "lit.cfg.ts": config(), ...Object.fromEntries(files), ...more });
}

const giving = (word) => `export default { substitutions: [["%word", "${word}"]], excludes: ["left-out"] };`;
const verdictsIn = async ({ dir }) => Object.values(await results(DLIT, dir, ".")).map(({ code }) => code);

Deno.test("a config in an excluded folder is not run, and may be broken", async () => {
  using suite = suiteWith(giving, {
    "dir3/left-out/lit.local.cfg.ts": "Deno.exit(7);",
    "dir4/left-out/lit.local.cfg.ts": "export default {{",
    "dir5/left-out/lit.local.cfg.ts": 'import "npm:no-such-package-of-dlit";',
  });
  assertEquals(await verdictsIn(suite), NAMES.map(() => "PASS"));
});

Deno.test("a mistake in the config that loads last is reported at its line", async () => {
  for (const mistake of ["export default {{", "null.a;"]) {
    using suite = suiteWith(giving);
    const last = [...Deno.readDirSync(suite.dir)].findLast(({ isDirectory }) => isDirectory).name;
    suite.write(`${last}/lit.local.cfg.ts`, `\n\n${mistake}`);
    const { code, output } = await run([...DLIT, "."], suite.dir);
    assertEquals(code, 2, output);
    assertMatch(output, new RegExp(`${last}.lit.local.cfg.ts:3:`));
  }
});

Deno.test("a config that an earlier one rewrites counts as it is then", async () => {
  const rewriting = (name) =>
    `Deno.writeTextFileSync(new URL("sub/lit.local.cfg.ts", import.meta.url), '${giving("new")}');\n${giving(name)}`;
  const below = NAMES.flatMap((name) => [
    [`${name}/sub/lit.local.cfg.ts`, giving("old")],
    [`${name}/sub/b.t`, "RUN: echo %word | FileCheck %s\nCHECK: new\n"],
  ]);
  using suite = suiteWith(rewriting, Object.fromEntries(below));
  assertEquals(await verdictsIn(suite), NAMES.flatMap(() => ["PASS", "PASS"]));
});

Deno.test("a broken config that an earlier one rewrites is no error", async () => {
  const mending = (name) =>
    `Deno.writeTextFileSync(new URL("sub/lit.local.cfg.ts", import.meta.url), "export default {};");\n${giving(name)}`;
  using suite = suiteWith(mending, Object.fromEntries(NAMES.map((name) => [`${name}/sub/lit.local.cfg.ts`, "{{"])));
  assertEquals(await verdictsIn(suite), NAMES.map(() => "PASS"));
});
