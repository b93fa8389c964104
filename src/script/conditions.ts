import type { ResolvedConfig } from "../config/types.ts";
import type { TestResult } from "../run/events.ts";
import { locate } from "../text/errors.ts";
import { type Atom, evaluate, parseExpression } from "./boolean_expression.ts";
import type { Located, Script } from "./types.ts";

type Features = ResolvedConfig["features"];

/** Whether an expression is true. A plain word that is part of `triple` counts as true, as in older lit. */
export function holds(expression: string, features: Features, triple: string = ""): boolean {
  return evaluate(parseExpression(expression), ({ text, pattern }: Atom) => {
    if (pattern) return pattern.test("true") || Object.keys(features).some((f) => features[f] && pattern.test(f));
    return text === "true" || features[text] === true || triple.includes(text);
  });
}

/** The UNSUPPORTED result, if the script's conditions rule the test out. */
export function checkSupport(script: Script, config: ResolvedConfig): TestResult | undefined {
  const unsupported = (output: string, deciding: Located<string>[] = []): TestResult => ({
    status: "UNSUPPORTED",
    output: output + deciding.map(({ value }) => value).join(", "),
    location: deciding[0] && { file: script.file, line: deciding[0].line, column: deciding[0].column },
  });

  const missing = script.requires.filter((condition) => !isMet(script, condition, config.features));
  if (missing.length) return unsupported("Test requires the following unavailable features: ", missing);

  const present = script.unsupported.filter((condition) => isMet(script, condition, config.features, tripleOf(config)));
  if (present.length) return unsupported("Test does not support the following features and/or targets: ", present);

  if (config.limitToFeatures.length) {
    const without = { ...config.features, ...Object.fromEntries(config.limitToFeatures.map((name) => [name, false])) };
    if (script.requires.every((condition) => isMet(script, condition, without))) {
      return unsupported(`Test does not require any of limitToFeatures: ${config.limitToFeatures.join(", ")}`);
    }
  }
}

/** The XFAIL expression that applies, if any. */
export function expectedFailure(script: Script, config: ResolvedConfig): Located<string> | undefined {
  return script.xfail.find((item) => item.value === "*" || isMet(script, item, config.features, tripleOf(config)));
}

function tripleOf(config: ResolvedConfig): string {
  return config.legacyConditions ? config.targetTriple : "";
}

function isMet({ file }: Script, { value, line, column }: Located<string>, features: Features, triple = ""): boolean {
  return locate({ file, line, column }, () => holds(value, features, triple));
}
