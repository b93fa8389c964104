// Installs the last commit by each route of docs/installation.md, outside the checkout, and uses it there.
//
//   deno run -A scripts/check_install.ts      It needs git, tar, npm, cmake and tsc.

import { assert } from "@std/assert";
import { DELIMITER, dirname, join, toFileUrl } from "@std/path";
import { ROOT, scratchFolder, succeed } from "./package/commands.ts";
import { buildRelease } from "./release.ts";

const HELPERS = { "FileCheck": "filecheck", "not": "not", "count": "count", "split-file": "split-file" };

const CONFIG = `import { defineConfig } from "dlit";
import generate from "dlit/plugins/generate";

export default defineConfig({ name: "installed", suffixes: [".t"], plugins: [generate()] });
`;

/** Between them, the tests reach the parts of dlit that load late: `diff`, a worker, and dlit's own programs. */
const SUITE = {
  "test/lit.cfg.ts": CONFIG,
  "test/builtin.t": "RUN: echo hello | FileCheck %s\nCHECK: hello\n",
  "test/differs.t": "RUN: echo other | not diff -u -I 'x+' - %s | FileCheck %s\nCHECK: -other\n",
  "test/program.t": "RUN: sh -c 'echo hello | FileCheck \"$0\"' %s\nCHECK: hello\n",
  "test/many.gen.t": "RUN: printf '#--- one.t\\nRU%%s: true\\n' N\n",
};
const ALL_PASS = "Passed: 4 (100.00%)";

using scratch = scratchFolder("dlit install ");
const release = await buildRelease(join(scratch.path, "dist"));

/** A folder with some files, and a shell there that fails unless its output has each wanted text. */
function project(name: string, files: Readonly<Record<string, string>>, env: Record<string, string> = {}) {
  const dir = join(scratch.path, name);
  for (const [path, text] of Object.entries(files)) {
    Deno.mkdirSync(dirname(join(dir, path)), { recursive: true });
    Deno.writeTextFileSync(join(dir, path), text);
  }
  return (script: string, ...wanted: string[]): void => {
    const output = succeed(["sh", "-ec", script], { cwd: dir, env: { NO_COLOR: "1", ...env } });
    for (const text of wanted) assert(output.includes(text), `expected "${text}" from ${script}, found:\n${output}`);
  };
}

function pathWith(folder: string): string {
  return [folder, dirname(Deno.execPath()), Deno.env.get("PATH")].join(DELIMITER);
}

/** A suite from `dlit init` has to pass, and a wrong field in its config has to be a type error in both kinds of editor. */
const INIT =
  `git init -q . && dlit init new && dlit new && test -z "$(git status --porcelain -uall new | grep -E 'Output|\\.dlit')"
  cd new && cat ../test/lit.cfg.ts > lit.cfg.ts && deno check -q lit.cfg.ts && tsc -p .
  sed s/suffixes/sufixes/ ../test/lit.cfg.ts > lit.cfg.ts
  if deno check -q lit.cfg.ts 2>&1 || tsc -p .; then exit 1; fi`;

function fromSources(name: string, copy: string): void {
  const bin = join(scratch.path, name, "installed", "bin");
  const env = { PATH: pathWith(bin) };
  const install = ["deno", "install", "-g", "-A", "--root", dirname(bin), "-c", "deno.json"];
  succeed([...install, "-n", "dlit", "mod.ts"], { cwd: copy, env });
  for (const [program, subcommand] of Object.entries(HELPERS)) {
    succeed([...install, "-n", program, "mod.ts", "--", subcommand], { cwd: copy, env });
  }
  const parts = "#--- input\none\ntwo\n#--- check\nCHECK: one\nCHECK-NEXT: two\n";
  const shell = project(name, { ...SUITE, "parts.txt": parts }, env);
  shell("dlit --html-output report.html test; test -s report.html; dlit --version", ALL_PASS);
  shell("split-file parts.txt .; FileCheck check < input; count 2 < input; echo one | not FileCheck check");
  shell(INIT, "sufixes");
}

const ROUTES: Record<string, () => void> = {
  "the npm package, installed globally": () => {
    const prefix = join(scratch.path, "global");
    succeed(["npm", "install", "--silent", "-g", "--ignore-scripts", "--prefix", prefix, release.npmPackage]);
    // With an empty cache and a registry that is not there, any download would fail.
    const env = {
      PATH: [join(prefix, "bin"), "/usr/bin", "/bin"].join(DELIMITER),
      DENO_DIR: join(scratch.path, "empty cache"),
      NPM_CONFIG_REGISTRY: "file:///nonexistent/",
    };
    const shell = project("npm", {
      ...SUITE,
      "aliased/deno.json": '{ "imports": { "@/": "./" } }',
      "aliased/name.ts": 'import { join } from "@std/path";\nexport const name: string = join("a", "b");',
      "aliased/lit.cfg.ts": 'import { name } from "@/name.ts";\nexport default { name, suffixes: [".t"] };',
      "CMakeLists.txt": `cmake_minimum_required(VERSION 3.20)\nproject(p NONE)
        include("${prefix}/lib/node_modules/dlit/cmake/Dlit.cmake")\nadd_dlit_testsuite(p SOURCE_DIR test)\n`,
      "aliased/a.t": "RUN: true\n",
    }, env);
    shell("dlit --html-output report.html test; test -s report.html; dlit --version", ALL_PASS, "dlit 0.");
    shell("dlit aliased; dlit lint test; dlit update --check test/builtin.t --help", "PASS: a/b :: a.t");
    // The summary has this line only if the package's C files compile.
    if (Deno.build.os === "linux") shell("dlit --resident test", ALL_PASS, "Resident: ");
    shell("cmake -S . -B build && cmake --build build --target check", ALL_PASS);
    project("npm", {}, { PATH: pathWith(join(prefix, "bin")) })(INIT, "sufixes");
  },
  "the npm package, as a project's dependency": () => {
    const shell = project("dependent", {
      ...SUITE,
      "package.json": '{ "type": "module", "scripts": { "check": "dlit test" } }',
      "deno.json": '{ "tasks": { "lit": "dlit test" } }',
      "lit_test.ts": 'import { registerTests } from "dlit";\nawait registerTests("test");\n',
    }, { PATH: pathWith(dirname(Deno.execPath())) });
    shell(`npm install --silent --ignore-scripts --save-dev '${release.npmPackage}'`);
    shell("npm run check", ALL_PASS);
    shell("deno task lit", ALL_PASS);
    shell("deno test -A lit_test.ts", "4 passed");
    shell("deno check -q test/lit.cfg.ts; tsc --noEmit --strict --module preserve --target esnext test/lit.cfg.ts");
  },
  "the release archive": () => {
    succeed(["tar", "-xzf", release.archive], { cwd: scratch.path });
    fromSources("archive", join(scratch.path, release.name));
  },
  "a git clone, also from a project's task": () => {
    succeed(["git", "clone", "--quiet", toFileUrl(ROOT).href, "clone"], { cwd: scratch.path });
    fromSources("cloned", join(scratch.path, "clone"));
    const tasks = '{ "tasks": { "dlit": "deno run -A --config ../clone/deno.json ../clone/mod.ts" } }';
    const shell = project("tasks", { ...SUITE, "deno.json": tasks }, { PATH: pathWith(dirname(Deno.execPath())) });
    const linked = '{ "links": ["../clone"], "imports": { "dlit": "jsr:@dlit/dlit" } }';
    const denoTest = 'import { registerTests } from "dlit";\nawait registerTests("test");\n';
    const files = { ...SUITE, "deno.json": linked, "lit_test.ts": denoTest };
    project("linked", files, { PATH: pathWith(dirname(Deno.execPath())) })("deno test -A lit_test.ts", "4 passed");
    shell("deno task dlit init --types test; deno task dlit test; deno check -q test/lit.cfg.ts", ALL_PASS);
  },
  "JSR, as a dry run": () => {
    // Publishing needs a licence, and that is the owner's choice. Only the scratch copy names one.
    const copy = join(scratch.path, "published");
    succeed(["git", "clone", "--quiet", toFileUrl(ROOT).href, copy]);
    const config = JSON.parse(Deno.readTextFileSync(join(copy, "deno.json")));
    Deno.writeTextFileSync(join(copy, "deno.json"), JSON.stringify({ license: "MIT", ...config }));
    succeed([Deno.execPath(), "publish", "--dry-run", "--allow-dirty"], { cwd: copy });
  },
};

let failed = 0;
for (const [route, check] of Object.entries(ROUTES)) {
  try {
    check();
    console.log(`ok: ${route}`);
  } catch (error) {
    failed++;
    console.log(`FAILED: ${route}\n${error}`);
  }
}
console.log(`${Object.keys(ROUTES).length - failed} passed, ${failed} failed`);
Deno.exitCode = failed > 0 ? 1 : 0;
