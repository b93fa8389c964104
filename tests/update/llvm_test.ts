// The llvm-ir and asm schemes. Most tests give them saved output through a command named after the tool.

import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { dirname } from "@std/path";
import { LLVM_FILECHECK } from "../filecheck/oracle.ts";
import { NOTE, Suite, test, text, withFakeTools } from "./suite.ts";

const RUN = "; RUN: opt %S/out | FileCheck %s";

const define = (name, ...body) => [`define i32 @${name}(i32 %x) {`, ...body, "}"];
const labels = (updated) =>
  [...updated.matchAll(/(\w+)-LABEL:.*@(\w+)/g)].map(([, prefix, name]) => `${prefix} ${name}`);

test("a function gets a labelled block in which names are variables", async () => {
  const body = [
    "entry:",
    "  %run = alloca %T, align 8",
    "  br label %0",
    "",
    "0:      ; preds = %entry",
    "  ret i32 7, !dbg !12",
  ];
  const out = text("%T = type {}", ...define("f", ...body));
  using suite = withFakeTools({ "a.t": text(RUN, ...define("f", "  ; mine", "  ret i32 %x")), out });
  assertEquals((await suite.updated()).split("\n").slice(2, -1), [
    "define i32 @f(i32 %x) {",
    "; CHECK-LABEL: define i32 @f(",
    "; CHECK-SAME: i32 [[X:%.*]]) {",
    "; CHECK-NEXT:  [[ENTRY:.*]]:",
    "; CHECK-NEXT:    [[RUN_1:%.*]] = alloca %T, align 8",
    "; CHECK-NEXT:    br label %[[BB0:.*]]",
    "; CHECK:       [[BB0]]:",
    "; CHECK-NEXT:    ret i32 7, !dbg !{{[0-9]+}}",
    "; CHECK-NEXT:  }",
    "  ; mine",
    "  ret i32 %x",
    "}",
  ]);
  suite.write("out", out.replace(/entry|run|%x/g, "$&.renamed").replaceAll("0", "5"));
  assertEquals(await suite.run(), "PASS");
  suite.write("out", out.replace("label %0", "label %entry"));
  assertEquals(await suite.run(), "FAIL");
});

test("a number at the end of a line cannot grow unnoticed", async () => {
  using suite = withFakeTools({ "a.t": text(RUN, ...define("f")), out: text(...define("f", "  ret i32 7")) });
  await suite.updated();
  suite.write("out", text(...define("f", "  ret i32 70")));
  assertEquals(await suite.run(), "FAIL");
});

test("RUN lines share each function that is the same for them, whatever its values are called", async () => {
  const runs = ["A", "B"].map((name) => `; RUN: opt %S/${name} | FileCheck %s --check-prefixes=CHECK,${name}`);
  const same = (name) => define("same", `  %${name} = add i32 %x, %x`, `  ret i32 %${name}`);
  using suite = withFakeTools({
    "a.t": text(...runs, ...define("same"), ...define("differs"), ...define("gone")),
    A: text(...same("a"), ...define("differs", "  ret i32 1"), ...define("gone", "  unreachable")),
    B: text(...same("b"), ...define("differs", "  ret i32 2")),
  });
  assertEquals(labels(await suite.updated()), ["CHECK same", "A differs", "B differs", "A gone"]);
  suite.write("a.t", suite.read().replace("CHECK,B", "CHECK"));
  assertMatch(await suite.refused(), /conflict: differs differs between them/);
});

test("blocks follow the output's order, and added functions are checked on request", async () => {
  const functions = (...names) => names.flatMap((name) => define(name, "  unreachable"));
  using suite = withFakeTools({
    "a.t": text(RUN, ...functions("a", "b", "c")),
    out: text(...functions("b", "c", "a", "new")),
  });
  assertEquals(labels(await suite.updated()), ["CHECK b", "CHECK c", "CHECK a"]);
  assertEquals(labels(await suite.updated("a.t", { args: "--include-generated-funcs" })).at(-1), "CHECK new");
});

test("options further down apply from there on, and fences hold", async () => {
  const [a, b, c] = ["a", "b", "c"].map((name) => define(name, "  ret i32 %x"));
  const fenced = ["; UTC_ARGS: --disable", "; CHECK: @b(", ...b, "; UTC_ARGS: --enable --no-function-signature"];
  using suite = withFakeTools({ "a.t": text(RUN, ...a, ...fenced, ...c), out: text(...a, ...b, ...c) });
  const updated = await suite.updated();
  assertStringIncludes(updated, "LABEL: define i32 @a(\n");
  assertStringIncludes(
    updated,
    text(...fenced, c[0], "; CHECK-LABEL: define {{[^@]+}}@c(", "; CHECK-NEXT:    ret i32 [[X:%.*]]"),
  );
});

test("a function whose own checks are fenced gets no block", async () => {
  const fence = (check) => ["; UTC_ARGS: --disable", check, "; UTC_ARGS: --enable"];
  const [a, b, c] = ["a", "b", "c"].map((name) => define(name, `  ret i32 %${name}`));
  const source = [...a.toSpliced(1, 0, ...fence("; CHECK: ret i32 %a")), ...fence("; CHECK-LABEL: @b("), ...b, ...c];
  using suite = withFakeTools({ "a.t": text(RUN, ...source), out: text(...a, ...b, ...c) });
  assertEquals(labels(await suite.updated()), ["CHECK b", "CHECK c"]);
});

test("generated blocks that stand below the code stay there", async () => {
  const source = [`; ${NOTE}`, RUN, ...define("a"), ...define("b")];
  const checks = ["; CHECK-LABEL: define i32 @a(", "; about b", "; CHECK-LABEL: define i32 @b("];
  const out = text(...define("a", "  unreachable"), ...define("b", "  unreachable"));
  using suite = withFakeTools({ "a.t": text(...source, ...checks), out });
  const updated = await suite.updated();
  assertStringIncludes(updated, text(...source, checks[0]));
  assertStringIncludes(updated, text("; CHECK-NEXT:  }", checks[1], checks[2]));
});

test("the tool is found behind a file and a filter, and output without functions is plain", async () => {
  const runs = ["; RUN: opt %S/out > %t", "; RUN: sed s/1/2/ %t | FileCheck %s"];
  using suite = withFakeTools({ "a.t": text(...runs, ...define("f")), out: text(...define("f", "  ret i32 1")) });
  assertEquals(labels(await suite.updated()), ["CHECK f"]);
  suite.write("out", "remark: nothing\n");
  assertStringIncludes(await suite.updated(), "{{^}}remark: nothing{{$}}");
  assertMatch(await suite.refused("a.t", { args: "--scheme=llvm-ir" }), /llvm-ir scheme finds nothing/);
});

test("a function's checks go into the split-file part that the tool read", async () => {
  const runs = ["a", "b"].map((name) => `# RUN: opt %t/${name}.ll | FileCheck %s --check-prefix=${name.toUpperCase()}`);
  const parts = ["#--- a.ll", ...define("f", "  ret i32 1"), "#--- b.ll", ...define("f", "  ret i32 2")];
  using suite = withFakeTools({ "a.t": text("# RUN: split-file %s %t", ...runs, ...parts) });
  assertMatch(await suite.updated(), /#--- a\.ll\ndefine.*\n; A-LABEL[^#]*#--- b\.ll\ndefine.*\n; B-LABEL/);
});

test("asm finds functions with or without LLVM's comments, and keeps labels apart", async () => {
  const routine = (
    name,
    line,
  ) => [`\t.type\t${name},@function`, `${name}:`, "\t.cfi_startproc", line, "\tret", "\t.cfi_endproc"];
  const out = text(...routine("my_f", "\tmovl\t$1,    %eax"), ...routine("f", "\tnop"), "data:", "\t.long 1");
  using suite = withFakeTools({ "a.t": text(RUN.replace("opt", "llc"), ...define("my_f"), ...define("f")), out });
  assertEquals((await suite.updated()).split("\n").filter((line) => line.startsWith("; CHECK")), [
    ...["; CHECK-LABEL: my_f:", "; CHECK:         movl $1, %eax", "; CHECK-NEXT:    ret"],
    ...["; CHECK-LABEL: {{^}}f:", "; CHECK:         nop", "; CHECK-NEXT:    ret"],
  ]);
});

const SOURCE = text(
  '@text = constant [9 x i8] c"[[a]]{{b}"',
  "define double @f(double %a, i1 %c) {",
  "  %scaled = fmul double %a, 3.25",
  "  br i1 %c, label %yes, label %no",
  "yes:",
  "  ret double %scaled",
  "no:",
  "  ret double %a",
  "}",
  ...define("twice", "  %sum = add i32 %x, %x", "  ret i32 %sum"),
);

test("real opt and llc output passes under LLVM's own FileCheck", async () => {
  const targets = ["x86_64-linux", "x86_64-windows-msvc", "arm64-apple-ios", "mips-linux", "wasm32", "nvptx64"];
  const commands = [
    ["opt -S -O2 %s", ""],
    ["opt -S %s", "--match-full-lines --strict-whitespace"],
    ...targets.map((target) => [`llc -mtriple=${target} < %s`, ""]),
  ];
  const runs = commands.map(([command, flags], i) =>
    `; RUN: ${command} | ${LLVM_FILECHECK} %s --check-prefix=R${i} ${flags}`
  );
  using suite = new Suite({ "a.t": text(...runs) + SOURCE }, `path: ["${dirname(LLVM_FILECHECK)}"]`);
  const updated = await suite.updated("a.t", { args: "--check-globals" });
  for (const i of commands.keys()) assertEquals(updated.split(`R${i}-LABEL:`).length, 3, `R${i}`);
  suite.write("a.t", updated.replace("%sum = add", "%sum = mul"));
  assertEquals(await suite.run(), "FAIL");
}, !LLVM_FILECHECK);

test("clang's IR gets its checks above each C++ function, and its own -verify is updated", async () => {
  const runs = [
    "// RUN: clang -xc++ -g -S -emit-llvm -o - %s | FileCheck %s",
    "// RUN: clang -cc1 -xc++ -Wall -verify %s",
  ];
  const source = text(...runs, "int one() {", "  int spare;", "  return 1;", "}", "int two() { return 2; }");
  using suite = new Suite({ "a.t": source }, `path: ["${dirname(LLVM_FILECHECK)}"]`);
  const updated = await suite.updated("a.t", { args: "--check-globals" });
  assertMatch(updated, /LABEL.*@_Z3onev[^]*\nint one[^]*LABEL.*@_Z3twov[^]*\nint two/);
  assertStringIncludes(updated, "  int spare; // expected-warning {{unused variable 'spare'}}\n");
  assert(!updated.includes(suite.dir));
}, !LLVM_FILECHECK);

test("an expectation goes above a line at whose end clang would see no comment", async () => {
  const lines = ["#warning it's soon", "char c = 'ab;", "long n = 1'000; int m = missing;"];
  const source = text("// RUN: clang -cc1 -xc++ -std=c++23 -verify %s", lines[0], lines[2], lines[1]);
  using suite = new Suite({ "a.t": source }, `path: ["${dirname(LLVM_FILECHECK)}"]`);
  const updated = await suite.updated();
  assertStringIncludes(updated, text("// expected-warning@+1 {{it's soon}}", lines[0]));
  assertStringIncludes(updated, `\n${lines[1]}\n`);
  assertStringIncludes(updated, `${lines[2]} // expected-error {{`);
}, !LLVM_FILECHECK);

test("assembly is followed to a function's real end in each object format", async () => {
  const source = text(
    "define void @first(i1 %c) nounwind {",
    "  br i1 %c, label %a, label %b",
    "a:",
    '  call void asm sideeffect "mark: nop", ""()',
    "  call void @left()",
    "  ret void",
    "b:",
    "  call void @right()",
    "  ret void",
    "}",
    "define internal void @second() personality ptr @__CxxFrameHandler3 {",
    "  invoke void @left() to label %ok unwind label %clean",
    "clean:",
    "  %p = cleanuppad within none []",
    '  call void @tidy() [ "funclet"(token %p) ]',
    "  cleanupret from %p unwind to caller",
    "ok:",
    "  ret void",
    "}",
    ...["left", "right", "tidy"].map((name) => `declare void @${name}()`),
    "declare i32 @__CxxFrameHandler3(...)",
  );
  const withoutFunclets = source.replace(/ personality[^]*?\nok:/, " nounwind {\n  call void @tidy()");
  const targets = [
    ["x86_64-windows-msvc", source],
    ["x86_64-linux -basic-block-sections=all", withoutFunclets],
    ["arm64-apple-ios", withoutFunclets],
  ];
  for (const [target, code] of targets) {
    const runs = ["true", "false"].map((verbose, i) =>
      `; RUN: llc -mtriple=${target} -asm-verbose=${verbose} < %s | FileCheck %s --check-prefix=R${i}`
    );
    using suite = new Suite({ "a.t": text(...runs) + code }, `path: ["${dirname(LLVM_FILECHECK)}"]`);
    const [first, second] = (await suite.updated()).split("define ").slice(1);
    for (const prefix of ["R0", "R1"]) {
      assertMatch(
        first,
        new RegExp(`${prefix}-NEXT:.*left[^]*${prefix}-NEXT:.*right|${prefix}-NEXT:.*right[^]*${prefix}-NEXT:.*left`),
        target,
      );
      assertMatch(second, new RegExp(`${prefix}-LABEL:.*second[^]*${prefix}(-NEXT)?:.*tidy`), target);
    }
  }
}, !LLVM_FILECHECK);
