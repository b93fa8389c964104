// Any text gives each parser a value or a located error, in good time.

import { assert, assertEquals, assertThrows } from "@std/assert";
import fc from "fast-check";
import { resolveConfig } from "../../src/config/resolve.ts";
import { parseExpression } from "../../src/script/boolean_expression.ts";
import { checkSupport, expectedFailure, holds } from "../../src/script/conditions.ts";
import { parseScript } from "../../src/script/directives.ts";
import { expandScript } from "../../src/script/expand.ts";
import { literal, toShellText } from "../../src/script/literal.ts";
import { expandWords } from "../../src/shell/expansion.ts";
import { patternToRegExp } from "../../src/shell/glob.ts";
import { parseLit } from "../../src/shell/lit_parser.ts";
import { parsePosix } from "../../src/shell/posix_parser.ts";
import { newState } from "../../src/shell/state.ts";
import { decode, decodeFile, encode, encodeFile } from "../../src/text/encoding.ts";
import { LocatedError, TextError } from "../../src/text/errors.ts";
import { unifiedDiff } from "../../src/text/line_diff.ts";
import { splitParts } from "../../src/text/parts.ts";
import { applyPatch } from "diff";

const SEEDED = { seed: 22, numRuns: 2000 };

const configWith = (settings = {}) =>
  resolveConfig([{ file: "/suite/lit.cfg.ts", settings }], { params: {}, environment: {}, defaults: {} });

/** Text made mostly of the pieces that a grammar cares about. */
const soup = (...pieces) =>
  fc.array(
    fc.oneof(
      { weight: 9, arbitrary: fc.constantFrom(...pieces, " ", "a") },
      fc.string({ unit: "binary", maxLength: 3 }),
    ),
    {
      maxLength: 30,
      size: "max",
    },
  ).map((parts) => parts.join(""));

function neverCrashes(name, texts, parse, Expected) {
  Deno.test(`${name} gives a value or a located error for any text`, () => {
    let accepted = 0;
    fc.assert(
      fc.property(texts, (text) => {
        try {
          parse(text);
          accepted++;
        } catch (error) {
          if (!(error instanceof Expected)) throw error;
          assert(error.offset >= 0 || error.location.line > 0, "the error has no place");
        }
      }),
      SEEDED,
    );
    assert(accepted > 0 && accepted < SEEDED.numRuns, `${accepted} texts were accepted; expected some, not all`);
  });
}

function expand(text, settings) {
  const config = configWith(settings);
  const script = parseScript(text, "/suite/a.t", config);
  checkSupport(script, config);
  expectedFailure(script, config);
  return expandScript(script, { path: "/suite/a.t", tempPath: "/suite/a.tmp", config });
}

const SHELL = ["|", "||", "&&", "&", ";", ">", ">>", "2>&1", "<", "<<<", "'", '"', "\\", "*", "\n"];
const POSIX = [
  "$",
  "${",
  "}",
  "$(",
  "(",
  ")",
  "`",
  "{ ",
  "if ",
  "then ",
  "fi",
  "for a in ",
  "do ",
  "done",
  "!",
  "#",
  "=",
  ":-",
];
const SCRIPT =
  "RUN: REQUIRES: XFAIL: UNSUPPORTED: DEFINE: REDEFINE: ALLOW_RETRIES: END. %{x} %{ %} %else %% %s %(line+ = \\ , * 1"
    .split(" ");

neverCrashes("a boolean expression", soup("&&", "||", "!", "(", ")", "{{", "}}", "[", "*"), parseExpression, TextError);
neverCrashes("lit's shell", soup(...SHELL), parseLit, TextError);
neverCrashes("the POSIX shell", soup(...SHELL, ...POSIX), parsePosix, TextError);
neverCrashes("a test script", soup(...SCRIPT, "%if ", "\nRUN: ", "\n", "\r\n"), expand, LocatedError);
neverCrashes("split-file", soup("\n#--- ", "\n//--- a", "\n", "\r"), (text) => splitParts(text, "a.t"), LocatedError);

Deno.test("any glob compiles, and one with no wildcard matches just itself", () => {
  fc.assert(
    fc.property(soup("*", "?", "[", "]", "!", "-", "\\", "[:digit:]"), (text) => {
      patternToRegExp(text);
      assert(patternToRegExp(literal(`x${text}`)).test(`x${text}`));
      assert(!patternToRegExp(literal(`x${text}`)).test(`x${text}y`));
    }),
    SEEDED,
  );
});

Deno.test("deep nesting and runaway growth are refused", () => {
  const deep = 100_000;
  assertThrows(() => parseExpression("(".repeat(deep)), TextError, "nested more than 200 deep");
  assertThrows(() => parseExpression("!".repeat(deep)), TextError, "nested more than 200 deep");
  for (const opener of ["( ", "{ ", "echo $( ", "if ", 'echo "${a:-']) {
    assertThrows(() => parsePosix(opener.repeat(deep)), TextError, "nested more than 200 deep");
  }
  assertThrows(() => expand(`RUN: ${"%if a %{".repeat(deep)}`), LocatedError, "nested more than 200 deep");

  const doubling = Array.from({ length: 60 }, (_, i) => `DEFINE: %{x${i + 1}} = %{x${i}}%{x${i}}\n`).join("");
  assertThrows(() => expand(`DEFINE: %{x0} = a\n${doubling}RUN: %{x60}`), LocatedError, "a.t:62: substitutions make");
  const recursive = { substitutions: [["%a", "b %a"]], recursiveExpansionLimit: 5 };
  assertThrows(() => expand("RUN: %a", recursive), LocatedError, "after 5 rounds");
});

Deno.test("long flat input needs no deep stack", () => {
  const many = 100_000;
  assert(holds(Array(many).fill("a").join(" && "), { a: true }));
  assertEquals(parseLit(Array(many).fill("true").join(" && ")).items.length, many);
  assertEquals(parsePosix(Array(many).fill("true").join(" | ")).items[0].pipeline.stages.length, many);
  assertEquals(expand("RUN: a \\\n".repeat(many) + "RUN: a")[0].endLine, many + 1);
});

Deno.test("a literal is one word of plain text, however it is quoted", async () => {
  const texts = soup(...SHELL, ...POSIX, "%s", "%%", "~").filter((text) => text !== "");
  await fc.assert(
    fc.asyncProperty(texts, fc.constantFrom("", "'", '"'), async (text, mark) => {
      const line = `echo ${mark}${literal(text)}${mark}`;
      for (
        const [dialect, list] of [["lit", parseLit(line)], ["posix", parsePosix(line)], [
          "posix",
          parsePosix(toShellText(line)),
        ]]
      ) {
        const scope = { dialect, state: newState("/", {}, true) };
        assertEquals(await expandWords(list.items[0].pipeline.stages[0].words, scope), ["echo", text]);
      }
    }),
    SEEDED,
  );
});

Deno.test("any bytes survive decoding, and any text survives saving", () => {
  fc.assert(fc.property(fc.uint8Array(), (bytes) => assertEquals(encode(decode(bytes)), bytes)), SEEDED);
  const encodings = fc.constantFrom("utf-8-bom", "utf-16le", "utf-16be");
  fc.assert(
    fc.property(fc.string({ unit: "binary" }), encodings, (text, encoding) => {
      assertEquals(decodeFile(encodeFile(text, encoding)), text);
    }),
    SEEDED,
  );
});

Deno.test("a unified diff turns the first file into the second", () => {
  const lines = fc.array(fc.constantFrom("a\n", "b\n", "c\n", "d\n"), { maxLength: 25, size: "max" });
  fc.assert(
    fc.property(lines, lines, fc.nat(3), (a, b, context) => {
      assertEquals(applyPatch(a.join(""), unifiedDiff("a", a, "b", b, context)), b.join(""));
    }),
    { ...SEEDED, numRuns: 500 },
  );
});
