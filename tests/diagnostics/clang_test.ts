// Each case states the verdict, and both clang's own -verify and dlit must give it.

import { assertEquals } from "@std/assert";
import { verifyCommand } from "../../src/diagnostics/command_line.ts";
import { CLANG, inFolder, run, verifyFiles } from "./harness.ts";

const BAD = "int a = b;";
const SEEN = "expected-error {{undeclared}}";
const HEADER = { "inc/h.h": "int h = q; // #spot\n" };

const CASES = {
  "a count": [true, "int a = b, c = d; // expected-error 2 {{undeclared}}"],
  "too few for a count": [false, `${BAD} // expected-error 2 {{undeclared}}`],
  "too many for a range": [false, "int a = b, c = d; // expected-error 0-1 {{undeclared}}"],
  "an open count": [true, "int a = b, c = d; // expected-error + {{undeclared}} expected-note 0+ {{x}}"],
  "a count that touches the keyword": [true, `${BAD} // expected-error1-2{{undeclared}}`],
  "the first directive takes the first fit": [false, `int a = b, c = d; // ${SEEN} expected-error {{'b'}}`],
  "the wrong severity": [false, `${BAD} // expected-warning {{undeclared}}`],
  "a flag is no part of the message": [false, "char c = 999; // expected-warning {{-Wconstant}}"],
  "relative and absolute lines": [
    true,
    `// expected-error@+1 {{'b'}}\n${BAD}\nint c = d;\n// expected-error@3 {{'d'}}`,
  ],
  "a line past the end": [true, "// expected-error@99 {{expected ';'}}\nint a"],
  "any place": [true, '#include "inc/h.h"\n// expected-error@* {{undeclared}}', [], HEADER],
  "a file and line": [true, '#include "h.h"\n// expected-error@h.h:1 {{undeclared}}', ["-Iinc"], HEADER],
  "any line of the wrong file": [false, '#include "inc/h.h"\n// expected-error@t.c:* {{undeclared}}', [], HEADER],
  "a marker in a header": [true, '#include "inc/h.h"\n// expected-error@#spot {{undeclared}}', [], HEADER],
  "an ambiguous marker": [false, `${BAD} // #m\n// #m\n// expected-error@#m {{undeclared}}`],
  "a directive in a header": [false, '#include "h.h"\nint a; // expected-note 0+ {{}}', [], { "h.h": `// ${SEEN}\n` }],
  "no location": [true, "// expected-warning@* {{unknown warning option}}", ["-Wnonsense"]],
  "the command line": [true, "#define A 2 // expected-warning {{redefined}} expected-note@* {{previous}}", ["-DA=1"]],
  "a regex": [true, `${BAD} // expected-error-re {{{{^}}use of {{[[:alpha:]]+}} identifier 'b'{{$}}}}`],
  "-re without a regex": [false, `${BAD} // expected-error-re {{undeclared}}`],
  "a message of two lines": [true, '_Static_assert(0, "a\\nb"); // expected-error-re {{a{{.}}b{{$}}}}'],
  "a newline escape": [true, '_Static_assert(0, "a\\nt.c:1:1: error: b"); // expected-error {{a\\nt.c}}'],
  "three braces": [true, '_Static_assert(0, "a}}b"); // expected-error {{{a}}b}}}'],
  "macro notes do not count": [true, `#define M b\nint a = M; // ${SEEN}`],
  "a macro's argument counts at the macro's name": [true, `#define M(x) x\nint a = M( // ${SEEN}\nb);`],
  "a block comment counts from its start": [true, `${BAD} /*\n ${SEEN} */`],
  "a spliced comment": [true, `${BAD} // text \\\n ${SEEN}`],
  "a comment that touches a splice": [true, `${BAD} \\\n// ${SEEN}`],
  "a string is no comment": [true, `char *s = "// ${SEEN}"; // expected-no-diagnostics`],
  "a raw string is no comment": [true, `auto s = R"x(\n)" // ${SEEN}\n)x"; // expected-no-diagnostics`, ["-xc++"]],
  "a digit separator opens no literal": [true, `int a = 1'000 + b; // ${SEEN}`, ["-xc++"]],
  "trigraphs": [true, `int a = '??'' ??' b; // ${SEEN}`, ["-ftrigraphs", "-Wno-trigraphs"]],
  "#error takes its whole line": [false, "#error stop // expected-error {{stop}}"],
  "a word that only ends in the prefix": [false, `${BAD} // un${SEEN}`],
  "a fatal error": [true, `#include "absent.h" // expected-error {{not found}}\n${BAD}`],
  "an error limit": [true, `${BAD} // ${SEEN}\nint c = d; // expected-error@* {{too many}}`, ["-ferror-limit", "1"]],
  "no directive": [false, "int a;"],
  "no diagnostics, and some": [false, `// expected-no-diagnostics\n${BAD} // ${SEEN}`],
  "no braces": [false, `${BAD} // ${SEEN} expected-error undeclared`],
  "an inactive branch": [true, `#if A == 1\n// ${SEEN}\n#elif __has_feature(c_alignas)\n${BAD} // ${SEEN}\n#endif`],
  "a branch made active by a flag": [false, `// expected-note 0+ {{}}\n#ifdef A\n// ${SEEN}\n#endif`, ["-DA"]],
  "a branch of directives alone": [false, `// expected-note 0+ {{}}\n#ifndef A\n#undef A // ${SEEN}\n#endif`],
  "an #else that is skipped over": [true, `#ifndef A\n#elif 1\n#else // ${SEEN}\n#endif // expected-no-diagnostics`],
  "an #else that is read": [false, `#ifndef A\n#else // ${SEEN}\n#endif // expected-note 0+ {{}}`],
  "__LINE__": [true, `#ifdef A\n#endif\n#if __LINE__ == 3\n${BAD} // ${SEEN}\n#endif`],
  "a file that includes itself": [
    true,
    `#ifndef A\n#define A\n#include "t.c"\n#endif\n_Static_assert(0, ""); // expected-error {{failed}}`,
  ],
  "#line": [true, `#line 50 "other.c"\n${BAD}\n// expected-error@-1 {{undeclared}}`],
  "#line with a macro": [true, `#define L 50\n#line L\n${BAD} // ${SEEN}`],
  "carriage returns": [true, `// text\r\n// text \\\r\n more\r\n${BAD} // ${SEEN}\r`],
};

for (const [name, [passes, source, flags = [], others = {}]] of Object.entries(CASES)) {
  Deno.test(
    { name: `as clang's -verify: ${name}`, ignore: !CLANG },
    () =>
      inFolder({ "t.c": source + "\n", ...others }, async (cwd) => {
        const command = [CLANG, "-cc1", "-fsyntax-only", ...flags, "t.c"];
        const theirs = await run(cwd, [...command, "-verify"]);
        assertEquals(theirs.code === 0, passes, theirs.stderr);
        const ours = await verifyCommand(["t.c", "--", ...command], { cwd, run: (argv, env) => run(cwd, argv, env) });
        assertEquals(ours.code, passes ? 0 : 1, ours.stderr);
      }),
  );
}

Deno.test({ name: "the driver's error limit and its remarks on flags do not count", ignore: !CLANG }, async () => {
  const source = Array.from({ length: 30 }, (_, i) => `int a${i} = b; // ${SEEN}\n`).join("");
  const { code, stderr } = await verifyFiles({ "t.c": source }, ["t.c", "--", CLANG, "-c", "t.c", "-lm"]);
  assertEquals(code, 0, stderr);
});

Deno.test({ name: "the driver's errors count", ignore: !CLANG }, async () => {
  const files = { "t.c": "// expected-no-diagnostics\n" };
  const { verification } = await verifyFiles(files, ["t.c", "--", CLANG, "-c", "t.c", "--nonsense"]);
  assertEquals(verification.unexpected.map(({ message }) => message.includes("--nonsense")), [true]);
});

Deno.test({ name: "a crash of clang is no pass", ignore: !CLANG }, async () => {
  const files = { "t.c": `${BAD} // ${SEEN}\n#pragma clang __debug llvm_fatal_error\n` };
  const command = [CLANG, "-fsyntax-only", "-fno-crash-diagnostics", "t.c"];
  const { verification } = await verifyFiles(files, ["t.c", "--", ...command]);
  assertEquals(verification.problems.map(({ kind }) => kind), ["compiler"]);
});
