// lit's substitutions. There a pattern is always a regex, and backslashes in a replacement are escapes.

import { elementsOf, type ExprNode } from "../python.ts";
import { type Expr, expr, refuse, stringLiteral } from "../translate/code.ts";
import { listLiteral } from "../translate/expressions.ts";
import { spread } from "../translate/operators.ts";
import { mayHoldBackslash } from "../translate/backslashes.ts";
import { itemOf, listOf, T, type Type } from "../translate/types.ts";
import type { Unit } from "../translate/unit.ts";
import { regexLiteral } from "./regexes.ts";

/** A regex that matches nothing but one text. */
const PLAIN_PATTERN = /^(?:[^\\^$.*+?()[\]|{]|\\\W|\{(?![\d,]))+$/;

/** One `(pattern, replacement)` pair. */
export function substitution(u: Unit, node: ExprNode): Expr {
  const pair = elementsOf(node);
  if (pair?.length !== 2) {
    const value = u.expr(node);
    if (value.type.kind === "substitution") return value;
    return expr(`${converted(u, expr(`[${value.code}]`, listOf(value.type))).code}[0]`, T.substitution);
  }
  const given = u.present(pair[0]);
  const text = given.constant;
  const isCaptures = pair[1].nodeType === "Call" && /SubstituteCaptures$/.test(u.globalName(pair[1].func) ?? "");
  const replacement = u.string(isCaptures ? Object(pair[1]).args[0] : pair[1]);
  const written = (pattern: Expr, by: Expr) => expr(`[${pattern.code}, ${by.code}]`, T.substitution);

  const mayHaveEscapes = replacement.constant?.includes("\\") ??
    (mayHoldBackslash(u.source.python, pair[1]));
  if (text !== undefined && PLAIN_PATTERN.test(text) && !mayHaveEscapes) {
    return written(text.includes("\\") ? stringLiteral(text.replace(/\\(.)/gs, "$1")) : given, replacement);
  }
  const pattern = text !== undefined
    ? regexLiteral(text, "", "line")
    : given.type.kind === "regex"
    ? given
    : u.text(given);
  const hasOnlyGroups = /^(?:[^\\$]|\\[1-9](?!\d))*$/.test(replacement.constant ?? "$");
  if (pattern.type.kind === "regex" && hasOnlyGroups) {
    return written(pattern, stringLiteral(replacement.constant!.replaceAll("\\", "$")));
  }
  return u.call(
    "litSubstitution",
    [text !== undefined && PLAIN_PATTERN.test(text) ? given : pattern, replacement],
    T.substitution,
  );
}

/** A list of pairs. */
export function substitutionList(u: Unit, node: ExprNode): Expr {
  const type = listOf(T.substitution);
  if ((node.nodeType === "List" || node.nodeType === "Tuple") && elementsOf(node)) {
    return { ...listLiteral(u, node, (item) => substitution(u, item)), type };
  }
  if (node.nodeType === "BinOp" && node.op.nodeType === "Add") {
    return expr(
      `[${[node.left, node.right].map((part) => spread(substitutionList(u, part))).filter(Boolean).join(", ")}]`,
      type,
    );
  }
  const list = u.array(node);
  return itemOf(list.type).kind === "substitution" ? list : converted(u, list);
}

function converted(u: Unit, pairs: Expr): Expr {
  return u.call("litSubstitutions", [pairs, "config.substitutions"], listOf(T.substitution));
}

/** Pairs are converted on their way in by the type of the list, so any other name for the config's list must have that type. */
export function checkSubstitutionsAlias(value: Expr, declared: Type): void {
  if (value.code === "config.substitutions" && itemOf(declared).kind !== "substitution") {
    refuse("a variable that holds config.substitutions at one time and something else at another");
  }
}
