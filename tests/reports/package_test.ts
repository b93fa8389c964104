import { assert, assertEquals } from "@std/assert";
import { join } from "@std/path";
import { ROOT, run } from "../harness.ts";

const read = (name) => Deno.readTextFileSync(join(ROOT, name));
const { exports, imports } = JSON.parse(read("deno.json"));

Deno.test("mod.ts and every plugin are exported, and a config can import each", () => {
  const plugins = [...Deno.readDirSync(join(ROOT, "plugins"))].filter(({ isFile }) => isFile)
    .map(({ name }) => [`./plugins/${name.replace(/\.ts$/, "")}`, `./plugins/${name}`]);
  assertEquals(exports, Object.fromEntries([[".", "./mod.ts"], ...plugins]));
  for (const [name, file] of Object.entries(exports)) assertEquals(imports[`dlit${name.slice(1)}`], file);
});

Deno.test("every export is documented", async () => {
  const { code, output } = await run([Deno.execPath(), "doc", "--lint", ...Object.values(exports)], ROOT);
  assertEquals(code, 0, output);
});

Deno.test("the lock file pins every dependency, and names no registry", () => {
  const lock = JSON.parse(read("deno.lock"));
  for (const target of Object.values(imports).filter((target) => target.startsWith("npm:"))) {
    assert(lock.npm[/^npm:(.+?@[\d.]+)/.exec(target)[1]].integrity, target);
  }
  assertEquals(read("deno.lock").match(/\w+:\/\/\S*/g), null);
});
