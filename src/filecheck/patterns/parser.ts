import { isBlank } from "../byte_string.ts";
import { type Declarations, variableNameEnd } from "../declarations.ts";
import type { Directive, Pattern, PatternPart } from "../directive.ts";
import type { Meter } from "../meter.ts";
import { RegexError } from "../regex/node.ts";
import { compilePiece, type Piece } from "../regex/piece.ts";
import type { RegexDialect } from "../regex/syntax.ts";
import { type ProblemCause, Rejection, type Source } from "../source.ts";
import { wildcard } from "./numeric.ts";
import { NumericParser } from "./numeric_parser.ts";

/** A use of a named pattern, as the regex that it stands for. */
export interface NamedPatternUse {
  regex: string;
  /** Where the name of the variable that captures it ends, if there is one. */
  nameEnd: number | undefined;
  /** The offset after its `]]`. */
  end: number;
}

/** Reads the block whose text starts at `start`, if it is a use of a named pattern. */
export type Expander = (source: Source, start: number, end: number) => NamedPatternUse | undefined;

type CapturePart = PatternPart & { kind: "capture" };

/** The offset of the `}}` that closes the `{{` at `open`, or -1. If `extended`, a count may end it: `{{a{2}}}`. */
export function regexEnd(text: string, open: number, end: number, extended: boolean): number {
  const close = text.indexOf("}}", open);
  if (close < 0 || close + 2 > end) return -1;
  const endsInCount = extended && text[close + 2] === "}" &&
    /[^\\]\{(?:\d+,?|\d*,\d+)$/.test(text.slice(Math.max(open + 2, close - 12), close));
  return endsInCount ? close + 1 : close;
}

/** Check files repeat themselves, but mostly within a few hundred lines. */
const MAX_KNOWN = 1000;

/** Reads the patterns of one check file. */
export class PatternParser {
  expand: Expander | undefined;
  /** Recent patterns by their text, and how many numeric variables there were when they were read. */
  readonly #known = new Map<string, Pattern>();
  #knownNumbers = 0;
  /** The latest capture of each variable, and the pattern that has it. */
  readonly #captures = new Map<string, { part: CapturePart; pattern: Pattern }>();

  // The pattern being read.
  #pattern!: Pattern;
  #source!: Source;
  #text = "";
  #end = 0;
  #line: number | undefined;
  readonly #parts: PatternPart[] = [];
  #groups = 0;
  #lastBar: number | undefined;

  constructor(
    private readonly dialect: RegexDialect,
    readonly declarations: Declarations,
    private readonly meter: Meter,
  ) {}

  /** Gives a directive the pattern for `text`. On a mistake it throws a {@link Rejection}, and keeps what it read. */
  read(directive: Directive, text: string): void {
    // The same text may mean something else once a name has become a number's, or a named pattern is redefined.
    const { size } = this.declarations.numbers;
    if (size !== this.#knownNumbers || this.#known.size > MAX_KNOWN) this.#known.clear();
    this.#knownNumbers = size;
    const known = this.expand !== undefined && text.includes("@") ? undefined : this.#known.get(text);
    if (known !== undefined) {
      known.shared = true;
      directive.pattern = known;
      return;
    }

    const { source, start, end, line } = directive;
    const pattern = {
      parts: this.#parts,
      origin: start,
      entangled: false,
      shared: line === undefined || directive.max > 1,
    };
    directive.pattern = pattern;
    this.#pattern = pattern;
    this.#source = source;
    this.#text = source.text;
    this.#end = end;
    this.#line = line;
    this.#groups = 0;
    this.#lastBar = undefined;
    try {
      this.#readParts(start);
    } finally {
      pattern.parts = this.#parts.splice(0);
    }
    // A reuse makes LLVM backtrack, and then it has other rules for loops and anchors.
    if (pattern.parts.some(({ kind }) => kind === "reuse")) {
      pattern.entangled ||= pattern.parts.some((part) =>
        "piece" in part && (part.piece?.hasGroupLoop || part.piece?.hasAssertion)
      );
    }
    this.#known.set(text, pattern);
  }

  #readParts(start: number): void {
    const { bytes } = this.#source;
    const end = this.#end;
    let literal = start;
    for (let at = literal; at < end - 1;) {
      const byte = bytes[at];
      // In `[[[X]]]` the first bracket is plain text.
      const opens = byte === bytes[at + 1] &&
        (byte === 123 || (byte === 91 && (at + 2 === end || bytes[at + 2] !== 91)));
      if (!opens) {
        at++;
        continue;
      }
      if (literal < at) this.#parts.push({ kind: "text", text: this.#text.slice(literal, at) });
      this.meter.spend(60);
      at = byte === 123 ? this.#regex(at) : this.#block(at);
      literal = at;
    }
    if (literal < end) this.#parts.push({ kind: "text", text: this.#text.slice(literal, end) });
  }

  #regex(open: number): number {
    const close = regexEnd(this.#text, open, this.#end, this.dialect.openBounds);
    if (close < 0) this.#fail("found start of regex string with no end '}}'", open);
    const piece = this.#piece(this.#text.slice(open + 2, close), open + 2);
    // LLVM adds parentheses, which `\1` then counts, if a bar stands anywhere in the rest of the pattern.
    const parenthesized = this.#hasBarAfter(open);
    this.#groups += piece.groups + (parenthesized ? 1 : 0);
    // In `a{{{}}2}` the regex `{` joins its neighbours as a repeat.
    if (!parenthesized && piece.source.endsWith("{") && /[0-9,[{]/.test(this.#text.charAt(close + 2))) {
      this.#pattern.entangled = true;
    }
    this.#parts.push({ kind: "regex", piece, parenthesized });
    return close + 2;
  }

  #hasBarAfter(offset: number): boolean {
    if (this.#lastBar === undefined) {
      const { bytes } = this.#source;
      let at = this.#end - 1;
      while (at > offset && bytes[at] !== 124) at--;
      this.#lastBar = at;
    }
    return this.#lastBar > offset;
  }

  #block(open: number): number {
    const start = open + 2;
    const expansion = this.expand?.(this.#source, start, this.#end);
    if (expansion !== undefined) {
      const regex = `(${expansion.regex})`;
      if (expansion.nameEnd !== undefined) this.#capture(start, expansion.nameEnd, regex, start);
      else {
        const piece = this.#piece(regex, start);
        this.#groups += piece.groups;
        this.#parts.push({ kind: "regex", piece, parenthesized: false });
      }
      return expansion.end;
    }
    const end = this.#blockEnd(open);
    if (this.#text[start] === "#") this.#number(start + 1, end, false);
    else this.#variable(start, end);
    return end + 2;
  }

  /** The offset of the `]]` that closes a block. Brackets nest, and a backslash hides the next byte. */
  #blockEnd(open: number): number {
    const { bytes } = this.#source;
    let depth = 0;
    for (let at = open + 2; at < this.#end; at++) {
      const byte = bytes[at];
      if (byte === 92) at++;
      else if (byte === 91) depth++;
      else if (byte === 93 && depth-- === 0) {
        if (at + 1 < this.#end && bytes[at + 1] === 93) return at;
        this.#fail('missing closing "]" for regex variable', at, { kind: "stray-bracket" });
      }
    }
    this.#fail("Invalid substitution block, no ]] found", open);
  }

  #variable(start: number, end: number): void {
    const text = this.#text;
    let colon = start;
    for (; colon < end && text[colon] !== ":"; colon++) {
      if (isBlank(text.charCodeAt(colon))) this.#fail("unexpected whitespace", colon);
    }
    const nameEnd = variableNameEnd(this.#source, start, end);
    if (typeof nameEnd !== "number") throw new Rejection([{ ...nameEnd, spaced: true }]);
    const pseudo = text[start] === "@";
    if (colon < end) {
      if (pseudo || nameEnd < colon) this.#fail("invalid name in string variable definition", start);
      return this.#capture(start, nameEnd, text.slice(colon + 1, end), colon + 1);
    }
    if (pseudo) return this.#number(start, end, true);
    if (nameEnd < end) this.#fail("invalid name in string variable use", start);

    const name = text.slice(start, end);
    const capture = this.#captures.get(name);
    if (capture?.pattern !== this.#pattern) {
      this.#parts.push({ kind: "use", name, offset: start });
      return;
    }
    this.#parts.push({ kind: "reuse", name, offset: start, group: capture.part.group });
  }

  #capture(offset: number, nameEnd: number, regex: string, regexOffset: number): void {
    const name = this.#text.slice(offset, nameEnd);
    const { numbers, strings } = this.declarations;
    if (numbers.size > 0 && numbers.has(name)) {
      this.#fail(`numeric variable with name '${name}' already exists`, offset);
    }
    strings.add(name);
    const piece = regex === "" ? undefined : this.#piece(regex, regexOffset);
    const part = { kind: "capture", name, offset, piece, group: ++this.#groups } as const;
    this.#groups += piece?.groups ?? 0;
    this.#parts.push(part);
    this.#captures.set(name, { part, pattern: this.#pattern });
  }

  #number(start: number, end: number, legacy: boolean): void {
    const { declarations, meter } = this;
    meter.spend(100 + 20 * (end - start));
    const block = new NumericParser(this.#source, start, end, declarations, this.#line).block(legacy);
    const piece = block.expression === undefined ? this.#piece(wildcard(block.format), start) : undefined;
    if (block.variable !== undefined) this.#groups++;
    const group = block.variable === undefined ? 0 : this.#groups;
    this.#groups += piece?.groups ?? 0;
    this.#parts.push({ kind: "number", text: this.#text.slice(start, end), offset: start, block, piece, group });
  }

  #piece(regex: string, offset: number): Piece {
    const piece = compilePiece(regex, this.dialect, this.meter);
    if (piece instanceof RegexError) this.#fail(`invalid regex: ${piece.message}`, offset);
    // After any text, a match is visibly under way, so LLVM cannot start it late.
    const mayStartLate = piece.hasOptionalChoice && !this.#pattern.entangled &&
      !this.#parts.some(({ kind }) => kind === "text");
    if (piece.entangled || mayStartLate) this.#pattern.entangled = true;
    return piece;
  }

  #fail(message: string, offset: number, cause?: ProblemCause): never {
    throw new Rejection([this.#source.problem(message, offset, cause)]);
  }
}
