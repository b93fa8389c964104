// No Swift compiler runs here: the output is written after the formats that Swift documents.

import { assert, assertEquals } from "@std/assert";
import { swiftc } from "../../src/diagnostics/readers/swiftc.ts";
import { brief, verifyPrinted } from "./harness.ts";

const read = (output) => swiftc.read(output).diagnostics.map(brief);

const REDECLARED = `a.swift:2:5: error: invalid redeclaration of 'x' [#Names]
1 | let x = 1
  |     \`- note: 'x' previously declared here
2 | let x = 2 // a.swift:9:9: error: only a comment
  |     |- error: invalid redeclaration of 'x' [#Names]
  |     \`- note: rename it
3 |

[#Names]: <https://example.org/diagnostics/unique-names>
`;

Deno.test("an excerpt's repeat counts once, and a note that is only there counts too", () => {
  assertEquals(read(REDECLARED), [
    "a.swift:2:5 error invalid redeclaration of 'x'",
    "a.swift:1:5 note 'x' previously declared here",
    "a.swift:2:5 note rename it",
  ]);
});

Deno.test("a note with a header of its own counts once", () => {
  const note = "a.swift:1:6: note: found this\n1 | func f() {}\n  |      `- note: found this\n";
  const error =
    "a.swift:2:1: error: ambiguous\n1 | func f() {}\n  |      `- note: found this\n2 | f()\n  | `- error: ambiguous\n\n";
  assertEquals(read(error + note), ["a.swift:2:1 error ambiguous", "a.swift:1:6 note found this"]);
  assertEquals(read(error + error).length, 4);
});

Deno.test("LLVM's style, unknown places and the driver's summary", () => {
  const output = `a.swift:1:9: warning: unused
print("x: error: y")
        ^~~
<unknown>:0: error: cannot load module
error: fatalError
`;
  assertEquals(read(output), ["a.swift:1:9 warning unused", "error cannot load module"]);
});

Deno.test("a diagnostic in a macro's expansion belongs to the macro's use", () => {
  const output = `macro expansion #twice:1:3: error: cannot add
\`- a.swift:5:9: note: expanded code originates here
5 | let x = #twice(s)
  |         \`- note: in expansion of macro 'twice' here
  +--- macro expansion #twice -------
  |1 | s + s
  |  |   \`- error: cannot add
  +----------------------------------
`;
  assertEquals(read(output), ["a.swift:5:9 error cannot add", "a.swift:5:9 note in expansion of macro 'twice' here"]);
});

Deno.test("groups, documentation files, continued lines and any count", async () => {
  const source = (page) =>
    `let x = 1 // expected-note@:5 {{previously declared}} expected-warning * {{x}}
let x = 2 // expected-error {{redeclaration}} {{documentation-file=${page}}} {{group-name=Names}} \\
// expected-note {{rename}}\n`;
  assertEquals((await verifyPrinted({ "a.swift": source("unique-names") }, REDECLARED)).stderr, "");
  assert((await verifyPrinted({ "a.swift": source("other") }, REDECLARED)).stderr.includes("found unique-names"));
});

Deno.test("lines are physical under #sourceLocation", async () => {
  const source = `#sourceLocation(file: "made.swift", line: 100)
first() // expected-error {{one}}
#sourceLocation(file: "made.swift", line: 100)
second() // expected-error {{two}} expected-note@2 {{see}}
#sourceLocation()
third() // expected-error {{three}}\n`;
  const printed = `made.swift:100:1: error: one\nmade.swift:100:1: error: two
4 | second() // expected-error {{two}} expected-note@2 {{see}}
  | \`- error: two
made.swift:100:1: note: see\na.swift:6:1: error: three\n`;
  const { stderr, verification } = await verifyPrinted({ "a.swift": source }, printed);
  assertEquals(stderr, "");
  assertEquals(verification.diagnostics.map(({ line }) => line), [2, 4, 2, 6]);
});

Deno.test("expectations in an additional file", async () => {
  const files = { "a.swift": "f() // expected-error {{gone}}\n", "b.swift": "func f() // expected-note {{here}}\n" };
  const printed = "a.swift:1:1: error: gone\nb.swift:1:6: note: here\n";
  assertEquals((await verifyPrinted(files, printed)).code, 1);
  assertEquals((await verifyPrinted(files, printed, { args: ["--additional-file", "b.swift"] })).code, 0);
});

Deno.test("fix-its are checked where they are printed, and said to be unchecked elsewhere", async () => {
  const printed =
    'a.swift:2:1: error: bad\nfix-it:"a.swift":{1:3-2:4}:"{}"\nfix-it:"a.swift":{2:7-2:7}:"\\303\\251\\n"\n';
  const check = (fixIts, output = printed) =>
    verifyPrinted({ "a.swift": `\nx // expected-error {{bad}} ${fixIts}\n` }, output);
  assertEquals((await check("{{7-7=a}} || {{7-7=é\\n}} {{-1:3-+0:4={}}} {{none}}")).stderr, "");
  assertEquals((await check("{{1:3-2:4={}}}")).stderr, "");
  assertEquals((await check("{{1:3-2:4={}}} {{none}}")).code, 1);
  assertEquals((await check("{{7-7=a}}")).code, 1);
  const unchecked = await check("{{7-7=a}}", "a.swift:2:1: error: bad\n");
  assertEquals([unchecked.code, unchecked.stderr.includes("went unchecked")], [0, true]);
  for (const malformed of ["{{7=a}}", "{{none}} {{7-7=a}}", "|| {{7-7=a}}", "{{7-7=a"]) {
    assertEquals((await check(malformed)).verification.status, "UNRESOLVED", malformed);
  }
});
