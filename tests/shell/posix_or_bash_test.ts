import { assertEquals } from "@std/assert";
import { config, DLIT, folderWith, LLVM, results } from "../harness.ts";

/** Each case has the shell that runs it, its verdict, and its RUN lines. */
const CASES = [
  ["own", "PASS", 'for x in a b; do echo "$x"; done | count 2'],
  ["own", "PASS", "export A", "A=1", "printenv A"],
  ["own", "PASS", "mkdir -p %t/a && ln -sfn a %t/b && cd %t/b", "pwd | grep '/b$'"],
  ["own", "PASS", "mkdir -p %t && pushd %t | grep tmp"],
  ["own", "PASS", "A='a b'; echo > $A || true"],
  ["own", "PASS", "echo '[[ a ]]' > %t; chmod +x %t; %t"],
  ["own", "PASS", "printf '%%d\\n' 1 | grep '{a,b}\\|1' && test a = a"],
  ["own", "PASS", "ulimit -n 100; ulimit -n 200 || true", "ls"],
  ["own", "PASS", "export PATH=%t:$PATH", "(ls) 2> /dev/null"],
  [
    "own",
    "PASS",
    "test \"${U:-\\}}\" = '}' && test $(echo -e '\\U00000041') = A && test $(cd /; echo [[:graph:]]sr) = usr",
  ],
  [
    "own",
    "PASS",
    "rm -rf %t.d; echo '#--- a' > %t; umask 077; split-file %t %t.d",
    "ls -l %t.d/a | grep '^-rw-------'",
  ],
  ["own", "FAIL", "false | true"],
  ["own", "FAIL", "no-such-program"],
  ["bash", "PASS", "rm -f %t; echo once >> %t", "test $((1 + 1)) = 2", "count 1 < %t"],
  ["bash", "PASS", "set -e", "false; true", "true"],
  ["bash", "FAIL", "set -u", "echo $NOT_SET"],
  ["bash", "PASS", "C=eval; $C true"],
  ["bash", "PASS", "'type' ls"],
  ["bash", "PASS", 'test "$(hash -r; echo a)" = a'],
  ["bash", "PASS", 'A=a; test "$(echo {$A,"b"})" = "a b"'],
  ["bash", "PASS", 'test -n "$BASH_VERSION" && test -n "$HOSTNAME"'],
  ["bash", "PASS", "printf '[%%s]' x \"$@\" | grep -x '.x.'"],
  ["bash", "PASS", "test ~root = /root"],
  ["bash", "PASS", "A=1; test -v A"],
  ["bash", "PASS", "printf '%%q' 'a b' | grep -F 'a\\ b'"],
  ["bash", "FAIL", "not cd /no/such/folder"],
  ["bash", "PASS", "(echo ${NOT_SET:?}) || true"],
  ["bash", "PASS", "test $[1+1] = 2"],
  ["bash", "PASS", "break; true"],
  ["bash", "PASS", "(echo a) 2>&1 | count 2"],
  ["bash", "PASS", "PATH=/no/such/folder; test a = a"],
  ["bash", "FAIL", "unset PATH; ls"],
  ["bash", "FAIL", "echo a >&-"],
  ["bash", "FAIL", "export a.b=1"],
  ["bash", "FAIL", "true # lit's closing brace is in this comment"],
  ["bash", "FAIL", "true;"],
  ["bash", "FAIL", "echo 'never closed"],
];

const FILES = Object.fromEntries(
  CASES.map(([, , ...lines], i) => [`${i}.t`, lines.map((line) => `RUN: ${line}\n`).join("")]),
);
const notLinux = Deno.build.os !== "linux";

Deno.test("posix-or-bash hands bash only the tests that need it", { ignore: notLinux }, async () => {
  using suite = folderWith({ ...FILES, "lit.cfg.ts": config({ shell: "posix-or-bash", timeout: 60 }) });
  const found = await results(DLIT, suite.dir, ".");
  const actual = CASES.map(([, , ...lines], i) => {
    const { code, output } = found[`${i}.t`];
    return [output.includes("# bash runs this test") ? "bash" : "own", code, ...lines];
  });
  assertEquals(actual, CASES);
});

Deno.test("lit 22 with bash gives the verdicts that posix-or-bash does", { ignore: !LLVM }, async () => {
  const python = `import lit.formats
config.name, config.suffixes, config.test_format = "demo", [".t"], lit.formats.ShTest(execute_external=True)`;
  using suite = folderWith({ ...FILES, "lit.cfg.py": python });
  const found = await results([`${LLVM}/lit`, `--path=${LLVM}`], suite.dir, ".");
  assertEquals(CASES.map(([shell, , ...lines], i) => [shell, found[`${i}.t`].code, ...lines]), CASES);
});
