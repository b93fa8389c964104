// What the translator makes of Python, and whether lit agrees with the result.

import { assert, assertEquals } from "@std/assert";
import { pythonRegExp } from "../../src/config/python_regexp.ts";
import { parsePython } from "../../src/migrate/parse.ts";
import { translateProject } from "../../src/migrate/translate/project.ts";
import { folderWith, LLVM } from "../harness.ts";
import { assertHas, exits, fixture, LIT } from "./harness.ts";

function translate(python, role = "local") {
  const source = { path: "/suite/lit.local.cfg", role, isTemplate: false, python: parsePython(python, false) };
  return translateProject([source], () => false)[0];
}

Deno.test("a translation keeps Python's meaning", async (t) => {
  using suite = folderWith({ "lit.cfg.py": fixture("semantics.py"), "a.t": "RUN: true\n" });
  await exits(0, suite.dir, "migrate", ".");
  assertHas(
    await exits(0, suite.dir, "--show-config", "."),
    "truth=[False, True, False, True, True, True]: on",
    "split=[['a', 'b'], [], [''], ['a', 'b=c'], ['a=b', 'c'], ['a', 'b c']]: on",
    "percent=None 7 'q'     r|l  |005 ff 1.50 100%: on",
    "match=[False, True, True, True]: on",
    "probes=['works', 'fails', 'absent']: on",
    "attribute=missing: on",
    "added-late: on",
    "none-first=[True, True, 3, ['a', 'b', 'c'], None]: on",
    "undefined=caught!: on",
    "by-name=['semantics', None, 'default']: on",
    "removed=[False, False, ['b', 'a']]: on",
    "relative-root=output: on",
    "no-permission=a.t: on",
    "not-piped=[True, False, 256, 'a']: on",
    "modules=[False, True, True]: on",
    `late-format=['a-1', 'None2{', "(1, 'a')", '-003']: on`,
    "walrus=['A', 'B']: on",
    "more-paths=['a/b', '.', 'b.d']: on",
  );
  await t.step({
    name: "lit finds every value the same",
    ignore: !LIT,
    fn: async () =>
      assertHas(await exits(0, suite.dir, "migrate", "--compare", "--lit", LIT, "-Dgiven", "."), "No difference"),
  });
});

Deno.test("LlvmSetup gives just what lit.llvm does", { ignore: !LIT }, async () => {
  using suite = folderWith({ "lit.cfg.py": fixture("llvm.py"), "a.t": "RUN: true\n" });
  await exits(0, suite.dir, "migrate", ".");
  for (
    const target of ["x86_64-pc-linux-gnu", "i686-pc-windows-msvc", "arm64-apple-macos11", "ppc64le-unknown-linux"]
  ) {
    const params = [`-Dtools=${LLVM}`, `-Dtarget=${target}`, "-Dgiven=other -x", "-Drun_long_tests=1"];
    assertHas(await exits(0, suite.dir, "migrate", "--compare", "--lit", LIT, ...params, "."), "No difference");
  }
});

Deno.test("a config of constants becomes a plain object", () => {
  const cases = {
    "config.suffixes = ['.a']": '{ suffixes: [".a"] }',
    "config.suffixes.add('.a')": '{ append: { suffixes: [".a"] } }',
    "config.excludes = {'x'}": '{ replace: { excludes: ["x"] } }',
    "config.unsupported = 1": "{ unsupported: true }",
    "config.available_features.add('a')\nconfig.available_features.add('b')": '{ features: ["a", "b"] }',
    "config.environment['A'] = 'b'": '{ environment: { A: "b" } }',
    "config.substitutions.append(('%a.', 'b'))": '{ append: { substitutions: [[/%a./, "b"]] } }',
    "import lit.formats\nconfig.test_format = lit.formats.ShTest(True)": '{ shell: "posix-or-bash" }',
    "": "{}",
  };
  const squeezed = (code) => code.replace(/\s/g, "");
  for (const [python, object] of Object.entries(cases)) {
    assertEquals(squeezed(translate(python).code), squeezed(`export default ${object};`));
  }
  // Here the order matters.
  assertHas(translate("config.excludes.add('a')\nconfig.excludes = ['b']").code, "editConfig");
  assertHas(translate("config.environment['A'] = 'a'\nconfig.environment['A'] = 'b'").code, "editConfig");
});

Deno.test("every comment stays", () => {
  const python = `# one

import os  # two
# three
if os.sep:  # four
    names = [  # five
        "a",  # six
        # seven
        "b",
    ]
    # eight
else:
    # nine
    config.excludes = os.path.join("a",  # ten
                                   "b").split()
# eleven
`;
  const words = "one two three four five six seven eight nine ten eleven".split(" ");
  assertEquals(translate(python).code.match(/(?<=\/\/ )\w+/g), words);
  assertEquals(
    translate("# one\nconfig.suffixes = []  # two\n# three\n").code.match(/(?<=\/\/ )\w+/g),
    words.slice(0, 3),
  );
});

Deno.test("what has no translation is named, with its line, and stays beside a stop", () => {
  const cases = {
    "import ours": "the Python module ours",
    "class Format: pass": "the class Format",
    "config.test_format = ours.Format()": "the test format ours.Format",
    "llvm_config.with_environment('A', 'b')": "llvm_config in a local config",
    "lit_config.params['a'] = 'b'": "lit_config.params",
    "print('a', file=log)": "printing to a file",
    "os.chdir('..')": "os.chdir",
    "exec('x')": "exec",
    "x = sys.version_info >= (3, 11)": "sys.version_info",
    "x = re.search('(a)?(?(1)b)', 'a')": "the regex",
    "x = subprocess.check_output(['a']) == 'text'": "comparing bytes",
    "x = subprocess.call(['a'], preexec_fn=None)": "preexec_fn",
    "x = subprocess.Popen(['a']).communicate(timeout=1)": "timeout",
    "x = 'a'.title()": '"title"',
    "x = [].append(1)": "the value of a call",
    "print 'old'": "not Python 3",
  };
  for (const [python, reason] of Object.entries(cases)) {
    const { code, problems } = translate(`\n${python}\n`);
    assertEquals(problems.map(({ line }) => line), [2], python);
    assertHas(problems[0].reason, reason);
    assertHas(code, `// ${python}`, 'untranslated("lit.local.cfg:2"');
  }
});

Deno.test("what JavaScript would work out at another time, or on a copy, is refused", () => {
  const cases = {
    "def f(a=[]): a.append(1)": "the default",
    "a = 1\ndef f(b=a): pass\na = 2": "the default",
    "def f(): return 1\nx = 0 < f() < 2": "in the middle of a comparison",
    "def f(): return 1\nx = '{0}{0}'.format(f())": "shows twice",
    "l = []\nconfig.substitutions = l\nl.append(('a', 'b'))": "another name for l",
    "import re\nif os.sep: re = None\nprint(re)": "also a variable",
    "sys.path.append('.')\ntry: import ours\nexcept ImportError: pass": "the Python module ours",
  };
  for (const [python, reason] of Object.entries(cases)) assertHas(translate(python).problems[0]?.reason ?? "", reason);
});

Deno.test("lines for linters, and other ways to name lit's objects, are translated", () => {
  const cases = {
    "config = globals()['config']\nlit_config = lit_config\nprint(os.getpid())": "Deno.pid",
    "llvm_config = lit.llvm.llvm_config\nllvm_config.use_default_substitutions()": "llvm.useDefaultSubstitutions()",
    "llvm_config = lit.llvm.config.LLVMConfig(lit_config, config)": "llvm.initialize()",
    "if not llvm_config: sys.exit()": "if (!llvm.isInitialized) return;",
  };
  for (const [python, part] of Object.entries(cases)) {
    const { code, problems } = translate(python, "root");
    assertEquals(problems, [], python);
    assertHas(code, part);
  }
});

Deno.test("pythonRegExp matches what Python's re does", () => {
  const cases = [
    ["%{a}", "x%{a}", "%{a}"],
    ["a{,2}", "aaa", "aa"],
    ["(?P<x>a)(?P=x)", "baa", "aa"],
    ["[]a]+", "x]a", "]a"],
    ["a$", "a\n", "a"],
    ["a\\Z", "a\n", undefined],
    ["(?i)A", "a", "a"],
    ["(?x) a \\  b # c", "a b", "a b"],
    ["clang++g", "clangg", undefined],
    ["\\%\\-", "%-", "%-"],
  ];
  for (const [pattern, text, match] of cases) assertEquals(pythonRegExp(pattern).exec(text)?.[0], match, pattern);
  for (const pattern of ["\\q", "[a", "(a)++", "(?>a)"]) {
    let thrown;
    try {
      pythonRegExp(pattern);
    } catch (error) {
      thrown = error;
    }
    assert(thrown instanceof SyntaxError, pattern);
  }
});
