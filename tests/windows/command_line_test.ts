// These need nothing of Windows, so they run everywhere.

import { assertEquals, assertThrows } from "@std/assert";
import { commandLine } from "../../src/process/windows/command_line.ts";
import { exitOf } from "../../src/process/windows/exit_status.ts";

Deno.test("a program's arguments are quoted by the rules of Microsoft's C library", () => {
  const args = ["plain", "a\\b", "a b", "", 'a"b', 'a\\"b', "a b\\", "%X%&"];
  assertEquals(
    commandLine("C:\\a b\\p.exe", args, "cmd").text,
    String.raw`"C:\a b\p.exe" plain a\b "a b" "" "a\"b" "a\\\"b" "a b\\" %X%&`,
  );
});

Deno.test("a batch file's arguments mean nothing to cmd", () => {
  assertEquals(commandLine("p.BAT", ["plain", '"&x', "%X%", "a=b"], "cmd"), {
    application: "cmd",
    text: '"cmd" /d /v:off /s /c ""p.BAT" plain """&x" "%DLIT_PERCENT%X%DLIT_PERCENT%" "a=b""',
    variables: { DLIT_PERCENT: "%" },
  });
  assertThrows(() => commandLine("p.cmd. ", ["a\nb"], "cmd"), Error, "line break");
});

Deno.test("an exception's code is a crash, and no other status is", () => {
  assertEquals([0, 3, -1, 0xc0000005 | 0, 0x80000003, 0xc0000999].map(exitOf), [
    { code: 0 },
    { code: 3 },
    { code: 0xffffffff },
    { code: 0xc0000005, signal: "STATUS_ACCESS_VIOLATION" },
    { code: 0x80000003, signal: "STATUS_BREAKPOINT" },
    { code: 0xc0000999, signal: "0xC0000999" },
  ]);
});
