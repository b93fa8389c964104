import { fromBytes } from "../byte_string.ts";
import { type Directive, offsetIn, type Pattern, type PatternPart } from "../directive.ts";
import type { Haystack } from "../haystack.ts";
import { type Match, type Matcher, type Substitution, Unsearchable } from "../matcher.ts";
import type { Options } from "../options.ts";
import { StepLimit } from "../regex/backtrack.ts";
import { RegexError } from "../regex/node.ts";
import { QuickSearch } from "../regex/quick_search.ts";
import { Regex, STEP_LIMIT } from "../regex/regex.ts";
import { escapeRegex, REFERENCE_MARK } from "../regex/syntax.ts";
import type { Problem } from "../source.ts";
import { evaluate, type Fault, formatNumber, readNumber } from "./numeric.ts";
import { PatternPlan } from "./plan.ts";

/** Beyond this, converting a number to or from text takes long enough to be counted by its square. */
const LONG_NUMBER = 1000;

/** Searches for the patterns that hold regexes, variables or numbers, on behalf of a matcher. */
export class PatternSearch {
  /** What `@LINE` stands for. A pattern from the command line sees the line of the directive searched for last. */
  #line: number | undefined;
  readonly #quick: QuickSearch;
  readonly #plans = new Map<Pattern, PatternPlan>();
  readonly #haystack: Haystack;
  readonly #options: Readonly<Options>;

  constructor(private readonly matcher: Matcher) {
    this.#haystack = matcher.haystack;
    this.#options = matcher.options;
    this.#quick = new QuickSearch(matcher.haystack);
  }

  /** As {@link Matcher.find}. */
  find(directive: Directive, from: number, to: number, at: number): Match | Unsearchable | undefined {
    const plan = this.#planFor(directive);
    const problems = this.#fill(directive, plan);
    if (problems !== undefined) return new Unsearchable(problems);
    // A pattern that is only variables with empty values is an empty regex, which LLVM never finds.
    if (plan.steps.length === plan.holes.length && this.regexOf(directive) === "") return undefined;
    const quick = directive.pattern.entangled ? at : this.#quick.search(plan, from, to, at);
    return typeof quick === "number" ? this.#searchByAutomaton(directive, from, to, quick) : quick;
  }

  /** The text that each use of a variable stands for now. Those that have none are left out. */
  substitutions({ pattern: { parts } }: Directive): Substitution[] {
    return parts.flatMap((part): Substitution[] => {
      const value = this.textOf(part);
      if (value === undefined) return [];
      if (part.kind === "use") return [{ name: part.name, value, numeric: false }];
      return part.kind === "number" ? [{ name: part.text, value, numeric: true }] : [];
    });
  }

  /** The regex that a pattern stands for. With `withoutValues`, the uses of variables are left out. */
  regexOf(directive: Directive, withoutValues: boolean = false): string {
    if (directive.fixed !== undefined) return escapeRegex(directive.fixed);
    const textOf = (part: PatternPart): string => withoutValues ? "" : escapeRegex(this.textOf(part) ?? "");
    const body = directive.pattern.parts.map((part) => {
      switch (part.kind) {
        case "text":
          return escapeRegex(part.text);
        case "regex":
          return part.parenthesized ? `(${part.piece.source})` : part.piece.source;
        case "capture":
          return `(${part.piece?.source ?? ""})`;
        case "use":
          return textOf(part);
        case "reuse":
          return withoutValues ? `\\${part.group}` : REFERENCE_MARK + part.group + REFERENCE_MARK;
        case "number": {
          const regex = part.piece?.source ?? textOf(part);
          return part.group > 0 ? `(${regex})` : regex;
        }
      }
    }).join("");
    if (!this.matcher.coversLine(directive)) return body;
    return this.#options.strictWhitespace ? `^${body}$` : `^ *${body} *$`;
  }

  #planFor(directive: Directive): PatternPlan {
    const { pattern, fixed, wholeWords } = directive;
    const wholeLine = this.matcher.coversLine(directive);
    let plan = pattern.shared ? this.#plans.get(pattern) : undefined;
    if (plan?.wholeLine !== wholeLine || plan.wholeWords !== wholeWords) {
      plan = new PatternPlan(
        fixed === undefined ? pattern.parts : [{ kind: "text", text: fixed }],
        wholeLine,
        wholeWords,
        this.#options,
      );
      if (pattern.shared) this.#plans.set(pattern, plan);
    }
    return plan;
  }

  /** Puts the variables' values into a plan. Returns what is wrong if some have none. */
  #fill(directive: Directive, { holes }: PatternPlan): Problem[] | undefined {
    let problems: Problem[] | undefined;
    if (holes.length > 0) this.#line = directive.line ?? this.#line;
    for (let i = 0; i < holes.length; i++) {
      const { part, step } = holes[i];
      const text = this.textOf(part);
      if (text !== undefined) step.setText(this.matcher.folded(text));
      else {
        problems ??= [];
        for (const problem of this.#whyNoValue(directive, part)) problems.push(problem);
      }
    }
    return problems;
  }

  /** The text for which a use of a variable, or an expression, stands. */
  textOf(part: PatternPart): string | undefined {
    let text: string | undefined;
    if (part.kind === "use") text = this.matcher.variables.strings.get(part.name);
    else if (part.kind === "number" && part.block.expression !== undefined) {
      if (this.#line !== undefined) this.matcher.variables.numbers.set("@LINE", BigInt(this.#line));
      const value = evaluate(part.block.expression, this.matcher.variables.numbers, this.#haystack.meter);
      if (typeof value === "bigint") text = formatNumber(value, part.block.format);
    }
    if (text !== undefined) this.#haystack.meter.spend(text.length);
    return text;
  }

  #whyNoValue(directive: Directive, part: PatternPart & { kind: "use" | "number" }): Problem[] {
    const { source } = directive;
    const undefinedVariable = ({ name, offset }: { name: string; offset: number }): Problem =>
      source.problem(`undefined variable: ${name}`, offsetIn(directive, offset));
    if (part.kind === "use") return [undefinedVariable(part)];
    const overflow = "unable to substitute variable or numeric expression: overflow error";
    const faults = evaluate(part.block.expression!, this.matcher.variables.numbers, this.#haystack.meter);
    return (typeof faults === "bigint" ? [{}] : faults).map(({ variable }: Fault) =>
      variable ? undefinedVariable(variable) : source.problem(overflow, offsetIn(directive, part.offset))
    );
  }

  #searchByAutomaton(directive: Directive, from: number, to: number, at: number): Match | Unsearchable | undefined {
    const { source, start, pattern: { parts }, wholeWords } = directive;
    const dialect = { ignoreCase: this.#options.ignoreCase, openBounds: this.#options.extensions };
    const regex = Regex.compile(this.regexOf(directive), dialect, wholeWords, this.#haystack.meter);
    if (regex instanceof RegexError) {
      // Pieces that are valid alone but not together are a pattern that LLVM never finds.
      if (!regex.isLimit) return undefined;
      return new Unsearchable([source.problem(`invalid regex: ${regex.message}`, start)]);
    }
    try {
      return regex.search(this.#haystack, from, to, at, parts.map(groupOf).filter((group) => group > 0));
    } catch (error) {
      if (!(error instanceof StepLimit)) throw error;
      const message =
        `gave up after ${STEP_LIMIT / 1e6} million steps: a variable that is reused in the pattern that ` +
        "captures it needs backtracking; narrow its regex, or reuse it in a following -SAME directive";
      return new Unsearchable([source.problem(message, start)], true);
    }
  }

  /** Sets the variables that a match defines. */
  store({ pattern: { parts } }: Directive, match: Match): void {
    const { original, meter } = this.#haystack;
    for (let i = 0; i < parts.length; i++) {
      const part = parts[i];
      const group = groupOf(part);
      if (group === 0) continue;
      const length = match[2 * group + 1] - match[2 * group];
      meter.spend(part.kind === "number" && length > LONG_NUMBER ? 100 * length : length);
      const text = fromBytes(original, match[2 * group], match[2 * group + 1]);
      if (part.kind === "capture") this.matcher.variables.strings.set(part.name, text);
      else if (part.kind === "number") {
        this.matcher.variables.numbers.set(part.block.variable!.name, readNumber(text, part.block.format));
      }
    }
  }
}

/** The group in which a part defines a variable, or 0. */
function groupOf(part: PatternPart): number {
  return part.kind === "capture" || part.kind === "number" ? part.group : 0;
}
