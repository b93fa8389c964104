import { assertEquals } from "@std/assert";
import fc from "fast-check";
import { parseList, Transcript } from "../../plugins/googletest/output.ts";

Deno.test("a listing's banner and comments are no part of a name", () => {
  const listing =
    "Running main().\nA.\r\n  One\r\nTyped/0.  # TypeParam = int\n  Two\nI/P.\n  X/0  # GetParam() = a. b\ndone\n  stray\n";
  assertEquals(parseList(listing), ["A.One", "Typed/0.Two", "I/P.X/0"]);
});

Deno.test("whatever cases print, and however it is cut into chunks, each keeps its own outcome", () => {
  const noise = fc.array(
    fc.oneof(fc.string({ unit: "grapheme" }), fc.constantFrom("\n", "[ RUN      ] X.Y\n", "[       OK ] X.Y\n")),
  );
  const marker = fc.constantFrom(["[       OK ]", "PASS"], ["[  FAILED  ]", "FAIL"], ["[  SKIPPED ]", "SKIPPED"]);
  const property = fc.property(fc.array(fc.tuple(noise, marker)), fc.integer({ min: 1, max: 40 }), (cases, size) => {
    const text = cases.map(([printed, [end]], i) => `[ RUN      ] S.C${i}\n${printed.join("")}${end} S.C${i} (0 ms)\n`)
      .join("");
    const bytes = new TextEncoder().encode(text);
    const transcript = new Transcript(new Set(cases.map((_, i) => `S.C${i}`)), () => {});
    for (let at = 0; at < bytes.length; at += size) transcript.add(bytes.subarray(at, at + size));
    assertEquals(
      [...transcript.outcomes.values()],
      cases.map(([printed, [, status]]) => ({ status, output: printed.join("") })),
    );
  });
  fc.assert(property, { seed: 4, numRuns: 300 });
});

Deno.test("a case that prints without end has its log cut", () => {
  const transcript = new Transcript(new Set(["S.C"]), () => {});
  const add = (text) => transcript.add(new TextEncoder().encode(text));
  add("[ RUN      ] S.C\n");
  for (let i = 0; i < 200; i++) add("x".repeat(1 << 16));
  add("[       OK ] S.C (9 ms)\n");
  const { status, output } = transcript.outcomes.get("S.C");
  assertEquals([status, output.length < 3 << 20, output.includes("cut")], ["PASS", true, true]);
});
