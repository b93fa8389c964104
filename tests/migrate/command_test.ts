// `dlit migrate` as a user runs it.

import { assert, assertEquals } from "@std/assert";
import { existsSync, walkSync } from "@std/fs";
import { join } from "@std/path";
import { formatAll } from "../../src/migrate/format.ts";
import { DLIT, folderWith, results, ROOT, run } from "../harness.ts";
import { assertHas, dlit, exits, fixture, LIT, read } from "./harness.ts";

const TEMPLATE = `@LIT_SITE_CFG_IN_HEADER@
config.source = path(r"@SOURCE@")
config.targets = "@TARGETS@".split()
config.flags = '@FLAGS@'
ON = True
config.has_gpu = @HAS_GPU@
config.substitutions.append(("%site", "%root of " + "%s" % "the site"))
lit_config.load_config(config, os.path.join(config.source, "lit.cfg.py"))
`;

const SUITE = {
  "src/CMakeLists.txt": "# Tests\nconfigure_file(lit.site.cfg.py.in lit.site.cfg.py @ONLY)\n",
  "src/lit.site.cfg.py.in": TEMPLATE,
  "src/lit.cfg.py": `import lit.formats
config.name = "demo"
config.test_format = lit.formats.ShTest()
config.suffixes = [".t"]
config.excludes = ["Inputs"]
config.test_source_root = config.source
config.substitutions.append(("%root", config.flags))
if config.has_gpu:
    config.available_features.add("gpu")
`,
  "src/gpu.t": "REQUIRES: gpu\nRUN: true\n",
  "src/order.t": "RUN: echo %site | FileCheck %s\nCHECK: -a b of the site\n",
  "src/Inputs/lit.local.cfg": "import never_read\n",
  "src/arm/lit.local.cfg": "config.targets.append('local')\nconfig.unsupported = 'ARM' not in config.root.targets\n",
  "src/arm/a.t": "RUN: true\n",
  "src/x86/lit.local.cfg": `def getRoot(config):
    if not config.parent:
        return config
    return getRoot(config.parent)
root = getRoot(config)
root.unsupported = 'local' in root.targets
`,
  "src/x86/a.t": "RUN: true\n",
};

function filled(template, values) {
  const header = "def path(p): return os.path.join(os.path.dirname(__file__), p)";
  const all = { LIT_SITE_CFG_IN_HEADER: header, SOURCE: "../src", FLAGS: '-a "b"', ...values };
  return template.replace(/@(\w+)@/g, (_, name) => all[name]);
}

function builtSuite() {
  return folderWith({ ...SUITE, "build/lit.site.cfg.py": filled(TEMPLATE, { TARGETS: "X86", HAS_GPU: "0" }) });
}

async function verdicts(dir, folder) {
  return Object.fromEntries(Object.entries(await results(DLIT, dir, folder)).map(([name, { code }]) => [name, code]));
}

Deno.test("from a build folder it finds the sources, and the template serves another build", async () => {
  using suite = builtSuite();
  assertHas(
    await exits(0, suite.dir, "migrate", "build"),
    "after line 2 of src/CMakeLists.txt",
    "  configure_file(lit.site.cfg.ts.in lit.site.cfg.ts @ONLY)",
  );
  const base = { "order.t": "PASS", "x86/a.t": "PASS" };
  assertEquals(await verdicts(suite.dir, "build"), { ...base, "gpu.t": "UNSUPPORTED", "arm/a.t": "UNSUPPORTED" });

  const template = read(suite.dir, "src/lit.site.cfg.ts.in");
  assert(!template.includes("${"), "CMake would fill this in");
  suite.write("other/lit.site.cfg.ts", filled(template, { TARGETS: "ARM X86", HAS_GPU: "ON" }));
  assertEquals(await verdicts(suite.dir, "other"), { ...base, "gpu.t": "PASS", "arm/a.t": "PASS" });
  assertHas(await exits(2, suite.dir, "src"), "src/lit.cfg.ts:", 'the value "source" is not set', "build folder");
});

Deno.test("it replaces its own outdated files, and keeps edited ones unless forced", async () => {
  using suite = folderWith({
    "lit.cfg": "config.suffixes = ['.a']\n",
    "sub/lit.local.cfg.py": "config.pipefail = False\n",
  });
  assertHas(await exits(0, suite.dir, "migrate", "--dry-run", "sub"), "==> lit.cfg.ts <==", '[".a"]');
  assertEquals(["lit.cfg.ts", ".dlit"].filter((name) => existsSync(join(suite.dir, name))), []);

  await exits(0, suite.dir, "migrate", ".");
  suite.write("lit.cfg", "config.suffixes = ['.b']\n");
  suite.write("sub/lit.local.cfg.ts", "export default {}; // mine\n");
  assertHas(await exits(1, suite.dir, "migrate", "."), "Wrote lit.cfg.ts", "Kept sub/lit.local.cfg.ts");
  assertHas(read(suite.dir, "lit.cfg.ts"), '".b"');
  assertHas(read(suite.dir, "sub/lit.local.cfg.ts"), "mine");

  await exits(0, suite.dir, "migrate", "--force", ".");
  assertHas(read(suite.dir, "sub/lit.local.cfg.ts"), "pipefail: false");
});

Deno.test("no handler swallows the stop at what is not translated", async () => {
  using suite = folderWith({
    "lit.cfg.py":
      "config.suffixes = ['.t']\ntry:\n    import ours\n    found = ours.probe()\nexcept:\n    found = []\nprint(found)\n",
    "a.t": "RUN: true\n",
  });
  assertHas(await exits(1, suite.dir, "migrate", "."), "lit.cfg.py:3: cannot translate the Python module ours");
  assertHas(await exits(2, suite.dir, "."), "lit.cfg.py:3 is not translated yet");
});

Deno.test("a folder without configs, and a site config that leads nowhere, are errors", async () => {
  using suite = folderWith({
    "empty/a": "",
    "build/lit.site.cfg": "\nlit_config.load_config(config, '/gone/lit.cfg')\n",
  });
  assertHas(await exits(2, suite.dir, "migrate", "empty"), "found no lit.cfg.py");
  assertHas(
    await exits(1, suite.dir, "migrate", "build"),
    "build/lit.site.cfg:2: it loads /gone/lit.cfg, which does not exist",
  );
});

Deno.test("--compare lists each difference from lit", { ignore: !LIT }, async () => {
  using suite = builtSuite();
  await exits(0, suite.dir, "migrate", "build");
  assertHas(
    await exits(0, suite.dir, "migrate", "--compare", "--lit", LIT, "build"),
    "No difference",
    "4 tests in 3 folders",
  );

  suite.write("src/x86/b.s", "RUN: true\n");
  suite.write(
    "src/x86/lit.local.cfg.ts",
    `export default { features: ["extra"], append: { suffixes: [".s"], substitutions: [["%site", "other"]] },
      remove: { substitutions: ["%site"] }, environment: { A: "b" }, unsupported: true };`,
  );
  assertHas(
    await exits(1, suite.dir, "migrate", "--compare", "--lit", LIT, "build"),
    "demo :: x86/b.s: only dlit finds this test",
    'demo :: x86/: only dlit has the feature "extra"',
    'only lit substitutes "%site" => "%root of the site"',
    'only dlit substitutes "%site" => "other"',
    'the variable A is not set under lit, and "b" under dlit',
    '"unsupported" is false under lit, and true under dlit',
  );
});

Deno.test("every twin is formatted and well typed, even one that is not whole", async () => {
  using suite = folderWith({
    ...SUITE,
    "build/lit.site.cfg.py": filled(TEMPLATE, { TARGETS: "X86", HAS_GPU: "0" }),
    "semantics/lit.cfg.py": fixture("semantics.py"),
    "llvm/lit.cfg.py": fixture("llvm.py"),
    "partial/lit.cfg.py":
      "import ours\nclass A: pass\ndef f(a):\n    return ours.b(a)\nconfig.suffixes = f(A()).split()\n",
  });
  await exits(1, suite.dir, "migrate", ".");
  const twins = Array.from(walkSync(suite.dir, { exts: [".ts"] }), ({ path }) => path);
  assertEquals(twins.length, 7);
  for (const args of [["fmt", "--check", "--no-config"], ["check", "--config", join(ROOT, "deno.json")]]) {
    const { code, output } = await run([Deno.execPath(), ...args, ...twins], suite.dir, { NO_COLOR: "1" });
    assertEquals(code, 0, output);
  }
});

Deno.test("many long lines in one function do not make the formatter give up", async () => {
  using folder = folderWith({});
  const chain =
    "a.b = list.map((part) => joinPath(firstFolderOfAll, plainPath(part), more)).join(':') + ':' + host.env.PATH;\n";
  const block = `if (a) {\ntry {\nif (${"x".repeat(70)}) features.add("abcdefgh");\n} catch (error) {
if (!failedWith(error, "${"y".repeat(50)}")) throw error;\n}\n}\n`;
  const code = `export default f(async (config, { exec }) => {\n${chain}${block.repeat(8)}});\n`;
  assertHas((await formatAll([code], join(folder.dir, "lit.cfg.py")))[0], "\n    try {\n");
});

Deno.test("a template's placeholder may stand for a list or for digits, and not for statements", async () => {
  using suite = folderWith({
    "src/lit.site.cfg.py.in": `config.names = @NAMES@
config.more = [@MORE@]
config.level = 0x0@LEVEL@
lit_config.load_config(config, "@SOURCE@/lit.cfg.py")
`,
    "src/lit.cfg.py": `config.suffixes = [".t"]
config.test_source_root = os.path.dirname(__file__)
for name in config.names:
    config.available_features.add("%s-%d-%s" % (name, config.level, "a" in config.more))
`,
    "src/a.t": "REQUIRES: x-1-False && y-1-False\nRUN: true\n",
    "other/lit.site.cfg.in": "\n@MORE_CODE@\n",
  });
  await exits(0, suite.dir, "migrate", "src");
  const values = {
    NAMES: `['x', "y"]`,
    MORE: '"ab",',
    LEVEL: "1",
    SOURCE: join(suite.dir, "src").replaceAll("\\", "/"),
  };
  suite.write("build/lit.site.cfg.ts", filled(read(suite.dir, "src/lit.site.cfg.ts.in"), values));
  assertEquals(await verdicts(suite.dir, "build"), { "a.t": "PASS" });
  assertHas(await exits(1, suite.dir, "migrate", "other"), "lit.site.cfg.in:2: cannot translate @MORE_CODE@");
});

Deno.test("where tests end in .ts, lit skips the twins", { ignore: !LIT }, async () => {
  using suite = folderWith({
    "lit.cfg.py": `import lit.formats, os
config.test_format = lit.formats.ShTest()
config.suffixes = [".ts"]
config.environment = dict(os.environ)
`,
    "a.ts": "// RUN: true\n",
  });
  await exits(0, suite.dir, "migrate", ".");
  const { code, output } = await run([LIT, "."], suite.dir);
  assertEquals(code, 0, output);
  assertHas(output, "UNSUPPORTED: <unnamed> :: lit.cfg.ts", "PASS: <unnamed> :: a.ts");
  const { output: differences } = await dlit(suite.dir, "migrate", "--compare", "--lit", LIT, ".");
  assert(!/finds this test|DLIT_REPORT/.test(differences), differences);
});
