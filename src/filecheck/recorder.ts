import type { Directive } from "./directive.ts";
import type { Explainer } from "./explain/explainer.ts";
import { intendedMatch } from "./explain/intended_match.ts";
import type { Finding, FindingKind, Hint } from "./finding.ts";
import { capturesOf, type Match, type Matcher, type Unsearchable } from "./matcher.ts";
import type { Section } from "./section.ts";
import type { Claim } from "./taken.ts";

/** A verbosity at which not even errors are recorded, for trying things out. */
export const MUTE = -1;

/** Collects the findings that the verbosity asks for, with the variables' values at that moment. */
export class Recorder {
  readonly findings: Finding[] = [];
  /** Whether a search was given up, so that there is no verdict. */
  gaveUp = false;
  /** The section being checked. Undefined while labels are looked for. */
  section: Section | undefined;

  constructor(
    private readonly matcher: Matcher,
    readonly verbosity: number,
    private readonly explainer?: () => Explainer,
  ) {}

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

  excluded(directive: Directive, match: Match): void {
    if (this.verbosity !== MUTE) this.#addMatch("excluded", directive, match);
  }

  misplaced(directive: Directive, match: Match, previousEnd: number): void {
    if (this.verbosity === MUTE) return;
    const finding = this.#add("misplaced", directive, match[0], match[1]);
    finding.previousEnd = previousEnd;
    this.explainer?.().explain(finding, this.section);
  }

  /** Records a search with no result, for the reason given or for want of a match. A DAG may have met a `claim`. */
  failed(
    directive: Directive,
    reason: Unsearchable | undefined,
    from: number,
    to: number,
    ordinal: number = 1,
    claim?: Claim,
  ): void {
    this.gaveUp ||= reason?.gaveUp ?? false;
    if (this.verbosity === MUTE) return;
    const finding = this.#add(reason ? "invalid" : "missing", directive, from, to);
    finding.ordinal = ordinal;
    finding.problems = reason?.problems ?? [];
    finding.claim = claim;
    if (this.gaveUp) return;
    if (directive.kind !== "not") {
      const example = directive.kind === "empty"
        ? "(\n$)"
        : directive.fixed ?? this.matcher.patterns.regexOf(directive, true);
      finding.intended = intendedMatch(example, this.matcher.haystack, from, to);
    }
    this.explainer?.().explain(finding, this.section);
  }

  /** Adds to the explanation of the last finding. */
  hint(hint: Hint): void {
    if (this.explainer !== undefined) this.findings.at(-1)?.hints.push(hint);
  }

  #addMatch(outcome: FindingKind, directive: Directive, match: Match): Finding {
    const finding = this.#add(outcome, directive, match[0], match[1]);
    finding.captures = capturesOf(directive, match);
    return finding;
  }

  #add(outcome: FindingKind, directive: Directive, start: number, end: number): Finding {
    this.matcher.haystack.meter.spend(200);
    const substitutions = this.matcher.patterns.substitutions(directive);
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
