// A test's RUN lines as the shell would get them on any machine: with every branch of each `%if`.

import type { ResolvedConfig } from "../model/config.ts";
import type { Test } from "../model/format.ts";
import type { Script, Step } from "../model/script.ts";
import { atomsOf, evaluate, parseExpression } from "../script/boolean_expression.ts";
import { conditionsIn, expandConditionals } from "../script/conditional.ts";
import { expandScript } from "../script/expand.ts";
import { adjustScript, withCommands } from "../script/prepare.ts";
import { attempt } from "../text/errors.ts";

export interface ExpandedLine {
  /** As written. */
  readonly step: Step;
  readonly text: string;
  /** Whether it comes of a guess at several features, which may never be on together. */
  readonly speculative: boolean;
}

/** With more features than this in a test's `%if`s, not every combination is tried. */
const MAX_COMBINED = 5;
const MAX_FEATURES = 32;

/** It throws a LocatedError if the lines cannot be expanded with the config's own features. */
export function expandedLines(written: Script, test: Test): ExpandedLine[] {
  const script = asRun(written, test);
  const steps = script === written ? undefined : new Map(written.steps.map((step) => [step.line, step]));
  const runs = script.steps.filter(({ kind }) => kind === "RUN").map((step) => steps?.get(step.line) ?? step);
  const lines = expandScript(script, test).map(({ value }, i) => ({ step: runs[i], text: value, speculative: false }));

  const features = featuresIn(script.steps);
  const seen = new Set(features.length ? lines.map(({ step, text }) => `${step.line} ${text}`) : []);
  const inDefinitions = script.steps.filter(({ kind, value }) => kind !== "RUN" && value.includes("%if "));
  for (const on of combinations(features)) {
    const decide = (condition: string) =>
      evaluate(parseExpression(condition), ({ text }) => text === "true" || on.includes(text));
    const decided = attempt(() => {
      const steps = script.steps.map((step) => ({ ...step, value: expandConditionals(step.value, decide) }));
      return expandScript({ ...script, steps }, test);
    });
    for (const [i, { value: text }] of decided?.entries() ?? []) {
      const step = runs[i];
      if (seen.has(`${step.line} ${text}`)) continue;
      seen.add(`${step.line} ${text}`);
      lines.push({ step, text, speculative: featuresIn([step, ...inDefinitions]).length > 1 });
    }
  }
  return features.length ? lines.sort((a, b) => a.step.line - b.step.line) : lines;
}

/** What a line has to mention if it is to check anything. */
const CHECKING = /filecheck|verify/i;
const transparentConfigs = new WeakMap<ResolvedConfig, boolean>();

/**
 * The expanded lines that may call FileCheck or verify diagnostics, if those can be told from the lines as written. Most
 * lines only build something, and need not be expanded then.
 */
export function checkingLines(script: Script, test: Test): ExpandedLine[] | undefined {
  const { config } = test;
  if (!transparentConfigs.has(config)) {
    const hides = config.substitutions.some(([, text]) => typeof text !== "string" || CHECKING.test(text));
    const adds = config.preamble.length > 0 || config.plugins.some(({ adjustScript }) => adjustScript);
    transparentConfigs.set(config, !hides && !adds && config.recursiveExpansionLimit === 0);
  }
  if (
    !transparentConfigs.get(config) || script.steps.some(({ kind, value }) => kind !== "RUN" || value.includes("%if "))
  ) return;
  const steps = script.steps.filter(({ value }) => CHECKING.test(value));
  if (steps.length === 0) return [];
  return expandScript({ ...script, steps }, test).map(({ value }, i) => ({
    step: steps[i],
    text: value,
    speculative: false,
  }));
}

/**
 * The script with its preamble and the plugins' changes. If a plugin drops lines or `%if` branches, as for one test
 * mode, its changes are left out, because another run would keep those lines.
 */
function asRun(written: Script, test: Test): Script {
  const { config } = test;
  if (!written.steps.some(({ kind }) => kind === "RUN")) return written;
  const script = config.preamble.length ? withCommands(written, config) : written;
  const adjusted = attempt(() => adjustScript(script, test));
  if (!adjusted || adjusted === script || "status" in adjusted) return script;
  const kept = new Set(adjusted.steps.map(({ line }) => line));
  const keepsBranches = featuresIn(adjusted.steps).length >= featuresIn(script.steps).length;
  return keepsBranches && script.steps.every(({ line }) => kept.has(line)) ? adjusted : script;
}

function featuresIn(steps: readonly Step[]): string[] {
  const conditional = steps.filter(({ value }) => value.includes("%if "));
  if (conditional.length === 0) return [];
  const atoms = conditional.flatMap(({ value }) => conditionsIn(value))
    .flatMap(({ condition }) => attempt(() => atomsOf(parseExpression(condition))) ?? []);
  return [...new Set(atoms.map(({ text }) => text))].slice(0, MAX_FEATURES);
}

/** Sets of features to take as on. */
function combinations(features: readonly string[]): (readonly string[])[] {
  if (features.length === 0) return [];
  if (features.length <= MAX_COMBINED) {
    return Array.from({ length: 2 ** features.length }, (_, bits) => features.filter((_, i) => bits >> i & 1));
  }
  return [[], features, ...features.flatMap((one) => [[one], features.filter((other) => other !== one)])];
}
