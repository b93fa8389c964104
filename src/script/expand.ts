import type { ResolvedConfig, Substitution } from "../model/config.ts";
import type { Script, Step } from "../model/script.ts";
import { immediate } from "../text/callbacks.ts";
import { locate, TextError } from "../text/errors.ts";
import { expandConditionals } from "./conditional.ts";
import { holds } from "./conditions.ts";
import { checkCondition } from "./feature_uses.ts";
import { protect } from "./literal.ts";
import { isPathSubstitution, substitutePaths, type TestPaths } from "./path_substitutions.ts";

/** The longest that substitutions may make one line, in characters. */
export const MAX_LINE_LENGTH = 8 << 20;

const PERCENT = protect("%");

/**
 * The script's RUN lines as the shell is to get them: definitions applied, `%if` decided and everything substituted.
 * Paths in them are protected; `toShellText` makes a line fit to show.
 */
export function expandScript(
  script: Script,
  test: TestPaths & { readonly config: ResolvedConfig },
  first: readonly Substitution[] = [],
): Step[] {
  const substitutions = [...first, ...test.config.substitutions];
  const lines: Step[] = [];
  for (const step of script.steps) {
    locate({ file: script.file, line: step.line }, () => {
      if (step.kind === "REDEFINE" && step.line > 0) checkUnambiguous(step.name!, test.config);
      if (step.kind === "RUN") lines.push({ ...step, value: expandLine(step, withOwn(step, substitutions), test) });
      else define(step, substitutions);
    });
  }
  return lines;
}

function textOf([pattern]: Substitution): string {
  return typeof pattern === "string" ? pattern : pattern.source.replaceAll("\\", "");
}

/** A test cannot say which of two definitions it means. A plugin's is only a default, and does not count. */
function checkUnambiguous(name: string, config: ResolvedConfig): void {
  const ofPlugins = new Set(config.layers.flatMap(({ plugin, settings }) => plugin && settings.substitutions || []));
  const own = config.substitutions.filter((given) => textOf(given) === name && !ofPlugins.has(given));
  if (own.length + (isPathSubstitution(name) ? 1 : 0) > 1) {
    throw new TextError(`cannot redefine ${name}, as it has more than one definition; remove one from the config`);
  }
}

/** A DEFINE goes before all substitutions, so that its value may use any of them. A REDEFINE keeps its place. */
function define({ kind, name = "", value }: Step, substitutions: Substitution[]): void {
  const clashes = substitutions.filter((substitution) => textOf(substitution).includes(name));
  if (kind === "DEFINE") {
    if (clashes.length || isPathSubstitution(name)) throw new TextError(`${name} is already defined; use REDEFINE:`);
    substitutions.unshift([name, value]);
    return;
  }
  const longer = clashes.map(textOf).find((text) => text !== name);
  if (longer) throw new TextError(`cannot redefine ${name}, as it is part of the pattern "${longer}"`);
  if (clashes.length) substitutions[substitutions.indexOf(clashes[0])] = [name, value];
  else if (isPathSubstitution(name)) substitutions.push([name, value]);
  else throw new TextError(`${name} is not defined yet; use DEFINE:`);
}

function withOwn({ substitutions: own }: Step, substitutions: readonly Substitution[]): readonly Substitution[] {
  if (!own) return substitutions;
  const defined = substitutions.findIndex((given) => own.some(([name]) => substitute(name, given) !== name));
  return substitutions.toSpliced(defined < 0 ? substitutions.length : defined, 0, ...own);
}

function expandLine(
  step: Step,
  substitutions: readonly Substitution[],
  test: TestPaths & { readonly config: ResolvedConfig },
): string {
  const limit = test.config.recursiveExpansionLimit;
  const features = step.features ? { ...test.config.features, ...step.features } : test.config.features;
  let line = step.value;
  const decide = (condition: string) => {
    // Reading the script checks the conditions in its text, but not those that a config or a format brings in.
    const isUnchecked = test.config.strictFeatures && (step.line === 0 || !step.value.includes(condition));
    if (isUnchecked) checkCondition(condition, test.config);
    return holds(condition, features);
  };
  const once = (text: string) => {
    text = expandConditionals(keepPercents(text), decide);
    for (const substitution of substitutions) text = substitute(text, substitution);
    return checked(substitutePaths(text, test)).trim();
  };
  let expanded = once(line);
  for (let round = 0; limit > 0 && expanded !== line; round++) {
    if (round === limit) {
      throw new TextError(`substitutions still change this line after ${limit} rounds (recursiveExpansionLimit)`);
    }
    [line, expanded] = [expanded, once(expanded)];
  }
  return expanded.replaceAll(PERCENT, "%");
}

function substitute(text: string, [pattern, replacement]: Substitution): string {
  if (typeof pattern === "string") {
    if (!text.includes(pattern)) return text;
    const pieces = text.split(pattern);
    checkLength(text.length + (pieces.length - 1) * (replacement.length - pattern.length));
    return keepPercents(pieces.join(replacement as string));
  }
  let replaced: string;
  try {
    replaced = text.replace(
      pattern.global ? pattern : everywhere(pattern),
      checkedReplacement(pattern, replacement) as string,
    );
  } catch (error) {
    if (error instanceof RangeError) checkLength(Infinity);
    throw error;
  }
  return replaced === text ? text : keepPercents(checked(replaced));
}

/** Left to `replace`, a function that gives nothing would put the word "undefined" into the command. */
function checkedReplacement(pattern: RegExp, replacement: Substitution[1]): Substitution[1] {
  if (typeof replacement === "string") return replacement;
  return (match, ...groups) => {
    const text: unknown = immediate(replacement(match, ...groups), `the substitution of ${pattern}`);
    if (typeof text === "string" || typeof text === "number") return String(text);
    throw new TextError(`the substitution of ${pattern} gave no text for "${match}"`);
  };
}

const globalPatterns = new WeakMap<RegExp, RegExp>();

function everywhere(pattern: RegExp): RegExp {
  if (!globalPatterns.has(pattern)) globalPatterns.set(pattern, new RegExp(pattern, pattern.flags + "g"));
  return globalPatterns.get(pattern)!;
}

/** As in lit, `%%` is an escape in a replacement too. */
function keepPercents(text: string): string {
  return text.replaceAll("%%", PERCENT);
}

function checked(text: string): string {
  checkLength(text.length);
  return text;
}

function checkLength(length: number): void {
  if (length > MAX_LINE_LENGTH) {
    throw new TextError(`substitutions make this line longer than the limit of ${MAX_LINE_LENGTH >> 20} MiB`);
  }
}
