import { toText } from "../byte_string.ts";
import { describeDirective } from "../explain/explainer.ts";
import type { Comparison, Finding } from "../finding.ts";
import type { Source } from "../source.ts";
import { CUT, excerpt, type Printer } from "./printer.ts";

const MAX_EXPECTED = 200;

/** Prints what dlit can add to LLVM's diagnostics. They come after all of those, so that none is interrupted. */
export function printHints(printer: Printer, findings: readonly Finding[], input: Source, checkFile: Source): void {
  for (const { directive, hints } of findings) {
    for (const { message, at, end, comparison } of hints) {
      const text = `${describeDirective(directive, checkFile)}: ${message}`;
      if (at === undefined) printer.headline("hint", text, directive.source, directive.start);
      else if (comparison === undefined) printer.diagnostic("hint", text, input, at, end);
      else {
        printer.headline("hint", text, input, at);
        printComparison(printer, comparison, input, at);
      }
    }
  }
}

function printComparison(
  printer: Printer,
  { expected, wrongExpected, wrongFound, values }: Comparison,
  input: Source,
  at: number,
): void {
  const skipped = expected.length > MAX_EXPECTED ? Math.max(0, (wrongExpected[0] ?? 0) - MAX_EXPECTED / 4) : 0;
  const before = skipped > 0 ? CUT : "";
  const after = skipped + MAX_EXPECTED < expected.length ? CUT : "";
  printMarked(
    printer,
    "expected",
    before + expected.slice(skipped, skipped + MAX_EXPECTED) + after,
    skipped - before.length,
    wrongExpected,
  );
  const { text, origin } = excerpt(input.bytes, at, printer.longLine);
  // Without the indentation, a pattern for a whole line stands right above it.
  const indent = expected[0] === " " || at === origin ? 0 : text.length - text.replace(/^ /, "").length;
  printMarked(printer, "found", text.slice(indent), origin + indent, wrongFound);
  for (const { name, value } of values) {
    printer.write(`     where: [[${name}]] is "${visible(value.slice(0, MAX_EXPECTED))}"\n`);
  }
}

/** Prints `text`, which starts at offset `origin`, with a caret under each character that holds a `wrong` offset. */
function printMarked(printer: Printer, label: string, text: string, origin: number, wrong: readonly number[]): void {
  const offsets = new Set(wrong);
  let line = "";
  let carets = "";
  for (const { 0: character, index } of text.matchAll(/[\xc2-\xf4][\x80-\xbf]+|[^]/g)) {
    const shown = visible(character);
    const differs = [...character].some((_, i) => offsets.has(origin + index + i));
    line += differs ? printer.styled("red", shown) : shown;
    carets += (differs ? "^" : " ").repeat([...toText(shown)].length);
  }
  carets = (offsets.has(origin + text.length) ? `${carets}^` : carets).trimEnd();
  printer.write(`${label.padStart(10)}: ${line}\n`);
  if (carets !== "") printer.write(`${" ".repeat(12)}${printer.styled("green", carets)}\n`);
}

/** Spells out tabs and control characters, which are often the very difference. */
function visible(text: string): string {
  return text.replace(
    /[^ -~\x80-\xff]/g,
    (byte) => byte === "\t" ? "\\t" : `\\x${byte.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
}
