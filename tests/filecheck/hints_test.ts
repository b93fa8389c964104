import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { run } from "./run.ts";

/** What dlit prints beyond LLVM's diagnostics, which must come first and be unchanged. */
function hints(checks: string, input: string, ...flags: string[]): string[] {
  const full = run(checks, input, ["--dump-input=never", ...flags]);
  const plain = run(checks, input, ["--dump-input=never", "--plain", ...flags]);
  assertEquals([full.status, full.stderr.slice(0, plain.stderr.length)], [1, plain.stderr]);
  return full.stderr.slice(plain.stderr.length).split("\n").slice(0, -1);
}

Deno.test("the closest line, with its differences and the variables", () => {
  assertEquals(
    hints(
      "CHECK: [[A:%[a-z0-9]+]] = call\nCHECK: {{%.*}} = sdiv [[A]], 17\n",
      "%a5 = call\nnop\n  %b = udiv %a6, 17\n",
    ),
    [
      "<stdin>:3:7: hint: CHECK on line 2: this is the closest line",
      "  expected: {{%.*}} = sdiv %a5, 17",
      "                      ^      ^",
      "     found: %b = udiv %a6, 17",
      "                 ^      ^",
      '     where: [[A]] is "%a5"',
    ],
  );
});

Deno.test("the closest line may be far beyond LLVM's guess", () => {
  const [first] = hints(
    "CHECK: attributes #0 = { nounwind }\n",
    `${"other text\n".repeat(5000)}attributes #0 = { noinline }\n`,
  );
  assertEquals(first, "<stdin>:5001:21: hint: CHECK on line 1: this is the closest line");
});

Deno.test("no line is offered when none is close", () => {
  assertEquals(hints("CHECK: something particular\n", "0123456789\n"), []);
});

Deno.test("tabs and wide characters keep their marks in place", () => {
  assertEquals(hints("CHECK: \xc3\xa9a b c\n", "\xc3\xa9a\tb c\n", "--strict-whitespace").slice(3), [
    "     found: \xc3\xa9a\\tb c",
    "              ^^",
  ]);
});

Deno.test("what a full line has in excess is marked", () => {
  assertEquals(hints("CHECK: hello world\n", "hello world!\n", "--match-full-lines").slice(2), [
    "     found: hello world!",
    "                       ^",
  ]);
});

const NEAR_MISSES: [checks: string, input: string, first: string, ...flags: string[]][] = [
  [
    "CHECK: a\nCHECK-NEXT: b 1\n",
    "a\nb 2\nb 1\n",
    "<stdin>:2:3: hint: CHECK-NEXT on line 2: it must match on input line 2, but first matches on line 3",
  ],
  [
    "CHECK: a\nCHECK-NEXT: b\n",
    "a b\nb\n",
    "<stdin>:2:1: hint: CHECK-NEXT on line 2: it matches here too, but first in what the previous directive left of its line; match more of that line",
  ],
  ["CHECK: a\nCHECK-NEXT: b\n", "a\n", "<stdin>:1:2: hint: CHECK-NEXT on line 2: no line follows the previous match"],
  ["CHECK: a\nCHECK-EMPTY:\n", "a\n \n", "<stdin>:2:1: hint: CHECK-EMPTY on line 2: this line is not empty"],
  [
    "CHECK-DAG: r1\nCHECK-DAG: r{{.}}\n",
    "r1\n",
    "<stdin>:1:1: hint: CHECK-DAG on line 2: it matches here, but CHECK-DAG on line 1 has already taken that text",
  ],
  [
    "CHECK: x\nCHECK-LABEL: g:\n",
    "g:\nx\n",
    "<stdin>:2:1: hint: CHECK on line 1: it matches here, but outside its block, which CHECK-LABEL on line 2 ends on input line 1",
  ],
  [
    "CHECK-LABEL: g:\nCHECK: x\n",
    "x\ng:\n",
    "<stdin>:1:1: hint: CHECK on line 2: it matches here, but outside its block, which CHECK-LABEL on line 1 starts on input line 2",
  ],
  [
    "CHECK: b\nCHECK: a\n",
    "a\na\nb\n",
    "<stdin>:2:1: hint: CHECK on line 2: it matches here, but the search starts after the previous match, on input line 3",
  ],
  [
    "CHECK-LABEL: g:\nCHECK-LABEL: f:\n",
    "f:\ng:\n",
    "<stdin>:1:1: hint: CHECK-LABEL on line 2: it matches here, but the search starts after the previous match, on input line 2",
  ],
  [
    "CHECK-COUNT-3: x\n",
    "x x\n",
    "<stdin>:1:4: hint: CHECK-COUNT on line 1: only 2 of 3 matches were found; the last ends here",
  ],
  [
    "CHECK: [[REG:.]]\nCHECK: [[RGE]]\n",
    "a",
    'checks:2:8: hint: CHECK on line 2: nothing defines RGE; did you mean "REG"?',
  ],
  [
    "CHECK: [[#N:]]\nCHECK: [[N]]\n",
    "1 1",
    "checks:2:8: hint: CHECK on line 2: N is a numeric variable, so write [[#N]]",
  ],
  [
    "CHECK: [[X]]\nCHECK: [[X:.]]\n",
    "a",
    "checks:1:8: hint: CHECK on line 1: X is defined only later, by CHECK on line 2",
  ],
  [
    "CHECK: [[X:.]]\nCHECK-LABEL: f\nCHECK: [[X]]\n",
    "afa",
    "checks:3:8: hint: CHECK on line 3: --enable-var-scope forgets X, from CHECK on line 1, at each label; call it $X to keep it",
    "--enable-var-scope",
  ],
];

for (const [checks, input, first, ...flags] of NEAR_MISSES) {
  Deno.test(first, () => assertEquals(hints(checks, input, ...flags)[0], first));
}

Deno.test("long lines are cut around the point of interest, unless the whole is asked for", () => {
  const input = `${"x".repeat(50_000)} bad ${"y".repeat(50_000)}\n`;
  const { stderr } = run("CHECK-NOT: bad\n", input);
  assertStringIncludes(
    stderr,
    `<stdin>:1:50002: note: found here\n...${"x".repeat(49)} bad ${"y".repeat(146)}...\n${" ".repeat(53)}^~~\n`,
  );
  const [line, marks] = stderr.split("<<<<<<\n")[1].split("\n");
  assertEquals(marks.indexOf("!~~"), line.indexOf("bad"));
  assert(stderr.length < 2000);
  for (const flag of ["--plain", "--dump-input=always"]) {
    assert(run("CHECK-NOT: bad\n", input, [flag]).stderr.includes(input.trim()));
  }
});

Deno.test("an escape of another language's regexes is explained", () => {
  const first = (pattern) => hints(`CHECK: ${pattern}\n`, "value 42\n")[0]?.replace(/.*line 1: /, "");
  assertEquals(first("value {{\\d+}}"), "FileCheck's regexes have no \\d; write [0-9]");
  assertEquals(first("[[NAME:\\w+]] 42"), "FileCheck's regexes have no \\w; write [[:alnum:]_]");
  assertEquals(first("value \\d+"), "\\d+ is plain text here; as a regex it is {{[0-9]+}}");
  assertEquals(first("value {{\\\\d\\.}}"), "this is the closest line");
});
