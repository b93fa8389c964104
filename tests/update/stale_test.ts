// An update changes only the checks that are stale, and leaves no test weaker.

import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { align } from "../../src/update/checks/alignment.ts";
import { changes, NOTE, scriptNote, Suite, test, text, withFakeTools } from "./suite.ts";

const RUN = "; RUN: opt %S/out | FileCheck %s";
const V5 = `; ${scriptNote("update_test_checks", "--version 5")}`;
const define = (name, ...body) => [`define i32 @${name}(i32 %x) {`, ...body.map((line) => `  ${line}`), "}"];
const f = (...body) => text(...define("f", ...body));

/** A suite whose test has the checks for a function with this body. */
async function generated(note, ...body) {
  const suite = withFakeTools({ "a.t": text(note, RUN, ...define("f")), out: f(...body) });
  await suite.updated();
  return suite;
}

test("a check that still matches stays byte for byte, with its regexes, spacing and names", async () => {
  const checks = [
    "; CHECK-LABEL: @f(",
    ";   CHECK-NEXT: %[[sum:[a-z]+]]   =   add {{(nsw )?}}i32 %x, [[#N:]]",
    "; CHECK-NEXT:    [[OLD:%.*]] = mul i32 %[[sum]], 2",
    "; CHECK-NEXT: xor i32 [[OLD]], [[#N+1]]",
    "; CHECK-NEXT: ret",
  ];
  const body = (opcode) => f("%s = add nsw i32 %x, 4", `%p = ${opcode} i32 %s, 2`, "%q = xor i32 %p, 5", "ret i32 %q");
  using suite = withFakeTools({ "a.t": text(V5, RUN, ...define("f").toSpliced(1, 0, ...checks)), out: body("mul") });
  assertEquals((await suite.update()).status, "unchanged");
  assertEquals(await suite.changesFor(body("shl")), [
    `-${checks[2]}`,
    "+; CHECK-NEXT:    [[OLD:%.*]] = shl i32 %[[sum]], 2",
  ]);
});

test("a variable keeps its name when an unnamed value comes before it, even a twin of its own line", async () => {
  using suite = await generated(V5, "%1 = call i32 @g()", "%2 = add i32 %1, %x", "ret i32 %2");
  assertEquals(
    await suite.changesFor(f("%1 = call i32 @g()", "%2 = call i32 @g()", "%3 = add i32 %2, %x", "ret i32 %3")),
    [
      "+; CHECK-NEXT:    [[TMP4:%.*]] = call i32 @g()",
    ],
  );
});

test("an operand that changes rewrites its own line and no other", async () => {
  const body = (operand) => ["%1 = add i32 %x, 1", "%2 = add i32 %x, 2", `%3 = mul i32 ${operand}, 3`, "ret i32 %3"];
  using suite = await generated(V5, ...body("%1"));
  assertEquals(await suite.changesFor(f(...body("%2"))), [
    "-; CHECK-NEXT:    [[TMP3:%.*]] = mul i32 [[TMP1]], 3",
    "+; CHECK-NEXT:    [[TMP3:%.*]] = mul i32 [[TMP2]], 3",
  ]);
});

test("the next use defines a variable whose first line is gone", async () => {
  using suite = await generated(`; ${scriptNote("update_test_checks")}`, "store i32 %x, ptr @g", "ret i32 %x");
  assertEquals(await suite.changesFor(f("ret i32 %x")), [
    "-; CHECK-NEXT:    store i32 [[X:%.*]], ptr @g",
    "-; CHECK-NEXT:    ret i32 [[X]]",
    "+; CHECK-NEXT:    ret i32 [[X:%.*]]",
  ]);
});

test("in a stale block, a number that has grown is rewritten though FileCheck would take it", async () => {
  using suite = await generated(V5, "%a = add i32 %x, 1", "ret i32 1");
  assertEquals((await suite.changesFor(f("%a = sub i32 %x, 1", "ret i32 10"))).at(-1), "+; CHECK-NEXT:    ret i32 10");
});

test("functions that come, go or change places take their blocks with them", async () => {
  const functions = (...names) => names.flatMap((name) => define(name, `ret i32 ${name.charCodeAt(0)}`));
  using suite = withFakeTools({ "a.t": text(V5, RUN, ...functions("a", "b", "c")), out: text(...functions("a", "c")) });
  const before = await suite.updated();
  const added = await suite.changesFor(text(...functions("a", "b", "c")));
  assertEquals(added.map((line) => line.split(" ").at(-1)), ["@b(", "{", "98", "+;"]);
  await suite.changesFor(text(...functions("a", "c")));
  assertEquals(suite.read(), before);
  await suite.changesFor(text(...functions("c", "a")));
  assertEquals(suite.read().match(/(?<=LABEL.*@)\w/g), ["c", "a"]);
});

test("a block that RUN lines no longer share is split, and keeps its names", async () => {
  const runs = ["A", "B"].map((name) => `; RUN: opt %S/${name} | FileCheck %s --check-prefixes=CHECK,${name}`);
  const body = (opcode) => f(`%sum = ${opcode} i32 %x, 1`, "ret i32 %sum");
  using suite = withFakeTools({ "a.t": text(V5, ...runs, ...define("f")), A: body("add"), B: body("add") });
  assertMatch(
    await suite.updated(),
    /\n;; NOTE: These prefixes are unused.*line:\n; A: \{\{\.\*\}\}\n; B: \{\{\.\*\}\}\n$/,
  );
  suite.write("a.t", suite.read().replaceAll("[[SUM", "[[MINE"));
  suite.write("B", body("sub"));
  const updated = await suite.updated();
  assertMatch(updated, /; A-NEXT: +\[\[MINE:%\.\*\]\] = add[^]*;\n; B-LABEL[^]*; B-NEXT: +\[\[MINE:%\.\*\]\] = sub/);
  assertMatch(updated, /below this line:\n; CHECK: \{\{\.\*\}\}\n$/);
});

test("checks that the generator would not have written stay, and stop an update if they fail", async () => {
  using suite = await generated(V5, "%a = add i32 %x, 1", "ret i32 %a");
  suite.write("a.t", `${suite.read().replace(/.*-NEXT: +ret.*/, "; CHECK-NOT: udiv\n$&")}; CHECK: attributes #0\n`);
  const output = (...body) => `${f(...body)}attributes #0 = {}\n`;
  assertEquals((await suite.changesFor(output("%a = sub i32 %x, 1", "ret i32 %a"))).length, 2);

  suite.write("out", output("%a = sub i32 %x, 1", "%b = udiv i32 %a, 3", "ret i32 %a"));
  assertMatch(await suite.refused(), /a\.t:7: update_test_checks\.py would not have written this check/);
  suite.write("out", f("%a = sub i32 %x, 1", "ret i32 %a"));
  assertMatch(await suite.refused(), /a\.t:11: update_test_checks\.py would not have written this check/);
  assert(!/-NOT|attributes/.test(await suite.updated("a.t", { force: true })));
  assert(suite.read().startsWith(`${V5}\n`));
});

test("the checks for another tool's RUN line are hand-written", async () => {
  const other = ["; RUN: cat %S/other | FileCheck %s --check-prefix=OTHER", "; OTHER: fine"];
  using suite = withFakeTools({ "a.t": text(V5, RUN, ...other, ...define("f")), out: f("ret i32 1"), other: "fine\n" });
  assertStringIncludes(await suite.updated(), text(...other));
  suite.write("other", "changed\n");
  assertMatch(await suite.refused(), /a\.t:4: .* counts as hand-written/);
});

test("--force keeps a hand-written check for output that no generated check covers", async () => {
  const source = [RUN, "; CHECK: @g = global", ...define("f").toSpliced(1, 0, "; CHECK: ret i32 {{.}}")];
  using suite = withFakeTools({ "a.t": text(...source), out: `@g = global i32 0\n${f("ret i32 1")}` });
  const { warnings } = await suite.update("a.t", { force: true });
  assertMatch(warnings[0], /"@g = global" stays/);
  assertEquals(changes(text(...source), suite.read()).filter((line) => line[0] === "-"), ["-; CHECK: ret i32 {{.}}"]);
});

test("an update that would leave checked output unchecked is refused, and says where", async () => {
  const lines = (...lines) => lines.map((line) => `; CHECK-NEXT:    ${line}`);
  const checks = ["; CHECK-LABEL: f:", "; CHECK:         one", ...lines("two", "three")];
  const head = [`; ${NOTE} UTC_ARGS: --drop-lines t`, RUN.replace("opt", "llc")];
  const out = text("\t.type f,@function", "f:", "\tone", "\textra", "\ttwo", "\tthree");
  using suite = withFakeTools({ "a.t": text(...head, ...define("f").toSpliced(1, 0, ...checks)), out });
  assertMatch(await suite.refused(), /a\.t:6: this check covers line 5 of the output of the RUN line at line 2, "two"/);
  suite.write("a.t", `${suite.read()}; The guard holds in a file that mentions @LINE too.\n`);
  assertMatch(await suite.refused(), /a\.t:6: this check covers/);
});

test("a function keeps its checks if its code is still there under a head that the scheme does not know", async () => {
  const [first, second] = [define("f", "ret i32 1"), define("g", "ret i32 2")];
  using suite = withFakeTools({ "a.t": text(V5, RUN, ...first, ...second), out: text(...first, ...second) });
  await suite.updated();
  suite.write("out", text(...first, ...second.with(0, "function g:")));
  for (const force of [false, true]) {
    assertMatch(await suite.refused("a.t", { force }), /a\.t:13: this check covers line 5 of the output .*"ret i32 2"/);
  }
  assertEquals((await suite.changesFor(text(...first))).filter((line) => line[0] === "-").length, 4);
});

test("--force may drop a hand-written check with a warning, but not a generated one whose line is still there", async () => {
  const head = [`; ${scriptNote("update_llc_test_checks")}`, RUN.replace("opt", "llc")];
  const out = text("\t.type f,@function", "f:", "\t.cfi_startproc", "\tret", ".Lfunc_end0:", "\t.size f, 1");
  const source = (...checks) => text(...head, ...define("f").toSpliced(1, 0, "; CHECK-LABEL: f:", ...checks));
  using suite = withFakeTools({ "a.t": source("; CHECK: ret", "; CHECK-NEXT: .Lfunc_end0:"), out });
  assertMatch(await suite.refused("a.t", { force: true }), /a\.t:6: this check covers line 5 .*"\.Lfunc_end0:"/);

  suite.write("a.t", source("; CHECK-DAG: .cfi_startproc", "; CHECK: ret", "; CHECK: .size f"));
  const { status, warnings } = await suite.update("a.t", { force: true });
  assertEquals(status, "updated");
  assertMatch(warnings.join("\n"), /"\.cfi_startproc", is no longer checked, nor is one more line$/);
});

test("a file in format 1 keeps the scheme that it has, though its tool has got another", async () => {
  const checks = [
    "CHECK-NOT:  {{.}}",
    "CHECK:      {{^}}define void @f() {{[{]$}}",
    "CHECK-NEXT: {{^}}}{{$}}",
    "CHECK-NOT:  {{.}}",
  ];
  const source = [NOTE, "RUN: clang %S/out -emit-llvm | FileCheck %s", ...checks].map((line) => `// ${line}`);
  using suite = withFakeTools({ "a.t": text(...source) });
  const output = text("define void @f() {", "  ret void", "}", '!0 = !{!"Some clang version 1.2"}');
  assertEquals(await suite.changesFor(output), [
    "+// CHECK-NEXT: {{^}}  ret void{{$}}",
    '+// CHECK-NEXT: {{^}}!0 = !{!"{{.*}}"}{{$}}',
  ]);
});

test("a plugin's checks that still match stay too", async () => {
  const scheme = `{ name: "words", matches: () => true, blocks: (output) => [{ name: "all", checks:
    output.trim().split("\\n").map((line) => ({ pattern: [line[0], { regex: "[0-9]+", variable: line.slice(1) }] })) }] }`;
  using suite = new Suite(
    { "a.t": text("# RUN: cat %S/out | FileCheck %s"), out: text("a1", "b1") },
    `plugins: [{ name: "p", updateSchemes: [${scheme}] }]`,
  );
  suite.write("a.t", (await suite.updated()).replaceAll("V1", "ID").replace("b[[", "{{b|B}}[["));
  assertEquals(await suite.changesFor(text("a7", "b7", "c7")), ["+# CHECK:      c[[ID]]"]);
});

test("a long function of lines that look alike changes only where its output does", async () => {
  const chain = (opcodes) => [
    ...opcodes.map((opcode, i) => `%${i + 1} = ${opcode} i32 ${i ? `%${i}` : "%x"}, 1`),
    `ret i32 %${opcodes.length}`,
  ];
  const opcodes = Array.from({ length: 1500 }, (_, i) => i % 7 ? "add" : "mul");
  using suite = await generated(V5, ...chain(opcodes));
  const changed = await suite.changesFor(f(...chain(opcodes.toSpliced(1200, 0, "xor").toSpliced(3, 0, "xor"))));
  assertEquals(changed.length, 6, "each new line, and the line that now uses its result");
});

Deno.test("alignment does work in proportion to the length of its lists", () => {
  const a = Array.from({ length: 20_000 }, (_, i) => i % 5);
  const b = a.filter((_, i) => i % 50 !== 7);
  let calls = 0;
  const worth = (i, j) => {
    calls++;
    return Number(a[i] === b[j]);
  };
  assertEquals(align({ a: { from: 0, to: a.length }, b: { from: 0, to: b.length }, worth }).length, b.length);
  assert(calls < 1100 * a.length, `${calls}`);
});

test("one missing block is added, but a RUN line that checks only chosen functions gets none for the others", async () => {
  const runs = ["A", "B"].map((name) => `; RUN: opt %S/out | FileCheck %s --check-prefix=${name}`);
  const source = ["a", "b", "c"].flatMap((name) => define(name, "ret i32 0"));
  using suite = withFakeTools({ "a.t": text(V5, ...runs, ...source), out: text(...source) });
  const whole = await suite.updated();
  const without = (file, name) => file.replace(new RegExp(`; B-LABEL.*@${name}\\(\n(; B-.*\n)*;\n`), "");
  suite.write("a.t", without(whole, "b"));
  assertEquals(await suite.updated(), whole);
  suite.write("a.t", without(without(whole, "b"), "c"));
  assertEquals((await suite.update()).status, "unchanged");
});
