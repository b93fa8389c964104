import { countUpTo } from "../diagnostics/source_file.ts";
import { withLineFeeds } from "../script/directives.ts";
import { type Candidate, candidatesIn } from "./candidates.ts";

export interface Place {
  readonly line: number;
  readonly column: number;
}

/** How far back in a line anything is looked for, which bounds the work on a file that is one long line. */
const REACH = 500;

/** A file's text. Most files have no finding, so lines are counted only when one is asked for. */
export class TextFile {
  /** If the file's lines end in a carriage return alone, they end in a line feed here. Offsets are the same. */
  readonly text: string;
  #lineStarts?: number[];
  #candidates?: readonly Candidate[];

  constructor(readonly path: string, text: string) {
    this.text = withLineFeeds(text);
  }

  /** Everything that is, or may be meant as, the name of a directive. */
  get candidates(): readonly Candidate[] {
    this.#candidates ??= candidatesIn(this.text);
    return this.#candidates;
  }

  place(offset: number): Place {
    const line = countUpTo(this.#starts, offset);
    return { line, column: offset - this.lineStart(line) + 1 };
  }

  /** The offset at which a line starts, or the end of the text if there are fewer lines. */
  lineStart(line: number): number {
    return this.#starts[Math.max(0, line - 1)] ?? this.text.length;
  }

  /** A line without its ending; empty if there is no such line. */
  line(line: number): string {
    return line < 1 ? "" : this.restOfLine(this.lineStart(line));
  }

  restOfLine(offset: number): string {
    const end = this.text.indexOf("\n", offset);
    return this.text.slice(offset, end < 0 ? undefined : end).trimEnd();
  }

  /** What stands before an offset in its line. */
  margin(offset: number): string {
    const before = this.text.slice(Math.max(0, offset - REACH), offset);
    return before.slice(before.lastIndexOf("\n") + 1);
  }

  /** Where some text first stands between a place and the end of `lastLine`. */
  search(wanted: string | RegExp, { line, column }: Place, lastLine: number = line): Place | undefined {
    const start = this.lineStart(line) + Math.max(0, column - 1);
    const stretch = this.text.slice(start, this.lineStart(lastLine + 1));
    const found = typeof wanted === "string" ? stretch.indexOf(wanted) : stretch.search(wanted);
    return found < 0 ? undefined : this.place(start + found);
  }

  get #starts(): number[] {
    this.#lineStarts ??= lineStartsOf(this.text);
    return this.#lineStarts;
  }
}

function lineStartsOf(text: string): number[] {
  const starts = [0];
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) starts.push(at + 1);
  return starts;
}
