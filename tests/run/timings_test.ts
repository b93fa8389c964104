import { assert, assertStringIncludes } from "@std/assert";
import { config, DLIT, folderWith, run } from "../harness.ts";

Deno.test("damaged timings are replaced even by a run that has no time to record", async () => {
  using suite = folderWith({ "lit.cfg.ts": config(), "a.t": "RUN: true\n", ".dlit/timings.json": "{" });
  const runNothing = async () => (await run([...DLIT, "--filter-failed", "--allow-empty-runs", "."], suite.dir)).output;
  assertStringIncludes(await runNothing(), "it is damaged");
  assert(!(await runNothing()).includes("it is damaged"));
});
