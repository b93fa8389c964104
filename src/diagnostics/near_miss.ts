import type { Diagnostic, Expectation, ExpectationMatch, Verification } from "../model/diagnostics.ts";
import { says } from "./match.ts";
import { compilePattern } from "./pattern.ts";
import { dialectOf } from "./source_file.ts";

/** A diagnostic that almost fits a missing expectation. */
export interface NearMiss {
  diagnostic: Diagnostic;
  /** The one way in which it does not fit. */
  reason: "taken" | "severity" | "column" | "line" | "text" | "file";
  /** For "taken": the earlier expectation that has it. */
  takenBy?: Expectation;
}

const BEST_FIRST = ["severity", "column", "text", "line", "taken", "file"];

/** The diagnostic that the writer of a missing expectation most likely meant. */
export function nearMiss(missing: ExpectationMatch, { diagnostics, matches }: Verification): NearMiss | undefined {
  const wanted = missing.expectation;
  const pattern = compilePattern(wanted.text, wanted.regex, dialectOf(wanted.range.file));
  if (typeof pattern === "string") return undefined;
  const owners = new Map(matches.flatMap((match) => match.diagnostics.map((taken) => [taken, match.expectation])));

  const misses = diagnostics.flatMap((diagnostic): NearMiss[] => {
    const differs = (field: "file" | "line" | "column") =>
      wanted[field] !== undefined && wanted[field] !== diagnostic[field];
    const reasons: NearMiss["reason"][] = (["file", "line", "column"] as const).filter(differs).slice(0, 1);
    if (diagnostic.severity !== wanted.severity) reasons.push("severity");
    if (reasons.length < 2 && !says(diagnostic, pattern)) reasons.push("text");
    const takenBy = owners.get(diagnostic);
    if (takenBy) return reasons.length || takenBy === wanted ? [] : [{ diagnostic, reason: "taken", takenBy }];
    return reasons.length === 1 ? [{ diagnostic, reason: reasons[0] }] : [];
  });
  const distance = ({ diagnostic }: NearMiss) => Math.abs((diagnostic.line ?? 0) - (wanted.line ?? 0));
  return misses.sort((a, b) =>
    BEST_FIRST.indexOf(a.reason) - BEST_FIRST.indexOf(b.reason) || distance(a) - distance(b)
  )[0];
}
