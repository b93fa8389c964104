// Comprehensions and lambdas, as arrow functions.

import { descendants, type ExprNode, type Of } from "../python.ts";
import { BINDS, conditional, type Expr, expr, infix, member, method, refuse } from "./code.ts";
import { withFacts } from "./narrowing.ts";
import { namesIn, parametersOf, Scope } from "./scope.ts";
import { itemOf, listOf, T, type Type } from "./types.ts";
import type { Unit } from "./unit.ts";

type Generator = Of<"ListComp">["generators"][number];

/** A target as a destructuring pattern. It records that its variables get the parts of a value of this type. */
export function pattern(u: Unit, target: ExprNode, type: Type): string {
  if (target.nodeType === "Name" && u.scope.find(target.id)) {
    u.widen(target.id, type);
    return u.nameOf(target.id);
  }
  if (target.nodeType !== "Tuple" && target.nodeType !== "List") return refuse("this kind of target");
  const parts = target.elts.map((part, index) => {
    if (part.nodeType === "Starred") {
      if (index < target.elts.length - 1) refuse("a starred target that is not the last");
      return `...${pattern(u, part.value, listOf(itemOf(type)))}`;
    }
    const code = pattern(u, part, type.kind === "tuple" ? type.items[index] ?? T.unknown : itemOf(type));
    return code === "_" ? "" : code;
  });
  return `[${parts.join(", ").replace(/(, )+$/, "")}]`;
}

function scopeAt(u: Unit, { lineno, col_offset }: ExprNode, names: readonly string[]): Scope {
  return new Scope(`${u.scope.key} ${lineno}:${col_offset}`, [], names, u.scope);
}

function arrow(parameters: string, body: Expr, isAsync: boolean = false): string {
  return `${isAsync ? "async " : ""}(${parameters}) => ${body.code.startsWith("{") ? `(${body.code})` : body.code}`;
}

/**
 * The array of `element` for each item that the generators give. With `last`, that method of arrays takes the place of
 * `map`, such as `some` for `any(…)`. For `"next"`, the array has only the first item, and no later one is worked out.
 */
export function comprehension(
  u: Unit,
  generators: readonly Generator[],
  element: () => Expr,
  goal?: "some" | "every" | "next",
): Expr {
  const last = goal === "next" ? undefined : goal;
  const [{ target, iter, ifs }, ...inner] = generators;
  const looseBefore = u.looseReads;
  const items = u.array(iter);
  const annotation = u.looseReads > looseBefore ? `: ${u.annotation(itemOf(items.type))}` : "";
  const scope = scopeAt(u, target, namesIn(target));
  const { variable, test, body } = u.inScope(scope, () => {
    const variable = pattern(u, target, itemOf(items.type));
    const tests = ifs.map((condition) => u.test(condition));
    const test = tests.length > 0
      ? tests.reduce((all, next) => infix(all, "&&", next, T.scalar, BINDS.and))
      : undefined;
    const body = withFacts(
      u,
      undefined,
      true,
      () => inner.length > 0 ? comprehension(u, inner, element, last) : element(),
    );
    return { variable, test, body };
  });
  const parameter = variable + annotation;
  const type = last ? T.bool : inner.length > 0 ? body.type : listOf(body.type);

  if (scope.awaits) {
    const some = inner.length > 0 && !last ? body : expr(`[${body.code}]`, type);
    const each = arrow(parameter, test ? conditional(test, some, expr("[]", type), type) : some, true);
    const all = member(u.awaited(expr(`Array.fromAsync(${items.code}, ${each})`, type)), "flat()", type);
    return last ? method(all, last, ["Boolean"], type) : all;
  }
  // An iterator takes one item through all the steps before it starts on the next, as Python does.
  const isLazy = goal === "next" || ifs.flatMap(descendants).some(({ nodeType }) => nodeType === "NamedExpr");
  const collected = (steps: Expr) =>
    !isLazy || last ? steps : member(steps, goal === "next" ? "take(1).toArray()" : "toArray()", type);
  const all = isLazy ? method(items, "values", [], type) : items;
  const kept = test ? method(all, "filter", [arrow(parameter, test)], type) : all;
  if (test && !last && body.code === variable) return collected(kept);
  // Without help, TypeScript takes a pair for an array of any length.
  const returns = !last && body.type.kind === "tuple" ? `<${u.annotation(body.type)}>` : "";
  const step = last ?? (inner.length > 0 ? "flatMap" : annotation ? "map" : `map${returns}`);
  return collected(method(kept, step, [arrow(parameter, body)], type));
}

/** A lambda, or the name of a function, that is called with values of these types. It gives the type of the result too. */
export function callback(u: Unit, node: ExprNode, types: readonly Type[]): { code: string; returns: Type } {
  if (node.nodeType !== "Lambda") {
    const names = types.map((_, index) => `item${index || ""}`);
    const ctx = { nodeType: "Load" } as const;
    const args = names.map((id): ExprNode => ({ ...node, nodeType: "Name", id, ctx }));
    // `str.strip` calls the method of its argument.
    if (node.nodeType === "Attribute" && u.globalName(node.value) === "str") {
      const func = { ...node, value: args[0] };
      return lambda(u, node, names, { ...node, nodeType: "Call", func, args: [], keywords: [] }, types);
    }
    return lambda(u, node, names, { ...node, nodeType: "Call", func: node, args, keywords: [] }, types);
  }
  const { defaults, vararg, kwarg, kwonlyargs } = node.args;
  if (defaults.length > 0 || vararg || kwarg || kwonlyargs.length > 0) refuse("a lambda with optional parameters");
  return lambda(u, node, parametersOf(node), node.body, types);
}

function lambda(
  u: Unit,
  at: ExprNode,
  names: string[],
  body: ExprNode,
  types: readonly Type[],
): ReturnType<typeof callback> {
  const scope = scopeAt(u, at, names);
  return u.inScope(scope, () => {
    const parameters = names.map((name, index) => {
      u.widen(name, types[index] ?? T.unknown);
      return `${u.nameOf(name)}: ${u.annotation(u.typeOf(name))}`;
    });
    const result = u.expr(body);
    if (scope.awaits) refuse("running a program in a function that is passed as a value");
    return { code: arrow(parameters.join(", "), result), returns: result.type };
  });
}
