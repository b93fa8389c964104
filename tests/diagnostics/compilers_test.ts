// Each reader against its real compiler.

import { assert, assertEquals } from "@std/assert";
import { brief, CLANG, GCC, installed, verifyFiles } from "./harness.ts";

async function assertPasses(files, args) {
  const { code, stderr, verification } = await verifyFiles(files, args);
  assertEquals(code, 0, stderr);
  return verification;
}

for (const [name, cc] of [["gcc", GCC], ["clang", CLANG]]) {
  const test = (title, body) => Deno.test({ name: `${name}: ${title}`, ignore: !cc }, body);
  const command = (...flags) => ["t.c", "--", cc, "-c", "t.c", "-o", "t.o", ...flags];

  test("errors, notes and macros", () =>
    assertPasses({
      "t.c": `#define INNER missing
        #define OUTER INNER
        int a = OUTER; // expected-error {{'missing'}}
        int x = 1; // expected-note {{previous definition}}
        int x = 2; // expected-error {{redefinition of 'x'}}
        int y = z; /* t.c:1:1: error: only a comment */ // expected-error {{undeclared}}\n`,
    }, command()));

  test("branches that depend on flags, headers and the compiler", async () => {
    const files = {
      "t.c": `#include "near.h"
        #include <far.h>
        #if FLAG == 2 && NEAR && __has_include("unused.h") && !defined(__cplusplus)
        int a = b; // expected-error {{undeclared}}
        #else
        // expected-error {{never}}
        #endif\n`,
      "near.h": "#define NEAR 1\n",
      "unused.h": "",
      "lib/far.h": `#ifndef FAR_H
        #define FAR_H
        #ifdef NEAR
        int c = d; // expected-error {{undeclared}}
        #else
        // expected-error {{never}}
        #endif
        #endif\n`,
    };
    assertEquals((await assertPasses(files, command("-DFLAG=2", "-I", "lib"))).matches.length, 2);
    const { verification } = await verifyFiles(files, command("-DFLAG=3", "-Ilib"));
    assertEquals(verification.missing.map(({ expectation }) => expectation.line), [6]);
  });

  test("columns and fix-its", async () => {
    const source = (details) => `int colourful;\nint f(void) {\n\treturn 1+colorful; // ${details}\n}\n`;
    const check = async (details) =>
      (await verifyFiles({ "t.c": source(details) }, ["--ignore-unexpected=note", ...command()])).stderr;
    assertEquals(await check("expected-error@:11 {{color}} {{11-19=colourful}} {{none}}"), "");
    assert((await check("expected-error@:12 {{color}}")).includes("with another column: t.c:3:11"));
    assert((await check("expected-error {{color}} {{11-19=hue}}")).includes("found {{11-19=colourful}}"));
    assert(
      (await check("expected-error {{color}} {{none}}")).includes("{{none}} forbids the fix-it {{11-19=colourful}}"),
    );
  });

  test("@name:line means the file that #include would find", async () => {
    const files = (name) => ({
      "src/t.c": `#include <deep/list.h>\n// expected-error@${name}:1 {{undeclared}}\n`,
      "src/deep/list.h/a folder": "",
      "quoted/deep/other.h": "",
      "lib/deep/list.h": "int a = b;\n",
      "list.h": "",
    });
    const check = async (name, ...flags) =>
      (await verifyFiles(files(name), ["src/t.c", "--", "env", "CPATH=lib", cc, "-fsyntax-only", "src/t.c", ...flags]))
        .stderr;
    assertEquals(await check("deep/list.h"), "");
    assertEquals(await check("list.h", "-iquote", "lib/deep", "-I."), "");
    assert((await check("list.h", "-I.", "-Ilib/deep")).includes("near miss, with another file"));
    assert((await check("list.h")).includes('cannot find the file "list.h"'));
  });

  test("-verify flags in the command", async () => {
    const files = { "t.c": "int a = b; // new-error {{undeclared}} expected-error {{old}}\n#warning spare\n" };
    const code = async (...flags) =>
      (await verifyFiles(files, ["--ignore-unexpected=note", ...command(...flags)])).code;
    assertEquals(await code("-Xclang", "-verify=new", "-Xclang=-verify-ignore-unexpected=warning"), 0);
    assertEquals(await code("-Xclang", "-verify=new"), 1);
    assertEquals(await code("-Xclang", "-verify=new", "-Xclang", "-verify", "-Xclang", "-verify-ignore-unexpected"), 1);
  });

  test("#line and coloured output", () =>
    assertPasses(
      { "t.c": '#line 70 "grammar.y"\nint a = b; // expected-error {{undeclared}}\n' },
      command("-fdiagnostics-color=always"),
    ));

  test("is known under another name", () =>
    assertPasses({
      "t.c": "#ifdef A\n// expected-error {{never}}\n#endif\n// expected-no-diagnostics\n",
      "compiler": `exec ${cc} "$@"\n`,
    }, ["t.c", "--reader", name, "--", "sh", "compiler", "-fsyntax-only", "t.c"]));
}

const RUSTC = installed("rustc");
const RUST = `fn f(_: i32) {} // expected-note {{function defined here}}
fn main() {
    f("a"); // expected-error@:7 {{expected \`i32\`, found \`&str\`}}
    println!("{}", absent); // expected-error {{E0425}}
    let _s = "// expected-error {{in a string}}";
}
`;

for (const flags of [[], ["--error-format=human"], ["--error-format=short"]]) {
  Deno.test({ name: `rustc ${flags}`, ignore: !RUSTC }, async () => {
    const source = flags[0]?.endsWith("short") ? RUST.replace(/\/\/ expected-note.*/, "") : RUST;
    const { diagnostics } = await assertPasses({ "t.rs": source }, [
      "t.rs",
      "--",
      RUSTC,
      "--emit=metadata",
      "t.rs",
      ...flags,
    ]);
    assertEquals(diagnostics.filter(({ optional }) => !optional).map(({ line }) => line).sort(), [3, 4]);
  });
}

Deno.test({ name: "rustc: warnings and suggestions", ignore: !RUSTC }, async () => {
  const args = ["t.rs", "--", RUSTC, "--emit=metadata", "t.rs"];
  await assertPasses({ "t.rs": "fn main() { let x = 1; } // expected-warning {{unused}} {{17-18=_x}}\n" }, args);
  const { verification } = await verifyFiles({ "t.rs": "fn main() { let x = 1; } // expected-no-diagnostics\n" }, args);
  assertEquals(verification.unexpected.map(brief), ["t.rs:1:17 warning unused variable: `x`"]);
});

const TYPESCRIPT = `interface P { name: string } // expected-note {{'name' is declared here}}
export const p: P = {}; // expected-error@:14 {{Property 'name' is missing}}
export const f: (a: string) => void = (a: number) => a; // expected-error {{parameters 'a' and 'a' are incompatible}}
export const n: number = "t.ts(1,1): error TS1: no"; // expected-error {{TS2322}}
`;
const TSC = installed("tsc");

for (const command of [[Deno.execPath(), "check"], [TSC, "--noEmit", "--strict"]]) {
  const name = command[1] === "check" ? "deno check" : "tsc";
  Deno.test({ name, ignore: !command[0] }, async () => {
    const { diagnostics } = await assertPasses({ "t.ts": TYPESCRIPT }, ["t.ts", "--", ...command, "t.ts"]);
    assertEquals(diagnostics.length, 4);
  });
  Deno.test(
    { name: `${name}: a syntax error`, ignore: !command[0] },
    () =>
      assertPasses({ "t.ts": "\nlet x = (; // expected-error {{Expression expected}}\n" }, [
        "t.ts",
        "--",
        ...command,
        "t.ts",
      ]),
  );
}

Deno.test(
  { name: "tsc: plain output", ignore: !TSC },
  () =>
    assertPasses({ "t.ts": TYPESCRIPT.replace(/\/\/ expected-note.*/, "") }, [
      ...["t.ts", "--", TSC, "--noEmit", "--strict", "--pretty", "false", "t.ts"],
    ]),
);
