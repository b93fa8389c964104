// The fast paths, each against a slower way to the same answer.

import { assert, assertEquals } from "@std/assert";
import fc from "fast-check";
import { GramIndex } from "../../src/filecheck/gram_index.ts";
import { Haystack } from "../../src/filecheck/haystack.ts";
import { Meter } from "../../src/filecheck/meter.ts";
import { RegexError } from "../../src/filecheck/regex/node.ts";
import { Plan } from "../../src/filecheck/regex/plan.ts";
import { QuickSearch } from "../../src/filecheck/regex/quick_search.ts";
import { Regex } from "../../src/filecheck/regex/regex.ts";
import { parseRegex } from "../../src/filecheck/regex/syntax.ts";
import { type Claim, Taken } from "../../src/filecheck/taken.ts";
import { letters, regex } from "./cases.ts";
import { bytes, run } from "./run.ts";

const DIALECT = { ignoreCase: false, openBounds: false };
const haystackOf = (text: string) => new Haystack(bytes(text), false, new Meter());
const runs = (maxLength: number) =>
  fc.array(fc.tuple(fc.constantFrom(..."aab\xff"), fc.constantFrom(1, 1, 1, 2, 40, 300)), { maxLength, size: "max" })
    .map((parts) => parts.map(([letter, count]) => letter.repeat(count)).join(""));

Deno.test("literal search agrees with indexOf", () => {
  const property = fc.property(runs(40), runs(4), fc.nat(50), (text, needle, from) => {
    const whole = text + needle + "b";
    const start = Math.min(from, whole.length);
    assertEquals(haystackOf(whole).find(needle, start, whole.length), whole.indexOf(needle, start));
    assertEquals(haystackOf(whole).find(needle, 0, text.length), text.indexOf(needle));
  });
  fc.assert(property, { seed: 1, numRuns: 1500 });
});

Deno.test("the index agrees with indexOf", () => {
  let answered = 0;
  const text = fc.string({ unit: fc.constantFrom(..."abcd\xff"), minLength: 200, maxLength: 400 });
  const property = fc.property(text, fc.nat(190), fc.nat(100), fc.constantFrom(3, 5, 8), (text, at, from, width) => {
    const needle = text.slice(at, at + width + 1);
    const found = new GramIndex(haystackOf(text), width).find(needle, from, text.length - needle.length);
    if (found === undefined) return;
    answered++;
    assertEquals(found, text.indexOf(needle, from));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
  assert(answered > 400);
});

Deno.test("the quick search and the automata choose the same match and submatches", () => {
  let matched = 0;
  const property = fc.property(regex, regex, regex, letters, (first, second, third, text) => {
    const source = `(${first})(${second})(${third})`;
    const syntax = parseRegex(source, DIALECT);
    const compiled = Regex.compile(source, DIALECT, false, new Meter());
    assert(!(syntax instanceof RegexError || compiled instanceof RegexError));
    fc.pre(!syntax.hasOptionalChoice && !syntax.mayStackAnchors);
    const plan = new Plan();
    plan.addNode(syntax.node);
    const haystack = haystackOf(text);
    const quick = new QuickSearch(haystack).search(plan, 0, text.length, 0);
    fc.pre(typeof quick !== "number");
    const slots = compiled.search(haystack, 0, text.length, 0, [1]);
    assertEquals((quick as number[] | undefined)?.slice(0, 4), slots?.slice(0, 4));
    if (slots !== undefined) matched++;
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
  assert(matched > 200);
});

Deno.test("a regex with more states than are kept still matches", () => {
  let state = 1;
  const text = Array.from({ length: 40_000 }, () => "ab"[(state = Math.imul(state, 1664525) + 1013904223 | 0) >>> 31])
    .join("");
  const checks = "CHECK: [[X:(a|b)*a(a|b){18}]]c\nCHECK-NEXT: <[[X]]>\n";
  // With each stretch repeated, states serve enough bytes for the table to be refilled instead of abandoned.
  for (const start of [text, text.slice(0, 15_000).replace(/.{100}/g, (stretch) => stretch.repeat(20))]) {
    const good = `${start}a${"b".repeat(18)}`;
    assertEquals(run(checks, `${good}c\n<${good}>\n`).status, 0);
    assertEquals(run(checks, `${good}${"b".repeat(19)}c\n<${good}>\n`).status, 1);
  }
});

Deno.test("claims are found across chunks, and after removals", () => {
  const taken = new Taken();
  const claims = Array.from({ length: 3000 }, (_, i) => (i * 7919) % 3000).map((
    i,
  ) => ({ start: 3 * i, end: 3 * i + 2 } as Claim));
  claims.forEach((claim) => taken.add(claim));
  claims.filter(({ start }) => start < 3000).forEach((claim) => taken.remove(claim));
  for (const { start } of claims) {
    assertEquals(taken.overlap(start + 1, start + 5)?.start, start >= 3000 ? start : start === 2997 ? 3000 : undefined);
    assertEquals(taken.overlap(start + 2, start + 3), undefined);
  }
});
