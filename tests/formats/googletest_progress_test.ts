import { assertEquals } from "@std/assert";
import fc from "fast-check";
import { Progress } from "../../plugins/googletest/progress.ts";

Deno.test("whatever cases print, and however it is cut into chunks, each keeps its own log", () => {
  const noise = fc.array(
    fc.oneof(fc.string({ unit: "grapheme" }), fc.constantFrom("\n", "[ RUN      ] X.Y\n", "[       OK ] X.Y\n")),
  );
  const marker = fc.constantFrom("[       OK ]", "[  FAILED  ]", "[  SKIPPED ]");
  const property = fc.property(fc.array(fc.tuple(noise, marker)), fc.integer({ min: 1, max: 40 }), (cases, size) => {
    const names = cases.map((_, i) => `My S.case (${i}), #`);
    const text = cases.map(([printed, end], i) =>
      `[ RUN      ] ${names[i]}\n${printed.join("")}${end} ${names[i]} (0 ms)\n`
    )
      .join("");
    const bytes = new TextEncoder().encode(text);
    const progress = new Progress(new Set(names));
    for (let at = 0; at < bytes.length; at += size) progress.add(bytes.subarray(at, at + size));
    assertEquals([...progress.ended], cases.map(([printed], i) => [names[i], printed.join("")]));
    assertEquals([...progress.failed], names.filter((_, i) => cases[i][1] === "[  FAILED  ]"));
  });
  fc.assert(property, { seed: 4, numRuns: 300 });
});

Deno.test("a case that prints without end has its log cut", () => {
  const progress = new Progress(new Set(["S.C"]));
  const add = (text) => progress.add(new TextEncoder().encode(text));
  add("[ RUN      ] S.C\n");
  for (let i = 0; i < 200; i++) add("x".repeat(1 << 16));
  add("[       OK ] S.C (9 ms)\n");
  const output = progress.ended.get("S.C");
  assertEquals([output.length < 3 << 20, output.includes("cut")], [true, true]);
});
