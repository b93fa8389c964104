// Swift with a real compiler.

import { assert, assertEquals } from "@std/assert";
import { join } from "@std/path";
import { verifyCommand } from "../../src/diagnostics/command_line.ts";
import { Suite, test as declare, text } from "../update/suite.ts";
import { inFolder, installed, run, verifyFiles } from "./harness.ts";
import { CASES, sourceOf } from "./swift_cases.ts";

const test = (name, body) => declare(`swiftc: ${name}`, body, !installed("swiftc"));

test("its own -verify gives each case the listed verdict, and so does dlit", async () => {
  const flags = ["-typecheck", "a.swift", "-module-name", "a"];
  for (const [program, status, ...slots] of CASES) {
    const files = { "a.swift": sourceOf(program, ...slots) };
    const [theirs, ours] = await Promise.all([
      inFolder(files, (cwd) => run(cwd, ["swiftc", ...flags, "-Xfrontend", "-verify"])),
      verifyFiles(files, ["a.swift", "--", "swiftc", ...flags]),
    ]);
    const details = `${program}: ${slots.join(" | ")}\n${theirs.stderr}\n${ours.stderr}`;
    assertEquals([theirs.code === 0, ours.verification.status], [status === "PASS", status], details);
  }
});

/** In the mode for editors, which the plain flag for serialized diagnostics turns on, the note has other words. */
const source = (fixIt) =>
  `enum E { case a, b }
func f(e: E) {
  switch e { case .a: break } // expected-error {{exhaustive}} expected-note {{add missing case: '.b'}}
}
func g() { var v = 1; print(v) } // expected-warning {{never mutated}} {{12-15=${fixIt}}}
`;
const OTHER = "func h() { let u = 1 } // expected-warning {{never used}} {{12-17=_}}\n";

for (
  const call of [
    "swiftc -typecheck a.swift",
    "swiftc -typecheck a.swift b.swift",
    "swiftc -c b.swift a.swift -wmo",
    "swiftc -emit-module a.swift b.swift -module-name m",
    "swiftc -emit-sil ./a.swift -Xfrontend -verify",
    "env swift a.swift argument",
    "swiftc -frontend -typecheck b.swift a.swift",
    "swiftc -frontend -typecheck -primary-file a.swift",
    "swiftc -frontend -emit-module a.swift -emit-module-path m.swiftmodule",
  ]
) {
  test(`fix-its and notes come through "${call}"`, async () => {
    const check = (fixIt) =>
      verifyFiles({ "a.swift": source(fixIt), "b.swift": OTHER }, ["a.swift", "--", ...call.split(" ")]);
    assertEquals((await check("let")).stderr, "");
    assert((await check("val")).stderr.includes("expected the fix-it {{12-15=val}}, found {{12-15=let}}"));
  });
}

test("the compiler's other outputs stay, and nothing else is left", () =>
  inFolder({ "b.swift": OTHER }, async (cwd) => {
    const host = { cwd, run: (command, env) => run(cwd, command, env) };
    const verify = (call) => verifyCommand(["b.swift", "--", "swiftc", ...call.split(" "), "b.swift"], host);
    assert((await verify("-emit-sil")).stdout.includes("sil_stage canonical"));
    assertEquals((await verify("-frontend -emit-module -emit-module-path m.swiftmodule")).code, 0);
    assert(Deno.statSync(join(cwd, "m.swiftmodule")).size > 0);
    assertEquals([...Deno.readDirSync(cwd)].map(({ name }) => name).sort(), ["b.swift", "m.swiftmodule"]);
    assert((await verify("-typecheck -no-such-flag")).stderr.includes("(no location): error: unknown argument"));
  }));

test("a fatal error hides no other", async () => {
  const files = { "a.swift": "import Absent // expected-error {{no such module}}\nimport Lost\n" };
  const check = (...options) => verifyFiles(files, [...options, "a.swift", "--", "swiftc", "-typecheck", "a.swift"]);
  assertEquals((await check()).verification.unexpected.map(({ message }) => message), ["no such module 'Lost'"]);
  assertEquals((await check("--ignore-unlocated")).code, 0);
});

const STALE = text(
  "func g(a: Int) {}",
  "g(b: 1) // expected-error {{label}} {{3-4=wrong}}",
  "g(b: 1) // expected-error@:9 {{old words}} {{1-1=}} {{none}}",
  "g(b: 1); g(b: 1) // expected-error 2 {{label}} {{3-4=a}}",
  "g(a: 1) // expected-warning {{gone}} \\",
  "// expected-note {{gone too}}",
  'let x: Int = "" // expected-error {{convert}} {{1-1=gone}}',
  "func h(a: Int, b: Int, c: Int) {}",
  "h(x: 1, y: 2, z: 3) // expected-error {{labels}} {{15-16=q}} || {{15-16=c}} {{9-10=wrong}}",
  "func k(o: Int?) -> Int { o } // expected-error {{must be unwrapped}} {{27-27=!}}",
  '#warning("a\\\\b }} c")',
  "func open() {",
);
const FRESH = text(
  "func g(a: Int) {}",
  "g(b: 1) // expected-error {{label}} {{3-4=a}}",
  "g(b: 1) // expected-error@:2 {{incorrect argument label in call (have 'b:', expected 'a:')}} {{3-4=a}} {{none}}",
  "g(b: 1); g(b: 1) // expected-error {{label}} {{3-4=a}} expected-error {{label}} {{12-13=a}}",
  "g(a: 1)",
  'let x: Int = "" // expected-error {{convert}} {{none}}',
  "func h(a: Int, b: Int, c: Int) {}",
  "h(x: 1, y: 2, z: 3) // expected-error {{labels}} {{15-16=q}} || {{15-16=c}} {{9-10=b}}",
  "func k(o: Int?) -> Int { o } // expected-error {{must be unwrapped}} {{none}}" +
    " expected-note {{coalesce using '??' to provide a default when the optional value contains 'nil'}}" +
    " {{27-27= ?? <#default value#>}}" +
    " expected-note {{force-unwrap using '!' to abort execution if the optional value contains 'nil'}} {{27-27=!}}",
  "// expected-warning@+1 {{a\\\\b }}",
  '#warning("a\\\\b }} c")',
  "func open() { // expected-note {{to match this opening '{'}}",
  "// expected-error@+1 {{expected '}' at end of brace statement}}",
);
const CONFIG = ['suffixes: [".swift"], plugins: [verify()]', 'import verify from "dlit/plugins/verify";'];

for (const command of ["swiftc -frontend -typecheck -verify %s", "verify %s -- swiftc -typecheck %s"]) {
  test(`dlit update corrects expectations and fix-its under "${command}"`, async () => {
    using suite = new Suite({ "a.swift": `// RUN: ${command}\n${STALE}` }, ...CONFIG);
    assertEquals(await suite.updated("a.swift"), `// RUN: ${command}\n${FRESH}`);
  });
}

test("dlit update writes each expectation into its own source, and needs none in a clean one", async () => {
  const line = "// RUN: swiftc -frontend -typecheck -verify %S/Inputs/b.swift %s\n";
  const files = { "a.swift": `${line}func f() {} // expected-error {{gone}}\n`, "Inputs/b.swift": "let x = y\n" };
  using suite = new Suite(files, ...CONFIG);
  assertEquals(await suite.updated("a.swift"), `${line}func f() {}\n`);
  assertEquals(suite.read("Inputs/b.swift"), "let x = y // expected-error {{cannot find 'y' in scope}}\n");
});

test("dlit update leaves a test alone if a module is missing", async () => {
  const source =
    '// RUN: verify %s -- swiftc -typecheck %s\nimport Absent\nlet x: Int = "" // expected-error {{convert}}\n';
  using suite = new Suite({ "a.swift": source }, ...CONFIG);
  assert((await suite.refused("a.swift")).includes("no such module 'Absent'"));
});
