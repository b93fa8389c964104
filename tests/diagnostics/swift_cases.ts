// Small Swift programs, expectations to put into them, and the verdict of swiftc 6.0's own -verify on each.
// `swift_test.ts` replays what swiftc said of each program, and `swiftc_test.ts` confirms the verdicts with a real one.

import { encode } from "../../src/text/encoding.ts";

/** Each `§` is a slot for expectations. What goes there moves no diagnostic. */
export const PROGRAMS: Record<string, string> = {
  clean: "let x = 1 // §\n",
  mismatch: '// §\nlet x: Int = "" // §\n// §\n',
  two: '// §\n// §\nlet x: Int = ""; let y: Int = 1.5 // §\n\n// §\n',
  inactive: '#if false\nlet x: Int = "" // §\n#endif\nlet s = "§"\n',
  unclosed: "/* §\n§\n",
  unfinished: "func f() { // §\n// §",
  labels: 'func g(a: Int, b: Int) {}\ng(c: 1, d: 2) // §\nlet x: Int = "" // §\n',
  twins: "func g(a: Int) {}\ng(c: 1); g(c: 1) // §\n",
  spread: "func f(a: Int?) {\n  _ = a as! // §\n    Int\n}\n",
  above: "class B { func f() {} } // expected-note {{here}}\nclass C: B {\n  func\n  f() {} // §\n}\n",
  stubs: "protocol P { func f() } // §\nstruct S: P {} // §\n",
  library: "struct S: Sequence {} // §\n",
  lines: '@available(*, deprecated, message: "a\\\\b\\n\\"c\\"") func d() {}\nd() // §\n',
  macro: "import Observation\n@Observable class A { var a = 1; var _a = 2 } // §\n",
  page: "typealias F = () -> ()\nextension F {} // §\n",
  wide: '\ufefflet é: Int = "" // §\r\n\tlet 🙂: Int = "" // §\r\n',
  carriage: '// §\rlet x: Int = ""\r',
  latin: 'let s = "caf\udce9" // §\n',
  renamed:
    '// §\n#sourceLocation(file: "a.swift", line: 40)\nlet x: Int = ""\n#sourceLocation(file: "b", line: 1)\nlet y: Int = ""\n',
};

const CONVERT = "expected-error {{cannot convert}}";
const LABELS = (details: string) => [`expected-error {{labels}} ${details}`, CONVERT];

/** The program, the verdict, and the text for each slot. */
export const CASES = [
  ["clean", "PASS"],
  ["clean", "PASS", "expected-warning * {{any}} expected-remark@-9 * {{any}} expected-other-error {{x}}"],
  ["clean", "FAIL", "expected-warning {{any}}"],
  ["mismatch", "FAIL"],
  ["mismatch", "PASS", "", CONVERT, "expected-no-diagnostics"],
  ["mismatch", "PASS", "", `un${CONVERT}`],
  ["mismatch", "PASS", "expected-error @+1:14 1{{}}"],
  ["mismatch", "FAIL", "expected-error@+1:13 {{}}"],
  ["mismatch", "PASS", "", String.raw`expected-error {{type \'String\' to \u{73}pec\qified}}`],
  ["mismatch", "FAIL", "", `${CONVERT} expected-note * {{expected-error {{inside}}`],
  ["mismatch", "UNRESOLVED", "", CONVERT, "no expected-notes are needed"],
  ["mismatch", "UNRESOLVED", "", CONVERT, "expected-warning 0 {{x}}"],
  ["mismatch", "UNRESOLVED", "", "expected-error", "{{cannot convert}}"],
  ["two", "PASS", "", "", "expected-error {{String}} expected-error {{cannot}}"],
  ["two", "FAIL", "", "", "expected-error {{cannot}} expected-error {{String}}"],
  ["two", "PASS", "", "", `${CONVERT} \\ words`, "expected-error {{Double}}"],
  ["two", "PASS", "expected-error@+2 {{String}} \\", "expected-error {{Double}}"],
  ["two", "FAIL", "expected-error@+2 {{String}} \\", "expected-error@+2 {{Double}}"],
  ["inactive", "PASS"],
  ["inactive", "FAIL", CONVERT],
  ["inactive", "FAIL", "", CONVERT],
  ["unclosed", "FAIL", "expected-note {{started here}}", "expected-error@+1 {{unterminated}}"],
  ["unclosed", "PASS", "expected-note {{started here}}", "expected-error {{unterminated}}"],
  ["unfinished", "PASS", "expected-note {{to match}}", "expected-error {{expected '}'}}"],
  ["unfinished", "FAIL", "expected-note {{to match}}", "expected-error@+1 {{expected '}'}}"],
  ["labels", "PASS", ...LABELS(String.raw`{{9-10=b}}{{2:3-+0:4=\a}} {{none}}`)],
  ["labels", "PASS", ...LABELS("{{3-4=z}} || {{3-4=a}} {{3-4=a}}")],
  ["labels", "PASS", ...LABELS("{{3-4=a}} \\")],
  ["labels", "FAIL", ...LABELS("{{3-4=z}}")],
  ["labels", "FAIL", ...LABELS("{{3-5=a}}")],
  ["labels", "FAIL", ...LABELS("{{3-4=a}} {{none}}")],
  ["labels", "UNRESOLVED", ...LABELS("{{none}} {{3-4=a}}")],
  ["labels", "UNRESOLVED", ...LABELS("{{words}}")],
  ["twins", "PASS", "expected-error {{label}} {{3-4=a}} expected-error {{label}} {{12-13=a}}"],
  ["twins", "FAIL", "expected-error {{label}} {{12-13=a}} expected-error {{label}} {{3-4=a}}"],
  ["twins", "FAIL", "expected-error 2 {{label}} {{3-4=a}}"],
  ["spread", "PASS", "expected-warning {{forced cast}} {{8-8=!}} {{8-+1:8=}} {{none}}"],
  ["spread", "FAIL", "expected-warning {{forced cast}} {{8-8=}}"],
  ["above", "PASS", "expected-error {{override}} {{-1:3-3=override }}"],
  ["above", "FAIL", "expected-error {{override}} {{3-3=override }}"],
  ["stubs", "PASS", "expected-note {{protocol requires}}", "expected-error {{conform}}"],
  ["stubs", "FAIL", "", "expected-error {{conform}} expected-note {{add stubs}}"],
  ["library", "PASS", "expected-error {{conform}}"],
  ["lines", "PASS", String.raw`expected-warning {{a\\b\n\"c"}}`],
  ["macro", "PASS", "expected-note 2 {{'_a'}} expected-note * {{}}"],
  ["page", "PASS", "expected-error {{non-nominal}} {{educational-notes=nominal-types}}"],
  ["page", "FAIL", "expected-error {{non-nominal}} {{educational-notes=other}}"],
  ["wide", "PASS", "expected-error@:18 {{}}", "expected-error@:18 {{}}"],
  ["wide", "FAIL", "expected-error@:15 {{}}", "expected-error@:18 {{}}"],
  ["carriage", "PASS", CONVERT],
  ["latin", "PASS", "expected-error {{invalid UTF-8}}"],
  ["renamed", "PASS", "expected-error@+39 {{cannot convert}}"],
  ["renamed", "FAIL"],
];

/** The bytes of a program, with these texts in its slots. */
export function sourceOf(program: string, ...slots: string[]): Uint8Array {
  return encode(PROGRAMS[program].replaceAll("§", () => slots.shift() ?? ""));
}
