import type { FeatureValues } from "../model/script.ts";
import { type Atom, evaluatePartly, parseExpression } from "./boolean_expression.ts";

/**
 * The value of a boolean expression of features, such as `linux && !gpu`, or `undefined` if it depends on one that is
 * unknown. It throws if the expression is malformed.
 */
export function evaluateCondition(expression: string, features: FeatureValues): boolean | undefined {
  return evaluatePartly(parseExpression(expression), (atom) => valueOfAtom(atom, features));
}

export function valueOfAtom({ text, pattern }: Atom, features: FeatureValues): boolean | undefined {
  if (pattern ? pattern.test("true") : text === "true") return true;
  if (!pattern && Object.hasOwn(features, text)) return features[text];
  const names = Object.keys(features);
  if (pattern && names.some((name) => features[name] && pattern.test(name))) return true;
  const start = text.replace(/^\{\{/, "");
  const mayMatch = (name: string) => name.endsWith("*") ? start.startsWith(name.slice(0, -1)) : pattern?.test(name);
  return names.some((name) => features[name] === undefined && mayMatch(name)) ? undefined : false;
}
