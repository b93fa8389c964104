// Patterns that FileCheck accepts, and that do not mean what they seem to.

import { type Directive, nameOf } from "../../filecheck/directive.ts";
import { sightings } from "../../filecheck/survey.ts";
import type { CoreProblem } from "../rules.ts";
import type { ParsedCall } from "./check_file.ts";

/** What other regex dialects mean by an escape, in FileCheck's: outside a bracket expression, and inside one. */
const ESCAPES: Readonly<Record<string, readonly [outside?: string, inside?: string]>> = {
  d: ["[0-9]", "0-9"],
  D: ["[^0-9]"],
  s: ["[[:space:]]", "[:space:]"],
  S: ["[^[:space:]]"],
  w: ["[[:alnum:]_]", "[:alnum:]_"],
  W: ["[^[:alnum:]_]"],
  t: ["[[:blank:]]", "[:blank:]"],
  n: [],
  r: [],
  b: [],
  B: [],
};

/** An escape, or a whole bracket expression. Inside one of those, a backslash is an ordinary character. */
const TOKEN = /\\.|\[\^?\]?(?:\[:\w+:\]|[^\]])*\]/gs;
const BARE_CLASS = /^\[:(?:alnum|alpha|blank|digit|graph|lower|print|punct|space|upper|xdigit):\]$/;

export function patternProblems(parsed: ParsedCall): CoreProblem[] {
  const { checks } = parsed;
  const problems: CoreProblem[] = [];
  for (const directive of checks.directives) {
    if (directive.source !== checks.source) continue;
    if (directive.kind === "not" && !directive.block) problems.push(...swallowedDirective(directive, parsed));
    if (directive.fixed === undefined) problems.push(...foreignRegex(directive, parsed));
  }
  return problems;
}

/** The first habit from another regex dialect in a pattern. */
function foreignRegex(directive: Directive, { place }: ParsedCall): CoreProblem[] {
  for (const part of directive.pattern.parts) {
    const regex = part.kind === "regex" || part.kind === "capture" ? part.piece?.source : undefined;
    const habit = regex !== undefined && habitIn(regex);
    if (!habit) continue;
    const { from, to, meaning } = habit;
    const regexStart = directive.source.text.slice(directive.start, directive.end).indexOf(regex);
    // A regex that a named pattern brought in is not written on this line.
    if (regexStart < 0) continue;
    return [{
      ...place(directive.start + regexStart + habit.offset),
      rule: "foreign-regex",
      message: `in FileCheck's regexes, "${from}" ${meaning}${to ? `; did you mean "${to}"?` : ""}`,
      repair: to ? { from, to } : undefined,
    }];
  }
  return [];
}

function habitIn(regex: string): { offset: number; from: string; to?: string; meaning: string } | undefined {
  if (!/\\[A-Za-z]|\[:/.test(regex)) return;
  for (const { 0: token, index } of regex.matchAll(TOKEN)) {
    if (BARE_CLASS.test(token)) {
      return { offset: index, from: token, to: `[${token}]`, meaning: "is a set of those letters and a colon" };
    }
    const isBracket = token[0] === "[";
    // FileCheck turns tabs into spaces, so `[ \t]` does match what it is meant to.
    const isHarmless = (letter: string) => letter === "t" && token.includes(" ");
    const escape = token.matchAll(/\\(.)/gs).find(({ 1: letter }) =>
      Object.hasOwn(ESCAPES, letter) && !isHarmless(letter)
    );
    if (!escape) continue;
    const [from, letter] = escape;
    const meaning = isBracket ? `between brackets is a backslash or the letter ${letter}` : `is the letter ${letter}`;
    return { offset: index + escape.index, from, to: ESCAPES[letter][isBracket ? 1 : 0], meaning };
  }
}

/** A directive takes the rest of its line. A NOT that has taken a second directive passes, and so hides that one. */
function swallowedDirective(not: Directive, { call, place }: ParsedCall): CoreProblem[] {
  const pattern = not.source.text.slice(not.start, not.end);
  if (!pattern.includes(":") || !call.prefixes.some((prefix) => pattern.includes(prefix))) return [];
  const [second] = sightings(`${pattern}\n`, call.options);
  // A short prefix such as ERROR may well be a word of the output, so only a comment or a suffix shows a directive.
  const isDirective = second &&
    (/(?:\/\/|[#;]) ?$/.test(pattern.slice(0, second.start)) || /^(?:CHECK|\w+-)/.test(pattern.slice(second.start)));
  if (!isDirective) return [];
  const message = `this is part of the pattern of the ${nameOf(not)} before it, which then excludes nothing; ` +
    "put each directive on a line of its own";
  return [{ ...place(not.start + second.start), rule: "malformed-directive", message }];
}
