// Deno takes a .js file for an ES module unless it lies in the node_modules that Deno started with.

import { createRequire } from "node:module";
import { attempt } from "../../text/errors.ts";
import { fromFileUrl } from "../../text/paths.ts";
import { nearestFiles } from "./import_config.ts";

/** Whether a file URL names a CommonJS file in a node_modules folder, as Node decides that. */
export function isCommonJs(url: string): boolean {
  if (!/\/node_modules\/.*\.c?js$/.test(url)) return false;
  const [manifest] = nearestFiles(fromFileUrl(url), ["package.json"]);
  return url.endsWith(".cjs") || attempt(() => JSON.parse(Deno.readTextFileSync(manifest)).type) !== "module";
}

/** The code of an ES module that has the exports of a CommonJS file. It runs the file to learn their names. */
export function moduleFor(path: string): string {
  const names = Object.keys(createRequire(path)(path) ?? {}).filter((name) => name !== "default");
  const exports = names.map((name, index) => {
    const quoted = JSON.stringify(name);
    return `const export${index} = all[${quoted}]; export { export${index} as ${quoted} };`;
  });
  return [
    'import { createRequire } from "node:module";',
    `const all = createRequire(${JSON.stringify(path)})(${JSON.stringify(path)});`,
    "export default all;",
    ...exports,
  ].join("\n");
}
