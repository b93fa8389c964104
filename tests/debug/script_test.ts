// `dlit script`. The oracle is dlit's own verdict.

import { assertEquals, assertMatch } from "@std/assert";
import { join } from "@std/path";
import { shellFormat } from "../../plugins/shell.ts";
import { suiteFinder } from "../../src/cli/arguments.ts";
import { Flags } from "../../src/cli/flags.ts";
import { scriptFor } from "../../src/debug/script.ts";
import { discover } from "../../src/discovery/discover.ts";
import { which } from "../../src/process/which.ts";
import { Workspace } from "../../src/run/workspace.ts";
import { encode } from "../../src/text/encoding.ts";
import { config, DLIT, folderWith, results, run } from "../harness.ts";

const has = (program) => which(program, ".", Deno.env.get("PATH"));
const withBash = { ignore: Deno.build.os !== "linux" || !has("bash") };

/** Runs a script from another folder, with a variable that the test must not see. */
async function passes(script, dir) {
  Deno.writeFileSync(join(dir, "again.sh"), encode(script));
  return (await run(["bash", join(dir, "again.sh")], "/", { STRAY: "set" })).code === 0;
}

/** The RUN lines of each test, and whether it passes. */
async function agree(fields, cases) {
  const files = Object.fromEntries(cases.map(([lines], i) => [`it's $here/${i}.t`, lines.replace(/^/gm, "RUN: ")]));
  using top = folderWith({ ...files, "it's $here/lit.cfg.ts": config({ environment: { OWN: "a 'b'" }, ...fields }) });
  const dir = join(top.dir, "it's $here");
  const verdicts = await results(DLIT, dir, ".");
  const context = { defaultFormat: shellFormat, workspace: new Workspace(), signal: new AbortController().signal };
  for (const test of await discover([dir], suiteFinder(new Flags([], {})), { ...context, warn() {} })) {
    const [lines, expected] = cases[parseInt(test.name)];
    const { text } = await scriptFor(test, context, () => []);
    assertEquals([verdicts[test.name].code === "PASS", await passes(text, top.dir)], [expected, expected], lines);
  }
  context.workspace.remove();
}

Deno.test("a script means what lit's dialect does", withBash, () =>
  agree({}, [
    [`echo $HOME "$(a)" #b (c) ~ {d,e} | grep -xF '$HOME $(a) #b (c) ~ {d,e}'`, true],
    [`printenv OWN | grep -x "a 'b'"\nnot printenv STRAY`, true],
    ["mkdir -p %t && cd %t && touch a.x b.x\nexport N=2\nls *.x | grep ^/ | count 2 && printenv N", true],
    ["seq 1000000 | head -1", true],
    ["false | true", false],
    ["false; true", true],
    ["true\nfalse\ntrue", false],
    ["! false | true && true | ! false", true],
    ["A=b true", false],
    ["exit 0", false],
    ["not nosuch || true", false],
    ["diff --brief %s %s", false],
    ["mkdir -p %t && mkdir %t && not not not sh -c 'exit 127' && not not --crash false", true],
    ["printf 'a b' > %t\ntest %{readfile:%t} = 'a b'", true],
    ["sh -c 'echo out; echo err >&2' 2>&1 > /dev/null | grep -vx out", true],
    ["sh -c 'test -d \"$TMPDIR\" && cat' | count 0", true],
    ["not sh -c 'kill -SEGV $$'", false],
  ]));

for (const shell of ["posix", "bash"]) {
  Deno.test(`a script means what the dialect ${shell} does`, withBash, () =>
    agree({ shell, pipefail: false }, [
      [`x=$(basename %s) # a remark\ntest "$x" = 0.t && test "$OWN" = "a 'b'" && test -z "$STRAY"`, true],
      ["false | true", true],
      ["for i in 1 2; do test $i = 1; done\ntrue", false],
    ]));
}

async function scriptPasses(dir, ...args) {
  const { code, output } = await run([...DLIT, "script", ...args], dir);
  assertEquals(code, 0, output);
  return await passes(output, dir);
}

Deno.test("a script reaches a plugin's command, under the same parameters", withBash, async () => {
  using suite = folderWith({
    "lit.cfg.ts": `export default ({ params }) => ({ suffixes: [".t"], plugins: [{ name: "own", commands: { test: {
      help: "", run: async ({ args, stdin }) => args[0] + (await stdin.read()).length === params.want ? 0 : 1 } } }] });`,
    "a.t": "RUN: echo abc | test -v",
  });
  assertEquals(await scriptPasses(suite.dir, "-Dwant=-v4", "a.t"), true);
  assertEquals(await scriptPasses(suite.dir, "-Dwant=-v5", "a.t"), false);
});

Deno.test("a compile test's script wants the failure that the test does", { ignore: !has("cc") }, async () => {
  using suite = folderWith({
    "lit.cfg.ts": `import compile from "dlit/plugins/compile"; export default { plugins: [compile({ cxx: "cc" })] };`,
    "wrong.compile.fail.c": "int f(void) { return missing; }",
    "right.compile.fail.c": "int f(void) { return 0; }",
    "reads.pass.c": '// FILE_DEPENDENCIES: data\n#include <stdio.h>\nint main(void) { return !fopen("data", "r"); }',
    "data": "",
  });
  assertEquals(await scriptPasses(suite.dir, "wrong.compile.fail.c"), true);
  assertEquals(await scriptPasses(suite.dir, "right.compile.fail.c"), false);
  assertEquals(await scriptPasses(suite.dir, "reads.pass.c"), true);
});

Deno.test("there is no script for a test that would not run, and writing one runs nothing", async () => {
  using suite = folderWith({
    "lit.cfg.ts": config(),
    "off.t": "REQUIRES: gpu\nRUN: true",
    "open.t": "RUN: touch ran\nRUN: echo 'a",
  });
  const refusal = async (path) => {
    const { code, output } = await run([...DLIT, "script", path], suite.dir);
    assertEquals(code, 2);
    return output;
  };
  assertMatch(await refusal("off.t"), /off\.t is UNSUPPORTED.*gpu/);
  assertMatch(await refusal("open.t"), /open\.t:2: the quote/);
  assertMatch(await refusal("."), /holds 2 tests/);
  assertEquals([...Deno.readDirSync(suite.dir)].some(({ name }) => name === "ran"), false);
});
