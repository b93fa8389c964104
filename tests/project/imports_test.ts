// The rules of docs/architecture.md.

import { assertEquals } from "@std/assert";
import { walkSync } from "@std/fs";
import { dirname, join, relative } from "@std/path";
import { ROOT } from "../harness.ts";

const sources = ["src", "plugins"].flatMap((folder) => [...walkSync(join(ROOT, folder), { exts: [".ts"] })])
  .map(({ path }) => {
    const code = Deno.readTextFileSync(path).replace(/^\s*(\/\/|\/?\*).*/gm, "").replace(/`import [^`]*`/g, "");
    const specifiers = [...code.matchAll(/(?:^(?:import|export|\})[^"\n]*\bfrom |^import |\bimport\()"([^"]+)"/gm)];
    const file = relative(ROOT, path);
    return { file, code, imports: specifiers.map(([, name]) => name[0] === "." ? join(dirname(file), name) : name) };
  });

function importsWhere(isFrom, isForbidden) {
  return sources.filter(({ file }) => isFrom(file))
    .flatMap(({ file, imports }) => imports.filter(isForbidden).map((name) => `${file} imports ${name}`));
}

const isCore = (file) => file.startsWith("src/") && !file.startsWith("src/cli/");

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

Deno.test("only the builtin runs FileCheck without loading all of it", () => {
  const mayLoadLater = (file) => /^src\/(filecheck\/(?!library)|shell\/builtins\/filecheck)/.test(file);
  const isEntry = (name) => /^src\/filecheck\/(command|session|checker|check_file)\.ts$/.test(name);
  assertEquals(importsWhere((file) => !mayLoadLater(file), isEntry), []);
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
