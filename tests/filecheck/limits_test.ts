// Work is counted, not timed: a call that fits a budget in proportion to its input is linear.

import { assert, assertEquals, assertStringIncludes, assertThrows } from "@std/assert";
import fc from "fast-check";
import { OverBudget, parseCommand, runCommand } from "../../src/filecheck/mod.ts";
import { bytes, run, text } from "./run.ts";

const SIZE = 200_000;
const lines = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, i) => `${line(i)}\n`).join("");

const LINEAR: [name: string, checks: string, input: string, status: number, ...flags: string[]][] = [
  ["nested stars", "CHECK: {{(a*)*[bc]}}\n", "a".repeat(SIZE), 1],
  ["overlapping alternatives", "CHECK: {{(a|aa)+(a|b)*c}}\n", `c${"a".repeat(SIZE)}`, 1],
  ["many wildcards", "CHECK: {{.*}}a{{.*}}a{{.*}}a{{.*}}b\n", `b${"a".repeat(SIZE)}`, 1],
  ["ambiguous captures", "CHECK: [[A:(a|aa)*]][[B:(a*)*]][[C:a+]]b\n", `${"a".repeat(SIZE)}b`, 0],
  ["a repetitive literal", `CHECK: ${"a".repeat(5000)}b${"a".repeat(5000)}\n`, "a".repeat(SIZE), 1],
  [
    "shuffled DAGs",
    lines(10_000, (i) => `CHECK-DAG: symbol ${i};`),
    lines(10_000, (i) => `some symbol ${(i * 7919) % 10_000};`),
    0,
  ],
  [
    "equal DAGs",
    "CHECK: [[X:.+]]\n" + lines(5000, () => "CHECK-DAG: [[X]] {{[0-9]+}}"),
    "a long name\n" + lines(5000, (i) => `a long name ${i}`),
    0,
  ],
  ["a count of empty matches", "CHECK-COUNT-2000000000: {{x*}}\n", "a".repeat(SIZE), 0],
  [
    "a NOT block with gaps",
    `CHECK-NOT-BEGIN:\n${"CHECK: a\n".repeat(3)}CHECK: b\nCHECK-NOT-END:\n`,
    "a line\n".repeat(SIZE / 7),
    0,
    "--extensions",
  ],
];

for (const [name, checks, input, status, ...flags] of LINEAR) {
  Deno.test(`linear work: ${name}`, () => {
    const outcome = run(checks, input, flags, { budget: 60 * (input.length + checks.length) });
    assertEquals(outcome.status, status, outcome.stderr);
    assert(outcome.stderr.length < 10_000);
  });
}

Deno.test("a reuse that would take for ever gives an error and no verdict", () => {
  const { status, stderr } = run("CHECK-NOT: [[X:a+]]b[[X]]c\n", `${"a".repeat(SIZE)}bac`);
  assertEquals(status, 2);
  assertStringIncludes(stderr, "checks:1:12: error: gave up after 100 million steps");
});

Deno.test("a reuse after nested stars still gets its verdict", () => {
  assertEquals(run("CHECK: [[X:(a*)*]]b[[X]]c\n", `${"a".repeat(40)}b${"a".repeat(41)}c`).status, 1);
});

Deno.test("more than nine captures can be reused", () => {
  const checks = `CHECK: ${[..."ABCDEFGHIJKL"].map((name) => `[[${name}:.]]`).join("")} [[L]][[J]]0\n`;
  assertEquals(run(checks, "abcdefghijkl lj0").status, 0);
  assertEquals(run(checks, "abcdefghijkl lk0").status, 1);
});

Deno.test("what is too large or too deep is refused with its place", () => {
  for (
    const [pattern, message] of [
      ["{{(((a{255}){255}){255})}}", "repeats make it larger than"],
      [`{{${"(".repeat(5000)}a${")".repeat(5000)}}}`, "parentheses nested more than"],
      [`[[#${"(".repeat(5000)}1${")".repeat(5000)}]]`, "expression nested more than"],
    ]
  ) {
    const { status, stderr } = run(`CHECK: ${pattern}\n`, "a");
    assertEquals(status, 2);
    assert(/^checks:1:\d+: error: /.test(stderr) && stderr.includes(message), stderr);
  }
  assertEquals(run(`CHECK: [[#1${"+1".repeat(50_000)}]]\n`, "50001").status, 0);
});

Deno.test("a call past its budget throws, leaves the input alone, and can be run again", () => {
  const original = "x  y\r\n".repeat(50_000) + "a1\n";
  const input = bytes(original);
  const command = structuredClone(parseCommand(["checks"], {}));
  assert(!("status" in command));
  const readFile = () => bytes("CHECK: {{(a|b)+[0-9]}}\n");
  for (const budget of [10, 200_000]) assertThrows(() => runCommand(command, input, { readFile, budget }), OverBudget);
  assertEquals(text(input), original);
  assertEquals(runCommand(command, input, { readFile }).status, 0);
});

Deno.test("an input past the limit is refused", () => {
  assertEquals(run("CHECK: a\n", "a".repeat(1024), ["--max-input-size=1K"]).status, 0);
  assertEquals(run("CHECK: a\n", "a".repeat(1025), ["--max-input-size=1K"]), {
    status: 2,
    stderr:
      "FileCheck error: '<stdin>' is longer than 1024 bytes; if that is as it should be, raise --max-input-size.\n",
  });
});

Deno.test("any check file gives a verdict or an error with a message", () => {
  const names = [
    "",
    "-NEXT",
    "-SAME",
    "-NOT",
    "-DAG",
    "-LABEL",
    "-LABEL-DAG",
    "-EMPTY",
    "-WORD",
    "*",
    "-NEXT+",
    "{2,3}",
    "-COUNT-2",
  ];
  const token = fc.constantFrom(
    ...'ab ()[]{}|*+?^$\\.,:@#"\r\t\0\xff1',
    ...[
      "{{",
      "}}",
      "[[",
      "]]",
      "[[X:.*]]",
      "[[X]]",
      "[[#N:]]",
      "[[#N+1]]",
      "{{a*}}",
      "{{$}}",
      "[[@p()]]",
      '[[Y @q("a")]]',
    ],
  );
  const soup = fc.array(token, { maxLength: 5 }).map((tokens) => tokens.join(""));
  const sound = fc.constantFrom("a", "b", "[[X:.]]", "[[X]]", "{{b*}}", "[[@p]]");
  const line = fc.oneof(
    {
      weight: 8,
      arbitrary: fc.tuple(
        fc.constantFrom("CHECK", "CHECK", "{{*}}"),
        fc.constantFrom(...names),
        fc.oneof(soup, sound, sound, sound),
      ).map(([prefix, name, pattern]) => `${prefix}${name}: ${name === "-EMPTY" ? "" : pattern}`),
    },
    {
      weight: 2,
      arbitrary: fc.tuple(fc.constantFrom("NOT", "DAG"), sound, fc.constantFrom(...names.slice(0, 3)), sound).map((
        [kind, first, name, second],
      ) => `CHECK-${kind}-BEGIN:\nCHECK: ${first}\nCHECK${name}: ${second}\nCHECK-${kind}-END:`),
    },
    {
      weight: 1,
      arbitrary: fc.tuple(
        fc.constantFrom(
          "CHECK-DEFINE-PATTERN: q(x): ",
          "CHECK-DEFINE-PATTERN: ",
          "CHECK-INCLUDE: ",
          "CHECK-DAG-BEGIN:",
          "CHECK-NOT-END:",
          "",
        ),
        soup,
      ).map((parts) => parts.join("")),
    },
  );
  const flags = fc.subarray([
    "-vv",
    "--color",
    "--match-full-lines",
    "--strict-whitespace",
    "--ignore-case",
    "--check-word",
    "--implicit-check-not=1",
    "--enable-var-scope",
    "--allow-deprecated-dag-overlap",
  ]);
  const input = fc.string({ unit: fc.constantFrom(..."aaabb \n\n\r\t1\xff"), maxLength: 40, size: "max" });
  const statuses = new Set<number>();
  const property = fc.property(fc.array(line, { maxLength: 5 }), input, flags, (checks, input, flags) => {
    const { status, stderr } = run(`CHECK-DEFINE-PATTERN: p: {{a|b}}\n${checks.join("\n")}`, `a${input}`, [
      "--extensions",
      ...flags,
    ], { budget: 5e7 });
    statuses.add(status);
    assert(status === 0 || /:\d+:\d+: .*error: /.test(stderr), stderr);
  });
  fc.assert(property, { seed: 1, numRuns: Number(Deno.env.get("FILECHECK_RUNS") ?? 4000) });
  assertEquals([...statuses].sort(), [0, 1, 2]);
});
