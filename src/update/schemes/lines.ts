// From lines of output to a sequence of checks.

import type { SchemeContext } from "../../model/update.ts";
import type { Check, Piece } from "./scheme.ts";

export const LINE_START: Piece = { regex: "^" };
export const LINE_END: Piece = { regex: "$" };
export const ANYTHING: Piece = { regex: ".*" };

/** The lines from `from` up to, but not including, `to`. */
export interface LineRange {
  readonly from: number;
  readonly to: number;
}

/** A check but for its kind and its line, which follow from where it stands. */
export type LineCheck = Omit<Check, "kind" | "line">;

export function outputLines(output: string): string[] {
  return output.split(/\r?\n/);
}

/** Whether the words of a command start a tool, whose name is given as a regex source. A version may follow the name. */
export function isTool([program]: readonly string[], name: string): boolean {
  return new RegExp(String.raw`(?:^|[\\/])(?:${name})(?:-[\d.]+)?(?:\.exe)?$`).test(program);
}

/** Whether an option leaves lines out. LLVM's scripts then tie no check to the one before it. */
export function isFiltered({ options }: SchemeContext): boolean {
  return "--keep-lines" in options || "--drop-lines" in options;
}

/**
 * A check for each line in the range that has a pattern and that the options let through. Each is tied to the line
 * before it, if that is checked too. `follows` says whether the line before the first is.
 */
export function consecutiveChecks(
  lines: readonly string[],
  { from, to }: LineRange,
  context: SchemeContext,
  follows: boolean,
  checkOf: (text: string) => LineCheck | undefined,
): Check[] {
  const [keep, drop, last] = ["--keep-lines", "--drop-lines", "--filter-out-after"].map((name) =>
    context.options[name]?.map((source) => new RegExp(source))
  );
  const checks: Check[] = [];
  for (let line = from; line < to; line++) {
    const text = lines[line];
    const fits = (regex: RegExp) => regex.test(text);
    const check = (keep?.some(fits) ?? true) && !drop?.some(fits) ? checkOf(text) : undefined;
    const isTied = follows;
    follows = check !== undefined && (text !== "" || isTied);
    if (follows && text === "") checks.push({ kind: "EMPTY", pattern: [], line, isMinor: true });
    else if (follows) checks.push({ ...check!, kind: isTied ? "NEXT" : undefined, line });
    if (last?.some(fits)) break;
  }
  return checks;
}

/** The checks of a body as LLVM's scripts write them under a filter: none is tied to another. */
export function untied(checks: readonly Check[]): Check[] {
  return checks.filter(({ kind }) => kind !== "EMPTY").map((check) => ({ ...check, kind: undefined, spacing: 2 }));
}

/** Ends a pattern that ends in a number, which would otherwise match any longer number too. */
export function closed(pattern: Piece[], { matchFullLines }: SchemeContext): Piece[] {
  const last = pattern.findLast((piece) => piece !== "");
  const isOpen = !matchFullLines && typeof last === "string" && /\d$/.test(last) &&
    !/align (?:4|8|16|32|64)$/.test(last);
  return isOpen ? [...pattern, LINE_END] : pattern;
}

/** What has to follow a pattern that stops short of the end of its line. */
export function restOfLine({ matchFullLines }: SchemeContext): Piece[] {
  return matchFullLines ? [ANYTHING] : [];
}

/** Puts pieces in place of each match in the plain text of a pattern, unless `replacement` gives none. */
export function replaceText(
  pattern: readonly Piece[],
  finds: RegExp,
  replacement: (match: RegExpExecArray) => readonly Piece[] | undefined,
): Piece[] {
  return pattern.flatMap((piece) => {
    if (typeof piece !== "string") return [piece];
    const pieces: Piece[] = [];
    let at = 0;
    for (const match of piece.matchAll(finds)) {
      const replaced = replacement(match);
      if (!replaced) continue;
      pieces.push(piece.slice(at, match.index), ...replaced);
      at = match.index + match[0].length;
    }
    return [...pieces, piece.slice(at)];
  });
}

/** Text in IR or assembly that changes with the compiler's release, or with any edit of the test. */
const INCIDENTAL = /(?<=checksum: "|producer: "|directory: ")[^"]*|(?<=!"|\.ident\s")[^"]*clang version [^"]*/g;

export function withoutIncidentals(line: string): Piece[] {
  return replaceText([line], INCIDENTAL, () => [ANYTHING]);
}
