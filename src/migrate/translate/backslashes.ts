// Where the backslashes in a file's literals may flow. lit reads them as escapes in a replacement, so a replacement that
// may hold one has to be converted when the config runs. All others can stay plain text.

import {
  childrenOf,
  descendants,
  dottedName,
  type ExprNode,
  type Node,
  type Of,
  type PythonFile,
  stringOf,
} from "../python.ts";
import { parametersOf } from "./scope.ts";

/** A call of a method of these stores nothing that a replacement could read back. */
const NO_STORE = /^(|config|config\.substitutions|llvm_config|lit_config|re|os\.path)$/;

const carriersByFile = new WeakMap<PythonFile, ReadonlySet<string>>();

export function mayHoldBackslash(python: PythonFile, expression: ExprNode): boolean {
  if (!carriersByFile.has(python)) carriersByFile.set(python, carriersIn(python));
  return holds(expression, carriersByFile.get(python)!);
}

/** The variables, attributes and functions that may give a backslash. */
function carriersIn({ nodes }: PythonFile): Set<string> {
  const flows = nodes.filter(({ nodeType }) => /Assign$|^(For|Comprehension|FunctionDef|Call)$/.test(nodeType));
  const carriers = new Set<string>();
  for (let known = -1; known < carriers.size;) {
    known = carriers.size;
    for (const name of flows.filter((node) => holds(node, carriers)).flatMap((node) => receiversOf(node, nodes))) {
      if (!NO_STORE.test(name)) carriers.add(name);
    }
  }
  return carriers;
}

function holds(node: Node, carriers: ReadonlySet<string>): boolean {
  if (stringOf(node as ExprNode)?.includes("\\") || carriers.has(nameOf(node))) return true;
  const pattern = node.nodeType === "Call" && /^re\.|ToolSubst$/.test(nameOf(node.func)) ? node.args[0] : undefined;
  return childrenOf(node).some((child) => child !== pattern && holds(child, carriers));
}

/** The names that get what flows through a statement or a call. */
function receiversOf(node: Node, nodes: readonly Node[]): string[] {
  if (node.nodeType === "FunctionDef") return [node.name];
  if (node.nodeType !== "Call") {
    const { target, targets = [target] } = Object(node);
    return targets.flatMap(descendants).map(nameOf);
  }
  const { func } = node;
  const definition = nodes.find((other) => other.nodeType === "FunctionDef" && other.name === nameOf(func));
  if (definition) return parametersOf(definition as Of<"FunctionDef">);
  return func.nodeType === "Attribute" ? [nameOf(func.value)] : [];
}

function nameOf(node: Node): string {
  return dottedName(node as ExprNode) ?? "";
}
