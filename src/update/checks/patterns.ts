// A scheme's checks in FileCheck's syntax.

import type { GeneratedCheck, PatternPiece } from "../../model/update.ts";
import { type Escaper, hidden } from "../escape.ts";

/** How FileCheck is going to read the checks. */
export interface Style {
  readonly strictWhitespace: boolean;
  readonly matchFullLines: boolean;
  /** Variables that the command line defines. */
  readonly reserved: readonly string[];
}

/** A check without its prefix. `kind` is in lower case, and `plain` where there is no suffix. */
export interface Pattern {
  readonly kind: string;
  readonly text: string;
}

/** A stretch of a pattern: text, a regex that has yet to get its braces, or a variable in its brackets. */
type Span = { readonly text: string } | { readonly regex: string } | { readonly block: string };

const SYNTAX = /\[{2,}|\{{2,}/g;
/** FileCheck repeats a capture within its own line by a back-reference, and those end at `\9`. */
const LAST_BACK_REFERENCE = 9;

/** `fingerprint` is the same for two blocks that check the same, whatever they call their variables. */
export function writePatterns(
  checks: readonly GeneratedCheck[],
  escaper: Escaper,
  style: Style,
): { patterns: Pattern[]; fingerprint: string } {
  const names = new VariableNames((name) => escaper.holdsDirective(`${name}:`) || style.reserved.includes(name));
  const patterns = checks.map(({ kind, pattern }) => {
    const spans = spansOf(joinStrings(pattern), escaper, style, names);
    return { kind: kind?.toLowerCase() ?? "plain", text: textOf(spans, style) };
  });
  const whole = patterns.map(({ kind, text }) => `${kind} ${text}`).join("\n");
  const anonymous = whole.replace(/\[\[(\w+)/g, (_, name) => `[[${names.numberOf(name)}`);
  return { patterns, fingerprint: style.strictWhitespace ? anonymous : anonymous.replace(/ +/g, " ") };
}

function joinStrings(pattern: readonly PatternPiece[]): PatternPiece[] {
  const pieces: PatternPiece[] = [];
  for (const piece of pattern) {
    if (typeof piece === "string" && typeof pieces.at(-1) === "string") pieces.push(pieces.pop() + piece);
    else pieces.push(piece);
  }
  return pieces;
}

function spansOf(pieces: readonly PatternPiece[], escaper: Escaper, style: Style, names: VariableNames): Span[] {
  const groups = new Map<string, number>();
  let count = 0;
  return pieces.flatMap((piece): Span[] => {
    if (typeof piece === "string") {
      const runs = escaper.runs(
        style.strictWhitespace ? piece : piece.replace(/^\t/, "  ").replaceAll("\t", " "),
        SYNTAX,
      );
      count += runs.filter((run) => "regex" in run).length;
      return runs;
    }
    const { regex, variable } = piece;
    if (variable === undefined || (groups.get(variable) ?? 0) > LAST_BACK_REFERENCE) return count++, [{ regex }];
    if (names.has(variable)) return [{ block: `[[${names.of(variable)}]]` }];
    groups.set(variable, ++count);
    return [{ block: `[[${names.of(variable)}:${regex}]]` }];
  });
}

function textOf(spans: readonly Span[], { strictWhitespace, matchFullLines }: Style): string {
  let written = "";
  let regex = "";
  const add = (text: string) => {
    if (regex && text) [written, regex] = [`${written}{{${regex}}}`, ""];
    written += text;
  };
  for (const [i, span] of spans.entries()) {
    if ("regex" in span) regex += /\||\}$/.test(span.regex) ? `(${span.regex})` : span.regex;
    else if ("block" in span) add(span.block);
    else {
      // A bracket or brace would join the syntax after it, and a final backslash would continue a C comment.
      const next = spans[i + 1];
      const text = next || strictWhitespace && matchFullLines ? span.text : span.text.replace(/[ \t]+$/, "");
      const isJoining = text.endsWith(!next ? "\\" : "block" in next ? "[" : "{") || !next && text.endsWith("??/");
      add(isJoining ? text.slice(0, -1) : text);
      if (isJoining) regex += hidden(text.at(-1)!);
      // Editors strip the blanks at the end of a line.
      else if (!next && /[ \t]$/.test(text)) regex += "$";
    }
  }
  return regex ? `${written}{{${regex}}}` : written;
}

/** Gives each of a block's variables a name that FileCheck accepts and that no other has. */
class VariableNames {
  readonly #names = new Map<string, string>();
  readonly #numbers = new Map<string, number>();

  constructor(private readonly isBarred: (name: string) => boolean) {}

  has(variable: string): boolean {
    return this.#names.has(variable);
  }

  of(variable: string): string {
    if (!this.has(variable)) {
      const stem = variable.replace(/[%"]/g, "").replace(/^\./, "DOT").replace(/\W/g, "_").replace(/^(?=\d|$)/, "V");
      let name = stem.toUpperCase();
      for (let n = 1; this.#numbers.has(name) || this.isBarred(name); n++) name = `${stem.toUpperCase()}_${n}`;
      this.#names.set(variable, name);
      this.#numbers.set(name, this.#numbers.size);
    }
    return this.#names.get(variable)!;
  }

  numberOf(name: string): number | undefined {
    return this.#numbers.get(name);
  }
}
