import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { parseCheckFile } from "../../src/filecheck/mod.ts";
import { parseCommand, runCommand } from "../../src/filecheck/mod.ts";
import { variablesOf } from "../../src/filecheck/directive.ts";
import { encode, encodeFile } from "../../src/text/encoding.ts";
import { bytes, run, text } from "./run.ts";

function parsed(args: string[], FILECHECK_OPTS?: string) {
  const command = parseCommand(args, { FILECHECK_OPTS });
  assert(!("status" in command));
  return command;
}

function answered(...args: string[]) {
  const output = parseCommand(args, {});
  assert("status" in output);
  return { status: output.status, stdout: text(output.stdout), stderr: text(output.stderr) };
}

Deno.test("FILECHECK_OPTS comes first, and may quote", () => {
  const command = parsed(["c", "-v=false", "-DB=2"], ` -v --max-input-size=2M '-DA=x y' --implicit-check-not="a\\"b" `);
  assertEquals(command.options.defines, ["A=x y", "B=2"]);
  assertEquals(command.options.implicitCheckNot, ['a"b']);
  assertEquals([command.options.verbosity, command.maxInputBytes], [0, 2 << 20]);
});

Deno.test("of repeated dump flags, the most talkative wins", () => {
  const { dumpInput, dumpFilter, dumpContext } = parsed(
    ["c", "-dump-input=never", "--dump-input-filter", "error", "-dump-input-context=1"],
    "-dump-input=always -dump-input-filter=annotation -dump-input-context=3",
  );
  assertEquals([dumpInput, dumpFilter, dumpContext], ["always", "annotation", 3]);
});

Deno.test("the input is standard input unless a file is named", () => {
  assertEquals(
    [parsed(["c"]), parsed(["c", "-input-file=-"]), parsed(["-input-file", "i", "c"])].map(({ inputFile }) =>
      inputFile
    ),
    [undefined, undefined, "i"],
  );
  assertEquals(parsed(["--", "-odd"]).checkFile, "-odd");
});

Deno.test("requests and usage errors are answered at once", () => {
  assertStringIncludes(answered("--help").stdout, "USAGE: FileCheck [options] <check-file>");
  assertStringIncludes(answered("-version").stdout, "LLVM version 22");
  assertStringIncludes(answered("--dump-input=never", "--dump-input=help").stdout, "requested by -dump-input=help");
  assertEquals(answered(), { status: 2, stdout: "", stderr: "<check-file> not specified\n" });
  assertEquals(answered("c", "d").status, 1);
  assertEquals(answered("c", "--max-input-size=lots").status, 1);
  assertEquals(answered("c", "--check-prefx=A"), {
    status: 1,
    stdout: "",
    stderr:
      "FileCheck: Unknown command line argument '--check-prefx=A'.  Try: 'FileCheck --help'\nFileCheck: Did you mean '--check-prefix=A'?\n",
  });
});

Deno.test("the input is not waited for when the check file is wrong", () => {
  let reads = 0;
  const readInput = () => (reads++, bytes("a"));
  const statuses = ["CHECK: {{(}}\n", "CHECK: a\n"].map((checks) =>
    runCommand(parsed(["c"]), readInput, { readFile: () => bytes(checks) }).status
  );
  assertEquals([statuses, reads], [[2, 0], 1]);
});

Deno.test("a check file gives the same verdict however it was saved", () => {
  const checks = "CHECK: café [[N:[0-9]]]\nCHECK-NEXT: [[N]]{{$}}\nCHECK-EMPTY:\n";
  const forms = [
    ...(["utf-8", "utf-8-bom", "utf-16le", "utf-16be"] as const).map((encoding) => encodeFile(checks, encoding)),
    encode(checks.replaceAll("\n", "\r\n")),
    encode(checks.trimEnd()),
  ];
  for (const form of forms) {
    assertEquals(
      ["café 1\r\n1\r\n\r\n", "café 1\n1\nx\n"].map((input) => run(text(form), text(encode(input))).status),
      [0, 1],
    );
  }
  assertEquals(run("CHECK: caf\xe9\n", "caf\xe9").status, 0);
  assertEquals(run("CHECK: [[X]]\n", text(encode("café")), ["-DX=café"]).status, 0);
});

Deno.test("the parser gives directives as data, with positions", () => {
  const { directives, errors } = parseCheckFile(
    "a.ll",
    bytes("; CHECK: [[X:.]] [[#N:M+1]]\nret\n;; CHECK-NEXT: [[X:.]] [[#N:M+1]]\n"),
  );
  assertEquals(errors, []);
  const { prefix, kind, source, start, end } = directives[1];
  assertEquals([prefix, kind, source.position(start), source.text.slice(start, end)], ["CHECK", "next", {
    line: 3,
    column: 16,
  }, "[[X:.]] [[#N:M+1]]"]);
  assertEquals(
    variablesOf(directives[1]).map(({ name, defines, offset }) => [name, defines, source.position(offset).column]),
    [["X", true, 18], ["N", true, 27], ["M", false, 29]],
  );
});
