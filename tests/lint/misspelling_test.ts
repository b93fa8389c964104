import { cases, expectFindings } from "./harness.ts";

const CHECKED = "// RUN: tool %s | FileCheck %s --check-prefixes=CHECK,ARM,CHECK-X86\n" +
  "// CHECK: a\n// CHECK-X86: b\n// ARM: c\n";

/** A wrong line, and its repair. */
const CHECK_SLIPS = {
  "CHECK-NXET: b": "=> CHECK-NEXT:",
  "CHECK-NEX: b": "=> CHECK-NEXT:",
  "CHECK-NEXTT: b": "=> CHECK-NEXT:",
  "CHECK_NEXT: b": "=> CHECK-NEXT:",
  "CHECKNEXT: b": "=> CHECK-NEXT:",
  "CHECK--NEXT: b": "=> CHECK-NEXT:",
  "CHECK NEXT: b": "=> CHECK-NEXT:",
  "CHECK -NEXT: b": "=> CHECK-NEXT:",
  "CHECK- NEXT: b": "=> CHECK-NEXT:",
  "CHECK-next: b": "=> CHECK-NEXT:",
  "check-next: b": "=> CHECK-NEXT:",
  "Check-Not: b": "=> CHECK-NOT:",
  "CHECK-LABLE: b": "=> CHECK-LABEL:",
  "CHECK-LABLE b": "=> CHECK-LABEL:",
  "CHECK-DGA: b": "=> CHECK-DAG:",
  "CHECK-EMTPY:": "=> CHECK-EMPTY:",
  "CHECK-EMPTY": "=> CHECK-EMPTY:",
  "CHECK :b": "=> CHECK:",
  "CHECK : b": "=> CHECK:",
  "CHECK-SAME : b": "=> CHECK-SAME:",
  "CHECK-NEXT; b": "=> CHECK-NEXT:",
  "CHECK\uff1a b": "=> CHECK:",
  "CHECK-NEXT b": "=> CHECK-NEXT:",
  "CHECK-NOT warning: x": "=> CHECK-NOT:",
  "CHECK-COUNT-3 b": "=> CHECK-COUNT-3:",
  "CHECK error: this is not a type": "-> CHECK:",
  "CHECK ret i32 0": "-> CHECK:",
  "ARM mov r0, #1": "-> ARM:",
  "CHEKC: b": "=> CHECK:",
  "CHCK-NEXT: b": "=> CHECK-NEXT:",
  "CEHCK-X86: b": "=> CHECK-X86:",
  "CHECKK: b": "=> CHECK:",
  "CHECK_X86: b": "=> CHECK-X86:",
  "CHECK-X86-NXET: b": "=> CHECK-X86-NEXT:",
  "ARM-NETX: b": "=> ARM-NEXT:",
  "check: b": "-> CHECK:",
  "CHECK-COUNT3: b": "=> CHECK-COUNT-3:",
  "CHECK-CONUT-3: b": "=> CHECK-COUNT-3:",
  "CHECK-COUNT: b": "-> CHECK-COUNT-2:",
  "CHECK-NEXT-X86: b": "-> CHECK-X86-NEXT:",
  "CHECK-DAG-SAME: b": "-> CHECK-SAME:",
  "NOT-CHECK: b": "-> CHECK-NOT:",
  "CHECK-TEXT: b": "-> CHECK-NEXT:",
  "CHECK{LITERL}: b": "=> CHECK{LITERAL}:",
  "CHECK-NEXT{literal}: b": "=> CHECK-NEXT{LITERAL}:",
  "CHECK-NXET{LITERAL}: b": "=> CHECK-NEXT{LITERAL}:",
};

const KEYWORD_SLIPS = {
  "REQUIRE: gpu": "=> REQUIRES:",
  "REQUIRED: gpu": "=> REQUIRES:",
  "REQURIES: a && b": "=> REQUIRES:",
  "REQUIRES : gpu": "=> REQUIRES:",
  "REQUIRES asserts": "=> REQUIRES:",
  "REQUIRES gpu": "-> REQUIRES:",
  "Requires: asserts": "-> REQUIRES:",
  "UNSUPORTED: gpu": "=> UNSUPPORTED:",
  "XFAIL *": "=> XFAIL:",
  "XFIAL: *": "=> XFAIL:",
  "X-FAIL: *": "=> XFAIL:",
  "ALLOW-RETRIES: 2": "=> ALLOW_RETRIES:",
  "DEFNE: %{a} = b": "=> DEFINE:",
  "RUN : tool": "=> RUN:",
  "RUN; tool %s": "=> RUN:",
  "RUN tool %s": "=> RUN:",
  "RNU: tool": "=> RUN:",
  "RUM: tool %t": "=> RUN:",
  "run: tool %s": "-> RUN:",
};

const EXPECTATION_SLIPS = {
  "expected-eror {{x}}": "=> expected-error",
  "expected-warnig@+1 2 {{x}}": "=> expected-warning",
  "expected-warn {{x}}": "-> expected-warning",
  "expceted-note{{x}}": "=> expected-note",
  "expect-error {{x}}": "=> expected-error",
  "expected_error {{x}}": "=> expected-error",
  "expected error {{x}}": "=> expected-error",
  "Expected-error {{x}}": "=> expected-error",
  "expected-errors {{x}}": "=> expected-error",
  "expected-eror-re {{x}}": "=> expected-error-re",
  "expected-no-diagnostic": "=> expected-no-diagnostics",
  "cxx-eror {{x}}": "=> cxx-error",
};

for (const [line, repair] of Object.entries({ ...CHECK_SLIPS, ...KEYWORD_SLIPS })) {
  Deno.test(line, () => expectFindings(`${CHECKED}// ${line}\n`, [`5:4 misspelled-directive ${repair}`]));
}

for (const [line, repair] of Object.entries(EXPECTATION_SLIPS)) {
  const text = `// RUN: clang -cc1 -verify=expected,cxx %s\nint x; // ${line}\n`;
  Deno.test(line, () => expectFindings(text, [`2:11 misspelled-directive ${repair}`]));
}

const INNOCENT = [
  "// CHECK that the symbol is kept.",
  "// CHECK lines below are for the linker.",
  "// CHECK-NOT lines are needed here, as the order varies.",
  "// Check: the symbol is kept.",
  "// Check that it works",
  "// ARM has no such instruction",
  "// ARM specific",
  "// This is why there is no\n// CHECK-NEXT here",
  "// COM: CHECK-NXET: b",
  "// CHECK: a // CHECK-NXET: b",
  "// FIXME: CHECK-NEXT b",
  "// FIXME-CHECK: b",
  "// CHECK-FIXME-NEXT: b",
  "// XCHECK: b",
  "// RUNX: tool %s",
  "// XUN: tool %s",
  "// RUN-DISABLED: tool %s",
  "// DISABLED: tool %s",
  "// RUN lines come first in this file.",
  "// Run: the tool is given its own output.",
  "// Requires: T is a complete type.",
  "// REQUIRED: the tool has to be on the PATH.",
  "// FAIL: gpu",
  "// DEFINED: x",
  "// NOTE: x = 1",
  "// TODO: x",
  "// PR1234: crash",
  "// CHECK{LITERAL}: [[x]]",
  "// CHECK{ LITERAL }: [[x]]",
  "// CHECK-COUNT-2: b",
  "CHECK(x == 1);",
  "CHECK_EQ(a, b);",
  "#define CHECK(x) x",
  "#ifdef ARM",
  "ARM : 3;",
  "  call foo@ARM",
  "check:",
  "run:\n  ret",
  "CHECKSUM: 12",
  "case CHECK_NEXT: break;",
  "int a[][1] = {{1}}; // unexpected-error {{x}}",
  "// the expected-error below is wrong",
];

for (const line of INNOCENT) Deno.test(`not a slip: ${line}`, () => expectFindings(`${CHECKED}${line}\n`, []));

cases({
  "a slip after code": [`${CHECKED}int x; // CHECK-NXET: b\nmain: # CHECK-NEXT b\n`, [
    "5:11 misspelled-directive",
    "6:9 misspelled-directive",
  ]],
  "a slip after a label": [`${CHECKED}^bb0: // CHECK-NXET: b\n`, ["5:10 misspelled-directive"]],
  "bare checks under commented RUN lines": [
    "# RUN: tool | FileCheck %s --check-prefix=OUT\nOUT: a\nOUT_NEXT: b\nOUT : c\n",
    ["3 misspelled-directive", "4 misspelled-directive"],
  ],
  "a prefix that touches a dash": ["-- RUN: tool | FileCheck %s\n-- CHECK: a\n--CHECK: b\n", [
    "3:3 misspelled-directive =>  CHECK",
  ]],
  "the only check line is misspelled": ["RUN: tool | FileCheck %s\nCHECK : a\n", ["2 misspelled-directive"]],
  "the only RUN line is misspelled": ["RNU: tool | FileCheck %s\nCHECK: a\n", ["1 misspelled-directive"]],
  "a used prefix is never a slip": [
    "RUN: tool | FileCheck %s --check-prefixes=CHECK,CHECK-NXET,RUM\nCHECK: a\nCHECK-NXET: b\nRUM: %s\n",
    [],
  ],
  "a plugin's keyword": [
    "RUN: true\nFILE_DEPENDENCY: a.txt\nFILE_DEPENDENCIE: a.txt\n",
    ["3 misspelled-directive => FILE_DEPENDENCIES:"],
    `export default { suffixes: [".t"], plugins: [{ name: "p", keywords: [{ name: "FILE_DEPENDENCIES:", kind: "list" }] }] };`,
  ],
  "what the runner refuses": ["RUN: true\nREQUIRES: a &&\n", ["2:15 malformed-directive"]],
  "an unfinished RUN line": ["RUN: true \\\n", ["1 malformed-directive ~ backslash"]],
  "no RUN line": ["text\n", ["1 malformed-directive ~ no RUN line"]],
  "a star outside XFAIL": ["RUN: true\nUNSUPPORTED: *\n", ["2 malformed-directive ~ UNSUPPORTED: true"]],
  "a word that ends the script": ["RUN: true\n# Now try O_APPEND.\nRUN: false\n", [
    "2:16 malformed-directive ~ line 3",
  ]],
  "what FileCheck refuses": [{
    "b.t": "RUN: tool | FileCheck %s\nCHECK-NEXT: a\n",
    "c.t": "RUN: tool | FileCheck %s\nCHECK: a\nCHECK:\n",
    "d.t": "RUN: tool | FileCheck %s\nCHECK:    a  {{(}}\n",
    "e.t": "RUN: tool | FileCheck %s\nCHECK: a\nCHECK-DAG-NOT: b\n",
    "f.t": "RUN: tool | FileCheck %s\nCHECK: a\nCHECK-COUNT-0: b\n",
    "g.t": "RUN: tool | not FileCheck %s\nCHECK-NEXT: a\n",
  }, [
    "b.t:2 malformed-directive",
    "c.t:3 malformed-directive",
    "d.t:2:16 malformed-directive",
    "e.t:3 malformed-directive",
    "f.t:3 malformed-directive",
  ]],
  "an expectation without braces": [
    { "a.c": "// RUN: clang -cc1 -verify %s\n// expected-error {x}\n// expected-note \\\n {{y}}\n" },
    ["a.c:2:4 malformed-directive"],
    { suffixes: [".c"] },
  ],
  "expectations that nothing verifies": [{
    "b.t": "// RUN: clang -fsyntax-only %s\n// expected-error {{x}}\n",
    "c.t": "// RUN: clang -cc1 -verify=c99 %s\n// c99-error {{x}}\n// c11-error {{x}}\n",
    "d.t": "// RUN: %check_it %s\n// expected-error {{x}}\n",
    "e.t": "// RUN: clang %s | FileCheck %s\n// CHECK: expected-error {{x}}\n",
    "f.t": "// RUN: swiftc -frontend -verify -verify-additional-prefix six- %s\n// expected-six-error {{x}}\n",
  }, ["b.t:2 unused-expectation", "c.t:3 unused-expectation ~ -verify=c11"]],
});
