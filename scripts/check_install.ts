// Installs the last commit as docs/installation.md says, from the release archive and from a git clone, outside the
// checkout. Each copy then has to run a suite whose config imports dlit and a plugin.
//
//   deno run -A scripts/check_install.ts

import { assert } from "@std/assert";
import { DELIMITER, dirname, join, toFileUrl } from "@std/path";
import { buildArchive, ROOT, succeed } from "./release.ts";

const HELPERS = { "FileCheck": "filecheck", "not": "not", "count": "count", "split-file": "split-file" };

const SUITE = {
  "lit.cfg.ts": `import { defineConfig } from "dlit";
import generate from "dlit/plugins/generate";

console.log("using", import.meta.resolve("dlit"));
export default defineConfig({ name: "installed", suffixes: [".t"], plugins: [generate()] });
`,
  "builtin.t": "RUN: echo hello | FileCheck %s\nCHECK: hello\n",
  "program.t": "RUN: sh -c 'echo hello | FileCheck program.t'\nCHECK: hello\n",
  "many.gen.t": "RUN: printf '#--- one.t\\nRU%%s: true\\n' N\n",
  "parts.txt": "#--- input\none\ntwo\n#--- check\nCHECK: one\nCHECK-NEXT: two\n",
};

/** Each gets dlit's files into an empty folder, and says where they are. */
const SOURCES: Record<string, (dir: string) => string> = {
  "the release archive": (dir) => {
    const { path, name } = buildArchive(dir);
    succeed(["tar", "-xzf", path], { cwd: dir });
    return join(dir, name);
  },
  "a git clone": (dir) => {
    succeed(["git", "clone", "--quiet", toFileUrl(ROOT).href, "dlit"], { cwd: dir });
    return join(dir, "dlit");
  },
};

function check(dir: string, copy: string): void {
  const bin = join(dir, "installed", "bin");
  const env = { PATH: [bin, dirname(Deno.execPath()), Deno.env.get("PATH")].join(DELIMITER), NO_COLOR: "1" };
  const install = ["deno", "install", "-g", "-A", "--root", dirname(bin), "-c", "deno.json"];
  succeed([...install, "-n", "dlit", "mod.ts"], { cwd: copy, env });
  for (const [name, subcommand] of Object.entries(HELPERS)) {
    succeed([...install, "-n", name, "mod.ts", "--", subcommand], { cwd: copy, env });
  }

  const suite = join(dir, "suite");
  Deno.mkdirSync(suite);
  for (const [name, text] of Object.entries(SUITE)) Deno.writeTextFileSync(join(suite, name), text);
  const shell = (script: string) => succeed(["sh", "-ec", script], { cwd: suite, env });
  const output = shell("dlit --html-output report.html .; test -s report.html; dlit --version");
  for (const wanted of [`using ${toFileUrl(join(copy, "mod.ts"))}\n`, "Passed: 3 (100.00%)"]) {
    assert(output.includes(wanted), `expected "${wanted}" in:\n${output}`);
  }
  shell("split-file parts.txt .; FileCheck check < input; count 2 < input; echo one | not FileCheck check");
}

for (const [source, fetchInto] of Object.entries(SOURCES)) {
  const dir = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "dlit install " }));
  try {
    check(dir, fetchInto(dir));
    console.log(`ok: installed from ${source}`);
  } finally {
    Deno.removeSync(dir, { recursive: true });
  }
}
