// The form of the tables in this folder, each of which gives the translations of some of Python's or lit's functions.

import { type ExprNode, isNone, type Of } from "../python.ts";
import { type Expr, refuse } from "../translate/code.ts";
import type { Type } from "../translate/types.ts";
import type { Unit } from "../translate/unit.ts";

/** A call's arguments under the names of their parameters. An optional one may be absent. */
export type Arguments = Readonly<Record<string, ExprNode>> & { readonly rest: ExprNode[] };

/**
 * The parameters that a translation handles, and the translation. `"path start?"` has an optional `start`; a `*` collects
 * further arguments in `rest`, and the names after it can only be given by keyword. Any other argument is refused.
 */
export type Translation = readonly [signature: string, translate: (u: Unit, args: Arguments) => Expr];

export type Table = Readonly<Record<string, Translation>>;

/** Matches a call's arguments with a signature, and translates it. */
export function applyTo(call: Of<"Call">, name: string, signature: string, translate: (args: Arguments) => Expr): Expr {
  const parameters = signature.split(" ").filter(Boolean);
  const names = parameters.map((parameter) => parameter.replace("?", ""));
  const positional = names.includes("*") ? names.slice(0, names.indexOf("*")) : names;
  const given: Record<string, ExprNode> = Object.create(null);
  const rest = call.args.slice(positional.length);
  if (rest.length > 0 && !names.includes("*")) refuse(`${name} with ${call.args.length} arguments`);
  for (const [index, arg] of call.args.slice(0, positional.length).entries()) {
    given[positional[index]] = arg.nodeType === "Starred" ? refuse(`${name}(*arguments)`) : arg;
  }
  for (const { arg, value } of call.keywords) {
    if (!arg || !names.includes(arg)) refuse(`${name}(${arg ? `${arg}=…` : "**arguments"})`);
    given[arg] = value;
  }
  const missing = parameters.find((parameter) => /\w$/.test(parameter) && !(parameter in given));
  return missing ? refuse(`${name} without "${missing}"`) : translate(Object.assign(given, { rest }) as Arguments);
}

/** A function whose arguments are all strings, and which the toolbox has under another name. */
export function toolbox(name: string, signature: string, type: Type): Translation {
  const parameters = signature.replaceAll("?", "").split(" ");
  return [signature, (u, args) => u.call(name, parameters.map((parameter) => optionalText(u, args[parameter])), type)];
}

export function optionalText(u: Unit, node: ExprNode | undefined): Expr | undefined {
  return isGiven(node) ? u.text(node) : undefined;
}

/** Whether an argument is there, and is not None. */
export function isGiven(node: ExprNode | undefined): node is ExprNode {
  return node !== undefined && !isNone(node);
}

/** The value of an argument that must be written as True or False. */
export function flagOf(node: ExprNode | undefined, what: string): boolean {
  return node !== undefined &&
    (node.nodeType === "Constant" ? Boolean(node.value) : refuse(`${what} that is not a constant`));
}
