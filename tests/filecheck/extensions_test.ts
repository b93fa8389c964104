import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import fc from "fast-check";
import { MODES } from "../../src/filecheck/extensions/modes.ts";
import { run } from "./run.ts";

const check = (checks: string[], input: string, flags: string[] = [], files: Record<string, string> = {}) =>
  run(checks.join("\n") + "\n", input, ["--extensions", ...flags], { files });

/** Tests that the checks pass each `good` input and fail each `bad` one. */
function tells(name: string, checks: string[], good: string[], bad: string[], flags: string[] = [], files = {}) {
  Deno.test(name, () => {
    for (const [inputs, status] of [[good, 0], [bad, 1]] as const) {
      for (const input of inputs) {
        const outcome = check(checks, input, flags, files);
        assertEquals(outcome.status, status, `${JSON.stringify(input)}\n${outcome.stderr}`);
      }
    }
  });
}

function refuses(checks: string[], first: string, flags: string[] = [], files = {}) {
  Deno.test(`refused: ${first}`, () => {
    const { status, stderr } = check(checks, "a", flags, files);
    assertEquals([status, stderr.split("\n")[0]], [2, first]);
  });
}

const block = (kind: string, ...lines: string[]) => [`CHECK-${kind}-BEGIN:`, ...lines, `CHECK-${kind}-END:`];

const PATTERNS = [
  "CHECK-DEFINE-PATTERN: reg: {{r[0-9]+|sp}}",
  'CHECK-DEFINE-PATTERN: op(name, last): name " " reg {{, ?}} last',
];
tells("a named pattern", [...PATTERNS, 'CHECK: <[[@op("a.d", "#1")]]>'], ["<a.d sp,#1>", "<a.d r12, #1>"], [
  "<add sp,#1>",
  "sp",
]);
tells("a pattern as an argument", [...PATTERNS, 'CHECK: [[@op("mov", reg)]];'], ["mov r1, r2;"], ["mov r1, reg;"]);
tells("a captured pattern", [...PATTERNS, "CHECK: [[R @reg()]] = [[R]];", "CHECK: use [[R]]"], ["r1 = r1; use r1"], [
  "r1 = r2; use r1",
  "r1 = r1; use r2",
]);
tells("an argument with brackets and quotes", [...PATTERNS, 'CHECK: [[@op("]]", "\\"[")]]'], [']] sp,"['], ["]] sp,["]);
tells(
  "a redefined pattern",
  ['CHECK-DEFINE-PATTERN: p: "a"', "CHECK: [[@p]]", 'CHECK-DEFINE-PATTERN: p: "b"', "CHECK: [[@p]]"],
  ["ab"],
  ["aa"],
);
tells("@LINE is still the line", ["CHECK: [[@LINE+1]]"], ["2"], ["1"]);
tells("a pattern in --implicit-check-not", ["CHECK: a"], ["a"], ["a i32"], [
  "--mode=llvm-ir",
  "--implicit-check-not=[[@int_type]]",
]);
refuses([...PATTERNS, "CHECK: [[@rge()]]"], `checks:3:10: error: undefined pattern 'rge'; did you mean "reg"?`);
refuses([...PATTERNS, 'CHECK: [[@op("a")]]'], "checks:3:10: error: pattern 'op' takes 2 arguments but 1 given");
refuses(
  ["CHECK-DEFINE-PATTERN: loop: loop"],
  `checks:1:29: error: undefined pattern 'loop'; to match it literally, write "loop"`,
);
refuses(["CHECK-DEFINE-PATTERN: p: {{(}}"], "checks:1:28: error: invalid regex: parentheses not balanced");
refuses(
  ['CHECK-DEFINE-PATTERN: p: "ab"', ...Array(40).fill("CHECK-DEFINE-PATTERN: p: p p")],
  "checks:17:23: error: the pattern expands to more than 100000 bytes",
);

tells(
  "the llvm-ir mode",
  [
    'CHECK: [[@define("f")]]',
    'CHECK: [[V @local]] = [[@call("g")]][[@type]] [[@value]])',
    "CHECK: ret [[@vector_type(int_type)]] [[V]]",
  ],
  ['define i8 @f() {\n%"a b" = tail call i8 @g([2 x [3 x i8]] zeroinitializer)\nret <4 x i8> %"a b"'],
  ["define i8 @f() {\n%a = call i8 @g(i8 1)\nret <4 x float> %a"],
  ["--mode=llvm-ir"],
);
tells(
  "the asm mode",
  [
    'CHECK-LABEL: [[@function("f")]]',
    'CHECK: movl [[@immediate]], [[@x86_memory("%rsp")]]',
    "CHECK: push [[R @x86_register]]",
    "CHECK: pop [[R]]{{$}}",
  ],
  ["_f:\nmovl $0x10, 8(%rsp,%rax,4)\npush %r12d\npop %r12d"],
  ["_f:\nmovl $1, 8(%rbp)\npush %rax\npop %rax", "of:\nmovl $1, (%rsp)\npush %rax\npop %rax"],
  ["--mode=asm"],
);
tells("a mode from a file", ["A: [[@p]]"], ["x"], ["y"], ["--mode=my.mode", "--check-prefix=A"], {
  "my.mode": 'CHECK-DEFINE-PATTERN: p: "x"\n',
});
refuses(["CHECK: a"], "m:1:1: error: a mode file may only define patterns and include other files", ["--mode=m"], {
  m: "CHECK: a\n",
});
refuses(["CHECK: a"], `Could not open mode file 'llvm_ir': No such file or directory; did you mean "llvm-ir"?`, [
  "--mode=llvm_ir",
]);
refuses(["a"], "error: no check strings found with prefix 'CHECK:'", ["--mode=asm"]);

Deno.test("the manual lists every pattern of the shipped modes", () => {
  const manual = Deno.readTextFileSync(new URL("../../docs/filecheck-extensions.md", import.meta.url));
  for (const text of MODES.values()) {
    for (const [, name] of text.matchAll(/PATTERN: (\w+(?:\(.*?\))?):/g)) assertStringIncludes(manual, `\`${name}\``);
  }
});

Deno.test("--mode and --check-word need --extensions", () => {
  assertEquals(run("CHECK: a\n", "a", ["--mode=asm"]), { status: 2, stderr: "error: --mode needs --extensions\n" });
  assertEquals(run("CHECK: a\n", "a", ["--check-word"]).status, 2);
});

const NESTED = { "sub/one": "CHECK-NEXT: b [[X]]\nCHECK-INCLUDE: two\n", "sub/two": "\nCHECK-NEXT: c[[@LINE]]\n" };
tells(
  "includes, from the including file's folder",
  ["CHECK: [[X:a]]", "CHECK-INCLUDE: sub/one"],
  ["a\nb a\nc2"],
  ["a\nb a\nc3"],
  [],
  NESTED,
);
tells("one file included twice", ["CHECK-INCLUDE: x", "CHECK-INCLUDE: x"], ["xx"], ["x"], [], { x: "CHECK: x\n" });
refuses(["CHECK-INCLUDE: d/a"], "d/a:1:16: error: include cycle: checks -> d/a -> checks", [], {
  "d/a": "CHECK-INCLUDE: ../checks\n",
});
refuses(
  ["CHECK-INCLUDE: nothing"],
  "checks:1:16: error: could not open included file 'nothing': No such file or directory",
);
refuses(["CHECK-INCLUDE: bad"], "bad:2:10: error: invalid regex: parentheses not balanced", [], {
  bad: "\nCHECK: {{(}}\n",
});

Deno.test("a failure in an included file is located there", () => {
  const { stderr } = check(["CHECK: [[X:a]]", "CHECK-INCLUDE: sub/one"], "a\nb a\nc3", [], NESTED);
  assert(stderr.startsWith("sub/two:2:13: error: CHECK-NEXT: expected string not found in input\n"), stderr);
  assertStringIncludes(stderr, "next:two:2'0");
});

const between = (repeat: string) => ["CHECK: (", `CHECK-NEXT${repeat}: x`, "CHECK-NEXT: )"];
const xs = (...counts: number[]) => counts.map((count) => `(\n${"x\n".repeat(count)})\n`);
tells("{n} on NEXT", between("{2}"), xs(2), [...xs(1, 3), "(\nx\n\nx\n)"]);
tells("{n,m} on NEXT", between("{2,3}"), xs(2, 3), xs(1, 4));
tells("{n,} on NEXT", between("{2,}"), xs(2, 50), xs(0, 1));
tells("{,m} on NEXT", between("{,2}"), xs(0, 1, 2), xs(3));
tells("* on NEXT", between("*"), xs(0, 1, 9), ["(\nx\ny\n)"]);
tells("+ on NEXT", between("+"), xs(1, 9), xs(0));
tells("a bound, kept by a NOT", ["CHECK{2,3}: x", "CHECK-NOT: x"], ["x y x", "xxx"], ["x", "xxxx"]);
tells("a repeat gives matches back", ["CHECK+: a", "CHECK: b", "CHECK: a"], ["a a b a"], ["b a", "a a b"]);
tells("a wildcard line at a time", ["CHECK: a", "CHECK-NEXT{,2}: {{.*}}", "CHECK-NEXT: z"], ["a b\n\nc\nz\nq"], [
  "a\n1\n2\n3\nz",
]);
tells("a repeat leaves its last capture", ["CHECK+: v[[#N:]]", "CHECK: last [[#N]]"], ["v1 v2 last 2"], [
  "v1 v2 last 3",
]);
tells("a NOT outlasts a repeat with no match", ["CHECK-NOT: z", "CHECK*: x", "CHECK: e"], ["e z"], ["z e", "z x e"]);
tells("a literal repeat", ["CHECK{2}{LITERAL}: [[x]]"], ["[[x]] [[x]]"], ["[[x]]"]);
tells("{,m} in a regex", ["CHECK: <{{a{,2}}}{{b{,1}c}}>"], ["<c>", "<aabc>"], ["<aaac>", "<bbc>"]);
refuses(["CHECK-DAG{2}: a"], "checks:1:10: error: -DAG cannot be repeated; only a plain directive and -NEXT can");
refuses(["CHECK{3,2}: a"], "checks:1:6: error: the repeat {3,2} has its greater count first");
refuses(["CHECK{0}: a"], "checks:1:6: error: the repeat {0} checks nothing; use -NOT to exclude a pattern");

Deno.test("repeats on NEXT accept what the same regex over lines accepts", () => {
  const line = fc.tuple(fc.constantFrom("a", "b", "[ab]"), fc.constantFrom("*", "+", "{2}", "{1,2}", "{2,}", "{0,1}"));
  const property = fc.property(
    fc.array(line, { maxLength: 4 }),
    fc.array(fc.constantFrom("a", "b"), { maxLength: 6 }),
    (lines, input) => {
      const checks = ["CHECK: s", ...lines.map(([set, repeat]) => `CHECK-NEXT${repeat}: {{${set}}}`), "CHECK-NEXT: e"];
      const accepted = new RegExp(`^${lines.flat().join("")}$`).test(input.join(""));
      assertEquals(check(checks, ["s", ...input, "e"].join("\n")).status, accepted ? 0 : 1);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

const FUNCTIONS = [
  "CHECK-NOT: z",
  "CHECK-LABEL-DAG: f:",
  "CHECK-NEXT: one",
  "CHECK-NOT: two",
  "CHECK-LABEL-DAG: g:",
  "CHECK: two",
  "CHECK-LABEL: end",
];
tells(
  "label blocks in any order",
  FUNCTIONS,
  ["f:\none\ng:\ntwo\nend", "g:\ntwo z\nf:\none\nend two"],
  ["g:\nf:\none\ntwo\nend", "z g:\ntwo\nf:\none\nend", "f:\none\nend\ng:\ntwo", "f:\none\nend", "f:\none\ng:\nend two"],
);
tells(
  "variables flow in the order of the checks",
  ["CHECK-LABEL-DAG: f:", "CHECK: [[X:[0-9]]]", "CHECK-LABEL-DAG: g:", "CHECK: [[X]]"],
  ["g: 1 f: 1"],
  ["g: 2 f: 1"],
);
tells("equal labels take one block each", ["CHECK-LABEL-DAG: f:", "CHECK: a", "CHECK-LABEL-DAG: f:", "CHECK: b"], [
  "f: a f: b",
], ["f: a b"]);

tells("WORD", ["CHECK-WORD: add"], ["fadd add.w", "add"], ["fadd addl add_", "add1"]);
tells("WORD with a regex", ["CHECK-WORD: [[R:r[0-9]]]", "CHECK: =[[R]]"], ["r12 r3 =r3"], ["r12 =r1"]);
tells("WORD asks nothing of an end that is no word", ["CHECK-WORD: f("], ["f(x)"], ["of(x)"]);
tells("WORD-NEXT", ["CHECK: a", "CHECK-WORD-NEXT: b"], ["a bb\nb"], ["a\nbb\nb"]);
tells("WORD-SAME looks back past the previous match", ["CHECK: foo", "CHECK-WORD-SAME: bar"], ["foo bar"], ["foobar"]);
tells("WORD-DAG", ["CHECK-WORD-DAG: r1", "CHECK-WORD-DAG: r12"], ["r12 r1"], ["r12 r12"]);
tells("WORD-NOT looks past the next match", ["CHECK-WORD-NOT: mov", "CHECK: q"], ["movq", "cmov q"], ["mov q"]);
tells("WORD by automaton", ["CHECK-WORD: {{(a*)*b?}}c"], [`${"a".repeat(999)}cc aac`], [
  `${"a".repeat(999)}cc`,
  `x${"a".repeat(999)}c`,
]);
tells("--check-word", ["CHECK: a", "CHECK-NOT: b"], ["a bb cc"], ["aa", "a b", "a c"], [
  "--check-word",
  "--implicit-check-not=c",
]);

const PREFIXED = ["; {{*}}: all", "; {{X86.*|ARM}}-NEXT: some", "; {{PPC|X}}: never", "; OTHER: {{.*}}: never"];
tells("a regex prefix that applies", PREFIXED, ["all\nsome"], ["all\n", "some"], ["--check-prefix=X86-64"]);
tells("a regex prefix that does not", PREFIXED, ["all"], ["some"], ["--check-prefix=ARM64"]);
refuses(["{{A}}: a"], "error: no check strings found with prefix 'B:'", ["--check-prefixes=A,B"]);
refuses(["{{(}}: a"], "checks:1:3: error: invalid regex: parentheses not balanced");

tells(
  "a NOT block on consecutive lines",
  block("NOT", "CHECK: load [[R:r[0-9]+]];", "CHECK-NEXT: store [[R]];"),
  ["load r1;\nstore r2;", "load r1;\n\nstore r1;", "load r1; store r1;"],
  ["load r1;\nstore r1;", "load r1;\nload r2; store r2;\nstore r2;"],
);
tells("a NOT block on one line", block("NOT", "CHECK: a", "CHECK-SAME: b"), ["a\nb", "b a"], ["a\nx a y b"]);
tells("a NOT block with gaps", block("NOT", "CHECK: free [[#P:]];", "CHECK: use [[#P]];"), ["use 1; free 1; use 2;"], [
  "free 1; free 2;\n\nuse 2;",
]);
tells("a NOT block with an empty line", block("NOT", "CHECK: {", "CHECK-EMPTY:"), ["{\nx\n\n"], ["{\nx\n{\n\n}"]);
tells("a NOT block keeps to its range", ["CHECK: (", ...block("NOT", "CHECK: a", "CHECK: b"), "CHECK: )"], [
  "a ( b )",
  "( a ) b",
], ["( a b )"]);
tells(
  "a NOT block keeps its captures to itself",
  ["CHECK: [[X:.]]", ...block("NOT", "CHECK: [[X:b]]", "CHECK: z"), "CHECK: ;", "CHECK: =[[X]]"],
  ["a b ; =a"],
  ["a b ; =b"],
);
tells("^ in a block is a line's start", block("NOT", "CHECK: {{^}}[[X:.]]", "CHECK-NEXT: [[X]]"), ["ab\nb"], ["ab\na"]);

const THREADS = [
  ...block("DAG", "CHECK: a", "CHECK: b"),
  ...block("DAG", "CHECK: a", "CHECK: c"),
  "CHECK-DAG: d",
  "CHECK: e",
];
tells("DAG blocks", THREADS, ["a b a c d e", "d a a c b e", "a c a b d e"], [
  "a b c d e",
  "b a a c d e",
  "a b a e c d",
]);
tells(
  "DAG blocks with captures",
  [
    ...block("DAG", "CHECK: [[T:t[0-9]]] begin", "CHECK: [[T]] end"),
    ...block("DAG", "CHECK: [[U:t[0-9]]] begin", "CHECK-NEXT: [[U]] abort"),
  ],
  ["t1 begin\nt1 abort\nt2 begin\nt2 end", "t1 begin\nt2 begin\nt2 abort\nt1 end"],
  ["t1 begin\nt1 abort\nt1 end"],
);
refuses(["CHECK-NOT-BEGIN:", "CHECK: a"], "checks:1:1: error: found 'CHECK-NOT-BEGIN:' with no 'CHECK-NOT-END:'");
refuses(
  ["CHECK-DAG-BEGIN:", "CHECK: a", "CHECK-NOT-END:"],
  "checks:3:1: error: found 'CHECK-NOT-END:' without previous 'CHECK-NOT-BEGIN:'",
);
refuses(block("NOT"), "checks:2:1: error: the block that ends here is empty");
refuses(block("NOT", "CHECK-NEXT: a"), "checks:2:1: error: a block must start with 'CHECK:', not 'CHECK-NEXT:'");
refuses(
  block("DAG", "CHECK: a", "CHECK-NOT: b"),
  "checks:3:1: error: a block holds only 'CHECK:', -NEXT, -SAME and -EMPTY lines, without counts",
);
refuses(
  ["CHECK-NOT-BEGIN: a"],
  "checks:1:18: error: 'CHECK-NOT-BEGIN:' takes no pattern; put it on a line inside the block",
);

Deno.test("DAG blocks accept exactly the interleavings", () => {
  const word = (maxLength: number) => fc.string({ unit: fc.constantFrom("a", "b"), minLength: 1, maxLength });
  const interleaves = (words: string[], input: string): boolean =>
    words.every((rest) => rest === "") || (input !== "" && (interleaves(words, input.slice(1)) ||
      words.some((rest, i) => rest[0] === input[0] && interleaves(words.with(i, rest.slice(1)), input.slice(1)))));
  const property = fc.property(fc.array(word(3), { minLength: 1, maxLength: 3 }), word(8), (words, input) => {
    const checks = words.flatMap((letters) => block("DAG", ...[...letters].map((letter) => `CHECK: ${letter}`)));
    assertEquals(check(checks, input).status, interleaves(words, input) ? 0 : 1);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
