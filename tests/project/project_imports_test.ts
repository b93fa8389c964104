// A config imports what its own project can. Each project lies outside the checkout.

import { assertEquals, assertStringIncludes } from "@std/assert";
import { DLIT, folderWith, run } from "../harness.ts";

const json = JSON.stringify;
const NAME = 'export const name: string = "right";';
const USING = (specifier) => `import { name } from "${specifier}";\nexport default { name, suffixes: [".t"] };`;

const PROJECTS = {
  "an alias": { "deno.json": json({ imports: { "@/": "./src/" } }), "src/a.ts": NAME, config: USING("@/a.ts") },
  "a deno.jsonc with a comment": {
    "deno.jsonc": '{ // names\n "imports": { "a": "./a.ts", } }',
    "a.ts": NAME,
    config: USING("a"),
  },
  "an import map with scopes": {
    "deno.json": json({ importMap: "maps/map.json" }),
    "maps/map.json": json({ imports: { a: "../absent.ts" }, scopes: { "../test/": { a: "../a.ts" } } }),
    "a.ts": NAME,
    config: USING("a"),
  },
  "a member of a workspace": {
    "deno.json": json({ workspace: ["packages/*", "test"] }),
    "test/deno.json": "{}",
    "packages/a/deno.json": json({ name: "@team/a", exports: { "./b": "./b.ts" }, imports: { c: "./c.ts" } }),
    "packages/a/b.ts": 'export * from "c";',
    "packages/a/c.ts": NAME,
    config: USING("@team/a/b"),
  },
  "a name that dlit maps too": {
    "deno.json": json({ imports: { diff: "./a.ts" } }),
    "a.ts": NAME,
    config: USING("diff"),
  },
  "a package that Deno fetches": {
    "deno.json": json({ imports: { paths: "npm:deno-std@1.3.1" } }),
    "a.ts": 'import { basename } from "paths/path/mod.js";\nexport const name = basename("/a/right");',
    config: USING("../a.ts"),
  },
  "a package with conditional exports": {
    "package.json": "{}",
    "node_modules/a/package.json": json({ type: "module", exports: { "./b": { import: "./c.js" } } }),
    "node_modules/a/c.js": 'export const name = "right";',
    config: USING("a/b"),
  },
  "a CommonJS package that requires another": {
    "package.json": "{}",
    "node_modules/a/package.json": json({ main: "main.js" }),
    "node_modules/a/main.js": 'exports.name = require("b");',
    "node_modules/b/index.js": 'module.exports = "right";',
    config: USING("a"),
  },
  "the imports of a package.json, on demand": {
    "package.json": json({ type: "module", imports: { "#a": "./a.ts" } }),
    "a.ts": NAME,
    config: 'export default async () => ({ name: (await import("#a")).name, suffixes: [".t"] });',
  },
  "the running dlit and its @std, whatever the project says": {
    "deno.json": json({ imports: { dlit: "./absent.ts" } }),
    config: `import { defineConfig } from "dlit";
      import generate from "dlit/plugins/generate";
      import { basename } from "@std/path";
      export default defineConfig({ name: basename("/right"), suffixes: [".t"], plugins: [generate()] });`,
  },
};

for (const [name, { config, ...files }] of Object.entries(PROJECTS)) {
  Deno.test(`a config imports ${name}`, async () => {
    using project = folderWith({ ...files, "test/lit.cfg.ts": config, "test/a.t": "RUN: echo a | count 1\n" });
    assertStringIncludes((await run([...DLIT, "test"], project.dir)).output, "PASS: right :: a.t");
  });
}

Deno.test("a name that the project lacks is an error that names the importer", async () => {
  using project = folderWith({ "package.json": "{}", "a.ts": 'import "nothing";', "lit.cfg.ts": USING("./a.ts") });
  const { code, output } = await run([...DLIT, "."], project.dir);
  assertEquals(code, 2);
  assertStringIncludes(output, `cannot import "nothing" in ${project.dir}/a.ts`);
});

Deno.test("a config imports a module from a server, by its project's alias", async () => {
  const modules = { "/a.ts": 'export * from "./b.ts";', "/b.ts": NAME };
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    ({ url }) =>
      new Response(modules[new URL(url).pathname], { headers: { "content-type": "application/typescript" } }),
  );
  using project = folderWith({
    "deno.json": json({ imports: { "served/": `http://127.0.0.1:${server.addr.port}/` } }),
    "test/lit.cfg.ts": USING("served/a.ts"),
    "test/a.t": "RUN: echo a | count 1\n",
  });
  // Deno would add the server's modules to dlit's own lock file.
  const { output } = await run([...DLIT.toSpliced(2, 0, "--no-lock"), "test"], project.dir, { NO_PROXY: "127.0.0.1" });
  assertStringIncludes(output, "PASS: right :: a.t");
});
