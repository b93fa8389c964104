import { assert, assertEquals, assertMatch } from "@std/assert";
import { join } from "@std/path";
import { attempt } from "../../src/text/errors.ts";
import { DLIT, folderWith, results, run, until } from "../harness.ts";
import { assertPass, BIN, configWith, windowsTest } from "./suite.ts";

const ODD = ["a b", 'c "d"', "e\\", 'f\\"g', "", "%PATH%", "!PATH!", "& echo x", "(^)", "<|>", "h i\\", "é→", "*"];
const oddWords = ODD.map((word) => `'${word.replaceAll("%", "%%")}'`).join(" ");

windowsTest("arguments reach a program and a batch file as text", () =>
  assertPass(
    ["%probe", "relay", "%S/bin/relay", "%S\\BIN\\Relay.CMD"].map((program) =>
      `RUN: ${program} args ${oddWords} | diff %S/odd -`
    ),
    "",
    { odd: `${JSON.stringify(ODD)}\n` },
  ));

windowsTest("two outputs keep the order of their writes", () =>
  assertPass([
    "RUN: %probe both 2>&1 | FileCheck %s\nCHECK: 123456",
    "RUN: echo -n 0 > %t && %probe both >> %t 2>&1 && echo 7 >> %t && FileCheck %s < %t\nCHECK: 01234567",
    "RUN: %probe both &> %t && %probe copy < %t | FileCheck %s\nCHECK: 123456",
  ]));

windowsTest("pipes carry more than they hold, and end when a reader leaves", () =>
  assertPass([
    "RUN: %probe lines 200000 | %probe copy | cat | %probe copy | count 200000",
    "RUN: %probe lines 200000 | %probe exit 0",
  ]));

windowsTest("a crash status counts for not --crash, and for no other not", () =>
  assertPass([
    "RUN: not --crash %probe exit 0xC0000005 2>&1 | FileCheck %s\nCHECK: STATUS_ACCESS_VIOLATION",
    "RUN: not --crash %probe exit 3 && not %probe exit 3",
    "RUN: not %probe exit -1 && not %probe exit 256",
    "RUN: not not --crash %probe exit 127",
    "RUN: not cmd /c not %probe exit 0xC0000005",
    "RUN: cmd /c not --crash %probe exit 0xC0000005",
  ]));

windowsTest("/dev/null is empty, as a redirection and as an argument", () =>
  assertPass([
    "RUN: %probe both > /dev/null 2> NUL && %probe copy < /dev/null | count 0",
    "RUN: %probe touch /dev/null && cat /dev/null | count 0 && echo -n | diff /dev/null -",
    'RUN: %probe args -o/dev/null /dev/nullify | FileCheck %s\nCHECK: "-o{{[A-Z]:.*}}","/dev/nullify"',
  ]));

windowsTest("variables' names ignore case", async () => {
  await assertPass(
    [
      "RUN: env GREETING=b %probe env Greeting | FileCheck %s\nCHECK: {{^b$}}",
      "RUN: export greeting=c && env | FileCheck %s --ignore-case --implicit-check-not=greeting\nCHECK: Greeting=c",
      "RUN: env -u GREETING a.b=1 %probe env Greeting a.b | FileCheck %s\nCHECK: unset 1",
      "RUN: env Path=%S/other tool | FileCheck %s\nCHECK: other tool",
    ],
    'environment: { Greeting: "a" }',
    { "other/tool.bat": "@echo other tool\r\n", "other/tool": "#!/bin/sh\n" },
  );
  await assertPass(
    ['RUN: GREETING=b; echo "$greeting" | FileCheck %s\nCHECK: {{^b$}}'],
    'shell: "posix", environment: { Greeting: "a" }',
  );
});

windowsTest("cmd finds the helpers", () =>
  assertPass([
    "RUN: echo word | cmd /c FileCheck %s\nCHECK: word",
    "RUN: echo word | not cmd /c count 2",
    "RUN: cmd /c split-file %s %t && count 1 < %t/a\n#--- a\none line\n",
  ]));

windowsTest("lit's dialect takes backslashes, globs and long paths as Windows does", () =>
  assertPass([
    "RUN: mkdir -p %t\\sub && echo a > %t\\sub\\a.o && echo b > %t/sub/B.O && cat %t\\SUB\\*.o | count 2",
    `RUN: mkdir -p %t/${"long/".repeat(60)} && echo a > %t/${"long/".repeat(60)}a && count 1 < %t/${
      "long/".repeat(60)
    }a`,
    "RUN: mkdir -p %t/x/y && echo > %t/x/y/z && echo %/t/x/*/z | FileCheck %s\nCHECK: tmp/x\\y\\z",
    "RUN: mkdir -p %t\\a && not rm -rf %t\\a\\.. && rm -r %t\\a",
  ]));

/** Whether the process whose id a probe has written to this file still runs. */
function isAlive(file) {
  const pid = Number(Deno.readTextFileSync(file));
  assert(pid > 0);
  return attempt(() => Deno.kill(pid, 0) ?? true) ?? false;
}

windowsTest("a timeout ends a program's children, and a test's end those that it left", async () => {
  using suite = folderWith({
    "lit.cfg.ts": configWith(),
    ...BIN,
    "hangs.t": "RUN: relay parent hangs.pid",
    "leaves.t": "RUN: %probe leave leaves.pid",
  });
  const { output } = await run([...DLIT, "--timeout=15", "."], suite.dir);
  assertMatch(output, /TIMEOUT: demo :: hangs\.t/);
  assertMatch(output, /PASS: demo :: leaves\.t/);
  assertMatch(output, /deno\.exe/);
  for (const name of ["hangs.pid", "leaves.pid"]) await until(() => !isAlive(join(suite.dir, name)));
});

windowsTest("the tests' processes end with dlit, however it ends", async () => {
  using suite = folderWith({ "lit.cfg.ts": configWith(), ...BIN, "a.t": "RUN: %probe parent pid" });
  const dlit = new Deno.Command(DLIT[0], { args: [...DLIT.slice(1), "."], cwd: suite.dir, stdout: "null" }).spawn();
  await until(() => isAlive(join(suite.dir, "pid")));
  dlit.kill("SIGKILL");
  await dlit.status;
  await until(() => !isAlive(join(suite.dir, "pid")));
});

windowsTest("what cannot start is named, with Windows' reason", async () => {
  using suite = folderWith({
    "lit.cfg.ts": configWith(),
    ...BIN,
    "text.exe": "no program",
    "text.t": "RUN: %S/text",
    "long.t": `RUN: relay ${"x".repeat(9000)}`,
    "input.t": "RUN: cat < %t.none",
    "umask.t": "RUN: umask 077",
  });
  const found = await results(DLIT, suite.dir, ".");
  assertEquals(Object.keys(found).sort().map((name) => found[name].code), ["UNRESOLVED", "FAIL", "FAIL", "FAIL"]);
  assertMatch(found["text.t"].output, /cannot run .*text: \w/);
  assertMatch(found["long.t"].output, /Windows allows 8191/);
  assertMatch(found["input.t"].output, /cannot read .*none: \w/);
});
