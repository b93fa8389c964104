import { fromBytes, toBytes } from "./byte_string.ts";

const LF = 10;
const CR = 13;
/** Lines are counted in pages of this many bytes, and only as far as some position is asked for. */
const PAGE = 1024;

/**
 * The kinds of {@link Problem} that some caller has to tell from the rest.
 *
 * - `misspelled-name`: a directive has `_` where `-` belongs, as in `CHECK_NEXT:`.
 * - `missing-prefixes`: no directive has these prefixes.
 * - `stray-bracket`: a `[[…]]` holds a `]` that closes nothing. LLVM exits with 1 for this, and with 2 for all others.
 */
export type ProblemCause =
  | { kind: "misspelled-name" | "stray-bracket" }
  | { kind: "missing-prefixes"; prefixes: readonly string[] };

/** A mistake at a place in a check file or on the command line. */
export interface Problem {
  message: string;
  cause?: ProblemCause;
  /** Absent when the mistake has no place, as with a prefix that never appears. */
  source?: Source;
  start: number;
  /** LLVM follows some errors with an empty line, and tests count lines. */
  spaced?: boolean;
}

/** Carries problems out of a parser. It never leaves this folder, so it needs no stack trace. */
export class Rejection {
  constructor(readonly problems: readonly Problem[]) {}
}

/** Both count from 1. */
export interface Position {
  line: number;
  column: number;
}

/** A named text whose offsets can be turned into lines and columns. */
export class Source {
  #text: string | undefined;
  /** For each page counted so far: the line in which it starts, and the offset of that line's first column. */
  readonly #pageLines = [1];
  readonly #pageMargins = [0];

  constructor(readonly name: string, readonly bytes: Uint8Array) {}

  static of(name: string, text: string): Source {
    const source = new Source(name, toBytes(text));
    source.#text = text;
    return source;
  }

  get text(): string {
    this.#text ??= fromBytes(this.bytes);
    return this.#text;
  }

  problem(message: string, start: number, cause?: ProblemCause): Problem {
    return { message, source: this, start, ...cause && { cause } };
  }

  /** As in LLVM, a lone carriage return restarts the columns but is not a new line. */
  position(offset: number): Position {
    const page = Math.floor(offset / PAGE);
    this.#countPages(page);
    const [line, margin] = this.#count(page, offset);
    return { line, column: offset - margin + 1 };
  }

  /** The offset at which a line starts, or the end of the text if there are fewer lines. */
  lineStart(line: number): number {
    this.#countPages(Math.floor(this.bytes.length / PAGE));
    let low = 0;
    for (let high = this.#pageLines.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if (this.#pageLines[middle] < line) low = middle;
      else high = middle - 1;
    }
    let at = low * PAGE;
    for (let current = this.#pageLines[low]; current < line && at < this.bytes.length; at++) {
      if (this.bytes[at] === LF) current++;
    }
    return at;
  }

  /** The offset of the first line feed from `offset`, or `limit` if that comes first. */
  lineEnd(offset: number, limit: number = Infinity): number {
    const end = Math.min(limit, this.bytes.length);
    while (offset < end && this.bytes[offset] !== LF) offset++;
    return offset;
  }

  #countPages(last: number): void {
    for (let page = this.#pageLines.length; page <= last; page++) {
      const [line, margin] = this.#count(page - 1, page * PAGE);
      this.#pageLines.push(line);
      this.#pageMargins.push(margin);
    }
  }

  #count(page: number, end: number): [line: number, margin: number] {
    const { bytes } = this;
    let line = this.#pageLines[page];
    let margin = this.#pageMargins[page];
    for (let at = page * PAGE; at < end; at++) {
      const byte = bytes[at];
      if (byte > CR) continue;
      if (byte === LF) line++;
      if (byte === LF || byte === CR) margin = at + 1;
    }
    return [line, margin];
  }
}

const TAB_AS_SPACE = new Uint8Array(256).map((_, byte) => byte === 9 ? 32 : byte);

/**
 * Turns CRLF into LF and, unless `keepBlanks`, each run of spaces and tabs into one space. With `inPlace` it overwrites
 * `bytes`, which for a large input is three times as fast as filling new memory.
 */
export function canonicalize(bytes: Uint8Array, keepBlanks: boolean, inPlace: boolean = false): Uint8Array {
  const result = inPlace ? bytes : new Uint8Array(bytes.length);
  return result.subarray(0, keepBlanks ? dropReturns(bytes, result) : dropReturnsAndBlanks(bytes, result));
}

function dropReturns(bytes: Uint8Array, result: Uint8Array): number {
  let length = 0;
  for (let at = 0; at < bytes.length; at++) if (bytes[at] !== CR || bytes[at + 1] !== LF) result[length++] = bytes[at];
  return length;
}

function dropReturnsAndBlanks(bytes: Uint8Array, result: Uint8Array): number {
  const table = TAB_AS_SPACE;
  let length = 0;
  let previous = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = table[bytes[at]];
    if (byte === CR && bytes[at + 1] === LF) continue;
    result[length] = byte;
    // Adds 1 unless both bytes are spaces. A branch here would be mispredicted at every word.
    length += -((byte ^ 32) | (previous ^ 32)) >>> 31;
    previous = byte;
  }
  return length;
}
