// Which lines of a failing command's output a terminal shows.

import { assertEquals } from "@std/assert";
import { briefOf } from "../../src/run/brief.ts";

const shown = (...lines) => briefOf("a.t:1: failed", lines.join("\n")).split("\n").slice(1);
const noise = Array.from({ length: 20 }, (_, i) => `line ${i}`);

Deno.test("of a compiler's output, the first error with its source line", () => {
  const error = ["a.c:3:9: error: no x", "    3 | return x;", "      |        ^"];
  assertEquals(shown("a.c:1:1: warning: unused", ...noise, ...error, "a.c:5:1: error: other", "2 errors."), [
    ...error,
    "… and 1 more error",
  ]);
});

Deno.test("of an LLVM crash, the assertion, the pass and the top frames", () => {
  const assertion = "opt: SROA.cpp:12: void run(): Assertion `ok' failed.";
  assertEquals(
    shown(
      assertion,
      "PLEASE submit a bug report and include the crash backtrace.",
      "Stack dump:",
      "0.\tProgram arguments: opt -passes=sroa",
      '1.\tRunning pass "sroa" on function "f"',
      " #0 0x01 llvm::sys::PrintStackTrace(llvm::raw_ostream&, int) (/bin/opt+0x1)",
      " #1 0x02 (/lib/libc.so.6+0x2)",
      " #2 0x03 SROA::run(llvm::Function&) (/bin/opt+0x3)",
    ),
    [assertion, '1.\tRunning pass "sroa" on function "f"', "#2 SROA::run(llvm::Function&)"],
  );
});

Deno.test("of other output, from the first complaint onwards, or else the end", () => {
  assertEquals(shown(...noise, "thread 'main' panicked", ...noise)[0], "thread 'main' panicked");
  assertEquals(shown(...noise), ["…", ...noise.slice(-8)]);
  assertEquals(shown("# RUN: at line 1", "$ a", "error: old", "# RUN: at line 2", "$ b", "new"), ["new"]);
});
