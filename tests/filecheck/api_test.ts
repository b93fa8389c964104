import { assertEquals, AssertionError, assertRejects, assertStringIncludes } from "@std/assert";
import { assertFileCheck, fileCheck } from "dlit";

Deno.test("a pass gives the variables", async () => {
  const result = await fileCheck("A: r[[#N:]] = [[OP:[^ ]+]] [[S]] [[#K-1]]", "r7 = é x -3\n", {
    prefixes: ["A"],
    variables: { S: "x", K: -2 },
  });
  assertEquals(result, {
    ok: true,
    status: 0,
    failures: [],
    variables: { S: "x", OP: "é", K: -2n, N: 7n },
    report: "",
  });
});

Deno.test("a failure is data", async () => {
  const checks = "CHECK-LABEL: f:\nCHECK: [[R:r.]]\nCHECK-NEXT: use [[R]]\nCHECK-LABEL: g:\nCHECK-NOT: bad\n";
  const { ok, status, failures, report } = await fileCheck(checks, "f:\nr1\nuse r2\ng:\n bad\n", { checkFile: "t.ll" });
  assertEquals([ok, status], [false, 1]);
  assertEquals(failures, [{
    kind: "missing",
    message: "CHECK-NEXT: expected string not found in input",
    directive: "CHECK-NEXT",
    check: { file: "t.ll", line: 3, column: 13 },
    input: { file: "<input>", line: 2, column: 3 },
    variables: { R: "r1" },
    hints: [{ message: "it must match this line", input: { file: "<input>", line: 3, column: 6 } }],
  }, {
    kind: "excluded",
    message: "CHECK-NOT: excluded string found in input",
    directive: "CHECK-NOT",
    check: { file: "t.ll", line: 5, column: 12 },
    input: { file: "<input>", line: 5, column: 2 },
    variables: {},
    hints: [],
  }]);
  assertStringIncludes(report, "Input was:");
});

Deno.test("a mistake in the checks is data too, but a bad flag rejects", async () => {
  const { status, failures: [{ kind, check }] } = await fileCheck("CHECK: {{(}}", "a");
  assertEquals([status, kind, check], [2, "invalid", { file: "<checks>", line: 1, column: 10 }]);
  assertEquals((await fileCheck("nothing", "a")).failures[0].message, "no check strings found with prefix 'CHECK:'");
  await assertRejects(
    () => fileCheck("CHECK: a", "a", { flags: ["--nope"] }),
    TypeError,
    "Unknown command line argument",
  );
});

Deno.test("includes are read from beside the check file", async () => {
  const folder = await Deno.makeTempDir();
  try {
    await Deno.writeTextFile(`${folder}/common`, "CHECK: B\n");
    const options = { extensions: true, ignoreCase: true, checkFile: `${folder}/main` };
    assertEquals((await fileCheck("CHECK-INCLUDE: common", new Uint8Array([98]), options)).ok, true);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
});

Deno.test("assertFileCheck rejects with the report", async () => {
  await assertFileCheck("CHECK: a", "a");
  await assertRejects(
    () => assertFileCheck("CHECK: b", "a"),
    AssertionError,
    "<checks>:1:8: error: CHECK: expected string not found",
  );
});
