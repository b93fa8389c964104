import type { Directive } from "./directive.ts";
import type { Capture, Substitution } from "./matcher.ts";
import type { Problem } from "./source.ts";
import type { Claim } from "./taken.ts";

/**
 * What a search came to.
 *
 * | Kind        | Error | Meaning                                        | Range        |
 * |-------------|-------|------------------------------------------------|--------------|
 * | `found`     | no    | An expected pattern matched                    | The match    |
 * | `discarded` | no    | A DAG's match overlaps an earlier one          | The match    |
 * | `absent`    | no    | An excluded pattern did not match              | The search's |
 * | `missing`   | yes   | An expected pattern did not match              | The search's |
 * | `excluded`  | yes   | An excluded pattern matched                    | The match    |
 * | `misplaced` | yes   | A NEXT, SAME or EMPTY matched on another line  | The match    |
 * | `invalid`   | yes   | The pattern could not be searched for          | The search's |
 */
export type FindingKind = "found" | "discarded" | "absent" | "missing" | "excluded" | "misplaced" | "invalid";

/** One result of checking, as data. Offsets are in the canonical input. */
export interface Finding {
  outcome: FindingKind;
  directive: Directive;
  start: number;
  end: number;
  /** Which of a repeated directive's matches this is, from 1. */
  ordinal: number;
  substitutions: Substitution[];
  captures: Capture[];
  /** For `invalid`: every reason. */
  problems: readonly Problem[];
  /** For `misplaced`: where the previous match ended. */
  previousEnd?: number;
  /** For a DAG: the earlier match that was in its way. */
  claim?: Claim;
  /** For a failed expectation: where LLVM would say that a match was possibly intended. */
  intended?: number;
  /** What dlit can tell about a failure beyond what LLVM does. */
  hints: Hint[];
}

/** An explanation of a failure. */
export interface Hint {
  message: string;
  /** The stretch of input that it speaks of, if any. */
  at?: number;
  end?: number;
  comparison?: Comparison;
}

/** A pattern set against the line of input that a hint speaks of. */
export interface Comparison {
  /** The pattern, with its variables filled in. */
  expected: string;
  /** The offsets that differ: in `expected`, and in the input. Both ascend. */
  wrongExpected: number[];
  wrongFound: number[];
  values: { name: string; value: string }[];
}

export function isError({ outcome }: Finding): boolean {
  return outcome !== "found" && outcome !== "discarded" && outcome !== "absent";
}
