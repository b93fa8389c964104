// `import`. Importing Python's or lit's own modules does nothing, and each use of them is translated where it stands.

import { unparse } from "py-ast";
import { isAlwaysThere, isKnown, modulesOf, takesImportError } from "../modules.ts";
import type { Of, StmtNode } from "../python.ts";
import { type Expr, refuse, stringLiteral } from "./code.ts";
import { T, type Type } from "./types.ts";
import type { Unit } from "./unit.ts";

/** What `from … import *` brings, for the modules that configs import so. */
const EXPORTS: Readonly<Record<string, readonly string[]>> = {
  "lit.llvm.subst": ["ToolSubst", "FindTool"],
  "lit.formats": ["ShTest", "GoogleTest"],
};

export function importing(u: Unit, node: Of<"Import" | "ImportFrom">): string {
  const from = node.nodeType === "ImportFrom" ? ".".repeat(node.level ?? 0) + (node.module ?? "") : undefined;
  for (const { name, asname } of node.names) {
    if (from === undefined) u.aliases.set(asname ?? name.split(".")[0], asname ? name : name.split(".")[0]);
    else if (name !== "*") u.aliases.set(asname ?? name, `${from}.${name}`);
    else for (const each of EXPORTS[from] ?? refuse(`importing all of ${from}`)) u.aliases.set(each, `${from}.${each}`);
  }
  const bound = node.names.map(({ name, asname }) => asname ?? name.split(".")[0]);
  // Until the file assigns such a name, it is the module.
  const variables = bound.filter((name) => u.scope.find(name)?.isHoisted(name) && u.scope.find(name)!.reads(name));
  const unknown = modulesOf(node).find((module) => !isAlwaysThere(module));
  if (unknown && isOptional(u, node) && !u.project.hasOwnModules) {
    const answer = askAboutModules(u, "importInPython", stringLiteral(unparse(node).trim()), T.bool);
    variables.forEach((name) => u.widen(name, T.bool));
    return `${[...variables.map((name) => u.nameOf(name)), answer.code].join(" = ")};`;
  }
  const foreign = modulesOf(node).find((module) => !isKnown(module) || module === unknown && isOptional(u, node));
  if (foreign) refuse(`the Python module ${foreign}`);
  return variables.length > 0 ? refuse(`importing ${variables[0]}, which is also a variable`) : "";
}

/** Whether the config goes on without a module, as when it only asks whether tests can use it. */
function isOptional(u: Unit, statement: StmtNode): boolean {
  return u.source.python.nodes.some((node) =>
    node.nodeType === "Try" && node.body.includes(statement) && node.handlers.some(takesImportError)
  );
}

/** A call of one of the toolbox's functions that ask the Python on PATH, which would not find the project's own modules. */
export function askAboutModules(u: Unit, name: string, argument: Expr, type: Type): Expr {
  if (u.project.hasOwnModules) refuse("looking for a Python module, since the project changes sys.path");
  return u.awaited(u.call(name, [u.local("run"), argument], type));
}
