import { prefixOf } from "../../filecheck/survey.ts";
import { editDistance } from "../../text/nearest.ts";
import { isUnderNotice, mayBeParked } from "../parking.ts";
import type { CoreProblem } from "../rules.ts";
import type { TextFile } from "../text_file.ts";

/** What stands in a file, and the directive that it was meant to be. */
export interface Misspelling {
  readonly from: string;
  readonly to: string;
  readonly certain: boolean;
}

/** The problem of a misspelling that starts at `offset`. */
export function misspelled(file: TextFile, offset: number, repair: Misspelling): CoreProblem {
  const { from, to } = repair;
  const fault = to === `${from}:` ? "has no colon, so it is no directive" : "is no directive";
  return {
    ...file.place(offset),
    rule: "misspelled-directive",
    message: `"${from}" ${fault}; did you mean "${to}"?`,
    repair,
    explainsPrefix: prefixOf(/^[\w-]*/.exec(to)![0]),
  };
}

/**
 * Weighs the remarks around a problem whose repair would turn a directive on. Where they show that the directive is
 * parked, there is no problem. Where they leave that open, the repair is not certain. `works` is as for `isUnderNotice`.
 */
export function unlessParked(file: TextFile, problem: CoreProblem, works: (line: number) => boolean): CoreProblem[] {
  const { line, column = 1, repair } = problem;
  if (!repair) return [problem];
  const offset = file.lineStart(line) + column - 1;
  // To park a directive, people add to its name or drop its colon. They do not swap its letters.
  const letters = repair.to.replace(/[^A-Za-z]/g, "");
  const keepsLetters = letters.length < 100 && new RegExp([...letters].join(".{0,3}"), "i").test(repair.from);
  if (keepsLetters && isUnderNotice(file, offset, works)) return [];
  return [
    repair.certain && mayBeParked(file, offset) ? { ...problem, repair: { ...repair, certain: false } } : problem,
  ];
}

/** Whether two words are at most `limit` edits apart. Most pairs are told apart by their letters, at far less cost. */
export function isWithin(a: string, b: string, limit: number): boolean {
  if (Math.abs(a.length - b.length) > limit) return false;
  return lettersNotIn(a, b) <= limit && lettersNotIn(b, a) <= limit && editDistance(a, b) <= limit;
}

function lettersNotIn(word: string, other: string): number {
  let count = 0;
  for (let at = 0; at < word.length; at++) if (!other.includes(word[at])) count++;
  return count;
}

/** The punctuation after a name that stands in for its colon: `CHECK :`, `CHECK;`, a full-width colon, or an
 * invisible character and a colon. */
export function wrongColon(rest: string): string | undefined {
  return /^(?:[\s\p{Cf}]+:(?![:=])|[ \t]*\uff1a|;(?=\s+\S))/u.exec(rest)?.[0];
}
