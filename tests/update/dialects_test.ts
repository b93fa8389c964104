// New lines look as the script that wrote the file would write them, and clang's IR, MIR and MLIR need no option.

import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { scriptNote, test, text, withFakeTools } from "./suite.ts";

/** The lines that an update adds to a file of a script's which has no checks yet, or only those in `source`. */
async function written(script, options, tool, source, output) {
  const before = [`; ${scriptNote(script, options)}`, `; RUN: ${tool} %S/out | FileCheck %s`, ...source];
  using suite = withFakeTools({ "a.t": text(...before), out: text(...output) });
  const lines = (await suite.updated()).split("\n").slice(0, -1);
  assertEquals(lines[0], before[0]);
  return lines.filter((line) => !before.includes(line));
}

const LOOP = [
  "define i8 @f(ptr %p.0) #0 {",
  "entry:",
  "  br label %0",
  "",
  "0:      ; preds = %entry",
  "  %1 = load i8, ptr %p.0, !tbaa !0",
  "  ret i8 %1",
  "}",
  "attributes #0 = { nounwind }",
  "!0 = !{!1, !1, i64 0}",
  '!1 = !{!"omnipotent char"}',
  '!2 = !{!"unused"}',
];
const ir = (options) => written("update_test_checks", options, "opt", ["define i8 @f(ptr %p) {", "}"], LOOP);
const SIGNATURE = "ptr [[P_0:%.*]]) #[[ATTR0:[0-9]+]] {";

test("IR at version 1 has a bare label, and basic blocks by name", async () => {
  assertEquals(await ir(""), [
    "; CHECK-LABEL: @f(",
    "; CHECK-NEXT:  entry:",
    "; CHECK-NEXT:    br label [[TMP0:%.*]]",
    "; CHECK:       0:",
    "; CHECK-NEXT:    [[TMP1:%.*]] = load i8, ptr [[P_0:%.*]], !tbaa [[TBAA0:![0-9]+]]",
    "; CHECK-NEXT:    ret i8 [[TMP1]]",
    ";",
  ]);
});

test("the label of a signature differs at versions 1, 2 and 3", async () => {
  const heads = {
    "--function-signature": ["; CHECK-LABEL: define {{[^@]+}}@f", `; CHECK-SAME: (${SIGNATURE}`],
    "--version 2": ["; CHECK-LABEL: define i8 @f", `; CHECK-SAME: (${SIGNATURE}`],
    "--version 3": ["; CHECK-LABEL: define i8 @f(", `; CHECK-SAME: ${SIGNATURE}`],
  };
  for (const [options, head] of Object.entries(heads)) {
    const lines = await ir(options);
    assertEquals([...lines.slice(0, 2), lines.at(-1)], [...head, ";"]);
  }
});

test("version 4 checks the metadata in use, 5 makes blocks variables, and 6 names TBAA by its type", async () => {
  assertEquals((await ir("--version 4")).slice(-5), [
    ";",
    ";.",
    "; CHECK: [[TBAA0]] = !{[[META1:![0-9]+]], [[META1]], i64 0}",
    '; CHECK: [[META1]] = !{!"omnipotent char"}',
    ";.",
  ]);
  assertEquals((await ir("--version 5")).slice(2, 5), [
    "; CHECK-NEXT:  [[ENTRY:.*:]]",
    "; CHECK-NEXT:    br label %[[BB0:.*]]",
    "; CHECK:       [[BB0]]:",
  ]);
  assertStringIncludes((await ir("--version 6"))[5], "!tbaa [[CHAR_TBAA0:![0-9]+]]");
});

test("--check-globals puts globals above the functions, and attributes and all metadata below", async () => {
  const output = ["@0 = global i8 0", ...LOOP.slice(0, -1), '!2 = !{!"Some clang version 1.2 (abc)"}'];
  const lines = await written(
    "update_test_checks",
    "--check-globals all --version 5",
    "opt",
    ["define i8 @f() {", "}"],
    output,
  );
  assertEquals(lines.slice(0, 3), [";.", "; CHECK: @[[GLOB0:[0-9]+]] = global i8 0", ";."]);
  assertEquals(lines.slice(-7, -4), [";.", "; CHECK: attributes #[[ATTR0]] = { nounwind }", ";."]);
  assertEquals(lines.at(-2), '; CHECK: [[META2:![0-9]+]] = !{!"{{.*}}clang version {{.*}}"}');
});

test("metadata keeps its variables when it is renumbered, and its checks when it changes", async () => {
  const source = [
    `; ${scriptNote("update_test_checks", "--version 5")}`,
    "; RUN: opt %S/out | FileCheck %s",
    "define i8 @f() {",
    "}",
  ];
  const module = (body, ...nodes) => text("define i8 @f() {", ...body, "  ret i8 0", "}", ...nodes);
  const load = (n) => `  %v = load i8, ptr @g, !range !${n}`;
  using suite = withFakeTools({ "a.t": text(...source), out: module([load(0)], "!0 = !{i8 0, i8 2}") });
  await suite.updated();
  const body = ["  %w = load i8, ptr @h, !range !0", load(1)];
  assertEquals(await suite.changesFor(module(body, "!0 = !{i8 5, i8 6}", "!1 = !{i8 0, i8 2}")), [
    "+; CHECK-NEXT:    [[W:%.*]] = load i8, ptr @h, !range [[RNG2:![0-9]+]]",
    "+; CHECK: [[RNG2]] = !{i8 5, i8 6}",
  ]);
  assertEquals(await suite.changesFor(module(body, "!0 = !{i8 5, i8 6}", "!1 = !{i8 0, i8 3}")), [
    "-; CHECK: [[RNG0]] = !{i8 0, i8 2}",
    "+; CHECK: [[RNG0]] = !{i8 0, i8 3}",
  ]);
});

test("a label at version 1 is made longer where it would match a call", async () => {
  const output = ["define void @a() {", "  call void @b()", "  ret void", "}", "define void @b() {", "  ret void", "}"];
  const lines = await written("update_test_checks", "", "opt", output, output);
  assertEquals(lines.filter((line) => line.includes("LABEL")), [
    "; CHECK-LABEL: @a(",
    "; CHECK-LABEL: define {{[^@]+}}@b(",
  ]);
});

const routine = (
  ...body
) => ["\t.type\tf,@function", "f:   # @f", "\t.cfi_startproc", "# %bb.0:", ...body, ".Lfunc_end0:"];
const X86 = routine(
  "\tmovl\t8(%esp), %eax",
  "\tmovq\t%rax, -16(%rbp)      # 8-byte Spill",
  "\tpshufd\t$27, %xmm0, %xmm0      # xmm0 = xmm0[3,2,1,0]",
  "\tpand\t.LCPI0_0(%rip), %xmm0",
  "\tretq",
);

test("x86 is scrubbed, in the way of the release that the file's other lines show", async () => {
  assertEquals(await written("update_llc_test_checks", "", "llc", ["define void @f() {", "}"], X86), [
    "; CHECK-LABEL: f:",
    "; CHECK:       # %bb.0:",
    "; CHECK-NEXT:    movl {{[0-9]+}}(%esp), %eax",
    "; CHECK-NEXT:    movq %rax, {{[-0-9]+}}(%r{{[sb]}}p) # 8-byte Spill",
    "; CHECK-NEXT:    pshufd {{.*#+}} xmm0 = xmm0[3,2,1,0]",
    "; CHECK-NEXT:    pand {{\\.?LCPI[0-9]+_[0-9]+}}(%rip), %xmm0",
    "; CHECK-NEXT:    retq",
  ]);
  const early = [
    "define void @f() {",
    "; CHECK-LABEL: f:",
    "; CHECK:       # %bb.0:",
    "; CHECK-NEXT:    por {{.*}}(%rip), %xmm0",
    "}",
  ];
  const lines = await written("update_llc_test_checks", "--no_x86_scrub_sp", "llc", early, X86);
  assertEquals([lines[0], lines[3]], [
    "; CHECK-NEXT:    movl 8(%esp), %eax",
    "; CHECK-NEXT:    pand {{.*}}(%rip), %xmm0",
  ]);
});

test("32-bit and 64-bit x86 share a block that differs only in its return", async () => {
  const runs = ["l", "q"].map((size) => `; RUN: llc %S/${size} | FileCheck %s`);
  const files = Object.fromEntries(["l", "q"].map((size) => [size, text(...routine("\tincl\t%eax", `\tret${size}`))]));
  using suite = withFakeTools({
    "a.t": text(`; ${scriptNote("update_llc_test_checks")}`, ...runs, "define void @f() {", "}"),
    ...files,
  });
  const updated = await suite.updated();
  assertStringIncludes(updated, "; CHECK-NEXT:    ret{{[l|q]}}\n}");
  suite.write("a.t", updated.replace("ret{{[l|q]}}", "stale"));
  assertEquals(await suite.updated(), updated);
});

test("options from the command line join a script's NOTE line in its own words, or need --force", async () => {
  const note = `; ${scriptNote("update_llc_test_checks")}`;
  using suite = withFakeTools({
    "a.t": text(note, "; RUN: llc %S/out | FileCheck %s", "define void @f() {", "}"),
    out: text(...X86),
  });
  await suite.updated();
  const filtered = (await suite.updated("a.t", { args: "--keep-lines movl" })).split("\n");
  assertEquals([filtered[0], ...filtered.slice(3, -2)], [
    `${note} UTC_ARGS: --filter movl`,
    "; CHECK-LABEL: f:",
    "; CHECK:    movl {{[0-9]+}}(%esp), %eax",
  ]);
  assertMatch(await suite.refused("a.t", { args: "--scheme plain" }), /a\.t:1: .* has no --scheme/);
});

test("a version that dlit does not know is not guessed at", async () => {
  const source = [
    `; ${scriptNote("update_test_checks", "--version 99")}`,
    "; RUN: opt %S/out | FileCheck %s",
    "; CHECK: old",
  ];
  using suite = withFakeTools({ "a.t": text(...source), out: text(...LOOP) });
  assertMatch(await suite.refused(), /from version 99 of update_test_checks\.py, and they fail/);
});

const machine = (
  ...body
) => ["---", "name:            f", "frameInfo:", "  stackSize: 0", "body:             |", ...body, "..."];
const ONE_BLOCK = machine(
  "  bb.0:",
  "    liveins: $w0",
  "  ",
  "    %0:_(s32) = G_CONSTANT i32 1",
  "    %1:gpr = MOVi32 %0",
  "    RET %1",
);

test("MIR gets its checks inside each body", async () => {
  const source = machine("  bb.0:", "    liveins: $w0", "", "    RET");
  assertEquals(await written("update_mir_test_checks", "", "llc", source, ONE_BLOCK), [
    "    ; CHECK-LABEL: name: f",
    "    ; CHECK: liveins: $w0",
    "    ; CHECK-NEXT: {{  $}}",
    "    ; CHECK-NEXT: [[C:%[0-9]+]]:_(s32) = G_CONSTANT i32 1",
    "    ; CHECK-NEXT: [[MOVi32_:%[0-9]+]]:gpr = MOVi32 [[C]]",
    "    ; CHECK-NEXT: RET [[MOVi32_]]",
  ]);
  const blocks = machine("  bb.0:", "    B %bb.1", "  ", "  bb.1:", "    RET");
  using suite = withFakeTools({ "a.t": text("# RUN: llc %S/out | FileCheck %s", ...blocks), out: text(...blocks) });
  assertMatch(
    await suite.updated(),
    /body: +\|\n {2}; CHECK-LABEL: name: f\{\{\$\}\}\n {2}; CHECK: bb\.0:\n[^]*RET\n {2}bb\.0:/,
  );
});

const REGIONS = [
  "func.func @f(%arg0: i1, %arg1: i1, %arg2: i1) {",
  "  scf.if %arg0 {",
  "    %0 = arith.xori %arg0, %arg1 : i1",
  "  } else {",
  "    %0 = arith.andi %arg0, %arg1 : i1",
  "  }",
  "  return",
  "}",
];

test("MLIR gets a block above each function, in which each region has its own values", async () => {
  using suite = withFakeTools({
    "a.t": text("// RUN: mlir-opt %S/out | FileCheck %s", ...REGIONS),
    out: text(...REGIONS),
  });
  assertMatch(
    await suite.updated(),
    /LABEL: func\.func @f\(\n[^]*%\[\[V0:.* = arith\.xori[^]*%\[\[V0_1:.* = arith\.andi[^]*\nfunc\.func/,
  );
  suite.write("out", text(...REGIONS).replaceAll("%0", "%7"));
  assertEquals(await suite.run(), "PASS");
  suite.write("out", text(...REGIONS).replace("xori %arg0", "xori %arg1"));
  assertEquals(await suite.run(), "FAIL");
  assertEquals((await written("generate-test-checks", "", "mlir-opt", REGIONS, REGIONS)).slice(1, 6), [
    "; CHECK-SAME:      %[[ARG0:[^:]*]]: i1,",
    "; CHECK-SAME:      %[[ARG1:.*]]: i1,",
    "; CHECK-SAME:      %[[ARG2:.*]]: i1) {",
    "; CHECK:         scf.if %[[ARG0]] {",
    "; CHECK:           %[[XORI_0:.*]] = arith.xori %[[ARG0]], %[[ARG1]] : i1",
  ]);
});

test("clang's IR gets a block above each source function, and not the compiler's version", async () => {
  const source = [
    "struct Box {",
    "  Box();",
    "};",
    "Box::Box() {}",
    "// About get.",
    "template <> int",
    "get<int>(Box b) {",
    "}",
  ];
  const symbols = ["_ZN3BoxC2Ev", "_Z3getIiEi3Box"];
  const out = text(
    ...symbols.flatMap((name) => [`define void @${name}() {`, "  ret void", "}"]),
    '!0 = !{!"clang version 1"}',
  );
  using suite = withFakeTools({ "a.t": text("// RUN: clang %S/out -emit-llvm | FileCheck %s", ...source), out });
  const updated = await suite.updated();
  assertMatch(
    updated,
    /\};\n\/\/ CHECK-LABEL.*BoxC2[^]*\nBox::Box\(\) \{\}\n\/\/ About get.\n\/\/ CHECK-LABEL.*get[^]*\ntemplate/,
  );
  assert(!updated.includes("clang version"));
});

test("the report of an analysis is checked by function", async () => {
  const output = ["Printing analysis 'Cost Model Analysis' for function 'f':", "Cost Model: 1 for:   ret void"];
  assertEquals(await written("update_analyze_test_checks", "", "opt", ["define void @f() {", "}"], output), [
    "; CHECK-LABEL: 'f'",
    "; CHECK-NEXT:  Cost Model: 1 for: ret void",
    ";",
  ]);
});

test("PowerPC is checked from its first basic block, without loop comments or the traceback table", async () => {
  const body = [
    ".LBB0_1:   # =>This Inner Loop Header: Depth=1",
    "# %bb.2:   # %body",
    "      #   in Loop: Header=BB0_1",
    "\tblr",
    "\t.long\t0",
    "\t.quad\t0",
  ];
  const output = routine(...body).toSpliced(3, 0, "\taddis 2, 12, .TOC.");
  assertEquals((await written("update_llc_test_checks", "", "llc", ["define void @f() {", "}"], output)).slice(1), [
    "; CHECK:       # %bb.0:",
    "; CHECK-NEXT:  .LBB0_1:",
    "; CHECK-NEXT:  # %bb.2: # %body",
    "; CHECK-NEXT:    #",
    "; CHECK-NEXT:    blr",
  ]);
});

test("the further lines of an instruction keep their indent, unless the file's other lines have lost theirs", async () => {
  const output = ["define void @f() {", "  landingpad token", "          cleanup", "}"];
  const source = ["define void @f() {", "}"];
  const early = ["define void @g() {", "; CHECK-LABEL: @g(", "; CHECK-NEXT:    call void @h(i8* null)", "}"];
  const g = ["define void @g() {", "  call void @h(i8* null)", "}"];
  assertEquals((await written("update_test_checks", "", "opt", source, output))[2], "; CHECK-NEXT:            cleanup");
  const flat = await written("update_test_checks", "", "opt", [...source, ...early], [...output, ...g]);
  assertEquals(flat[2], "; CHECK-NEXT:    cleanup");
});

test("a function for AIX ends before its traceback table", async () => {
  const output = ["\t.globl f[DS] # -- Begin function f", ".f:", "# %bb.0:", "\tblr", "L..f0:", "\t.vbyte 4, 0"];
  assertEquals(await written("update_llc_test_checks", "", "llc", ["define void @f() {", "}"], output), [
    "; CHECK-LABEL: f:",
    "; CHECK:       # %bb.0:",
    "; CHECK-NEXT:    blr",
  ]);
});

test("an analysis has no check for an empty line if the file's other checks pass over theirs", async () => {
  const checks = ["; CHECK-LABEL: 'f'", "; CHECK-NEXT:  one", "; CHECK:       two"];
  const output = ["Printing analysis 'A' for function 'f':", "one", "", "three"];
  assertEquals(await written("update_analyze_test_checks", "", "opt", ["define void @f() {", ...checks, "}"], output), [
    "; CHECK:       three",
  ]);
});

test("an alias in an MLIR signature starts no check of its own", async () => {
  const output = ["#map = affine_map<() -> ()>", "func.func @f(%arg0: memref<f32, #map>) {", "}"];
  const lines = await written("generate-test-checks", "", "mlir-opt", ["func.func @f(%a: f32) {"], output);
  assertMatch(lines[2], /SAME: +%\[\[ARG0:\.\*\]\]: memref<f32, #\[\[\$ATTR_0\]\]>\) \{$/);
});

test("a block goes below the call of a macro that defines another function", async () => {
  const source = ["// RUN: clang %S/out -emit-llvm | FileCheck %s", "#define D(n) void n() {}", "D(g)", "void f() {}"];
  using suite = withFakeTools({ "a.t": text(...source), out: text("define void @f() {", "}") });
  assertStringIncludes(await suite.updated(), "D(g)\n// CHECK-LABEL: define void @f() {\n");
});

test("the checks take in PowerPC's local entry, and the end label of x86 on Mach-O", async () => {
  const asm = (...output) => written("update_llc_test_checks", "", "llc", ["define void @f() {", "}"], output);
  assertEquals((await asm("\t.type f,@function", "f:", "\t.localentry\tf, 1", "# %bb.0:", "\tblr")).slice(1, 3), [
    "; CHECK:         .localentry f, 1",
    "; CHECK-NEXT:  # %bb.0:",
  ]);
  const machO = await asm("_f:", "\t.cfi_startproc", "## %bb.0:", "\tretq", "Lfunc_end0:", "\t.cfi_endproc");
  assertEquals(machO.at(-1), "; CHECK-NEXT:  Lfunc_end0:");
});

test("a script's checks follow the define line, though the signature goes on below it", async () => {
  const source = [
    `; ${scriptNote("update_test_checks")}`,
    "; RUN: opt %S/out | FileCheck %s",
    "define void @f(",
    ") {",
  ];
  using suite = withFakeTools({ "a.t": text(...source, "}"), out: text("define void @f() {", "  ret void", "}") });
  assertStringIncludes(
    await suite.updated(),
    "define void @f(\n; CHECK-LABEL: @f(\n; CHECK-NEXT:    ret void\n;\n) {\n",
  );
});

test("a function gets its block whatever the target makes of its name", async () => {
  const symbols = { "g.cold": "g.cold", "0": "__unnamed_1", "std": "_std@4", "fast": "@fast@8" };
  for (const [name, symbol] of Object.entries(symbols)) {
    const source = ["f", name].flatMap((one) => [`define void @${one}() {`, "}"]);
    const output = ["f", symbol].flatMap((
      one,
    ) => [`\t.type ${one},@function`, `${one}:`, "\tret", `\t.size ${one}, 1`]);
    const lines = await written("update_llc_test_checks", "", "llc", source, output);
    assertEquals(lines.filter((line) => line.includes("LABEL")), ["; CHECK-LABEL: f:", `; CHECK-LABEL: ${symbol}:`]);
  }
});

test("an MLIR argument stands under its label's parenthesis if the file's other arguments do", async () => {
  const checks = ["; CHECK-LABEL: func.func @f(", "; CHECK-SAME:               %[[VAL_0:.*]]: i1) {", "; CHECK: }"];
  const output = ["func.func @f(%arg0: i8) {", "}"];
  assertEquals(await written("generate-test-checks", "", "mlir-opt", [...checks, ...output], output), [
    "; CHECK-SAME:               %[[VAL_0:.*]]: i8) {",
  ]);
});
