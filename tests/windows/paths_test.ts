// Drive letters, either slash, letter case and CRLF, in configs, discovery, reports, lint and update.

import { assert, assertEquals, assertMatch, assertStringIncludes, assertThrows } from "@std/assert";
import { join } from "@std/path";
import { writeAtomically } from "../../src/text/atomic_write.ts";
import { encode } from "../../src/text/encoding.ts";
import { DLIT, folderWith, results, run, until } from "../harness.ts";
import { BIN, configWith, windowsTest } from "./suite.ts";

const crlf = (...lines) => lines.map((line) => `${line}\r\n`).join("");

/** Another spelling of a path: with a small drive letter, forward slashes and capitals. */
const respelled = (path) => path[0].toLowerCase() + path.slice(1).toUpperCase().replaceAll("\\", "/");

windowsTest("a test has one name, however the command line spells its path", async () => {
  using suite = folderWith({
    "lit.cfg.ts": configWith(),
    "Sub/lit.local.cfg.ts": 'export default { features: ["local"] };',
    "Sub/One.t": crlf("REQUIRES: local", "RUN: echo a \\", "RUN: b | FileCheck %s", "CHECK: {{^a b$}}"),
  });
  const paths = [respelled(join(suite.dir, "Sub/One.t")), "sub\\one.T", "./SUB/"];
  const { output } = await run([...DLIT, ...paths], suite.dir);
  assertEquals(output.match(/^\w+: demo :: \S+/gm), ["PASS: demo :: Sub/One.t"], output);
});

windowsTest("a site config may spell its folders in any way", async () => {
  using project = folderWith({
    "src/lit.cfg.ts": configWith(),
    "src/inner/lit.cfg.ts": configWith().replace('"demo"', '"inner"'),
    "src/a.t": "RUN: echo %s %t | FileCheck %s\nCHECK: {{^[A-Z]:.*.src.a.t [A-Z]:.*.build.Output.a.t.tmp}}",
    "src/inner/b.t": "RUN: echo %t | FileCheck %s\nCHECK: build\\inner\\Output",
  });
  Deno.mkdirSync(join(project.dir, "build"));
  const [sourceRoot, execRoot] = ["src", "build"].map((name) => respelled(join(project.dir, name)));
  project.write("build/lit.site.cfg.ts", `export default ${JSON.stringify({ sourceRoot, execRoot })};`);
  const found = await results(DLIT, project.dir, "BUILD");
  assertEquals(
    Object.entries(found).map(([name, { code }]) => `${name} ${code}`).sort(),
    ["a.t PASS", "b.t PASS"],
    JSON.stringify(found),
  );
});

windowsTest("reports name files with forward slashes", async () => {
  using suite = folderWith({
    "lit.cfg.ts": configWith(),
    "out/keep": "",
    "sub/a.t": crlf("RUN: echo a | FileCheck %s", "CHECK: b"),
  });
  const env = { GITHUB_ACTIONS: "true", GITHUB_WORKSPACE: respelled(suite.dir) };
  const { output } = await run(
    [...DLIT, "-v", "--xunit-xml-output", "out\\x.xml", "--html=out/r.html", "sub\\a.t"],
    suite.dir,
    env,
  );
  assertStringIncludes(output, "::error file=sub/a.t,line=2,");
  assertStringIncludes(Deno.readTextFileSync(join(suite.dir, "out/x.xml")), 'classname="demo.sub" name="a.t"');
  assertStringIncludes(Deno.readTextFileSync(join(suite.dir, "out/r.html")), "sub/a.t");
});

windowsTest("lint knows FileCheck by a path with .exe, and keeps CRLF", async () => {
  const line = "RUN: echo a | %S\\tools\\FileCheck.exe %S\\Inputs\\checks --check-prefix=A";
  using suite = folderWith({
    "lit.cfg.ts": configWith('excludes: ["Inputs"]'),
    "sub/a.t": crlf(line),
    "sub/Inputs/checks": crlf("A: a", "A_NEXT: b"),
  });
  const { output } = await run([...DLIT, "lint", "--format=sarif", respelled(suite.dir)], suite.dir);
  assertStringIncludes(output, '"sub/Inputs/checks"');
  await run([...DLIT, "lint", "--fix", "SUB"], suite.dir);
  assertEquals(Deno.readTextFileSync(join(suite.dir, "sub/Inputs/checks")), crlf("A: a", "A-NEXT: b"));
});

windowsTest(
  "update keeps CRLF, writes in no path of this machine, and finds FileCheck under a batch file",
  async () => {
    using suite = folderWith({
      "lit.cfg.ts": configWith(),
      ...BIN,
      "bin/my-filecheck.cmd": "@FileCheck %*\r\n",
      "tools/FileCheck.cmd": "@%DLIT_COMMAND% filecheck %*\r\n",
      "a.t": crlf("# RUN: %probe crlf one %s %/s | FileCheck %s", "# CHECK: old"),
      "b.t": crlf("# RUN: echo two | my-filecheck %s", "# CHECK: old"),
      "c.t": crlf("# RUN: echo three | %S\\tools\\FileCheck.cmd %s", "# CHECK: old"),
    });
    const { code, output } = await run([...DLIT, "update", "--force", "A.T", ".\\b.t", "c.t"], suite.dir);
    assertEquals(code, 0, output);
    for (const [name, word] of [["a.t", "one"], ["b.t", "two"], ["c.t", "three"]]) {
      const text = Deno.readTextFileSync(join(suite.dir, name));
      assertMatch(text, new RegExp(`^# CHECK: .*${word}.*\r\n`, "m"));
      assert(!/[^\r]\n|\r[^\n]|[A-Z]:[\\/]/.test(text), text);
    }
  },
);

/** Opens a file as most Windows programs do: so that nobody may replace it. */
const HOLDER = `
const { CreateFileA } = Deno.dlopen("kernel32.dll", {
  CreateFileA: { parameters: ["buffer", "u32", "u32", "pointer", "u32", "u32", "pointer"], result: "isize" },
}).symbols;
CreateFileA(new TextEncoder().encode("file\\0"), 0x80000000, 1, null, 3, 0, null);
Deno.writeTextFileSync("held", "yes");
setInterval(() => [...Deno.readDirSync(".")].some(({ name }) => name.startsWith(".file.")) && setTimeout(Deno.exit, 100), 20);`;

windowsTest("replacing a file that another process has open is retried", async () => {
  using folder = folderWith({ file: "old", draft: "" });
  const file = join(folder.dir, "file");
  const holding = run([Deno.execPath(), "eval", HOLDER], folder.dir);
  await until(() => Deno.readTextFileSync(join(folder.dir, "held")));
  assertThrows(() => Deno.renameSync(join(folder.dir, "draft"), file));
  writeAtomically(file, encode("new"));
  await holding;
  assertEquals(Deno.readTextFileSync(file), "new");
});

windowsTest("the llvm plugin knows system-windows, .exe and .dll", async () => {
  using suite = folderWith({
    "lit.cfg.ts": configWith(
      'plugins: [llvm({ toolDirs: "tools", tools: ["opt"] })]',
      'import llvm from "dlit/plugins/llvm";',
    ),
    "a.t": "REQUIRES: system-windows\nRUN: opt /c echo a%shlibext b%exeext | FileCheck %s\nCHECK: a.dll b.exe",
  });
  suite.write("tools/opt.exe", Deno.readFileSync(Deno.env.get("COMSPEC")));
  const { code, output } = (await results(DLIT, suite.dir, "."))["a.t"];
  assertEquals(code, "PASS", output);
});

windowsTest("the compile plugin knows them too, and lets programs find the libraries that they link to", async () => {
  using suite = folderWith({
    "lit.cfg.ts": configWith(
      'plugins: [compile({ linkFlags: ["-Llib"] })]',
      'import compile from "dlit/plugins/compile";',
    ),
    "lib/a.dll": "",
    "data/input.txt": "text\n",
    "a.sh.cpp": `REQUIRES: system-windows
FILE_DEPENDENCIES: data/input.txt
RUN: count 1 < input.txt
RUN: echo a%shlibext b%exeext | FileCheck %s
RUN: %probe env PATH | FileCheck %s --check-prefix=PATH
CHECK: a.dll b.exe
PATH: \\lib;`,
  });
  const { code, output } = (await results(DLIT, suite.dir, "."))["a.sh.cpp"];
  assertEquals(code, "PASS", output);
});

windowsTest("the executable format takes programs by their names without .exe, and no other files", async () => {
  const plugins = 'plugins: [executable({ match: /Tests$/, args: ["/c", "exit 0"] })]';
  using suite = folderWith({
    "lit.cfg.ts": configWith(plugins, 'import executable from "dlit/plugins/executable";'),
    "UnitTests.exe": Deno.readFileSync(Deno.env.get("COMSPEC")),
    "NotesOnTests": "text",
  });
  const found = await results(DLIT, suite.dir, ".");
  assertEquals(Object.entries(found).map(([name, { code }]) => `${name} ${code}`), ["UnitTests.exe PASS"]);
});
