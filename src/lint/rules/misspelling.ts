import { editDistance } from "../../text/nearest.ts";
import type { Problem } from "../rules.ts";
import type { TextFile } from "../text_file.ts";

/** What stands in a file, and the directive that it was meant to be. */
export interface Misspelling {
  readonly from: string;
  readonly to: string;
  readonly certain: boolean;
}

/** The problem of a misspelling that starts at `offset`. */
export function misspelled(file: TextFile, offset: number, repair: Misspelling): Problem {
  const { from, to } = repair;
  const fault = to === `${from}:` ? "has no colon, so it is no directive" : "is no directive";
  return {
    ...file.place(offset),
    rule: "misspelled-directive",
    message: `"${from}" ${fault}; did you mean "${to}"?`,
    repair,
  };
}

/** Whether two words are at most `limit` edits apart. Most pairs are told apart by their letters, at far less cost. */
export function isWithin(a: string, b: string, limit: number): boolean {
  if (Math.abs(a.length - b.length) > limit) return false;
  let strangers = 0;
  for (let at = 0; at < a.length; at++) if (!b.includes(a[at]) && ++strangers > limit) return false;
  strangers = 0;
  for (let at = 0; at < b.length; at++) if (!a.includes(b[at]) && ++strangers > limit) return false;
  return editDistance(a, b) <= limit;
}

/** The punctuation after a name that stands in for its colon: `CHECK :`, `CHECK;`, or a full-width colon. */
export function wrongColon(rest: string): string | undefined {
  return /^(?:[ \t]+:(?![:=])|[ \t]*\uff1a|;(?=\s+\S))/.exec(rest)?.[0];
}
