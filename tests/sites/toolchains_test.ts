import { assert, assertEquals } from "@std/assert";
import fc from "fast-check";
import { literal } from "../../mod.ts";
import { itaniumTriple, microsoftTriple } from "../../plugins/llvm/build.ts";
import { wholeWord } from "../../plugins/llvm/tools.ts";
import { parseFeaturesDef, readFeaturesDef } from "../../plugins/swift/features_def.ts";
import { abiTriple, parseTarget } from "../../plugins/swift/target.ts";
import { roleOf } from "../../plugins/test_modes/lines.ts";
import { encodeFile } from "../../src/text/encoding.ts";

const FEATURES_DEF = `// LANGUAGE_FEATURE(Commented, 0, "no")
#ifndef UPCOMING_FEATURE /* a comment that
  goes on */
#  define UPCOMING_FEATURE(FeatureName, SENumber, Version) \\
     LANGUAGE_FEATURE(FeatureName, SENumber, #FeatureName)
#endif
/* EXPERIMENTAL_FEATURE(Gone, true) */
LANGUAGE_FEATURE(Quoted, 0, "a ) and a // in \\"text\\"", opts.has(Feature::X))
MIGRATABLE_UPCOMING_FEATURE(Soon, 1, 6) EXPERIMENTAL_FEATURE(Draft, false) // true
EXPERIMENTAL_FEATURE_EXCLUDED_FROM_MODULE_INTERFACE(
  Wrapped,
  true)`;

const ENTRIES = [
  { name: "Quoted", kind: "language", inProduction: true, line: 8 },
  { name: "Soon", kind: "upcoming", inProduction: true, line: 9 },
  { name: "Draft", kind: "experimental", inProduction: false, line: 9 },
  { name: "Wrapped", kind: "experimental", inProduction: true, line: 10 },
];

Deno.test("Features.def gives the same entries however it was saved", () => {
  const path = Deno.makeTempFileSync();
  for (const encoding of ["utf-8", "utf-8-bom", "utf-16le", "utf-16be"] as const) {
    for (const newline of ["\n", "\r\n", "\r"]) {
      Deno.writeFileSync(path, encodeFile(FEATURES_DEF.replaceAll("\n", newline), encoding));
      assertEquals(readFeaturesDef(path), ENTRIES);
    }
  }
  Deno.removeSync(path);
});

Deno.test("any Features.def gives entries or a located error", () => {
  const pieces = [
    "EXPERIMENTAL_FEATURE(",
    "ODD_FEATURE(",
    "A",
    "true",
    ...'( ) , " \\ // /* */ #'.split(" "),
    " ",
    "\n",
  ];
  const property = fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 30, size: "max" }), (parts) => {
    try {
      assert(parseFeaturesDef(parts.join(""), "F.def").every(({ name }) => /^\w+$/.test(name)));
    } catch (error) {
      assert(/^F\.def:\d+: /.test(error.message), error.stack);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

Deno.test("an ABI triple names the first Apple system with that runtime, and leaves others alone", () => {
  const cases = [
    ["arm64-apple-ios17.0-simulator", "5.1", "arm64-apple-ios13.0-simulator"],
    ["x86_64-apple-macosx", "6", "x86_64-apple-macosx15.0"],
    ["arm64_32-apple-watchos9", "4.2", "arm64_32-apple-watchos5.2"],
    ["x86_64-unknown-linux-gnu", "5.9", "x86_64-unknown-linux-gnu"],
  ];
  for (const [triple, version, wanted] of cases) assertEquals(abiTriple(parseTarget(triple), version), wanted);
  assertEquals(cases.map(([triple]) => parseTarget(triple).pointerSize), [64, 64, 32, 64]);
});

Deno.test("each triple has an Itanium and a Microsoft neighbour", () => {
  const triples = ["x86_64-pc-windows-msvc", "x86_64-w64-windows-gnu", "riscv64-unknown-linux-gnu"];
  assertEquals(triples.map(itaniumTriple), ["x86_64-pc-windows-gnu", triples[1], triples[2]]);
  assertEquals(triples.map(microsoftTriple), [triples[0], triples[0], "i686-pc-windows-msvc"]);
});

Deno.test("a tool's name counts only as a whole word", () => {
  const holds = (line) => wholeWord("opt").test(line);
  assertEquals(["opt", "not opt -S", "a|opt", "(opt)", "--tool=opt"].filter((line) => !holds(line)), []);
  const others = [
    "-opt",
    "opt.exe.in",
    "a/opt",
    "a.opt",
    "opt_x",
    "%opt",
    "%{opt}",
    "$opt",
    "éopt",
    literal("my opt dir"),
  ];
  assertEquals(others.filter(holds), []);
  assert(wholeWord("clang++").test("clang++ a") && !wholeWord("ld.lld").test("ldxlld"));
});

Deno.test("only the three markers make a run line", () => {
  const lines = ["not %{run} a", "%{run-unfiltered-devices} a", "%if run-mode %{ a %}"];
  assertEquals(lines.map(roleOf), ["run-on-devices", "run-once", "run-once"]);
  const others = ["%{build}", "echo %%{run}", "%if !run-mode %{ a %}", "%if run-modes %{ a %}", "%{runner}"];
  assertEquals(others.map(roleOf), Array(5).fill("build"));
});
