// The runner's own directives: RUN, REQUIRES and the rest, and those that plugins add.

import { prefixOf } from "../../filecheck/survey.ts";
import type { ResolvedConfig } from "../../model/config.ts";
import { atomsOf, parseExpression } from "../../script/boolean_expression.ts";
import { STANDARD_KEYWORDS, STEP_KEYWORDS } from "../../script/keywords.ts";
import { attempt } from "../../text/errors.ts";
import { type CheckCall, partsOf } from "../calls.ts";
import { type Candidate, standsAsDirective } from "../candidates.ts";
import { isParkedName } from "../parking.ts";
import { continuesProse, isProse } from "../prose.ts";
import type { ReadTest } from "../read_test.ts";
import type { CoreProblem } from "../rules.ts";
import { adjoins } from "./check_names.ts";
import { isCommonFeature } from "./common_features.ts";
import { isWithin, misspelled, wrongColon } from "./misspelling.ts";

const CONDITIONS = ["REQUIRES", "UNSUPPORTED", "XFAIL"];

/** The keywords of one config, without their colons. */
class Vocabulary {
  readonly names: readonly string[];
  readonly #letters: readonly number[];

  constructor({ plugins }: ResolvedConfig) {
    const keywords = [...STANDARD_KEYWORDS, ...plugins.flatMap((plugin) => plugin.keywords ?? [])];
    this.names = [...STEP_KEYWORDS, ...keywords.map(({ name }) => name)]
      .filter((name) => name.endsWith(":")).map((name) => name.slice(0, -1));
    this.#letters = this.names.map(lettersOf);
  }

  /** The keyword that a word is or nearly is, or else an empty string. */
  nearest(word: string): string {
    if (this.names.includes(word)) return word;
    const letters = lettersOf(word);
    for (let i = 0; i < this.names.length; i++) {
      const name = this.names[i];
      const limit = name.length < 8 ? 1 : 2;
      // This runs for every label in every file, so most are ruled out by having too many letters that the keyword
      // lacks. Each pass of the loop clears the bit of one such letter.
      let foreign = letters & ~this.#letters[i];
      for (let slips = 0; slips < limit; slips++) foreign &= foreign - 1;
      if (foreign === 0 && isWithin(word.toUpperCase(), name, limit)) return name;
    }
    return "";
  }
}

/** A bit for each letter of a word, whatever its case. */
function lettersOf(word: string): number {
  let bits = 0;
  for (let at = 0; at < word.length; at++) bits |= 1 << (word.charCodeAt(at) & 31);
  return bits;
}

const vocabularies = new WeakMap<ResolvedConfig, Vocabulary>();

function vocabularyOf(config: ResolvedConfig): Vocabulary {
  if (!vocabularies.has(config)) vocabularies.set(config, new Vocabulary(config));
  return vocabularies.get(config)!;
}

/** Whether the runner reads a candidate. As in lit, a keyword counts even at the end of a longer word. */
function isKeyword({ name, hasColon }: Candidate, config: ResolvedConfig): boolean {
  return hasColon && vocabularyOf(config).names.some((keyword) => name.endsWith(keyword));
}

/** Whether a candidate is one of the runner's directives, or is reported as a slip for one. */
export function isMeantAsKeyword(candidate: Candidate, test: ReadTest): boolean {
  const keyword = vocabularyOf(test.config).nearest(candidate.name);
  return isKeyword(candidate, test.config) || (keyword !== "" && nearKeyword(test, candidate, keyword) !== undefined);
}

export function keywordProblems(test: ReadTest, calls: readonly CheckCall[]): CoreProblem[] {
  const vocabulary = vocabularyOf(test.config);
  const problems: CoreProblem[] = [];
  for (const candidate of test.candidates) {
    const { name } = candidate;
    if (name === "REQUIRES" && candidate.hasColon) continue;
    const isAny = name === "REQUIRES-ANY" || name === "REQUIRES_ANY";
    const keyword = isAny ? "REQUIRES" : vocabulary.nearest(name);
    if (keyword === "" || candidate.start > test.scriptEnd || isKeyword(candidate, test.config)) continue;
    if (calls.some(({ prefixes }) => prefixes.includes(prefixOf(name)))) continue;
    if (isParkedName(name) || !standsAsDirective(test, candidate)) continue;
    const problem = isAny ? requiresAny(test, candidate) : nearKeyword(test, candidate, keyword);
    if (problem) problems.push(problem);
  }
  return [...problems, ...earlyEnd(test)];
}

function nearKeyword(test: ReadTest, candidate: Candidate, keyword: string): CoreProblem | undefined {
  const { name } = candidate;
  const rest = test.restOfLine(candidate.end);
  const colon = candidate.hasColon ? ":" : wrongColon(rest) ?? "";
  const value = rest.slice(colon.length).trim();
  const isExact = name === keyword;
  if (value === "" || (colon === "" && (!isExact || !/^\s/.test(rest)))) return;

  if (/^(?:FAIL|X?FAILED|(?:RE|UN)?DEFINED|SUPPORTED)$/i.test(name) && value !== "*") return;

  // The less the name is like the keyword, the more the value has to be like the keyword's.
  const fit = fitOf(value, keyword, test.config);
  const isCapitals = name === name.toUpperCase();
  if (fit === "none" || (!isCapitals && (fit === "weak" || continuesProse(test, candidate.start)))) return;
  if (keyword === "RUN" && !isCapitals && name.toUpperCase() !== keyword) return;
  // Someone who writes RUN in capitals elsewhere in the file has lowered this one to park it.
  if (name === "run" && test.hasRunLines) return;
  if (fit === "weak") {
    // Many a word is one slip from RUN.
    const isAmongRuns = name[0] === "R" && (adjoins(test, candidate, "RUN") || test.script.steps.length === 0);
    const isPlausible = keyword === "RUN"
      ? isAmongRuns || (colon !== "" && /^R[UN]{1,3}$/.test(name))
      : colon !== "" || CONDITIONS.includes(keyword);
    if (!isPlausible || (colon === "" && continuesProse(test, candidate.start))) return;
  }
  const certain = isCapitals && (colon !== "" || fit === "strong") && !/^RUN\d/.test(name);
  return misspelled(test, candidate.start, { from: name + colon, to: `${keyword}:`, certain });
}

/** How much a value is like those that a keyword takes. */
function fitOf(value: string, keyword: string, config: ResolvedConfig): "strong" | "weak" | "none" {
  if (keyword === "RUN") {
    if (isProse(value)) return "none";
    return /^%|%[stS]\d*\b|\bFileCheck\b/.test(value) ? "strong" : "weak";
  }
  if (keyword.endsWith("DEFINE")) return /^%\{[^}]+\}\s*=/.test(value) ? "strong" : "none";
  if (keyword === "ALLOW_RETRIES") return /^\d+$/.test(value) ? "strong" : "none";
  if (!CONDITIONS.includes(keyword)) return isProse(value) ? "none" : "weak";
  if (value === "*") return "strong";
  const atoms = attempt(() => value.split(",").flatMap((item) => item.trim() ? atomsOf(parseExpression(item)) : []));
  if (!atoms) return "none";
  return atoms.some(({ text }) => Object.hasOwn(config.features, text) || isCommonFeature(text)) ? "strong" : "weak";
}

function requiresAny(test: ReadTest, candidate: Candidate): CoreProblem | undefined {
  if (!candidate.hasColon || (test.config.legacyConditions && candidate.name === "REQUIRES-ANY")) return;
  const from = test.restOfLine(candidate.start).replace(/\s*(?:\*\/|-->)$/, "");
  const features = from.slice(from.indexOf(":") + 1).split(",").map((item) => item.trim()).filter(Boolean);
  const to = `REQUIRES: ${features.join(" || ")}`;
  // The features of several such lines are all alternatives, which separate REQUIRES lines would not be.
  const certain = from === test.restOfLine(candidate.start) &&
    attempt(() => parseExpression(features.join("||"))) !== undefined &&
    test.text.indexOf(candidate.name) === test.text.lastIndexOf(candidate.name);
  return {
    ...test.place(candidate.start),
    rule: "ignored-requires-any",
    message: `${candidate.name} is ignored, so this test runs everywhere; did you mean "${to}"?`,
    repair: { from, to, certain },
  };
}

/** A word such as `APPEND.` at the end of a line ends the script, as in lit. */
function earlyEnd(test: ReadTest): CoreProblem[] {
  const end = test.scriptEnd;
  if (end === test.text.length || !/\w/.test(test.margin(end)) || /\b(?:REM|dnl|C) *$/.test(test.margin(end))) {
    return [];
  }
  const limit = partsOf(test).find(({ offset }) => offset > end)?.offset;
  const lost = /^[^\w\n]*(RUN|REQUIRES|UNSUPPORTED|XFAIL):/m.exec(test.text.slice(end, limit));
  if (!lost) return [];
  const { line } = test.place(end + lost.index + lost[0].length);
  const message = `this "END." ends the script, so the ${lost[1]} on line ${line} is not read`;
  return [{ ...test.place(end), rule: "malformed-directive", message }];
}
