import { fromBytes } from "../byte_string.ts";
import type { Source } from "../source.ts";
import type { Annotation } from "./annotations.ts";
import { CUT, cutAround, type Printer } from "./printer.ts";

export type DumpFilter = "all" | "annotation-full" | "annotation" | "error";

export interface DumpOptions {
  filter: DumpFilter;
  /** Lines shown before and after each that the filter chooses. */
  context: number;
  /** Whether to shade the input that nothing matched, when there is colour. */
  shade: boolean;
}

/** Three lines of dots stand for what is left out, so three lines or fewer are shown instead. */
const ELLIPSIS_LINES = 3;

/** Prints the input with its annotations, as LLVM lays it out. */
export function printDump(
  printer: Printer,
  input: Source,
  annotations: readonly Annotation[],
  options: DumpOptions,
): void {
  printer.meter.spend(input.bytes.length);
  new Dump(printer, input, annotations, options).print();
}

class Dump {
  /** By first line, latest first, each with its place in the order of making. */
  readonly #waiting: [Annotation, number][];
  /** Those that have started and may not have ended, in the order of making. */
  #active: [Annotation, number][] = [];
  readonly #lastLine: number;
  readonly #width: number;

  constructor(
    private readonly printer: Printer,
    private readonly input: Source,
    private readonly annotations: readonly Annotation[],
    private readonly options: DumpOptions,
  ) {
    const { bytes } = input;
    const lines = bytes.length === 0 ? 0 : input.position(bytes.length - 1).line;
    this.#lastLine = annotations.reduce((last, { lastLine }) => Math.max(last, lastLine), lines);
    this.#width = 3 + annotations.reduce((width, { label }) => Math.max(width, label.length), String(lines).length);
    this.#waiting = annotations.map((annotation, order): [Annotation, number] => [annotation, order])
      .sort(([a], [b]) => b.firstLine - a.firstLine);
  }

  print(): void {
    const { printer } = this;
    printer.write(`Input was:\n<<<<<<\n${printer.styled("bold", "")}`);
    let line = 1;
    for (const [first, last] of this.#shownSpans()) {
      if (last < line) continue;
      this.#elide(line, first - 1);
      for (const text of this.#render(Math.max(line, first), last)) printer.write(text);
      line = last + 1;
    }
    this.#elide(line, this.#lastLine);
    printer.write(">>>>>>\n");
  }

  /** The first and last lines of each stretch to show, by first line. They may overlap. */
  #shownSpans(): [number, number][] {
    const { filter, context } = this.options;
    if (filter === "all") return [[1, this.#lastLine]];
    return this.annotations.filter(({ isError }) => isError || filter !== "error")
      .map(({ firstLine, lastLine }): [number, number] => [
        Math.max(1, firstLine - context),
        Math.min(this.#lastLine, (filter === "annotation-full" ? lastLine : firstLine) + context),
      ]).sort(([a], [b]) => a - b);
  }

  #elide(first: number, last: number): void {
    if (first > last) return;
    const hidden = last - first < ELLIPSIS_LINES ? [...this.#render(first, last)] : undefined;
    if (hidden !== undefined && hidden.length <= ELLIPSIS_LINES) return this.printer.write(hidden.join(""));
    this.printer.write(`${this.printer.styled("grey", ".".padStart(this.#width))}\n`.repeat(ELLIPSIS_LINES));
  }

  /** Each line of the dump for these lines of the input. Calls must go down the input. */
  *#render(first: number, last: number): Generator<string> {
    const { printer, input } = this;
    for (let line = first, start = input.lineStart(first); line <= last; line++) {
      const marks = this.#annotationsOn(line);
      const end = input.lineEnd(start);
      let [from, to] = [start, end];
      if (end - start > printer.longLine && this.options.filter !== "all") {
        const here = marks.filter(({ firstLine }) => firstLine === line);
        [from, to] = cutAround(
          input.bytes,
          start,
          end,
          start + ((here.findLast(({ isError }) => isError) ?? here[0])?.start ?? 0),
        );
      }
      const before = from > start ? CUT : "";
      // A space stands for the line feed.
      const after = to < end ? CUT : end < input.bytes.length ? " " : "";
      const text = before + fromBytes(input.bytes, from, to) + after;
      const origin = from - before.length - start;
      yield printer.styled("grey", `${String(line).padStart(this.#width)}: `) +
        `${printer.styled("bold", this.#shaded(text, line, origin, marks))}\n`;
      for (const mark of marks) yield this.#underline(mark, line, origin, text.length);
      start = Math.min(end + 1, input.bytes.length);
    }
  }

  #annotationsOn(line: number): Annotation[] {
    const waiting = this.#waiting;
    while (waiting.length > 0 && waiting[waiting.length - 1][0].firstLine <= line) this.#active.push(waiting.pop()!);
    this.#active = this.#active.filter(([{ lastLine }]) => lastLine >= line).sort(([, a], [, b]) => a - b);
    return this.#active.map(([annotation]) => annotation);
  }

  #shaded(text: string, line: number, origin: number, marks: readonly Annotation[]): string {
    const { printer } = this;
    if (!printer.color || !this.options.shade) return text;
    printer.meter.spend(text.length * marks.length);
    let result = printer.escape("unmatched");
    let wasMatched = false;
    for (let i = 0; i < text.length; i++) {
      const at = origin + i;
      const matched = marks.some((mark) => mark.isMatch && startOn(line, mark) <= at && at < endOn(line, mark));
      if (matched !== wasMatched) result += printer.escape(matched ? "reset" : "unmatched");
      result += text[i];
      wasMatched = matched;
    }
    return result;
  }

  #underline(mark: Annotation, line: number, origin: number, width: number): string {
    const { label, lead, style, note } = mark;
    const starts = line === mark.firstLine;
    const column = Math.max(0, Math.min(startOn(line, mark) - origin, width));
    const tail = "~".repeat(Math.max(0, Math.min(endOn(line, mark) - origin, width) - column - 1));
    let marks = " ".repeat(column) + (starts ? lead : "~") + tail;
    if (starts && note !== "") marks = `${marks.padEnd(width)} ${note}`;
    return this.printer.styled(style, `${label.padEnd(this.#width)}  ${marks}\n`);
  }
}

function startOn(line: number, { firstLine, start }: Annotation): number {
  return line === firstLine ? start : 0;
}

function endOn(line: number, { lastLine, end }: Annotation): number {
  return line === lastLine ? end : Infinity;
}
