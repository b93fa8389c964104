// Keeps a Swift test's REQUIRES lines in step with the compiler features that it turns on.

import { didYouMean, evaluateCondition, type LintedTest, type LintRule, type Shape, shapes, type Step } from "dlit";
import { globToRegExp } from "@std/path";
import { FEATURE_PREFIX } from "./features_def.ts";
import type { Toolchain } from "./substitutions.ts";

/** What the lint rules of the swift plugin leave alone, and what more they ask for. */
export interface LintOptions {
  /** Tests that the rules skip: globs of the path in the suite, or of the name if they have no slash. */
  exemptFiles?: readonly string[];
  /** Arguments of the feature flags that are no features, beside `AvailabilityMacro` and `RequiresObjC`. */
  pseudoFeatures?: readonly string[];
  /** The feature that a test must require to import each module, as in `{ Distributed: "distributed" }`. */
  moduleFeatures?: Readonly<Record<string, string>>;
}

const { listOf, objectOf, recordOf, text } = shapes;

export const LINT_OPTIONS: Shape = objectOf({
  exemptFiles: listOf(text),
  pseudoFeatures: listOf(text),
  moduleFeatures: recordOf(text),
});

const PSEUDO_FEATURES = ["AvailabilityMacro", "RequiresObjC"];
const FLAG = /(-enable-(?:experimental|upcoming)-feature)(?:=|\s+)(?:-X\w+\s+)*["']?([A-Za-z_]\w*)/g;
/** Where a module interface or a package manifest turns a feature on. */
const OUTSIDE_RUN_LINES = /swift-module-flags.*|\.enable(?:Experimental|Upcoming)Feature\(.*/g;
const IMPORT =
  /^[ \t]*(?:@\w+(?:\([^)\n]*\))?[ \t]+)*(?:(?:public|package|internal|fileprivate|private)[ \t]+)?import[ \t]+(?:(?:struct|class|enum|protocol|typealias|func|let|var)[ \t]+)?(\w+)/;

/** A feature that a RUN line turns on. */
interface Use {
  readonly flag: string;
  readonly name: string;
  readonly step: Step;
}

export function swiftLintRules(options: Toolchain & { featuresDef?: string; lint?: LintOptions }): LintRule[] {
  const { exemptFiles = [], pseudoFeatures = [], moduleFeatures = {} } = options.lint ?? {};
  // What the config turns on for every test needs no REQUIRES in each.
  const commonFlags = [options.flags, options.frontendFlags, options.driverFlags].flat().join(" ");
  const exempt = exemptFiles.map((glob) => globToRegExp(glob.includes("/") ? glob : `**/${glob}`));
  const ignored = new Set([
    ...[...PSEUDO_FEATURES, ...pseudoFeatures].map((name) => name.replace(/=.*/s, "")),
    ...[...commonFlags.matchAll(FLAG)].map(([, , name]) => name),
  ]);
  const ownUses = (test: LintedTest) => usesIn(test).filter(({ name }) => !ignored.has(name));
  const isUnknown = (name: string, { config }: LintedTest) =>
    options.featuresDef !== undefined && !Object.hasOwn(config.features, FEATURE_PREFIX + name);
  const importsOf = (test: LintedTest) => imports(test, moduleFeatures);

  const rules: LintRule[] = [{
    name: "swift-feature-not-required",
    description: "A flag that enables a Swift feature, without REQUIRES: swift_feature_X",
    check: (test) =>
      ownUses(test).filter(({ name, step }) => !isUnknown(name, test) && !isGated(test, FEATURE_PREFIX + name, step))
        .map((use) => ({
          ...placeOf(use, test),
          message: `${use.flag} ${use.name} needs "REQUIRES: ${FEATURE_PREFIX}${use.name}"`,
        })),
  }, {
    name: "swift-feature-not-enabled",
    description: "REQUIRES: swift_feature_X with no flag that needs it",
    check(test) {
      const required = requiredFeatures(test).filter(({ name }) => name.startsWith(FEATURE_PREFIX));
      if (required.length === 0) return [];
      const elsewhere = test.text.match(OUTSIDE_RUN_LINES)?.join(" ").split(/\W+/) ?? [];
      const needed = new Set([
        ...[...usesIn(test).map(({ name }) => name), ...elsewhere].map((name) => FEATURE_PREFIX + name),
        ...importsOf(test).map(({ feature }) => feature),
      ]);
      return required.filter(({ name }) => !needed.has(name) && !isUnknown(name.slice(FEATURE_PREFIX.length), test))
        .map(({ name, ...place }) => ({
          ...place,
          message: `${name} is required, but no RUN line enables ${name.slice(FEATURE_PREFIX.length)}; remove it`,
        }));
    },
  }, {
    name: "swift-feature-unknown",
    description: "A flag that enables a feature which Features.def lacks",
    check: (test) =>
      ownUses(test).filter(({ name }) => isUnknown(name, test)).map((use) => {
        const known = Object.keys(test.config.features).filter((name) => name.startsWith(FEATURE_PREFIX));
        const hint = didYouMean(use.name, known.map((name) => name.slice(FEATURE_PREFIX.length)));
        const message = `Features.def lacks ${use.name}, so there is no ${FEATURE_PREFIX}${use.name}${hint}`;
        return { ...placeOf(use, test), message };
      }),
  }, {
    name: "swift-module-not-required",
    description: "An import of a module whose feature is not required",
    check: (test) =>
      importsOf(test).filter(({ feature, isConditional }) => !isConditional && !isGated(test, feature))
        .map(({ module, feature, line, column }) => ({
          line,
          column,
          message: `import ${module} needs "REQUIRES: ${feature}"`,
        })),
  }, {
    name: "swift-stale-asserts",
    description: "REQUIRES: asserts beside a swift_feature_X, which already says whether assertions are needed",
    offByDefault: true,
    check(test) {
      const required = requiredFeatures(test);
      const feature = required.find(({ name }) => name.startsWith(FEATURE_PREFIX));
      return required.filter(({ name }) => feature && name === "asserts").map(({ line, column }) => ({
        line,
        column,
        message: `"asserts" is probably stale: ${feature!.name} is off wherever that feature needs assertions`,
      }));
    },
  }];
  return rules.map((rule) => ({
    ...rule,
    check: (test) => exempt.some((glob) => glob.test(test.name)) ? [] : rule.check(test),
  }));
}

const knownUses = new WeakMap<LintedTest, readonly Use[]>();

/** The first use of each feature that no `%if` on that feature guards, or else its first. */
function usesIn(test: LintedTest): readonly Use[] {
  if (!knownUses.has(test)) {
    const all = test.commands.flatMap(({ words, step }) =>
      [...words.join(" ").matchAll(FLAG)].map(([, flag, name]) => ({ flag, name, step }))
    );
    const byName = Map.groupBy(all, ({ name }) => name).values();
    knownUses.set(
      test,
      [...byName].map((uses) => uses.find(({ name, step }) => !guards(step, FEATURE_PREFIX + name)) ?? uses[0]),
    );
  }
  return knownUses.get(test)!;
}

function placeOf({ flag, name, step }: Use, test: LintedTest): { line: number; column: number } {
  // Between the flag and its argument may stand the end of one line and the "RUN:" of the next.
  const written = new RegExp(String.raw`-?${flag}(?:[\s="'\\]|-X\w+|(?<=\n)\W*(?:RUN|(?:RE)?DEFINE):)+${name}\b`);
  const holds = ({ value }: Step) => written.test(value);
  return test.find(written, holds(step) ? step : test.script.steps.find(holds) ?? step);
}

function guards({ value }: Step, feature: string): boolean {
  return [...value.matchAll(/%if ([^%]*)%\{/g)].some(([, condition]) => without(feature, condition) === false);
}

/** Whether the test, or this step of it, runs only where a feature is on. */
function isGated({ script }: LintedTest, feature: string, step?: Step): boolean {
  return script.requires.some(({ value }) => without(feature, value) === false) ||
    script.unsupported.some(({ value }) => value !== "true" && without(feature, value) === true) ||
    (step !== undefined && guards(step, feature));
}

/** A condition's value where one feature is off and nothing is known of the others. */
function without(feature: string, condition: string): boolean | undefined {
  try {
    return evaluateCondition(condition, { "*": undefined, [feature]: false });
  } catch {
    return undefined;
  }
}

/** The features that the test's own REQUIRES lines ask for. */
function requiredFeatures({ script }: LintedTest): { name: string; line: number; column: number }[] {
  return script.requires.filter(({ line }) => line > 0).flatMap(({ value, line, column }) =>
    [...value.matchAll(/(?<![!\w=.+-]|!\s)\w+(?![\w=.+{-])/g)].map(({ 0: name, index }) => ({
      name,
      line,
      column: column + index,
    }))
  );
}

/** The first import of each module in the table. One inside `#if` is conditional. */
function imports({ text }: LintedTest, table: Readonly<Record<string, string>>) {
  const found = new Map<
    string,
    { module: string; feature: string; line: number; column: number; isConditional: boolean }
  >();
  if (!Object.keys(table).some((module) => text.includes(module))) return [];
  const conditions: boolean[] = [];
  const code = text.replace(/\/\/.*|\/\*[^]*?(?:\*\/|$)/g, (comment) => comment.replace(/[^\n]/g, " "));
  for (const [index, line] of code.split("\n").entries()) {
    const [, directive] = /^\s*#(if|elseif|endif)\b/.exec(line) ?? [];
    // A flag such as `#if LIBRARY` is one that the test's own RUN lines set.
    const asksMachine = /\b(?:canImport|os|arch|hasFeature|_runtime|targetEnvironment)\(|\bfalse\b/.test(line);
    if (directive === "if") conditions.push(asksMachine);
    else if (directive === "elseif") conditions.push(conditions.pop() || asksMachine);
    else if (directive === "endif") conditions.pop();
    const [whole, module] = IMPORT.exec(line) ?? [];
    if (!whole || !Object.hasOwn(table, module) || found.get(module)?.isConditional === false) continue;
    const column = whole.length - module.length + 1;
    found.set(module, {
      module,
      feature: table[module],
      line: index + 1,
      column,
      isConditional: conditions.includes(true),
    });
  }
  return [...found.values()];
}
