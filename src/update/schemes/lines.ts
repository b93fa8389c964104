// From lines of output to a sequence of checks.

import type { GeneratedCheck, PatternPiece, SchemeContext } from "../../model/update.ts";

export const LINE_START: PatternPiece = { regex: "^" };
export const LINE_END: PatternPiece = { regex: "$" };
export const ANYTHING: PatternPiece = { regex: ".*" };

export function outputLines(output: string): string[] {
  return output.split(/\r?\n/);
}

/** Whether `--keep-lines` and `--drop-lines` let a line be checked. */
export function lineFilter({ options }: SchemeContext): (line: string) => boolean {
  const [keep, drop] = ["--keep-lines", "--drop-lines"].map((name) =>
    options[name]?.map((source) => new RegExp(source))
  );
  return (line) => (keep?.some((regex) => regex.test(line)) ?? true) && !drop?.some((regex) => regex.test(line));
}

/**
 * A check for each line that has a pattern, tied to the line before wherever that is checked too. `follows` says whether
 * the line before the first is.
 */
export function consecutiveChecks(
  lines: readonly string[],
  patternOf: (line: string) => PatternPiece[] | undefined,
  follows: boolean,
): GeneratedCheck[] {
  return lines.flatMap((line): GeneratedCheck[] => {
    const pattern = patternOf(line);
    const isTied = follows;
    follows = pattern !== undefined && (line !== "" || isTied);
    if (!follows) return [];
    return [line === "" ? { kind: "EMPTY", pattern: [] } : { kind: isTied ? "NEXT" : undefined, pattern: pattern! }];
  });
}

/** Ends a pattern that ends in a number, which would otherwise match any longer number too. */
export function closed(pattern: PatternPiece[], { matchFullLines }: SchemeContext): PatternPiece[] {
  const last = pattern.findLast((piece) => piece !== "");
  const isOpen = !matchFullLines && typeof last === "string" && /\d$/.test(last) &&
    !/align (?:4|8|16|32|64)$/.test(last);
  return isOpen ? [...pattern, LINE_END] : pattern;
}
