import { fromBytes, isAscii } from "../byte_string.ts";
import type { Meter } from "../meter.ts";
import type { Problem, Source } from "../source.ts";

/** LLVM's escape sequences, which its tests of `--color` spell out. */
export const STYLES = {
  bold: "\x1b[1m",
  grey: "\x1b[0;1;30m",
  red: "\x1b[0;1;31m",
  green: "\x1b[0;1;32m",
  blue: "\x1b[0;1;34m",
  magenta: "\x1b[0;1;35m",
  cyan: "\x1b[0;1;36m",
  unmatched: "\x1b[0;1;46m",
  reset: "\x1b[0m",
} as const;

export type Style = keyof typeof STYLES;

const SEVERITIES = { error: "red", note: "grey", remark: "blue", hint: "cyan" } as const;

/** A longer line is cut to {@link EXCERPT} bytes around the point of interest. */
export const LONG_LINE = 400;
const EXCERPT = 200;
export const CUT = "...";
const TAB_STOP = 8;
const MAX_OUTPUT = 2 ** 28;

/** Builds what goes to stderr, as a byte string. */
export class Printer {
  text = "";

  /** A line longer than `longLine` is cut. */
  constructor(readonly color: boolean, readonly longLine: number, readonly meter: Meter) {}

  /** Throws a `RangeError` once there is more than a string can safely hold. */
  write(text: string): void {
    this.meter.spend(10 + text.length);
    if (this.text.length + text.length > MAX_OUTPUT) throw new RangeError("too much output");
    this.text += text;
  }

  escape(style: Style): string {
    return this.color ? STYLES[style] : "";
  }

  styled(style: Style, text: string): string {
    return this.color ? STYLES[style] + text + STYLES.reset : text;
  }

  problem({ message, source, start, spaced }: Problem): void {
    if (source === undefined) return this.write(`${message}\n`);
    this.diagnostic("error", message, source, start);
    if (spaced) this.write("\n");
  }

  /** The first line of a diagnostic. */
  headline(severity: keyof typeof SEVERITIES, message: string, source: Source, offset: number): void {
    const { line, column } = source.position(offset);
    this.meter.spend(200);
    this.write(
      this.styled("bold", `${source.name}:${line}:${column}: `) + this.styled(SEVERITIES[severity], `${severity}: `) +
        this.styled("bold", `${message}\n`),
    );
  }

  /** A headline, the line that it speaks of, and a caret under `start..end`. */
  diagnostic(
    severity: keyof typeof SEVERITIES,
    message: string,
    source: Source,
    start: number,
    end: number = start,
  ): void {
    this.headline(severity, message, source, start);
    const { text, origin, last } = excerpt(source.bytes, start, this.longLine);
    this.write(`${expandTabs(text)}\n`);
    // Like LLVM, give no caret rather than one that wide characters would put in the wrong place.
    if (!isAscii(text)) return;
    const marks = `${" ".repeat(start - origin)}^${"~".repeat(Math.max(0, Math.min(end, last) - start - 1))}`;
    this.write(this.styled("green", `${expandTabs(text, marks)}\n`));
  }
}

/** The line around `offset`, cut if it is long. Its text starts at `origin` in the source, and shows up to `last`. */
export function excerpt(
  bytes: Uint8Array,
  offset: number,
  longLine: number,
): { text: string; origin: number; last: number } {
  const inLine = (at: number): boolean => at >= 0 && at < bytes.length && bytes[at] !== 10 && bytes[at] !== 13;
  let first = offset;
  let last = offset;
  while (offset - first <= longLine && inLine(first - 1)) first--;
  while (last - offset <= longLine && inLine(last)) last++;
  if (last - first > longLine) [first, last] = cutAround(bytes, first, last, offset);
  const before = inLine(first - 1) ? CUT : "";
  return {
    text: before + fromBytes(bytes, first, last) + (inLine(last) ? CUT : ""),
    origin: first - before.length,
    last,
  };
}

/** The part of `start..end` to show around `offset`. No UTF-8 character is split. */
export function cutAround(bytes: Uint8Array, start: number, end: number, offset: number): [number, number] {
  let first = Math.max(start, Math.min(offset - EXCERPT / 4, end - EXCERPT));
  let last = Math.min(end, first + EXCERPT);
  for (let i = 0; i < 3 && first > start && (bytes[first] & 0xc0) === 0x80; i++) first--;
  for (let i = 0; i < 3 && last < end && (bytes[last] & 0xc0) === 0x80; i++) last++;
  return [first, last];
}

/** Expands the tabs of `line`, or stretches the `marks` that stand under it to match. */
function expandTabs(line: string, marks?: string): string {
  const text = marks ?? line;
  if (!line.includes("\t")) return text;
  let result = "";
  for (let i = 0; i < text.length; i++) {
    result += line[i] === "\t" ? (marks?.[i] ?? " ").repeat(TAB_STOP - result.length % TAB_STOP) : text[i];
  }
  return result;
}
