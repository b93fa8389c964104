import { fromBytes, lowerCase } from "./byte_string.ts";
import type { Variables } from "./declarations.ts";
import type { Directive, Part } from "./directive.ts";
import type { Haystack } from "./haystack.ts";
import { evaluate, type Fault, formatNumber, readNumber } from "./numeric.ts";
import type { Options } from "./options.ts";
import { StepLimit } from "./regex/backtrack.ts";
import { RegexError } from "./regex/node.ts";
import { Plan, Step } from "./regex/plan.ts";
import { quickSearch } from "./regex/quick_search.ts";
import { Regex, STEP_LIMIT } from "./regex/regex.ts";
import { escapeRegex, REFERENCE_MARK } from "./regex/syntax.ts";
import type { Problem } from "./source.ts";

/** The match starts at `[0]` and ends at `[1]`; group `g` of the pattern at `[2g]` and `[2g + 1]`. */
export type Match = readonly number[];

/** Why a pattern could not be searched for. */
export class Unsearchable {
  /** With `gaveUp` the input may be right, and there is no verdict. */
  constructor(readonly problems: Problem[], readonly gaveUp: boolean = false) {}
}

/** A variable or expression in a pattern, and the text that it stood for. */
export interface Substitution {
  name: string;
  value: string;
  numeric: boolean;
}

/** A variable that a match defined. */
export interface Capture {
  name: string;
  start: number;
  end: number;
}

const LINE_START = Step.of({ kind: "assertion", assertion: "lineStart" });
const LINE_END = Step.of({ kind: "assertion", assertion: "lineEnd" });
const OUTSIDE_WORD = Step.of({ kind: "assertion", assertion: "outsideWord" });
const SPACES = Step.of({ kind: "repeat", node: { kind: "text", text: " " }, min: 0, max: Infinity });
/** Beyond this, converting a number to or from text takes long enough to be counted by its square. */
const LONG_NUMBER = 1000;

/** Searches the input for one pattern at a time, and keeps the variables. */
export class Matcher {
  /** What `@LINE` stands for. A pattern from the command line sees the line of the directive searched for last. */
  #line: number | undefined;

  constructor(readonly haystack: Haystack, readonly options: Readonly<Options>, public variables: Variables) {}

  /** Like {@link find}, but stores the match's captures. As in LLVM, they stay even if the caller rejects the match. */
  match(directive: Directive, from: number, to: number, at: number = from): Match | Unsearchable | undefined {
    const match = this.find(directive, from, to, at);
    if (directive.parts.length > 0 && match !== undefined && !(match instanceof Unsearchable)) {
      this.#store(directive, match);
    }
    return match;
  }

  /** The first match that starts at or after `at`. `^` and `$` also match at `from` and `to`. */
  find(directive: Directive, from: number, to: number, at: number): Match | Unsearchable | undefined {
    const { haystack } = this;
    haystack.meter.spend(20 + 20 * directive.parts.length);
    if (directive.fixed !== undefined && !directive.wholeWords) {
      const start = haystack.find(this.folded(directive.fixed), at, to);
      return start < 0 ? undefined : [start, start + directive.fixed.length];
    }
    if (directive.kind === "eof") return [to, to];
    if (directive.kind === "empty") {
      let before = haystack.find("\n\n", from, to);
      if (before < 0 && to > from && haystack.bytes[to - 1] === 10) before = to - 1;
      return before < 0 ? undefined : [before + 1, before + 1];
    }

    const plan = this.#plan(directive);
    if (plan instanceof Unsearchable) return plan;
    // A pattern that is only variables with empty values is an empty regex, which LLVM never finds.
    if (plan.steps.length === 0 && this.regexOf(directive) === "") return undefined;
    const quick = directive.entangled ? at : quickSearch(plan, haystack, from, to, at);
    return typeof quick === "number" ? this.#searchByAutomaton(directive, from, to, quick) : quick;
  }

  /** The text that each use of a variable stands for now. Those that have none are left out. */
  substitutions({ parts }: Directive): Substitution[] {
    return parts.flatMap((part): Substitution[] => {
      const value = this.textOf(part);
      if (value === undefined) return [];
      if (part.kind === "use") return [{ name: part.name, value, numeric: false }];
      return part.kind === "number" ? [{ name: part.text, value, numeric: true }] : [];
    });
  }

  /** The regex that a pattern stands for. With `blank`, variables stand for nothing. */
  regexOf(directive: Directive, blank: boolean = false): string {
    if (directive.fixed !== undefined) return escapeRegex(directive.fixed);
    const textOf = (part: Part): string => blank ? "" : escapeRegex(this.textOf(part) ?? "");
    const body = directive.parts.map((part) => {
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
          return blank ? `\\${part.group}` : REFERENCE_MARK + part.group + REFERENCE_MARK;
        case "number": {
          const regex = part.piece?.source ?? textOf(part);
          return part.group > 0 ? `(${regex})` : regex;
        }
      }
    }).join("");
    if (!this.coversLine(directive)) return body;
    return this.options.strictWhitespace ? `^${body}$` : `^ *${body} *$`;
  }

  /** Whether a match must be a whole line. As in LLVM, a `{LITERAL}` one need not. */
  coversLine({ kind, fixed }: Directive): boolean {
    return this.options.matchFullLines && kind !== "not" && fixed === undefined;
  }

  /** Text as it is compared with the haystack. */
  folded(text: string): string {
    return this.options.ignoreCase ? lowerCase(text) : text;
  }

  #plan(directive: Directive): Plan | Unsearchable {
    const plan = new Plan();
    const wholeLine = this.coversLine(directive);
    const padded = wholeLine && !this.options.strictWhitespace;
    let problems: Problem[] | undefined;
    if (directive.wholeWords) plan.steps.push(OUTSIDE_WORD);
    if (wholeLine) plan.steps.push(LINE_START);
    if (padded) plan.steps.push(SPACES);
    if (directive.fixed !== undefined) plan.addText(this.folded(directive.fixed));
    for (const part of directive.parts) {
      if (part.kind === "text") plan.addText(this.folded(part.text));
      else if (part.kind === "regex") plan.addSteps(part.piece.steps);
      else if (part.kind === "reuse") plan.addReuse(part.group);
      else {
        const group = part.kind === "use" ? 0 : part.group;
        if (group > 0) plan.open(group);
        if (part.kind !== "use" && part.piece !== undefined) plan.addSteps(part.piece.steps);
        else if (part.kind !== "capture") {
          this.#line = directive.line ?? this.#line;
          const value = this.textOf(part);
          if (value !== undefined) plan.addText(this.folded(value));
          else (problems ??= []).push(...this.#whyNoValue(directive, part));
        }
        if (group > 0) plan.close(group);
      }
    }
    if (padded) plan.steps.push(SPACES);
    if (wholeLine) plan.steps.push(LINE_END);
    if (directive.wholeWords) plan.steps.push(OUTSIDE_WORD);
    return problems === undefined ? plan : new Unsearchable(problems);
  }

  /** The text for which a use of a variable, or an expression, stands. */
  textOf(part: Part): string | undefined {
    let text: string | undefined;
    if (part.kind === "use") text = this.variables.strings.get(part.name);
    else if (part.kind === "number" && part.block.expression !== undefined) {
      if (this.#line !== undefined) this.variables.numbers.set("@LINE", BigInt(this.#line));
      const value = evaluate(part.block.expression, this.variables.numbers, this.haystack.meter);
      if (typeof value === "bigint") text = formatNumber(value, part.block.format);
    }
    if (text !== undefined) this.haystack.meter.spend(text.length);
    return text;
  }

  #whyNoValue({ source }: Directive, part: Part & { kind: "use" | "number" }): Problem[] {
    const undefinedVariable = ({ name, offset }: { name: string; offset: number }): Problem =>
      source.problem(`undefined variable: ${name}`, offset);
    if (part.kind === "use") return [undefinedVariable(part)];
    const overflow = "unable to substitute variable or numeric expression: overflow error";
    const faults = evaluate(part.block.expression!, this.variables.numbers, this.haystack.meter);
    return (typeof faults === "bigint" ? [{}] : faults).map(({ variable }: Fault) =>
      variable ? undefinedVariable(variable) : source.problem(overflow, part.offset)
    );
  }

  #searchByAutomaton(directive: Directive, from: number, to: number, at: number): Match | Unsearchable | undefined {
    const { source, start, parts, wholeWords } = directive;
    const dialect = { ignoreCase: this.options.ignoreCase, openBounds: this.options.extensions };
    const regex = Regex.compile(this.regexOf(directive), dialect, wholeWords, this.haystack.meter);
    if (regex instanceof RegexError) {
      // Pieces that are valid alone but not together are a pattern that LLVM never finds.
      if (!regex.isLimit) return undefined;
      return new Unsearchable([source.problem(`invalid regex: ${regex.message}`, start)]);
    }
    try {
      return regex.search(this.haystack, from, to, at, parts.map(groupOf).filter((group) => group > 0));
    } catch (error) {
      if (!(error instanceof StepLimit)) throw error;
      const message =
        `gave up after ${STEP_LIMIT / 1e6} million steps: a variable that is reused in the pattern that ` +
        "captures it needs backtracking; narrow its regex, or reuse it in a following -SAME directive";
      return new Unsearchable([source.problem(message, start)], true);
    }
  }

  #store({ parts }: Directive, match: Match): void {
    const { original, meter } = this.haystack;
    for (const part of parts) {
      const group = groupOf(part);
      if (group === 0) continue;
      const length = match[2 * group + 1] - match[2 * group];
      meter.spend(part.kind === "number" && length > LONG_NUMBER ? 100 * length : length);
      const text = fromBytes(original, match[2 * group], match[2 * group + 1]);
      if (part.kind === "capture") this.variables.strings.set(part.name, text);
      else if (part.kind === "number") {
        this.variables.numbers.set(part.block.variable!.name, readNumber(text, part.block.format));
      }
    }
  }
}

/** The group in which a part defines a variable, or 0. */
function groupOf(part: Part): number {
  return part.kind === "capture" || part.kind === "number" ? part.group : 0;
}

/** The variables that a match defined, in the order of the input. */
export function capturesOf({ parts }: Directive, match: Match): Capture[] {
  const strings = new Map<string, number>();
  const numbers = new Map<string, number>();
  for (const part of parts) {
    if (part.kind === "capture") strings.set(part.name, part.group);
    else if (part.kind === "number" && part.block.variable) numbers.set(part.block.variable.name, part.group);
  }
  return [strings, numbers].flatMap((groups) => [...groups].sort(([a], [b]) => a < b ? -1 : 1))
    .map(([name, group]) => ({ name, start: match[2 * group], end: match[2 * group + 1] }))
    .sort((a, b) => a.start - b.start);
}
