import { assertEquals } from "@std/assert";
import { IS_WINDOWS } from "../../src/text/paths.ts";
import { config, DLIT, folderWith, LLVM, results, ROOT } from "../harness.ts";

function readCases(file) {
  return Deno.readTextFileSync(new URL(file, import.meta.url)).split(/^=== /m).slice(1).map((block, index) => {
    const [, status, inLit = status, script, prints] = /^(\w+)(?:, in lit (\w+))?\n(.*?)(?:^--- prints\n(.*))?(?![^])/ms
      .exec(block);
    return { name: `${index}.t`, status, inLit, script, prints };
  });
}

/** A log without its commands and notes. */
function printed(log) {
  return log.split("\n").filter((line) => line && !/^[$#] /.test(line)).map((line) => `${line}\n`).join("");
}

async function differences(cases, files, runner, describe) {
  using suite = folderWith({ ...files, ...Object.fromEntries(cases.map(({ name, script }) => [name, script])) });
  const found = await results(runner, suite.dir, ".");
  return cases.flatMap((test) => {
    const [expected, actual] = describe(test, found[test.name]);
    return expected === actual ? [] : [{ script: test.script, expected, actual }];
  });
}

const verdictAndOutput = ({ status, prints }, { code, output }) =>
  prints ? [`${status}\n${prints}`, `${code}\n${printed(output)}`] : [status, code];

const LIT_CASES = readCases("lit_cases.txt");
const POSIX_CASES = readCases("posix_cases.txt");
const SUBSTITUTIONS = [["%cond", "%if a %{ yes %}"], ["%{cfg}", "c"], ["x%{inner}y", "z"], ["%{twice}", "a"], [
  "%{twice}",
  "b",
]];
const LIT_FILES = { "lit.cfg.ts": config({ features: ["a", "b"], substitutions: SUBSTITUTIONS, timeout: 60 }) };
const WITHOUT_FFI = [Deno.execPath(), "run", "-RWES", "--allow-run", `${ROOT}/mod.ts`];
const notLinux = Deno.build.os !== "linux";

Deno.test("lit's dialect", { ignore: notLinux }, async () => {
  assertEquals(await differences(LIT_CASES, LIT_FILES, DLIT, verdictAndOutput), []);
});

Deno.test("lit's dialect, with processes started through Node's API", { ignore: notLinux }, async () => {
  // Without -A, Deno lets nothing touch /dev or /proc. And Node hands a script with no #! to sh.
  const cases = LIT_CASES.filter(({ script }) => !/\/proc|diff %s \/dev|nosuch|'echo hi'/.test(script));
  assertEquals(await differences(cases, LIT_FILES, WITHOUT_FFI, verdictAndOutput), []);
});

Deno.test("lit's dialect, with processes started as on a large machine", { ignore: notLinux }, async () => {
  const large = 'Object.defineProperty(navigator, "hardwareConcurrency", { value: 64 });';
  const files = { "lit.cfg.ts": large + LIT_FILES["lit.cfg.ts"] };
  assertEquals(await differences(LIT_CASES, files, [...DLIT, "-j16"], verdictAndOutput), []);
});

/** Programs and files of Unix, and the backslash, which lit's dialect reads in another way on Windows. */
const OF_UNIX =
  /\b(?:basename|chmod|cmp|cp|find|grep|head|ln|ls|mkfifo|od|printenv|printf|pwd|sed|seq|sh|sleep|sort|stat|test|touch|tr|ulimit|umask|wc|yes)\b|\[ |\/(?:bin|dev|proc|usr)\b|\\(?!\n)|fs-sep|--crash/;

Deno.test("on Windows, the cases that need only builtins", { ignore: !IS_WINDOWS }, async () => {
  const portable = (cases) => cases.filter(({ script }) => !OF_UNIX.test(script));
  assertEquals(await differences(portable(LIT_CASES), LIT_FILES, DLIT, verdictAndOutput), []);
  const files = { "lit.cfg.ts": config({ shell: "posix" }) };
  assertEquals(await differences(portable(POSIX_CASES), files, DLIT, verdictAndOutput), []);
});

Deno.test("lit 22 gives the verdicts that the cases record", { ignore: !LLVM }, async () => {
  const python = `import lit.formats
config.name, config.suffixes, config.test_format = "demo", [".t"], lit.formats.ShTest()
config.available_features = {"a", "b"}
config.substitutions += ${JSON.stringify(SUBSTITUTIONS)}`;
  const lit = [`${LLVM}/lit`, `--path=${LLVM}`];
  assertEquals(await differences(LIT_CASES, { "lit.cfg.py": python }, lit, (test, { code }) => [test.inLit, code]), []);
});

for (const shell of ["posix", "bash"]) {
  Deno.test(`the POSIX cases under shell: "${shell}"`, { ignore: notLinux }, async () => {
    const files = { "lit.cfg.ts": config({ shell, timeout: 60 }) };
    assertEquals(await differences(POSIX_CASES, files, DLIT, verdictAndOutput), []);
  });
}

Deno.test("syntax that the POSIX dialect lacks is refused by name", async () => {
  const lacking = {
    "while true; do :; done": '"while"',
    "case a in a) ;; esac": '"case"',
    "f() { :; }": "function definitions",
    "cat <<EOF": "here-documents",
    "echo $((1 + 1))": "arithmetic expansion",
    "diff <(echo a) <(echo a)": "process substitution",
    "cat < <(echo a)": "process substitution",
    "sleep 1 &": "background jobs",
    "[[ a = a ]]": '"[["',
    "A=(1 2)": "arrays",
    "echo a{b,c}": "brace expansion",
    "echo ${A/b/c}": "parameter expansion",
    "true 3> %t": "descriptor 3",
    "echo $RANDOM": '"$RANDOM"',
    ...IS_WINDOWS ? {} : { "umask u=rwx": '"umask u=rwx"' },
    "set -u": '"set -u"',
  };
  const cases = Object.entries(lacking).map(([line, named], i) => ({
    name: `${i}.t`,
    script: `\nRUN: ${line}\n`,
    named,
  }));
  const describe = ({ name, named }, { code, output }) => [
    `UNRESOLVED ${name}:2 ${named}`,
    `${code} ${/\d+\.t:\d+/.exec(output)} ${output.split("\n")[0].includes(named) ? named : output}`,
  ];
  assertEquals(await differences(cases, { "lit.cfg.ts": config({ shell: "posix" }) }, DLIT, describe), []);
});

Deno.test("a substituted path stays one word in every dialect", { ignore: notLinux }, async () => {
  const folder = `a b;'c' "d" $HOME \\ \`e\` (f) [*] %t %% {x,y} #&|<>\té`;
  const script = `RUN: cp %s %t && cmp "%s" '%t' && cmp %S/a.t "%t"\nRUN: ls %t* | count 1\n` +
    `RUN: echo X | sed 's@X@%{/t:regex_replacement}@' > %t.name\nRUN: printf '%%s\\n' %t | cmp - %t.name\n`;
  const nested = 'RUN: test "$(cat %s)" = "`cat %t`" && test "$(cat "%s")" = "$(cat \'%t\')"\n';
  for (const shell of ["lit", "posix", "bash"]) {
    using suite = folderWith({
      [`${folder}/lit.cfg.ts`]: config({ shell }),
      [`${folder}/a.t`]: shell === "lit" ? script : script + nested,
    });
    const { code, output } = (await results(DLIT, suite.dir, folder))["a.t"];
    assertEquals(code, "PASS", `${shell}: ${output}`);
  }
});

Deno.test("a preamble alone is a script", async () => {
  const cases = [{ name: "good.t", script: "CHECK: {{^}}fine\nfine\n", status: "PASS" }, {
    name: "bad.t",
    script: "CHECK: {{^}}fine\n",
    status: "FAIL",
  }];
  const files = { "lit.cfg.ts": config({ preamble: ["FileCheck %s < %s"] }) };
  assertEquals(await differences(cases, files, DLIT, verdictAndOutput), []);
});

Deno.test("lines may end in a carriage return alone", async () => {
  const script = "RUN: echo a \\\rRUN: b | FileCheck %s\rCHECK: a\rCHECK-SAME: b\r";
  const cases = [
    { name: "good.t", script, status: "PASS" },
    { name: "last-line-feed.t", script: `${script}\n`, status: "PASS" },
    { name: "second-line.t", script: "RUN: true\rRUN: false\r", status: "FAIL" },
    { name: "white-space.t", script: "RUN: echo a\rb | FileCheck %s\nCHECK: a b\n", status: "PASS" },
  ];
  assertEquals(await differences(cases, { "lit.cfg.ts": config() }, DLIT, verdictAndOutput), []);
});

// These are not among the cases above, since lit takes the names for its own streams, and may then wait for ever.
Deno.test("/dev/stdin and /dev/stdout in a redirection are the command's own", async () => {
  const cases = [
    "echo a > /dev/stdout | count 1",
    "not cat %t.none 2> /dev/stdout | count 1",
    "echo a | count 1 < /dev/stdin",
  ]
    .map((line, i) => ({ name: `${i}.t`, script: `RUN: ${line}\n`, status: "PASS" }));
  assertEquals(await differences(cases, { "lit.cfg.ts": config() }, DLIT, verdictAndOutput), []);
});

Deno.test(
  "Node's API starts a program with no shell between, and keeps the order of its outputs",
  { ignore: notLinux },
  async () => {
    const script = `RUN: env a.b=1 printenv a.b 2>&1 | grep -x 1
RUN: sh -c 'for i in 1 3; do echo $i; echo $((i + 1)) >&2; done' 2>&1 | tr -d '\\n' | grep -x 1234
RUN: yes 2>&1 | head -1 | count 1
`;
    const cases = [{ name: "a.t", script, status: "PASS" }];
    assertEquals(await differences(cases, LIT_FILES, WITHOUT_FFI, verdictAndOutput), []);
  },
);

// Under bash this is a race, which the writer nearly always wins.
Deno.test("in the POSIX dialect, a brief writer outlives a reader that reads nothing", async () => {
  const cases = [{ name: "a.t", script: "RUN: echo a | true\n", status: "PASS" }];
  assertEquals(await differences(cases, { "lit.cfg.ts": config({ shell: "posix" }) }, DLIT, verdictAndOutput), []);
});
