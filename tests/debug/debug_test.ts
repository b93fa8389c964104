// `dlit debug`. Most cases use a stand-in for the debugger, which prints what it has been given.

import { assertEquals, assertMatch } from "@std/assert";
import { which } from "../../src/process/which.ts";
import { config, DLIT, folderWith, run } from "../harness.ts";
import { terminal, TMUX } from "../terminal.ts";

const has = (program) => which(program, ".", Deno.env.get("PATH"));
const onLinux = { ignore: Deno.build.os !== "linux" };
const LLDB = has("lldb") ?? has("lldb-22");

const TOOLS = {
  "bin/spy": '#!/bin/sh\np=$1; shift; echo "SAW ${p##*/} [$*] in ${PWD##*/} with $V, $(ulimit -n), $(cat; cat state)"',
  "bin/copy": "#!/bin/sh\ncat",
  "bin/crash": "#!/bin/sh\necho spoiled > state; kill -SEGV $$",
  "bin/hang": "#!/bin/sh\nexec sleep 600",
};
const PREPARE = "RUN: mkdir -p %t/here && cd %t/here && ulimit -n 77 && echo ready >> state";

async function debugged(fields, lines, ...flags) {
  using suite = folderWith({
    ...TOOLS,
    "lit.cfg.ts": config({ path: ["bin"], environment: { V: "config" }, ...fields }),
    "a.t": [PREPARE, ...lines].join("\n"),
  });
  const { output } = await run([...DLIT, "debug", "--debugger=bin/spy", ...flags, "a.t"], suite.dir);
  return /^SAW (.*?)\ndlit: /ms.exec(output)?.[1].replaceAll("\n", " ") ?? output;
}

for (const shell of ["lit", "bash"]) {
  Deno.test(`the failing program gets what it got in the test, in the dialect ${shell}`, onLinux, async () => {
    const saw = await debugged({ shell }, [
      "RUN: echo input | copy | env V=own crash 'a b' c | copy | FileCheck %s",
      "CHECK: fine",
    ]);
    assertEquals(saw, "crash [a b c] in here with own, 77, input ready");
  });

  Deno.test(`where a check fails, it is the program whose output was checked, in ${shell}`, onLinux, async () => {
    const lines = ["RUN: echo 1 | copy first > out && echo 2 | copy second | sort > out", "RUN: grep 3 out"];
    assertMatch(await debugged({ shell }, lines), /^copy \[second\] .* 2 ready$/);
  });
}

Deno.test("--line and --program choose among the programs of a test that passes", onLinux, async () => {
  const lines = ["RUN: echo 1 \\", "RUN: | copy first | tr 1 2 > out", "RUN: copy second < out"];
  assertMatch(await debugged({}, lines), /passes.*\n.*--line 1 .*\n {2}--line 2 {2}copy, tr\n {2}--line 4 {2}copy\n$/);
  assertMatch(await debugged({}, lines, "--line=3"), /^copy \[first\] .* 1 ready$/);
  assertMatch(await debugged({}, lines, "--line=4"), /^copy \[second\] .* 2 ready$/);
  assertMatch(await debugged({}, lines, "--program=tr"), /^tr \[1 2\]/);
  assertMatch(await debugged({}, lines, "--line=9"), /line 9 is no RUN line; those of a.t are 1, 2, 4/);
  assertMatch(await debugged({}, ["RUN: false", ...lines], "--line=3"), /fails before line 3: .*a.t:2/);
});

Deno.test("after a timeout, it is the program that hangs", onLinux, async () => {
  const seen = ["lit", "bash"].map((shell) => debugged({ shell }, ["RUN: copy; hang | sort"], "--timeout=5"));
  for (const saw of await Promise.all(seen)) assertMatch(saw, /^hang/);
});

Deno.test("rr records the program, and then replays it", onLinux, async () => {
  using suite = folderWith({
    ...TOOLS,
    "bin/rr": '#!/bin/sh\ncase $1 in record) mkdir "$3"; echo "${4##*/} $5 $(cat)" > "$3/version"; exit 139;; ' +
      'replay) cat "$2/version";; esac',
    "lit.cfg.ts": config({ path: ["bin"] }),
    "a.t": "RUN: echo input | crash now",
  });
  assertMatch((await run([...DLIT, "debug", "--debugger=bin/rr", "a.t"], suite.dir)).output, /^crash now input\n/);
});

const COMPILED = {
  "lit.cfg.ts": `import compile from "dlit/plugins/compile";
    export default { plugins: [compile({ cxx: "cc", flags: ["-g"] })], environment: { V: 'a "b" $c' } };`,
  "crash.pass.c": `#include <stdlib.h>
    void explode(const char *value, const char *stray) { *(volatile int *)0 = 0; }
    int main(void) { explode(getenv("V"), getenv("STRAY")); }`,
};

for (
  const [name, command] of [["gdb", "gdb -q -nx -batch -ex run -ex bt"], [LLDB, `${LLDB} -x -b -o run -k bt -k q`]]
) {
  const ignore = !name || !has(name) || !has("cc");
  Deno.test(`a compile test's program runs under ${command.split(" ")[0]}`, { ignore }, async () => {
    using suite = folderWith(COMPILED);
    const { output } = await run([...DLIT, "debug", "--debugger", command, "crash.pass.c"], suite.dir, { STRAY: "x" });
    assertMatch(output, /explode ?\(value=[^"]*"a \\"b\\" \$c", stray=0x0+\)/);
  });
}

Deno.test("--shell opens before a line of builtins, and Ctrl-C belongs to the shell", { ignore: !TMUX }, async () => {
  using suite = folderWith({ "lit.cfg.ts": config(), "a.t": `${PREPARE}\nRUN: export V=own\nRUN: rm state && false` });
  using screen = terminal([...DLIT, "debug", "--shell", "a.t"], suite.dir, { env: { SHELL: "/bin/sh" } });
  await screen.shows(/stopping before line 3/);
  screen.press('echo "$V $(cat state)"', "Enter");
  await screen.shows(/own ready$/m);
  screen.press("C-c");
  await screen.shows(/\^C\n/);
  screen.press("echo line | count 1 && exit 7", "Enter");
  await screen.shows(/\[exit 7\]/);
});
