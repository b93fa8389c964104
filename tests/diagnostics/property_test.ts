import { assert, assertEquals } from "@std/assert";
import fc from "fast-check";
import { constantVisits, instrument } from "../../src/diagnostics/branches.ts";
import { readersOf } from "../../src/diagnostics/compiler.ts";
import { collectExpectations, silenceProblems } from "../../src/diagnostics/expectations.ts";
import { outlineLines } from "../../src/diagnostics/outline.ts";
import { languageOf, outlineC } from "../../src/diagnostics/outline_c.ts";
import { SourceFile } from "../../src/diagnostics/source_file.ts";
import { spellFixIt } from "../../src/diagnostics/spelling.ts";

const textOf = (pieces) =>
  fc.array(
    fc.oneof({ arbitrary: fc.constantFrom(...pieces), weight: 8 }, {
      arbitrary: fc.string({ unit: "binary", maxLength: 3 }),
      weight: 1,
    }),
    {
      maxLength: 60,
      size: "max",
    },
  ).map((parts) => parts.join(""));

const SOURCE = [
  ...'// /* */ " \' \\ {{ }} { } @ + - * : # 1 0 a.h = || ( -re R"( )" ??/ < `'.split(" "),
  ...[" ", "\n", "\r", "\\\n", "\n#if 1\n", "\n#if X\n", "\n#else", "\n#endif", "\n#line 3", "\n#error", "{{none}}"],
  ...["// expected-error", " expected-note-re {{a{{", "// expected-error {{a}}", " expected-no-diagnostics"],
];

function collect(text, dialect) {
  const source = new SourceFile("/t", text, dialect);
  const outline = dialect === "c" ? outlineC(source, languageOf("t.cpp", ["-trigraphs"], true)) : outlineLines(source);
  instrument(outline, 0);
  const found = collectExpectations([{ outline, visits: constantVisits(outline, 1) }], ["expected"], () => undefined);
  return { ...found, problems: [...found.problems, ...silenceProblems(found, "expected")] };
}

Deno.test("any source gives expectations or located problems", () => {
  const property = fc.property(textOf(SOURCE), fc.constantFrom("c", "swift", "other"), (text, dialect) => {
    const { compiled, problems, noDiagnostics } = collect(text, dialect);
    assert(compiled.length + problems.length + noDiagnostics.length > 0);
    for (const { range } of [...compiled.map(({ expectation }) => expectation), ...problems]) {
      if (range) assert(text[range.start] === "e" && range.start < range.end && range.end <= text.length);
    }
    for (const { pattern } of compiled) pattern("a message");
  });
  fc.assert(property, { seed: 4, numRuns: 3000 });
});

const OUTPUT = [
  ..."\n,\n,a.c,:1,:2,(1,: error: ,: note: ,error: ,warning: , | ,^,~,  ,    ,`- ,note: ,1, --> ,TS1,{,},[#G]".split(
    ",",
  ),
  ...["<dict>\n", "\n</dict>\n", "<key>level</key><string>", "TS1 [ERROR]: ", "    at file:///a:1:1", "error TS1: "],
  ...['fix-it:"a":{1:1-1:1}:"\\377"', '\n{"spans":[],"children":[],"level":"error"}\n', ". a.h", "  a.ts:1:1"],
];

Deno.test("every reader reads any output", () => {
  const property = fc.property(textOf(OUTPUT), (output) => {
    for (const reader of readersOf({})) {
      for (const { severity, message } of reader.read(output).diagnostics) {
        assert(/^(error|warning|note|remark)$/.test(severity) && typeof message === "string");
      }
    }
  });
  fc.assert(property, { seed: 4, numRuns: 2000 });
});

Deno.test("deep nesting and long repeats overflow nothing", () => {
  const nested = "#if 1\n".repeat(20_000) + "// expected-no-diagnostics\n";
  assert(collect(nested, "c").noDiagnostics.length === 1);
  assert(collect("// expected-error " + "{{ ".repeat(200_000), "c").problems.length === 1);
});

Deno.test("a Swift fix-it reads back as it was spelled", () => {
  const property = fc.property(textOf(["}", "{", "\\", "\n", "n", " ", "expected-note {{", "="]), (text) => {
    const fixIt = { line: 1, column: 1, endLine: 2, endColumn: 3, text };
    const { compiled, problems } = collect(`// expected-error {{a}} ${spellFixIt(fixIt, 1, "swift")}`, "swift");
    assertEquals([compiled.map(({ expectation }) => expectation.fixIts), problems], [[[[fixIt]]], []]);
  });
  fc.assert(property, { seed: 4, numRuns: 500 });
});
