// The rules of docs/architecture.md.

import { assertEquals } from "@std/assert";
import { walkSync } from "@std/fs";
import { dirname, join, relative } from "@std/path";
import { ROOT } from "../harness.ts";

/** A static import or export, an `import()` in code or in a type, a call of `lazily`, or the URL of a worker. */
const IMPORT =
  /(?:^(?:import|export|\})[^"\n]*\bfrom |^import |\bimport\(\s*|import\.meta,\s*|Worker\(new URL\()"([^"]+)"/gm;

/** The folders of src/, lowest row first. */
const ROWS = [
  ["text"],
  ["model"],
  ["script", "process", "filecheck"],
  ["config", "shell", "diagnostics"],
  ["discovery"],
  ["run"],
  ["cache"],
  ["lint", "update", "migrate", "debug", "report"],
  ["cli"],
];

const sources = ["src", "plugins"].flatMap((folder) => [...walkSync(join(ROOT, folder), { exts: [".ts"] })])
  .map(({ path }) => {
    const code = Deno.readTextFileSync(path).replace(/^\s*(\/\/|\/?\*).*/gm, "").replace(/`import [^`]*`/g, "");
    const specifiers = [...code.matchAll(IMPORT)];
    const file = relative(ROOT, path);
    return { file, code, imports: specifiers.map(([, name]) => name[0] === "." ? join(dirname(file), name) : name) };
  });

function importsWhere(isFrom, isForbidden) {
  return sources.filter(({ file }) => isFrom(file))
    .flatMap(({ file, imports }) => imports.filter(isForbidden).map((name) => `${file} imports ${name}`));
}

const isCore = (file) => file.startsWith("src/") && !file.startsWith("src/cli/");

const folderOf = (file) => /^src\/(\w+)\//.exec(file)?.[1];
const rowOf = (file) => ROWS.findIndex((row) => row.includes(folderOf(file)));

Deno.test("every folder of src/ has a row", () => {
  assertEquals(sources.map(({ file }) => file).filter((file) => folderOf(file) && rowOf(file) < 0), []);
});

Deno.test("a folder imports only from the rows below its own", () => {
  const upward = sources.filter(({ file }) => folderOf(file)).flatMap(({ file }) =>
    importsWhere((from) => from === file, (name) => folderOf(name) !== folderOf(file) && rowOf(name) >= rowOf(file))
  );
  assertEquals(upward, []);
});

Deno.test("the core imports neither a plugin nor the command line", () => {
  assertEquals(importsWhere(isCore, (name) => /^(dlit|plugins\/|src\/cli\/|mod\.ts)/.test(name)), []);
});

Deno.test("a plugin imports only dlit, @std and other plugins", () => {
  assertEquals(
    importsWhere((file) => file.startsWith("plugins/"), (name) => !/^(dlit$|dlit\/|@std\/|plugins\/)/.test(name)),
    [],
  );
});

Deno.test("FileCheck imports nothing of the runner", () => {
  const isFileCheck = (file) => file.startsWith("src/filecheck/") || file === "src/cli/filecheck.ts";
  assertEquals(importsWhere(isFileCheck, (name) => /^src\/(?!filecheck|text|cli\/output)/.test(name)), []);
});

Deno.test("only the command line prints, reads arguments or exits", () => {
  const found = sources.filter(({ file, code }) =>
    !file.startsWith("src/cli/") && /\bconsole\.\w+\(|Deno\.(stdout|stderr|args|exit)\b/.test(code)
  );
  assertEquals(found.map(({ file }) => file), []);
});

Deno.test("only src/process starts or kills a process", () => {
  const found = sources.filter(({ file, code }) =>
    !file.startsWith("src/process/") && /Deno\.(Command|kill|spawn)\b|node:child_process/.test(code)
  );
  assertEquals(found.map(({ file }) => file), []);
});
