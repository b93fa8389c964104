import { isWordByte } from "./byte_string.ts";
import type { DirectiveKind } from "./directive.ts";
import type { Meter } from "./meter.ts";
import { Rejection, type Source } from "./source.ts";

/** What a directive's name says. The kinds beyond {@link DirectiveKind} come with extensions. */
export interface Suffix {
  kind: DirectiveKind | "define-pattern" | "include" | "not-begin" | "not-end" | "dag-begin" | "dag-end";
  min: number;
  max: number;
  literal: boolean;
  wholeWords: boolean;
  unordered: boolean;
  /** The offset after the name. By the time that the scanner returns it, it is the offset after the colon. */
  end: number;
}

/** A directive's name, as found in a check file. */
export interface Head {
  /** Where the prefix starts. */
  start: number;
  /** The active prefixes that it applies to: one, unless the prefix is a regex. */
  prefixes: readonly string[];
  suffix: Suffix;
}

/** The directives and prefixes that `--extensions` adds. */
export interface ExtraSyntax {
  /** Reads the suffix at `at`, up to any `{LITERAL}` or colon. */
  suffix(source: Source, at: number): Suffix | undefined;
  /** Reads the `{{regex}}` at `at`, if a directive's suffix follows it. */
  prefix(
    source: Source,
    at: number,
    isSuffix: (at: number) => boolean,
  ): { prefixes: string[]; end: number } | undefined;
}

/** The suffixes, by the sum of the codes of their first two letters. That sum differs for each, and is quick to look up. */
const KINDS = new Map((["next", "not", "dag", "label", "same", "empty"] as const).map((kind) => {
  const name = kind.toUpperCase();
  return [name.charCodeAt(0) + name.charCodeAt(1), { name, kind }];
}));
/** The words that may follow a prefix and a dash, `COUNT` aside. */
export const SUFFIX_NAMES: readonly string[] = Array.from(KINDS.values(), ({ name }) => name);
const NOT_COMBINATION = /(?:(?:DAG|NEXT|SAME|EMPTY)-NOT|NOT-(?:DAG|NEXT|SAME|EMPTY)):/y;
const MODIFIERS = /\{[ \t-\r]*LITERAL[ \t-\r]*(?:,[ \t-\r]*LITERAL[ \t-\r]*)*\}:/y;
const COUNT = /-?[0-9]+/y;
const MAX_COUNT = 2 ** 31 - 1;

export function newSuffix(kind: Suffix["kind"], end: number): Suffix {
  return { kind, min: 1, max: 1, literal: false, wholeWords: false, unordered: false, end };
}

/** Finds the directives of a check file in order. The first on a line takes the rest of that line. */
export class Scanner {
  /** Where the search goes on. Once nothing more is found, LLVM's messages place the end of the check file here. */
  at = 0;
  readonly #text: string;
  /** The texts that can start a directive or a comment, longest first. `next` is where each next occurs, or -1. */
  readonly #needles: { text: string; comment: boolean; prefixes: string[]; next: number }[];
  #line = 1;
  #nextLineFeed: number;
  #nextReturn: number;

  constructor(
    private readonly source: Source,
    checkPrefixes: readonly string[],
    commentPrefixes: readonly string[],
    private readonly meter: Meter,
    private readonly extra: ExtraSyntax | undefined,
  ) {
    const { text } = source;
    this.#text = text;
    const needles = [...checkPrefixes, ...commentPrefixes, ...(extra ? ["{{"] : [])];
    meter.spend(text.length * (1 + needles.length / 8));
    this.#needles = needles.map((needle) => ({
      text: needle,
      comment: commentPrefixes.includes(needle),
      prefixes: [needle],
      next: text.indexOf(needle),
    })).sort((a, b) => b.text.length - a.text.length);
    this.#nextLineFeed = text.indexOf("\n");
    this.#nextReturn = text.indexOf("\r");
  }

  /** The next directive's head. Throws a {@link Rejection} for one that is malformed. */
  next(): Head | undefined {
    const text = this.#text;
    for (;;) {
      let first;
      for (let i = 0; i < this.#needles.length; i++) {
        const needle = this.#needles[i];
        if (needle.next >= 0 && needle.next < this.at) needle.next = text.indexOf(needle.text, this.at);
        if (needle.next >= 0 && (first === undefined || needle.next < first.next)) first = needle;
      }
      if (first === undefined) return undefined;
      this.meter.spend(10 + this.#needles.length);

      const start = first.next;
      let { prefixes } = first;
      let end = start + first.text.length;
      if (start === this.at || !isNameByte(text.charCodeAt(start - 1))) {
        if (first.comment) {
          if (text[end] === ":") end = this.lineEnd(end);
        } else {
          if (first.text === "{{") {
            const isSuffix = (at: number): boolean => this.#suffix(start, at) !== undefined;
            ({ prefixes, end } = this.extra!.prefix(this.source, start, isSuffix) ?? { prefixes: [], end });
          }
          const suffix = prefixes.length > 0 ? this.#suffix(start, end) : undefined;
          if (suffix !== undefined) return { start, prefixes, suffix };
        }
      }
      while (isNameByte(text.charCodeAt(end))) end++;
      this.at = end;
    }
  }

  /** The number of the line that holds `offset`. Offsets must not go back. */
  lineOf(offset: number): number {
    while (this.#nextLineFeed >= 0 && this.#nextLineFeed < offset) {
      this.#line++;
      this.#nextLineFeed = this.#text.indexOf("\n", this.#nextLineFeed + 1);
    }
    return this.#line;
  }

  /** The first line feed or carriage return from `offset`, or the end of the text. Offsets must not go back. */
  lineEnd(offset: number): number {
    this.lineOf(offset);
    if (this.#nextReturn >= 0 && this.#nextReturn < offset) this.#nextReturn = this.#text.indexOf("\r", offset);
    const end = this.#nextLineFeed < 0 ? this.#text.length : this.#nextLineFeed;
    return this.#nextReturn >= 0 && this.#nextReturn < end ? this.#nextReturn : end;
  }

  /** Reads what follows the prefix `start..at`. */
  #suffix(start: number, at: number): Suffix | undefined {
    const suffix = this.#readSuffix(start, at);
    // If the file ends right after the colon, LLVM takes all that follows the prefix for the pattern. It therefore
    // refuses a final `CHECK-EMPTY:`, which dlit accepts.
    if (suffix?.end === this.#text.length && suffix.kind !== "empty" && this.extra === undefined) suffix.end = at;
    return suffix;
  }

  #readSuffix(start: number, at: number): Suffix | undefined {
    const text = this.#text;
    if (text[at] === ":") return newSuffix("plain", at + 1);
    const extra = this.extra?.suffix(this.source, at);
    if (extra !== undefined && this.#finish(extra)) return extra;
    if (text[at] === "{") return this.#finish(newSuffix("plain", at));
    if (text[at] !== "-" && text[at] !== "_") return undefined;

    let suffix: Suffix | undefined;
    let mistake: string | undefined;
    let end = at + 1;
    const named = KINDS.get(text.charCodeAt(end) + text.charCodeAt(end + 1));
    if (named !== undefined && text.startsWith(named.name, end)) {
      suffix = this.#finish(newSuffix(named.kind, end + named.name.length));
    }
    if (suffix === undefined && text.startsWith("COUNT-", end)) {
      end += "COUNT-".length;
      const digits = matchAt(COUNT, text, end) ?? "";
      const count = Number(digits);
      // LLVM points after a count that fits in 64 bits, and at any other.
      if (Math.abs(count) < 2 ** 63) end += digits.length;
      if (count > 0 && count <= MAX_COUNT && (text[end] === ":" || text[end] === "{")) {
        suffix = this.#finish({ ...newSuffix("plain", end), min: count, max: count });
      } else mistake = "invalid count in -COUNT specification";
    } else if (suffix === undefined && matchAt(NOT_COMBINATION, text, end)) mistake = "unsupported -NOT combo";

    if (text[at] === "_" && (suffix !== undefined || mistake !== undefined)) {
      const message = `misspelled directive '${text.slice(start, suffix?.end ?? end)}'`;
      throw new Rejection([this.source.problem(message, start, { kind: "misspelled-name" })]);
    }
    if (mistake === undefined) return suffix;
    throw new Rejection([
      this.source.problem(`${mistake} on prefix '${text.slice(start, at)}'`, end < text.length ? end : at),
    ]);
  }

  /** Takes any modifiers and the colon, without which a name is no directive. */
  #finish(suffix: Suffix): Suffix | undefined {
    const ending = this.#text[suffix.end] === ":" ? ":" : matchAt(MODIFIERS, this.#text, suffix.end);
    if (ending === undefined) return undefined;
    suffix.literal = ending !== ":";
    suffix.end += ending.length;
    return suffix;
  }
}

function isNameByte(code: number): boolean {
  return code === 45 || isWordByte(code);
}

/** What a sticky regex matches at `at`. */
export function matchAt(sticky: RegExp, text: string, at: number): string | undefined {
  sticky.lastIndex = at;
  return sticky.exec(text)?.[0];
}
