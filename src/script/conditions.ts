import type { ResolvedConfig } from "../model/config.ts";
import type { TestResult } from "../model/result.ts";
import type { Condition, Conditions, FeatureValues, Script } from "../model/script.ts";
import { immediate } from "../text/callbacks.ts";
import { locate, LocatedError } from "../text/errors.ts";
import { formatLocation } from "../text/location.ts";
import { evaluatePartly, parseExpression } from "./boolean_expression.ts";
import { valueOfAtom } from "./evaluate_condition.ts";
import { checkDeclared, placeOf } from "./feature_uses.ts";

type FileConditions = Conditions & Pick<Script, "file">;

/** Whether an expression is true. A plain word that is part of `triple` counts as true, as in older lit. */
export function holds(expression: string, features: FeatureValues, triple: string = ""): boolean {
  return valueOf(expression, features, triple) === true;
}

function valueOf(expression: string, features: FeatureValues, triple: string): boolean | undefined {
  return evaluatePartly(
    parseExpression(expression),
    (atom) => !atom.pattern && triple.includes(atom.text) || valueOfAtom(atom, features),
  );
}

/** The UNSUPPORTED result, if the script's conditions rule the test out. */
export function checkSupport(script: FileConditions, config: ResolvedConfig): TestResult | undefined {
  const named = (condition: Condition) =>
    condition.value + (condition.config ? ` (from ${formatLocation(placeOf(condition, script.file))})` : "");
  const unsupported = (output: string, deciding: Condition[] = []): TestResult => {
    const place = deciding[0] && placeOf(deciding[0], script.file);
    return {
      status: "UNSUPPORTED",
      output: output + deciding.map(named).join(", "),
      location: place?.line ? place : undefined,
    };
  };

  const { features = config.features } = script;
  const missing = script.requires.filter((condition) => isMet(script, condition, features) === false);
  if (missing.length) {
    const result = unsupported("Test requires the following unavailable features: ", missing);
    return { ...result, cause: "missing-features", missingFeatures: missing.map(named) };
  }

  const present = script.unsupported.filter((condition) => isMet(script, condition, features, tripleOf(config)));
  if (present.length) return unsupported("Test does not support the following features and/or targets: ", present);

  if (config.limitToFeatures.length) {
    const without = { ...features, ...Object.fromEntries(config.limitToFeatures.map((name) => [name, false])) };
    if (script.requires.every((condition) => isMet(script, condition, without) !== false)) {
      return unsupported(`Test does not require any of limitToFeatures: ${config.limitToFeatures.join(", ")}`);
    }
  }
}

/** The XFAIL expression that applies, if any. */
export function expectedFailure(script: FileConditions, config: ResolvedConfig): Condition | undefined {
  const { features = config.features } = script;
  return script.xfail.find((item) => item.value === "*" || isMet(script, item, features, tripleOf(config)));
}

/** What the folder's conditions say of a test before its format starts, which need not read any script. */
export function folderVerdict(file: string, config: ResolvedConfig): { result?: TestResult; expectsFailure?: boolean } {
  const { requires, unsupported, xfail } = config.conditions;
  if (requires.length + unsupported.length + xfail.length === 0) return {};
  try {
    checkDeclared({ file, requires, unsupported, xfail }, config);
  } catch (error) {
    if (!(error instanceof LocatedError)) throw error;
    return { result: { status: "UNRESOLVED", output: error.message } };
  }
  const certain = (conditions: readonly Condition[]) => conditions.filter((one) => !dependsOnScript(one, config));
  const script = { file, requires: certain(requires), unsupported: certain(unsupported), xfail: certain(xfail) };
  return {
    result: checkSupport(script, { ...config, limitToFeatures: [] }),
    expectsFailure: expectedFailure(script, config) !== undefined,
  };
}

function dependsOnScript(condition: Condition, config: ResolvedConfig): boolean {
  const undecided = config.plugins.flatMap((plugin) =>
    immediate(plugin.scriptFeatures?.(config), `"scriptFeatures" of plugin "${plugin.name}"`) ?? []
  );
  if (undecided.length === 0 || condition.value === "*") return false;
  const features = { ...config.features, ...Object.fromEntries(undecided.map((name) => [name, undefined])) };
  return valueOf(condition.value, features, "") === undefined;
}

function tripleOf(config: ResolvedConfig): string {
  return config.legacyConditions ? config.targetTriple : "";
}

function isMet(
  { file }: FileConditions,
  { value, line, column }: Condition,
  features: FeatureValues,
  triple: string = "",
): boolean | undefined {
  return locate({ file, line, column }, () => valueOf(value, features, triple));
}
