// The paths and lists that a config spells out, worked out without running it. They lead to a suite's other files.

import { attempt } from "../text/errors.ts";
import { dirname, resolve } from "../text/paths.ts";
import { dottedName, elementsOf, type ExprNode, PLACEHOLDER, type PythonFile, stringOf } from "./python.ts";

/** The strings that variables and attributes such as `config.src_root` are known to hold. */
export type Known = Map<string, string>;

/** What a config says about other files. */
export interface Leads {
  /** Each `load_config`, with its path if that can be told. */
  readonly loads: readonly { readonly line: number; readonly path?: string }[];
  /** The last list of `excludes` that it sets outright. */
  readonly excludes?: readonly string[];
}

/** Reads a config from top to bottom, and adds its strings to `known`. Of several assignments the last readable one counts. */
export function leadsOf(file: string, { nodes }: PythonFile, known: Known): Leads {
  const loads: Leads["loads"][number][] = [];
  let excludes: string[] | undefined;
  known.set("__file__", file);
  for (const node of nodes) {
    if (node.nodeType === "Call" && dottedName(node.func)?.endsWith(".load_config") && node.args.length === 2) {
      const path = textOf(node.args[1], known);
      loads.push({ line: node.lineno, path: path && resolve(path) });
    }
    if (node.nodeType !== "Assign") continue;
    for (const name of node.targets.flatMap((target) => dottedName(target) ?? [])) {
      const value = textOf(node.value, known);
      if (value !== undefined) known.set(name, value);
      if (name === "config.excludes") excludes = elementsOf(node.value)?.flatMap((item) => stringOf(item) ?? []);
    }
  }
  return { loads, excludes };
}

function textOf(node: ExprNode, known: Known): string | undefined {
  const text = attempt(() => evaluate(node, known));
  return text === undefined || PLACEHOLDER.test(text) ? undefined : text;
}

/** It throws for anything but a string that follows from constants. */
function evaluate(node: ExprNode, known: Known): string {
  const of = (part: ExprNode) => evaluate(part, known);
  const value = stringOf(node) ?? known.get(dottedName(node) ?? "");
  if (value !== undefined) return value;
  switch (node.nodeType) {
    case "JoinedStr":
      return node.values.map(of).join("");
    case "FormattedValue":
      return of(node.value);
    case "Attribute":
      if (node.attr === "parent") return dirname(of(node.value));
      break;
    case "BinOp": {
      if (node.op.nodeType === "Add") return of(node.left) + of(node.right);
      if (node.op.nodeType === "Div") return resolve(of(node.left), of(node.right));
      if (dottedName(node.right) === "lit_config.params") return of(node.left);
      const values = (elementsOf(node.right) ?? [node.right]).map(of);
      return of(node.left).replaceAll("%s", () => values.shift()!);
    }
    case "Call": {
      const { func } = node;
      const name = func.nodeType === "Attribute" ? func.attr : dottedName(func);
      // The parameter's default is what a plain run gets.
      if (name === "get" && node.args.length === 2) return of(node.args[1]);
      if (name === "getattr") return known.get(`config.${stringOf(node.args[1])}`) ?? of(node.args[2]);
      const args = node.args.map(of);
      if (name === "format") {
        return of(Object(func).value).replace(/\{(\d*)\}/g, (_, index) => index ? args[index] : args.shift()!);
      }
      if (name === "resolve" || name === "absolute") return of(Object(func).value);
      if (name === "dirname") return dirname(args[0]);
      if (/^(join|abspath|realpath|normpath|substitute|str|Path)$/.test(name ?? "") && !stringOf(Object(func).value)) {
        return resolve(...args);
      }
      // LLVM's build defines this function at the top of each site config.
      if (name === "path") return resolve(dirname(known.get("__file__")!), args[0]);
    }
  }
  throw new Error("not a constant");
}
