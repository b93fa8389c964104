// Reads skipped.txt, the list of the tests that cannot run on Windows.

import { fromFileUrl, relative } from "@std/path";

const TESTS = fromFileUrl(new URL("..", import.meta.url));

const entries = [];
let reason;
for (const line of Deno.readTextFileSync(new URL("skipped.txt", import.meta.url)).split(/\r?\n/)) {
  const [, path, name = ""] = /^ +([^:]+)(?:: (.*))?$/.exec(line) ?? [];
  if (path) entries.push({ path, name, reason });
  else reason = line.replace(/:$/, "");
}

/** Why a file of tests, or one test in it, cannot run on Windows; or nothing if it can. */
export function reasonToSkip(file, name = "") {
  const path = relative(TESTS, file).replaceAll("\\", "/");
  return entries.find((entry) => path.startsWith(entry.path) && name.startsWith(entry.name))?.reason;
}
