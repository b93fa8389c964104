// Calls: of the file's own functions, and of those that the tables in library/ know.

import { BUILTINS } from "../library/builtins.ts";
import { LIT, loading } from "../library/lit.ts";
import { LLVM } from "../library/llvm.ts";
import { methodCall } from "../library/methods.ts";
import { PROCESSES } from "../library/processes.ts";
import { REGEXES } from "../library/regexes.ts";
import { applyTo, type Translation } from "../library/signatures.ts";
import { checkSubstitutionsAlias } from "../library/substitutions.ts";
import { SYSTEM } from "../library/system.ts";
import type { ExprNode, Of } from "../python.ts";
import { argumentList, BINDS, type Expr, expr, refuse, within } from "./code.ts";
import { ownerOf } from "./expressions.ts";
import { formatCall } from "./strings.ts";
import { is, isVague, itemOf, listOf, T } from "./types.ts";
import type { Unit } from "./unit.ts";

function translationOf(name: string = ""): Translation | undefined {
  return [BUILTINS, SYSTEM, REGEXES, PROCESSES, LIT, LLVM].find((table) => Object.hasOwn(table, name))?.[name];
}

/** Whether a name is that of a library function which can be passed around as `(item) => …`. */
export function takesOneArgument(name: string | undefined): boolean {
  return /^\w+$/.test(translationOf(name)?.[0] ?? "");
}

export function translateCall(u: Unit, call: Of<"Call">): Expr {
  const { func } = call;
  const global = u.globalName(func);
  const translation = translationOf(global);
  if (translation) return applyTo(call, global!, translation[0], (args) => translation[1](u, args));
  if (func.nodeType === "Attribute") {
    if (func.attr === "load_from_path" && call.args.length > 0) return loading(u, func.value, call.args[0]);
    if (func.attr === "format") return formatCall(u, func.value, call);
    return methodCall(u, u.present(ownerOf(u, func)), func.attr, call);
  }
  const scope = func.nodeType === "Name" ? u.scope.find(func.id) : undefined;
  const definition = scope?.functionNamed((func as Of<"Name">).id);
  if (definition) return ownCall(u, call, definition, `${scope!.key} ${definition.name}`);

  if (func.nodeType === "Name" && global !== undefined && u.isUndefined(func.id)) refuse(global);
  const callee = u.expr(func);
  if (!isVague(callee.type) && !is(callee.type, "function") || call.keywords.length > 0) refuse("this call");
  const args = call.args.map((arg) => arg.nodeType === "Starred" ? `...${u.iterable(arg.value).code}` : u.expr(arg));
  return expr(`${within(callee, BINDS.member)}(${argumentList(args)})`, T.unknown);
}

/** A call of a `def`. Its arguments tell the types of the parameters. */
function ownCall(u: Unit, call: Of<"Call">, { name, args }: Of<"FunctionDef">, key: string): Expr {
  const { types } = u.project;
  const parameters = [...args.posonlyargs, ...args.args, ...args.kwonlyargs].map(({ arg }) => arg);
  const signature = [...parameters.map((parameter) => `${parameter}?`), ...args.vararg ? ["*"] : []].join(" ");
  return applyTo(call, name, signature, (given) => {
    const fixed = parameters.map((parameter) => {
      const value = given[parameter] && u.expr(given[parameter]);
      if (!value) return undefined;
      types.add(`${key} ${parameter}`, value.type);
      // The function may add items to a list that it is given.
      const own = types.get(`${key} ${parameter}`);
      checkSubstitutionsAlias(value, own);
      if ("item" in value.type && own.kind === value.type.kind) value.widen?.({ ...own, optional: undefined });
      return value;
    });
    const rest = given.rest.map((node: ExprNode) => {
      const value = node.nodeType === "Starred" ? u.iterable(node.value) : u.expr(node);
      types.add(`${key} ${args.vararg!.arg}`, listOf(node.nodeType === "Starred" ? itemOf(value.type) : value.type));
      return node.nodeType === "Starred" ? `...${value.code}` : value;
    });
    const result = expr(`${u.nameOf(name)}(${argumentList([...fixed, ...rest])})`, types.get(`${key} returns`));
    return types.get(`${key} awaits`).kind === "never" ? result : u.awaited(result);
  });
}
