import type { Directive } from "./directive.ts";

/** Whether a match at `start` is on the line that the directive asks for, if it asks for one. */
export function isOnItsLine({ kind }: Directive, bytes: Uint8Array, previousEnd: number, start: number): boolean {
  if (kind !== "next" && kind !== "empty" && kind !== "same") return true;
  const first = nextLine(bytes, previousEnd, start);
  return kind === "same" ? first < 0 : first >= 0 && nextLine(bytes, first, start) < 0;
}

/** The offset after the first line break in `from..to`, or -1. LF, CR, CRLF and LFCR are each one break. */
export function nextLine(bytes: Uint8Array, from: number, to: number): number {
  const at = endOfLine(bytes, from, to);
  if (at === to) return -1;
  return at + 1 < to && bytes[at + 1] === (bytes[at] === 10 ? 13 : 10) ? at + 2 : at + 1;
}

/** The offset of the first line break in `from..to`, or `to`. */
export function endOfLine(bytes: Uint8Array, from: number, to: number): number {
  while (from < to && bytes[from] !== 10 && bytes[from] !== 13) from++;
  return from;
}

/** The line, or rest of a line, that a NEXT, EMPTY or SAME asks for. Undefined if the range has no next line. */
export function askedLine(
  { kind }: Directive,
  bytes: Uint8Array,
  previousEnd: number,
  to: number,
): [number, number] | undefined {
  const start = kind === "same" ? previousEnd : nextLine(bytes, previousEnd, to);
  return start < 0 ? undefined : [start, endOfLine(bytes, start, to)];
}
