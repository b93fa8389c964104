import { didYouMean } from "../../text/nearest.ts";
import type { CheckFile } from "../check_file.ts";
import { type Directive, nameOf, variablesOf } from "../directive.ts";
import type { Finding, Hint } from "../finding.ts";
import { askedLine } from "../lines.ts";
import { type Match, type Matcher, Unsearchable } from "../matcher.ts";
import type { Section } from "../section.ts";
import type { Source } from "../source.ts";
import { FilledPattern } from "./closest_line.ts";
import { foreignEscapeHint } from "./foreign_regex.ts";

/** Each explanation may search the whole input, and nobody reads the hundredth. */
const MAX_EXPLAINED = 10;
/** How far back the nearest earlier match is looked for, and over how many matches. */
const LOOK_BACK = 1 << 16;
const MAX_EARLIER_MATCHES = 2000;

/** Says why a directive failed: what nearly matched, and what was wrong with it. */
export class Explainer {
  #explained = 0;

  constructor(private readonly matcher: Matcher, private readonly file: CheckFile, private readonly input: Source) {}

  /** Adds hints to a finding that has just been made, while the variables still have their values. */
  explain(finding: Finding, section: Section | undefined): void {
    this.#explained++;
    if (this.#explained > MAX_EXPLAINED) return;
    // Trial searches must not leave captures behind.
    const { variables } = this.matcher;
    this.matcher.variables = variables.copy();
    const hints = finding.outcome === "invalid"
      ? this.#whyUndefined(finding.directive)
      : finding.outcome === "misplaced"
      ? this.#whyMisplaced(finding, section?.to ?? this.input.bytes.length)
      : [foreignEscapeHint(finding.directive), ...this.#whyMissing(finding, section)];
    finding.hints.push(...hints.filter((hint) => hint !== undefined));
    this.matcher.variables = variables;
  }

  #whyUndefined(directive: Directive): Hint[] {
    const { variables: { strings, numbers }, options } = this.matcher;
    this.matcher.haystack.meter.spend(100 * this.file.directives.length);
    const all = this.file.directives.flatMap((outer) => outer.block ?? [outer]);
    const uses = variablesOf(directive).filter(({ name, numeric, defines }) =>
      !defines && name !== "@LINE" && !(numeric ? numbers : strings).has(name)
    );
    return [...new Map(uses.map((use) => [use.name, use])).values()].slice(0, 5).flatMap(({ name, numeric }) => {
      const defines = (other: Directive): boolean =>
        other !== directive && variablesOf(other).some((mention) => mention.defines && mention.name === name);
      const earlier = all.slice(0, Math.max(0, all.indexOf(directive))).findLast(defines);
      const definer = earlier ?? all.find(defines);
      let message: string;
      if ((numeric ? strings : numbers).has(name)) {
        message = `${name} is a ${numeric ? "string" : "numeric"} variable, so write [[${numeric ? "" : "#"}${name}]]`;
      } else if (definer === undefined) {
        const advice = didYouMean(name, [...strings.keys(), ...numbers.keys()].slice(0, 500));
        if (advice === "") return [];
        message = `nothing defines ${name}${advice}`;
      } else if (earlier === undefined) message = `${name} is defined only later, by ${this.#name(definer)}`;
      else if (options.enableVarScope && name[0] !== "$") {
        message = `--enable-var-scope forgets ${name}, from ${
          this.#name(definer)
        }, at each label; call it $${name} to keep it`;
      } else message = `${this.#name(definer)} would have defined ${name}, but did not match`;
      return [{ message }];
    });
  }

  #whyMisplaced({ directive, start, previousEnd }: Finding, to: number): (Hint | undefined)[] {
    const [previous, found] = [this.#line(previousEnd!), this.#line(start)];
    const wanted = directive.kind === "same" ? previous : previous + 1;
    const asked = askedLine(directive, this.input.bytes, previousEnd!, to);
    const message = `it must match on input line ${wanted}, but first matches on line ${found}`;
    if (asked === undefined) return [{ message, at: start }];
    if (directive.kind === "empty") return [{ message: "this line is not empty", at: asked[0], end: asked[1] }];
    const there = this.#search(directive, previousEnd!, asked[1], asked[0]);
    if (there === undefined) return [new FilledPattern(directive, this.matcher).compare(message, ...asked, true)];
    const advice =
      "it matches here too, but first in what the previous directive left of its line; match more of that line";
    return [{ message: advice, at: there[0], end: there[1] }];
  }

  #whyMissing(finding: Finding, section: Section | undefined): (Hint | undefined)[] {
    const { directive, start, end, claim, ordinal } = finding;
    const { bytes } = this.input;
    if (directive.kind === "empty") return [];
    const pattern = new FilledPattern(directive, this.matcher);
    const hints: (Hint | undefined)[] = [];
    if (claim !== undefined) {
      hints.push({
        message: `it matches here, but ${this.#name(claim.directive)} has already taken that text`,
        at: claim.start,
        end: claim.end,
      });
    } else if (ordinal > 1) {
      hints.push({
        message: `only ${ordinal - 1} of ${directive.min} matches were found; the last ends here`,
        at: start,
      });
    } else hints.push(this.#matchElsewhere(directive, start, end, section));

    const elsewhere = claim === undefined && ordinal === 1 ? hints[0]?.at : undefined;
    const isOutOfOrder = elsewhere !== undefined && elsewhere >= (section?.from ?? 0) && elsewhere < start;
    if (directive.kind === "next" || directive.kind === "same") {
      const asked = askedLine(directive, bytes, start, end);
      const which = directive.kind === "same" ? "the rest of this line" : "this line";
      if (asked === undefined || (directive.kind === "next" && asked[0] === bytes.length)) {
        hints.unshift({
          message: `no line follows the previous match${end < bytes.length ? " in its block" : ""}`,
          at: start,
        });
      } else hints.unshift(pattern.compare(`it must match ${which}`, ...asked, true));
    } else if (!isOutOfOrder) {
      // Where an exact match is merely out of order, a rough one would only distract.
      hints.push(pattern.compare("this is the closest line", start, end, false));
    }
    return hints;
  }

  /** A match just outside the range that was searched, and what put it outside. */
  #matchElsewhere(directive: Directive, from: number, to: number, section: Section | undefined): Hint | undefined {
    const { length } = this.input.bytes;
    const hint = ([at, end]: Match, reason: string): Hint => ({ message: `it matches here, but ${reason}`, at, end });
    const earlier = this.#lastBefore(directive, from, to);
    if (earlier !== undefined && earlier[0] >= (section?.from ?? 0)) {
      return hint(earlier, `the search starts after the previous match, on input line ${this.#line(from)}`);
    }
    const later = to < length ? this.#search(directive, from, length, from) : undefined;
    if (
      later !== undefined && section?.closer !== undefined &&
      (earlier === undefined || later[0] - to < section.from - earlier[0])
    ) {
      return hint(later, `outside its block, which ${this.#name(section.closer)} ends on input line ${this.#line(to)}`);
    }
    if (earlier === undefined || section?.opener === undefined) return undefined;
    return hint(
      earlier,
      `outside its block, which ${this.#name(section.opener)} starts on input line ${this.#line(section.from)}`,
    );
  }

  /** The last match that starts before `limit`, or an early one if none is near. */
  #lastBefore(directive: Directive, limit: number, to: number): Match | undefined {
    let last: Match | undefined;
    for (let at = Math.max(0, limit - LOOK_BACK), count = 0; at < limit && count < MAX_EARLIER_MATCHES; count++) {
      const match = this.#search(directive, 0, Math.min(to, this.input.lineEnd(limit, limit + LOOK_BACK)), at);
      if (match === undefined || match[0] >= limit) break;
      last = match;
      at = Math.max(match[1], at + 1);
    }
    return last ?? (limit > LOOK_BACK ? this.#search(directive, 0, limit, 0) : undefined);
  }

  #search(directive: Directive, from: number, to: number, at: number): Match | undefined {
    const match = this.matcher.find(directive, from, to, at);
    return match instanceof Unsearchable ? undefined : match;
  }

  #line(offset: number): number {
    return this.input.position(offset).line;
  }

  #name(directive: Directive): string {
    return describeDirective(directive, this.file.source);
  }
}

/** Such as `CHECK-NEXT on line 3`. A directive from another file than `home` is given with that file's name. */
export function describeDirective(directive: Directive, home: Source): string {
  const { source, line } = directive;
  if (line === undefined) return nameOf(directive);
  return `${nameOf(directive)} ${source === home ? `on line ${line}` : `at ${source.name}:${line}`}`;
}
