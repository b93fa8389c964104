// What a person sees on a terminal.

import { assert, assertEquals, assertMatch } from "@std/assert";
import { config, DLIT, folderWith, run } from "../harness.ts";
import { terminal, TMUX } from "../terminal.ts";

const onTerminal = { ignore: !TMUX };
const EXITED = /\[exit \d+\]/;
const BAR = /[━─]|\d\/\d+ /;

/** A test that waits until there is a file named `go`. */
const WAITING = "RUN: sh -c 'until test -e go; do sleep 0.05; done'";

const LINE = "%%sum = add nsw i32 %%left_operand, %%right_operand, !dbg !12";
const FAILURES = {
  "lit.cfg.ts": config(),
  "check.t": `RUN: echo '${LINE}, !range !13' | FileCheck %s\nCHECK: ${LINE.replaceAll("%%", "%")}, !rnge !13`,
  "crash.t": "RUN: not sh -c 'echo last words >&2; kill -SEGV $$' | FileCheck %s\nCHECK: fine",
};

Deno.test("each failure shows its cause, at 100 columns", onTerminal, async () => {
  using suite = folderWith(FAILURES);
  using screen = terminal([...DLIT, "-j1", "--order=lexical"], suite.dir);
  const lines = (await screen.shows(EXITED)).split("\n");
  assertEquals(lines.slice(1, 12), [
    "FAIL: demo :: check.t (1 of 2)",
    "  check.t:1: FileCheck failed with exit status 1",
    "  check.t:2:8: error: CHECK: expected string not found in input",
    "  <stdin>:1:63: hint: CHECK on line 2: this is the closest line",
    "    expected: %sum = add nsw i32 %left_operand, %right_operand, !dbg !12, !rnge !13",
    "       found: %sum = add nsw i32 %left_operand, %right_operand, !dbg !12, !range !13",
    "                                                                            ^",
    "FAIL: demo :: crash.t (2 of 2)",
    "  crash.t:1: sh died of signal SIGSEGV",
    "  last words",
    "  error: Segmentation fault",
  ]);
});

Deno.test("at 60 columns, prose wraps at words and a comparison moves to its difference", onTerminal, async () => {
  using suite = folderWith(FAILURES);
  using screen = terminal([...DLIT, "check.t"], suite.dir, { columns: 60 });
  assertEquals((await screen.shows(EXITED)).split("\n").slice(3, 10), [
    "  check.t:2:8: error: CHECK: expected string not found in",
    "      input",
    "  <stdin>:1:63: hint: CHECK on line 2: this is the closest",
    "      line",
    "    expected: …operand, !dbg !12, !rnge !13",
    "       found: …operand, !dbg !12, !range !13",
    "                                    ^",
  ]);
});

Deno.test("a pipe and -q get lit's lines alone", onTerminal, async () => {
  using suite = folderWith(FAILURES);
  assertMatch((await run([...DLIT, "check.t"], suite.dir)).output, /^FAIL: demo :: check.t \(1 of 1\)\n\*{20}\n/m);
  using screen = terminal([...DLIT, "-q", "check.t"], suite.dir);
  assertMatch(await screen.shows(EXITED), /^FAIL: demo :: check.t \(1 of 1\)\n\*{20}\n/m);
});

Deno.test("a hung test is shown and marked, with no estimate, and Ctrl-C leaves no bar", onTerminal, async () => {
  using suite = folderWith({
    "lit.cfg.ts": config(),
    ".dlit/timings.json": '{ "version": 1, "tests": [["hung.t", 0.1], ["quick.t", 0.1]] }',
    "hung.t": WAITING,
    "quick.t": "RUN: true",
  });
  using screen = terminal([...DLIT, "-j2"], suite.dir, { columns: 60 });
  const text = await screen.shows(/1\/2 +[\d.]+s.*\n +[\d.]+s {2}hung\.t {2}slow: 0\.1s last time$/);
  assert(!text.includes("left"), text);
  screen.press("C-c");
  const after = await screen.shows(/\[exit 130\]/);
  assert(!BAR.test(after) && !after.includes("slow:"), after);
  assertMatch(after, /interrupted, skipping remaining tests/);
});

Deno.test("the display survives wide characters and a narrower window, and then goes", onTerminal, async () => {
  const name = `${"試験".repeat(30)}-end.t`;
  using suite = folderWith({ "lit.cfg.ts": config(), [name]: WAITING });
  using screen = terminal([...DLIT], suite.dir);
  await screen.shows(/s {2}…[試験]{41}-end\.t$/);
  screen.resize(60);
  await screen.shows(/s {2}…[試験]{21}-end\.t$/);
  suite.write("go", "");
  const after = await screen.shows(/\[exit 0\]/);
  assert(!BAR.test(after) && !after.includes("…"), after);
});

Deno.test("help wraps at words", onTerminal, async () => {
  using suite = folderWith({});
  for (const args of [["help"], ...["debug", "verify", "filecheck", "split-file"].map((name) => ["help", name])]) {
    using screen = terminal([...DLIT, ...args], suite.dir, { columns: 60 });
    const narrow = (await screen.shows(EXITED)).replace(EXITED, "");
    const wide = (await run([...DLIT, ...args], suite.dir)).output;
    assertEquals(narrow.trim().split(/\s+/), wide.trim().split(/\s+/));
  }
});
