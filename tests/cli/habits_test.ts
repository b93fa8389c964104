// Calls that people make without reading the manual.

import { assertEquals, assertMatch } from "@std/assert";
import { join } from "@std/path";
import { SUBCOMMANDS } from "../../src/cli/subcommands.ts";
import { config, DLIT, folderWith, run } from "../harness.ts";

const PROJECTS = {
  "one/test/lit.cfg.ts": config(),
  "one/test/a.t": "RUN: true",
  "one/test/sub/b.t": "RUN: true",
  "one/test/node_modules/c.t": "RUN: false",
  "one/node_modules/other/lit.cfg.ts": config(),
  "two/lit.cfg.ts": config(),
  "none/list": "",
};

Deno.test("with no path, dlit runs the suite around the current folder, or the one below it", async () => {
  using top = folderWith(PROJECTS);
  for (const [folder, ...args] of [["one/test/sub"], ["one"], [".", "one"]]) {
    const { code, output } = await run([...DLIT, ...args], join(top.dir, folder));
    assertMatch(output, /Testing: 2 tests/);
    assertEquals(code, 0);
  }
});

Deno.test("it names several suites, and guesses none", async () => {
  using top = folderWith(PROJECTS);
  const refusal = async (folder, ...args) => {
    const { code, output } = await run([...DLIT, ...args], join(top.dir, folder));
    assertEquals(code, 2);
    return output;
  };
  assertMatch(await refusal("."), /has 2 below it.*\n {2}one\/test\n {2}two\n$/);
  assertMatch(await refusal("none"), /no lit\.cfg\.ts here, above or below/);
  assertMatch(await refusal("one/test", "@../../none/list"), /list holds none/);
});

Deno.test("every command has help", async () => {
  for (const name of Object.keys(SUBCOMMANDS)) {
    const { code, output } = await run([...DLIT, "help", name], ".");
    assertMatch(output, /usage: /i);
    assertEquals(code, 0, name);
  }
  assertMatch((await run([...DLIT, "help", "debgu"], ".")).output, /did you mean "debug"/);
});
