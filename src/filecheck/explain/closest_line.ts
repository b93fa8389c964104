import type { Directive } from "../directive.ts";
import type { Hint } from "../finding.ts";
import { endOfLine } from "../lines.ts";
import type { Matcher } from "../matcher.ts";
import { align, anyText, closestEnd, regexTokens, textTokens, type Token } from "./alignment.ts";

const MAX_TOKENS = 1000;
/** How many pairs of a token and a byte may be compared, which bounds how far into the input the search looks. */
const MAX_COMPARISONS = 20_000_000;
/** How much of a long line is aligned, either side of the closest place. */
const MARGIN = 300;
/** A line that needs more edits than this, for each byte of the pattern, is too far off for marks to help. */
const MAX_EDIT_RATE = 0.4;
/** Differences this close together are marked as one. The bytes between them agree by chance. */
const MAX_GAP = 2;

/** A pattern with its variables filled in, for comparing with lines of input. */
export class FilledPattern {
  #shown = "";
  readonly #tokens: Token[] = [];
  /** The stretches of the shown pattern that are values of variables. */
  readonly #values: { name: string; start: number; end: number }[] = [];

  constructor(private readonly directive: Directive, private readonly matcher: Matcher) {
    if (directive.fixed !== undefined) this.#addText(directive.fixed);
    for (const part of directive.pattern.parts) {
      const value = matcher.patterns.textOf(part);
      const start = this.#shown.length;
      if (part.kind === "text") this.#addText(part.text);
      else if (value !== undefined && (part.kind === "use" || part.kind === "number")) {
        this.#addText(value);
        this.#values.push({ name: part.kind === "use" ? part.name : `#${part.text}`, start, end: this.#shown.length });
      } else if (part.kind === "use" || part.kind === "reuse") {
        this.#shown += `[[${part.name}]]`;
        this.#tokens.push(anyText(start, this.#shown.length));
      } else if (part.piece !== undefined) {
        const { source, steps } = part.piece;
        this.#shown += part.kind === "number"
          ? `[[#${part.text}]]`
          : part.kind === "regex"
          ? `{{${source}}}`
          : `[[${part.name}:${source}]]`;
        for (const token of regexTokens(steps.slice(0, MAX_TOKENS + 1), start, this.#shown.length)) {
          this.#tokens.push(token);
        }
      }
    }
  }

  #addText(text: string): void {
    const kept = text.slice(0, MAX_TOKENS + 1);
    this.#tokens.push(...textTokens(this.matcher.folded(kept), this.#shown.length));
    this.#shown += kept;
  }

  /** Compares the pattern with the closest line in `from..to`. Unless `anyway`, one that is far off gives nothing. */
  compare(message: string, from: number, to: number, anyway: boolean): Hint | undefined {
    const tokens = this.#tokens;
    const { haystack } = this.matcher;
    const { bytes } = haystack;
    if (tokens.length === 0 || tokens.length > MAX_TOKENS) return undefined;
    const closest = closestEnd(
      tokens,
      haystack,
      from,
      Math.min(to, from + Math.floor(MAX_COMPARISONS / tokens.length)),
    );
    let start = closest;
    while (start > from && bytes[start - 1] !== 10 && closest - start < tokens.length + MARGIN) start--;
    let end = endOfLine(bytes, closest, Math.min(to, closest + MARGIN));
    const whole = this.matcher.coversLine(this.directive);
    if (whole && !this.matcher.options.strictWhitespace) {
      while (start < end && bytes[start] === 32) start++;
      while (end > start && bytes[end - 1] === 32) end--;
    }

    const { edits, wrongBytes, wrongTokens, start: matched } = align(tokens, haystack, start, end, whole);
    const size = tokens.filter(({ repeats }) => !repeats).length;
    const near = edits - (whole ? Math.max(0, end - start - tokens.length) : 0) <=
      MAX_EDIT_RATE * size;
    if (!near) {
      return anyway
        ? { message, at: start, comparison: { expected: this.#shown, wrongExpected: [], wrongFound: [], values: [] } }
        : undefined;
    }
    const wrongExpected = wrongTokens.flatMap(([{ shownStart, shownEnd }]) =>
      Array.from({ length: shownEnd - shownStart }, (_, i) => shownStart + i)
    );
    const values = this.#values.map(({ name, start, end }) => ({ name, value: this.#shown.slice(start, end) }));
    const places = [...wrongBytes, ...wrongTokens.map(([, at]) => at)];
    return {
      message: edits > 0
        ? message
        : `${message}; its text agrees, so look at the regexes, anchors and reused variables`,
      at: edits > 0 ? Math.min(...places) : matched,
      comparison: {
        expected: this.#shown,
        wrongExpected: bridged(wrongExpected),
        wrongFound: bridged(wrongBytes.length > 0 ? wrongBytes : places),
        values,
      },
    };
  }
}

/** The offsets in ascending order, with short gaps between them filled. */
function bridged(offsets: readonly number[]): number[] {
  const result: number[] = [];
  for (const offset of [...new Set(offsets)].sort((a, b) => a - b)) {
    const last = result.at(-1) ?? -Infinity;
    if (offset - last <= MAX_GAP + 1) {
      for (let between = last + 1; between < offset; between++) result.push(between);
    }
    result.push(offset);
  }
  return result;
}
