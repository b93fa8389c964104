// What a condition tells about variables that may be None. It spares the translation a `!` on each use.

import { unparse } from "py-ast";
import { type ExprNode, isNone, type StmtNode } from "../python.ts";
import { assignedBy } from "./scope.ts";
import { required, T } from "./types.ts";
import type { Unit } from "./unit.ts";

/** The variables that cannot be None if a test comes out this way. */
function presentIf(test: ExprNode, outcome: boolean): string[] {
  switch (test.nodeType) {
    case "Name":
      return outcome ? [test.id] : [];
    case "UnaryOp":
      return test.op.nodeType === "Not" ? presentIf(test.operand, !outcome) : [];
    case "BoolOp":
      return (test.op.nodeType === "And") === outcome ? test.values.flatMap((part) => presentIf(part, outcome)) : [];
    case "Compare": {
      const asksForNone = test.ops.length === 1 && isNone(test.comparators[0]) && test.left.nodeType === "Name";
      return asksForNone && test.ops[0].nodeType.includes("Not") === outcome ? presentIf(test.left, true) : [];
    }
    default:
      return [];
  }
}

/** The expressions that must equal a constant if a test comes out this way. */
function fixedIf(test: ExprNode, outcome: boolean): ExprNode[] {
  if (test.nodeType === "UnaryOp") return fixedIf(test.operand, !outcome);
  if (test.nodeType === "BoolOp") {
    const parts = test.values.map((part) => fixedIf(part, outcome));
    return (test.op.nodeType === "And") === outcome || parts.every(({ length }) => length > 0) ? parts.flat() : [];
  }
  return test.nodeType === "Compare" && test.ops[0].nodeType === (outcome ? "Eq" : "NotEq") ? [test.left] : [];
}

/** Whether TypeScript may know an expression's value here. It then refuses to compare it with any other. */
export function isFixed(u: Unit, node: ExprNode): boolean {
  return u.narrowed.has(`value of ${unparse(node)}`);
}

/** Takes it as known from here on that a test came out this way. */
export function assume(u: Unit, test: ExprNode, outcome: boolean): void {
  for (const node of fixedIf(test, outcome)) u.narrowed.set(`value of ${unparse(node)}`, T.unknown);
  for (const name of presentIf(test, outcome).filter((name) => u.scope.find(name))) {
    const type = u.narrowed.get(name) ?? u.typeOf(name);
    // TypeScript learns nothing from `truthy(list)`.
    if (type.kind === "match" || type.optional && !("item" in type || "items" in type)) u.narrow(name, required(type));
  }
}

/** Translates code that runs only if a test came out this way. */
export function withFacts<Result>(
  u: Unit,
  test: ExprNode | undefined,
  outcome: boolean,
  translate: () => Result,
): Result {
  const before = u.narrowed;
  u.narrowed = new Map(before);
  try {
    if (test) assume(u, test, outcome);
    return translate();
  } finally {
    u.narrowed = before;
  }
}

/** Drops what is known of the variables that a statement may assign. */
export function forget(u: Unit, statement: StmtNode): void {
  for (const name of assignedBy([statement])) u.narrowed.delete(name);
}
