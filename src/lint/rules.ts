// The names of the rules, and which of them are on in a folder.

import { shortPath } from "../config/load.ts";
import type { ResolvedConfig } from "../model/config.ts";
import type { LintProblem, LintRule } from "../model/lint.ts";
import { UsageError } from "../text/errors.ts";
import { didYouMean } from "../text/nearest.ts";

export type RuleInfo = Omit<LintRule, "check">;

const CORE = {
  "misspelled-directive": "A line that is nearly a directive, and so is read as a comment",
  "malformed-directive": "A directive that dlit, FileCheck or the compiler refuses",
  "unused-prefix": "Check lines whose prefix no RUN line uses",
  "no-filecheck": "Check lines in a file that no RUN line gives to FileCheck",
  "missing-prefix": "A prefix that a RUN line gives to FileCheck, and that no check line has",
  "unused-expectation": "An expected-… comment in a test whose compiler is not told to verify it",
  "not-a-test": "A file with RUN lines that no format picks up",
  "unknown-feature": "A feature that no config declares",
  "impossible-condition": "Conditions that no set of features can meet",
  "ignored-requires-any": "REQUIRES-ANY without legacyConditions",
  "undefined-variable": "A FileCheck variable that is used and not defined under that call's prefixes",
  "variable-in-not": "A FileCheck variable that is defined in a CHECK-NOT for later use",
  "foreign-regex": "A regex that uses another dialect's syntax, such as \\d, which FileCheck reads as the letter d",
  "unexpanded-variable": "$NAME or $(…) in a RUN line of lit's dialect, which does not expand them",
} as const;

const FRAGILE = {
  "not-matches-path": "A CHECK-NOT that the test's own path could match",
  "pipe-to-grep": "A pipe into grep, where FileCheck would explain a failure",
  "pipe-ampersand": 'The pipe "|&", which lit and older shells refuse',
} as const;

export type CoreRule = keyof typeof CORE | keyof typeof FRAGILE;

/** A problem that some rule has found, with the name of that rule. */
export interface NamedProblem extends LintProblem {
  readonly rule: string;
  /** The mistake itself, where the message also names the call that met it. Of several such calls, one is reported. */
  readonly mistake?: string;
}

/** What the core's own checks yield. One pass over a file serves several rules, so each problem names its own. */
export interface CoreProblem extends NamedProblem {
  readonly rule: CoreRule;
  /** The prefix of a misspelled check. If FileCheck misses that prefix, this problem is the reason. */
  readonly explainsPrefix?: string;
}

/** A problem as it is reported: with its file, and not turned off by a config or a comment. */
export interface LintFinding extends NamedProblem {
  /** An absolute path. */
  readonly file: string;
  readonly column: number;
}

export const CORE_RULES: readonly RuleInfo[] = [
  ...Object.entries(CORE).map(([name, description]) => ({ name, description })),
  ...Object.entries(FRAGILE).map(([name, description]) => ({ name, description, offByDefault: true })),
];

/** The rules of one folder. */
export class RuleSet {
  /** The core's and the plugins', on or not. */
  readonly all: readonly RuleInfo[];
  /** The plugins' rules that are on. Of two with one name, that of the nearer config counts. */
  readonly added: readonly LintRule[];
  readonly #on: ReadonlySet<string>;

  /** `overrides` beat the config. It throws a {@link UsageError} if the config names a rule that does not exist. */
  constructor(config: ResolvedConfig, overrides: Readonly<Record<string, boolean>>) {
    const added = config.plugins.flatMap((plugin) => plugin.lintRules ?? [])
      .filter((rule, index, rules) => rules.findIndex(({ name }) => name === rule.name) === index);
    this.all = [...CORE_RULES, ...added];
    const names = this.all.map(({ name }) => name);
    for (const { file, settings } of config.layers) {
      const unknown = Object.keys(settings.lintRules ?? {}).find((name) => !names.includes(name));
      if (unknown) throw new UsageError(`${shortPath(file)}: "lintRules" has the ${unknownRule(unknown, names)}`);
    }
    const isOn = ({ name, offByDefault }: RuleInfo) => overrides[name] ?? config.lintRules[name] ?? !offByDefault;
    this.#on = new Set(this.all.filter(isOn).map(({ name }) => name));
    this.added = added.filter(isOn);
  }

  has(name: string): boolean {
    return this.#on.has(name);
  }
}

export function unknownRule(name: string, known: readonly string[]): string {
  return `unknown rule "${name}"${didYouMean(name, known) || '; "dlit lint --list-rules" lists them'}`;
}
