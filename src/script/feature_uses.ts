// The features that a script names, and the check of them under `strictFeatures`.

import type { ResolvedConfig } from "../model/config.ts";
import type { Condition, Conditions, Script } from "../model/script.ts";
import { decodeFile } from "../text/encoding.ts";
import { attempt, LocatedError, TextError } from "../text/errors.ts";
import type { Location } from "../text/location.ts";
import { nearest } from "../text/nearest.ts";
import { type Atom, atomsOf, parseExpression } from "./boolean_expression.ts";
import { featureRegistry } from "./feature_registry.ts";

/** One mention of a feature. {@link placeOf} says where. */
export interface FeatureUse {
  readonly atom: Atom;
  readonly condition: Condition;
  readonly kind: keyof Conditions | "guards";
}

/** Each feature in a script's conditions, its folder's included. A malformed `%if` is left for expansion to report. */
export function featureUses(script: Conditions & Pick<Script, "guards">): FeatureUse[] {
  return (["requires", "unsupported", "xfail", "guards"] as const).flatMap((kind) =>
    (script[kind] ?? []).flatMap((condition) => {
      const expression = attempt(() => parseExpression(condition.value));
      return expression ? atomsOf(expression).map((atom) => ({ atom, condition, kind })) : [];
    })
  );
}

/** What is wrong with this mention of a feature, if the folder's registry does not know it. */
export function useProblem({ atom, kind }: FeatureUse, config: ResolvedConfig): string | undefined {
  const mayBeTriple = config.legacyConditions && (kind === "unsupported" || kind === "xfail");
  if (mayBeTriple && config.targetTriple.includes(atom.text)) return;
  return featureRegistry(config).problemWith(atom);
}

/** Under `strictFeatures`, throws a {@link LocatedError} for the first name that is not declared. */
export function checkDeclared(script: Conditions & Pick<Script, "file" | "guards">, config: ResolvedConfig): void {
  if (!config.strictFeatures) return;
  for (const use of featureUses(script).sort((a, b) => a.condition.line - b.condition.line)) {
    const problem = useProblem(use, config);
    if (!problem) continue;
    const name = use.atom.text.slice(0, 200).replace(/\{\{|\}\}/g, "");
    const distant = problem.endsWith("?") ? undefined : nearest(name, featureRegistry(config).names, Infinity);
    const hint = distant === undefined ? "" : `; the nearest declared one is "${distant}"`;
    throw new LocatedError(placeOf(use.condition, script.file, use.atom.offset), problem + hint);
  }
}

/** Throws a {@link TextError} for the first name that is not declared, in an expression that stands in no file. */
export function checkCondition(expression: string, config: ResolvedConfig): void {
  const problem = atomsOf(parseExpression(expression)).map((atom) => featureRegistry(config).problemWith(atom)).find(
    Boolean,
  );
  if (problem) throw new TextError(problem);
}

/** Where a condition of the test in `file` is written, plus `offset` columns. For a folder's, that is in its config. */
export function placeOf({ value, line, column, config }: Condition, file: string, offset: number = 0): Location {
  if (config === undefined) return { file, line, column: column + offset };
  const lines = attempt(() => decodeFile(Deno.readFileSync(config)))?.split("\n") ?? [];
  const written = new RegExp(`(?<=["'\`,] ?)${RegExp.escape(value)}(?= ?["'\`,])`);
  const index = lines.findIndex((text) => written.test(text));
  return { file: config, line: index + 1, column: index < 0 ? undefined : lines[index].search(written) + offset + 1 };
}
