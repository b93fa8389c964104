// Each expectation here is also put to LLVM's FileCheck, where that is installed.

import { assertEquals } from "@std/assert";
import { compare, describe, LLVM_FILECHECK } from "./oracle.ts";
import { run } from "./run.ts";

/** What it shows, the checks, the input, the status, the first line of stderr, and any flags. */
type Row = [name: string, checks: string, input: string, status: number, first?: string, ...flags: string[]];

const ROWS: Row[] = [
  ["the longest alternative wins", "CHECK: [[X:a|ab]]\nCHECK-SAME: {{^}}c\n", "abc\n", 0],
  ["the whole match is longest before a capture is", "CHECK: [[X:a|ab]]{{c|bcd}}\nCHECK: <[[X]]>\n", "abcd <a>", 0],
  ["parentheses do not make a sequence one part", "CHECK: [[X:a?(ab)?]]{{b?}}\nCHECK: <[[X]]>\n", "ab <a>", 0],
  ["each pass of a count is greedy in turn", "CHECK: [[X:(a|ab|bcd|c){2}]]{{d?}}\nCHECK: <[[X]]>\n", "abcd <abc>", 0],
  [
    "with a reuse, the first alternative wins",
    "CHECK: [[X:a|ab]][[Y:b?]] [[Z:z]][[Z]]\nCHECK: <[[X]]>\n",
    "ab zz <a>",
    0,
  ],
  ["a choice that can be empty starts the match late", "CHECK: [[X:x?|a]]z\nCHECK: <[[X]]>\n", "az <>", 0],
  ["but not if the empty alternative is last", "CHECK: [[X:a|x?]]z\nCHECK: <[[X]]>\n", "az <a>", 0],
  ["a reuse is exact when case is ignored", "CHECK: [[X:a]][[X]]\n", "aA", 1, undefined, "--ignore-case"],
  ["\\1 counts the groups of the whole pattern", "CHECK: [[X:a]]{{(b)\\1}}\n", "aba", 0],
  ["a lone brace can start a count", "CHECK: a{{{}}2{{[}]}}\n", "a{2}", 1],
  ["an empty value alone is never found", "CHECK: [[X]]\n", "a", 1, undefined, "-DX="],
  ["^ matches where the search starts", "CHECK: a\nCHECK-SAME: {{^}}b\n", "ab", 0],
  ["a negated set stops at a newline", "CHECK: a{{[^x]}}b\n", "a\nb", 1],
  ["[[:space:]] does not", "CHECK: a{{[[:space:]]}}b\n", "a\nb", 0],
  ["a named character", "CHECK: {{[[.left-square-bracket.]][[.DEL.]][[.nine.]]}}\n", "[\x7f9", 0],
  ["word edges", "CHECK: {{[[:<:]]}}b\nCHECK-SAME: {{^}}2\n", "ab1 b2", 0],
  ["no line anchor follows a word edge", "CHECK: a{{[[:>:]]$}}\n", "a\n", 1],
  ["but a word edge may follow one", "CHECK: a{{$[[:>:]]}}\n", "a\n", 0],
  [
    "a short regex passes no more anchors than are written",
    `CHECK: {{(^){2}a}}${"z".repeat(55)}\n`,
    `a${"z".repeat(56)}`,
    1,
  ],
  ["a long one passes any number", `CHECK: {{(^){2}a}}${"z".repeat(56)}\n`, `a${"z".repeat(56)}`, 0],
  ["with a reuse, a later loop can end an earlier one", "CHECK: {{x(a|ab)+b+}}[[X:c]][[X]]\n", "xababbcc", 1],
  ["without one it cannot", "CHECK: {{x(a|ab)+b+}}cc\n", "xababbcc", 0],
  ["with a reuse, no line starts at the end", "CHECK: b{{[[:space:]]^}}[[X:a*]][[X]]\n", "b\n", 1],
  ["a lazy star", "CHECK: {{a*?}}\n", "a", 2, "checks:1:10: error: invalid regex: repetition-operator operand invalid"],
  [
    "a count past 255",
    "CHECK: {{(a{256})}}\n",
    "a",
    2,
    "checks:1:10: error: invalid regex: invalid repetition count(s)",
  ],
  ["an empty branch", "CHECK: {{a|}}\n", "a", 2, "checks:1:10: error: invalid regex: empty (sub)expression"],
  ["a backward range", "CHECK: {{[z-a]}}\n", "a", 2, "checks:1:10: error: invalid regex: invalid character range"],
  ["{,m} is plain text", "CHECK: {{a{,2}b}}\n", "a{,2}b", 0],
  ["a stray bracket", "CHECK: [[a]b]]\n", "a", 1, 'checks:1:11: error: missing closing "]" for regex variable'],
  ["numbers past 128 bits", "CHECK: [[#N:]] \nCHECK: [[#mul(N,N)]]\n", `${2n ** 100n} ${2n ** 200n}`, 0],
  ["division rounds towards zero", "CHECK: <[[#%d,div(-7,2)]]>\n", "<-3>", 0],
  ["formats", "CHECK: [[#%#.4X,N:]] [[#%.3d,0-5]]\nCHECK-SAME: [[#N+1]]\n", "0x00FF -005 0x0100", 0],
  ["0X is read as zero", "CHECK: [[#%#x,N:]]\nCHECK: <[[#%u,N]]>\n", "0X1 <0>", 0, undefined, "--ignore-case"],
  ["octal and binary literals", "CHECK: [[#010+0b11]]\n", "11", 0],
  [
    "a negative unsigned value",
    "CHECK-NOT: [[#1-2]]\n",
    "a",
    1,
    "checks:1:15: error: unable to substitute variable or numeric expression: overflow error",
  ],
  [
    "a use fixes the format",
    "CHECK-NOT: [[#N]]\nCHECK: [[#%x,N:]]\n",
    "a",
    2,
    "checks:2:15: error: format different from previous variable definition",
  ],
  ["an undefined variable in a NOT", "CHECK-NOT: [[A]] [[#B]]\n", "a", 1, "checks:1:14: error: undefined variable: A"],
  [
    "an error in a repeated pattern is located",
    "CHECK-LABEL: a\nCHECK: [[U]]\nCHECK-LABEL: b\n  CHECK: [[U]]\n",
    "a b",
    1,
  ],
  ["a name that became a number's", "CHECK: [[X:a]]\nCHECK-NOT: [[#X]]\nCHECK: [[X:a]]\n", "aa", 2],
  [
    "a redefined number is scoped again",
    "CHECK-LABEL: a\nCHECK-LABEL: b\nCHECK: [[#N:]]\nCHECK-LABEL: c\nCHECK: [[#N]]\n",
    "a b 1 c 1",
    1,
    undefined,
    "--enable-var-scope",
  ],
  ["the first -D of a string stands", "CHECK: [[X]]\n", "a", 0, undefined, "-DX=a", "-DX=b"],
  ["equal DAGs take one match each", "CHECK-DAG: x{{[0-9]}}\n".repeat(5) + "CHECK-NOT: x\n", "x1 x2 x3 x4 x5", 0],
  ["one DAG too many", "CHECK-DAG: [[V:x[0-9]]]\n".repeat(5), "x1 x2 x3 x4", 1],
  ["a NOT splits groups of DAGs", "CHECK-DAG: a\nCHECK-NOT: z\nCHECK-DAG: b\n", "b a", 1],
  ["a match may eat the next label", "CHECK: a{{.*}}\nCHECK-LABEL: f:\n", "a f:", 1],
  ["a lone carriage return is a line break", "CHECK: a\nCHECK-NEXT: b\n", "a\rb", 0],
  ["{LITERAL} need not cover a line", "CHECK{LITERAL}: a\n", "ab", 0, undefined, "--match-full-lines"],
  [
    "a misspelled directive",
    "CHECK: a\nCHECK_NEXT: b\n",
    "a",
    2,
    "checks:2:1: error: misspelled directive 'CHECK_NEXT:'",
  ],
  ["a name that ends the file is its own pattern", "CHECK:", "a:", 0],
  [
    "a bad implicit pattern is only reported",
    "CHECK: a\n",
    "a",
    0,
    "command line:1:24: error: invalid regex: parentheses not balanced",
    "--implicit-check-not={{(}}",
  ],
  [
    "an unused prefix",
    "A: a\n",
    "a",
    2,
    "error: no check strings found with prefixes 'B:', 'C:'",
    "--check-prefixes=C,A,B",
  ],
  [
    "extensions are plain text without the flag",
    "CHECK: a\nCHECK-WORD: z\nCHECK+: z\n{{*}}: z\nCHECK-INCLUDE: z\n",
    "a",
    0,
  ],
  [
    "a bad switch",
    "CHECK: a\n",
    "a",
    1,
    "FileCheck: for the -v option: '2' is invalid value for boolean argument! Try 0 or 1",
    "-v=2",
  ],
  ["a switch turned off again", "CHECK: A\n", "a", 1, undefined, "-ignore-case", "--ignore-case=false"],
  ["a value as the next word", "B: a\n", "a", 0, undefined, "-check-prefix", "B"],
];

for (const [name, checks, input, status, first, ...flags] of ROWS) {
  Deno.test(name, () => {
    const outcome = run(checks, input, flags);
    assertEquals(outcome.status, status, outcome.stderr);
    if (first !== undefined) assertEquals(outcome.stderr.split("\n")[0], first);
  });
}

Deno.test("LLVM agrees with every row, byte for byte", { ignore: !LLVM_FILECHECK }, async () => {
  const folder = await Deno.makeTempDir();
  try {
    for (const [, checks, input, , , ...flags] of ROWS) {
      const comparison = await compare({ checks, input, flags }, folder);
      assertEquals(comparison.ours, comparison.theirs, describe({ checks, input, flags }, comparison));
    }
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
});
