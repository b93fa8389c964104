import type { Directive } from "./directive.ts";
import type { Finding, Outcome } from "./finding.ts";
import { intendedMatch } from "./intended_match.ts";
import { capturesOf, type Match, type Matcher, type Unsearchable } from "./matcher.ts";
import type { Claim } from "./taken.ts";

/** Collects the findings that the verbosity asks for, with the variables' values at that moment. */
export class Recorder {
  readonly findings: Finding[] = [];
  /** Whether a search was given up, so that there is no verdict. */
  gaveUp = false;

  constructor(private readonly matcher: Matcher, readonly verbosity: number) {}

  found(directive: Directive, match: Match, ordinal: number = 1): void {
    if (this.verbosity > (directive.kind === "eof" ? 1 : 0)) {
      this.#addMatch("found", directive, match).ordinal = ordinal;
    }
  }

  discarded(directive: Directive, match: Match, claim: Claim): void {
    if (this.verbosity > 1) this.#addMatch("discarded", directive, match).claim = claim;
  }

  absent(directive: Directive, from: number, to: number): void {
    if (this.verbosity > 1) this.#add("absent", directive, from, to);
  }

  excluded(directive: Directive, match: Match): Finding {
    return this.#addMatch("excluded", directive, match);
  }

  misplaced(directive: Directive, match: Match, previousEnd: number): Finding {
    const finding = this.#add("misplaced", directive, match[0], match[1]);
    finding.previousEnd = previousEnd;
    return finding;
  }

  /** Records that a search had no result, for the reason given or for want of a match. */
  failed(
    directive: Directive,
    reason: Unsearchable | undefined,
    from: number,
    to: number,
    ordinal: number = 1,
  ): Finding {
    const finding = this.#add(reason ? "invalid" : "missing", directive, from, to);
    finding.ordinal = ordinal;
    finding.problems = reason?.problems ?? [];
    this.gaveUp ||= reason?.gaveUp ?? false;
    if (directive.kind !== "not") {
      const example = directive.kind === "empty" ? "(\n$)" : directive.fixed ?? this.matcher.regexOf(directive, true);
      finding.intended = intendedMatch(example, this.matcher.haystack, from, to);
    }
    return finding;
  }

  #addMatch(outcome: Outcome, directive: Directive, match: Match): Finding {
    const finding = this.#add(outcome, directive, match[0], match[1]);
    finding.captures = capturesOf(directive, match);
    return finding;
  }

  #add(outcome: Outcome, directive: Directive, start: number, end: number): Finding {
    this.matcher.haystack.meter.spend(200);
    const substitutions = this.matcher.substitutions(directive);
    const finding = {
      outcome,
      directive,
      start,
      end,
      ordinal: 1,
      substitutions,
      captures: [],
      problems: [],
      hints: [],
    };
    this.findings.push(finding);
    return finding;
  }
}
