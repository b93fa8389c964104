import { lowerCase } from "./byte_string.ts";
import type { Variables } from "./declarations.ts";
import type { Directive } from "./directive.ts";
import type { Haystack } from "./haystack.ts";
import type { Options } from "./options.ts";
import { PatternSearch } from "./patterns/search.ts";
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

/** Searches the input for one pattern at a time, and keeps the variables. */
export class Matcher {
  #patterns?: PatternSearch;

  constructor(readonly haystack: Haystack, readonly options: Readonly<Options>, public variables: Variables) {}

  /** Searches for the patterns that have regexes or variables. Most check files have none, so it is made when needed. */
  get patterns(): PatternSearch {
    this.#patterns ??= new PatternSearch(this);
    return this.#patterns;
  }

  /** Like {@link find}, but stores the match's captures. As in LLVM, they stay even if the caller rejects the match. */
  match(directive: Directive, from: number, to: number, at: number = from): Match | Unsearchable | undefined {
    const match = this.find(directive, from, to, at);
    if (directive.pattern.parts.length > 0 && match !== undefined && !(match instanceof Unsearchable)) {
      this.patterns.store(directive, match);
    }
    return match;
  }

  /** The first match that starts at or after `at`. `^` and `$` also match at `from` and `to`. */
  find(directive: Directive, from: number, to: number, at: number): Match | Unsearchable | undefined {
    const { haystack } = this;
    haystack.meter.spend(20 + 20 * directive.pattern.parts.length);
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
    return this.patterns.find(directive, from, to, at);
  }

  /** Whether a match must be a whole line. As in LLVM, a `{LITERAL}` one need not. */
  coversLine({ kind, fixed }: Directive): boolean {
    return this.options.matchFullLines && kind !== "not" && fixed === undefined;
  }

  /** Text as it is compared with the haystack. */
  folded(text: string): string {
    return this.options.ignoreCase ? lowerCase(text) : text;
  }
}

/** The variables that a match defined, in the order of the input. */
export function capturesOf({ pattern: { parts } }: Directive, match: Match): Capture[] {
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
