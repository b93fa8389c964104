import type { SourceRange } from "../model/diagnostics.ts";

/** Which rules a file's comments follow. */
export type Dialect = "c" | "swift" | "other";

const C_FAMILY =
  /\.(c|cc|cp|cpp|cxx|c\+\+|cppm|ccm|cxxm|ixx|h|hh|hpp|hxx|h\+\+|inc|inl|ipp|tcc|m|mm|i|ii|cu|cuh|hip|cl|clcpp|hlsl|s)$/i;

/** Tells a file's dialect from its name. */
export function dialectOf(path: string): Dialect {
  return /\.(swift|swiftinterface|sil)$/.test(path) ? "swift" : C_FAMILY.test(path) ? "c" : "other";
}

/** A file's text, with its physical lines. */
export class SourceFile {
  readonly #lineStarts = [0];

  /** To swiftc, a carriage return alone starts no new line. */
  constructor(readonly path: string, readonly text: string, readonly dialect: Dialect = dialectOf(path)) {
    const endings = dialect === "swift" ? /\n/g : /\r\n?|\n/g;
    for (const { index, 0: ending } of text.matchAll(endings)) this.#lineStarts.push(index + ending.length);
  }

  /** The number of lines. The empty one after a final newline counts. */
  get lineCount(): number {
    return this.#lineStarts.length;
  }

  /** The line, from 1, that holds an offset. */
  lineAt(offset: number): number {
    return countUpTo(this.#lineStarts, offset);
  }

  /** The offset where a line starts. */
  lineStart(line: number): number {
    return this.#lineStarts[line - 1] ?? this.text.length;
  }

  /** A line without its ending. */
  lineText(line: number): string {
    return this.text.slice(this.lineStart(line), this.lineStart(line + 1)).replace(/\r?\n?$/, "");
  }

  range(start: number, end: number): SourceRange {
    const line = this.lineAt(start);
    return { file: this.path, line, column: start - this.lineStart(line) + 1, start, end };
  }
}

/** How many of the ascending numbers are at most `limit`. */
export function countUpTo(ascending: readonly number[], limit: number): number {
  let [low, high] = [0, ascending.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ascending[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
