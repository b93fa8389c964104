import { assert, assertEquals, assertNotEquals } from "@std/assert";
import fc from "fast-check";
import { encode } from "../../src/text/encoding.ts";
import { commandsOf } from "../../src/update/commands.ts";
import { parseHeader } from "../../src/update/header.ts";
import { OptionError, parseOptions } from "../../src/update/options.ts";
import { schemesFor } from "../../src/update/schemes/table.ts";
import { LLVM_FILECHECK } from "../filecheck/oracle.ts";
import { Suite, test, text } from "./suite.ts";

const seed = Number(Deno.env.get("SEED") ?? 6);
const numRuns = Number(Deno.env.get("RUNS") ?? 60);

const FRAGMENTS = [
  ..."[[ ]] {{ }} [ ] { } [[x]] {{.*}} [[#N]] [[@LINE]] \\ $ ^ . * ( | % %s */ /* ??/ # // : - _ a b1 é 漢".split(" "),
  ..."RUN: XFAIL: END. REQUIRES: DEFINE: UNSUPPORTED: ALLOW_RETRIES: UTC_ARGS: --disable COM: #--- //--- NOTE:".split(
    " ",
  ),
  ..."CHECK: CHECK-NEXT: CHECK_NOT: CHECK-COUNT- CHECK{LITERAL}: OTHER: OTHER-DAG-NOT: expected-error".split(" "),
  ...[" ", "  ", "\t", "\r", "\0", "\x1b[1m", "\f", "\u2028", "\ufeff", "\udce9", "\udcff"],
];
const line = fc.array(fc.constantFrom(...FRAGMENTS), { maxLength: 6 }).map((pieces) => pieces.join(""));
const output = fc.array(line, { maxLength: 6 }).chain((lines) =>
  fc.nat(lines.length).map((at) => lines.toSpliced(at, 0, "word"))
);
const flags = fc.subarray(["--match-full-lines", "--strict-whitespace", "--implicit-check-not=b1"]);

const CHANGES = [
  (lines, at) => lines.with(at, `${lines[at]}x`),
  (lines, at) => lines.with(at, `x${lines[at]}`),
  (lines, at) => lines.toSpliced(at, 0, "x"),
  (lines) => [...lines, "x"],
  (lines) => lines.toSpliced(lines.indexOf("word"), 1),
  (lines) => lines.with(lines.indexOf("word"), "ward"),
];

function llvmPasses(suite, flags) {
  const args = [suite.path("a.t"), `--input-file=${suite.path("out")}`, ...flags];
  return new Deno.Command(LLVM_FILECHECK, { args }).outputSync().success;
}

async function updateThenChange(passes) {
  using suite = new Suite({ other: "other\n" });
  const layout = fc.record({ leader: fc.constantFrom("", "# ", "// "), ending: fc.constantFrom("\n", "\r\n") });
  const property = fc.asyncProperty(
    output,
    flags,
    layout,
    fc.nat(),
    fc.nat(),
    async (lines, flags, layout, how, at) => {
      const { leader, ending } = layout;
      const own = [
        `${leader}RUN: cat %S/out | FileCheck %s ${flags.join(" ")}`,
        `${leader}RUN: cat %S/other | FileCheck %s --check-prefix=OTHER`,
        `${leader}A comment /* that stays */`,
      ];
      suite.write("a.t", own.map((line) => line + ending).join(""));
      suite.write("out", text(...lines));
      const updated = await suite.updated();
      assert(updated.isWellFormed(), "the test is still UTF-8");
      assertEquals(updated.split(ending).slice(1, 4), own);
      assertEquals(updated.split(ending).length, updated.split("\n").length);
      assert(await passes(suite, flags), updated);

      suite.write("out", text(...CHANGES[how % CHANGES.length](lines, at % lines.length)));
      assert(!await passes(suite, flags), updated);
    },
  );
  await fc.assert(property, { seed, numRuns });
}

test("after an update the test passes, and with other output it fails", () =>
  updateThenChange(async (suite) => await suite.run() === "PASS"));

test("LLVM's FileCheck agrees", () => updateThenChange(llvmPasses), !LLVM_FILECHECK);

test("comments between checks survive any change of the output, in order", async () => {
  using suite = new Suite({});
  const words = fc.array(fc.constantFrom("a", "b", "c", "d", ""), { maxLength: 8 }).map((lines) => ["z", ...lines]);
  const property = fc.asyncProperty(
    words,
    words,
    fc.array(fc.nat(), { maxLength: 4 }),
    async (first, second, places) => {
      suite.write("a.t", "# RUN: cat %S/out | FileCheck %s\n");
      suite.write("out", text(...first));
      await suite.update();
      const lines = suite.read().split("\n");
      for (const [i, at] of places.entries()) {
        lines.splice(
          1 + at % (lines.length - 1),
          0,
          i % 2 ? "#" : `# comment ${i}`,
        );
      }
      suite.write("a.t", lines.join("\n"));
      suite.write("out", text(...second, "end"));
      const others = (lines) => lines.filter((line) => !line.includes("CHECK"));
      assertEquals(others((await suite.updated()).split("\n")), others(lines));
    },
  );
  await fc.assert(property, { seed, numRuns: numRuns / 2 });
});

test("a golden file becomes the output, byte for byte", async () => {
  using suite = new Suite({ "a.t": "RUN: cat %S/out | diff %S/golden -\n" });
  await fc.assert(
    fc.asyncProperty(output, async (lines) => {
      suite.write("golden", "old\n");
      suite.write("out", lines.join("\n"));
      await suite.updated();
      assertEquals(Deno.readFileSync(suite.path("golden")), encode(lines.join("\n")));
      suite.write("out", "new\n");
      assertNotEquals(await suite.run(), "PASS");
    }),
    { seed, numRuns: numRuns / 4 },
  );
});

Deno.test("the parsers and schemes take any text", () => {
  const pieces = [
    ..."\"'`\\|&;()<>{}%@:=\n ",
    "sh -c ",
    "not ",
    "--scheme",
    "UTC_ARGS:",
    "define i1 @f(",
    ") {\n",
    "\n}\n",
  ];
  const asm = ["f:", "-- Begin function f", ".type f,@function", "\tret", ".cfi_startproc"];
  const anything = fc.array(fc.constantFrom(...pieces, ...asm), { maxLength: 30 }).map((parts) => parts.join(""));
  fc.assert(
    fc.property(anything, (text) => {
      for (const { start, end } of commandsOf(text, "posix").flatMap(({ words }) => words)) {
        assert(start < end && end <= text.length);
      }
      for (const scheme of schemesFor({ plugins: [] })) {
        assert(Array.isArray(scheme.blocks(text, { source: text, written: "", options: {} })));
      }
      try {
        parseOptions(text);
        parseHeader(`NOTE: Assertions have been autogenerated by ${text}`);
      } catch (error) {
        assert(error instanceof OptionError, error.stack);
      }
    }),
    { seed, numRuns: numRuns * 30 },
  );
});
