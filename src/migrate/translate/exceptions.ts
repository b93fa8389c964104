// `try` and `raise`. A `catch` takes only what its Python handler took, and never a stop of the run.

import { endOfConfig } from "../library/lit.ts";
import { dottedName, elementsOf, type Of } from "../python.ts";
import { refuse } from "./code.ts";
import { forget, withFacts } from "./narrowing.ts";
import { assignedBy } from "./scope.ts";
import { block, braced, ends } from "./statements.ts";
import { T } from "./types.ts";
import type { Unit } from "./unit.ts";

type Handler = Of<"Try">["handlers"][number];

/** The toolbox's kinds of failure for each exception. Those with none cannot happen in a translation. */
const KINDS: Readonly<Record<string, readonly string[]>> = {
  "KeyError": ["missing key"],
  "IndexError": ["missing item"],
  "LookupError": ["missing key", "missing item"],
  "AttributeError": ["missing value"],
  "ValueError": ["bad value"],
  "json.JSONDecodeError": ["bad value"],
  "OSError": ["system"],
  "IOError": ["system"],
  "EnvironmentError": ["system"],
  "FileNotFoundError": ["no file"],
  "FileExistsError": ["file exists"],
  "PermissionError": ["no permission"],
  "subprocess.CalledProcessError": ["command"],
  "subprocess.SubprocessError": ["command", "timeout"],
  "subprocess.TimeoutExpired": ["timeout"],
  "RuntimeError": ["other"],
  "NotImplementedError": ["other"],
  "AssertionError": ["assertion"],
  "ImportError": ["missing module"],
  "ModuleNotFoundError": ["missing module"],
  "UnicodeDecodeError": [],
  "KeyboardInterrupt": [],
};

/** The kinds that a handler takes, or "all". */
function kindsOf(u: Unit, { type }: Handler): readonly string[] | "all" {
  const names = type ? (elementsOf(type) ?? [type]).map((node) => u.globalName(node) ?? "this") : ["Exception"];
  if (names.some((name) => name === "Exception" || name === "BaseException")) return "all";
  return [...new Set(names.flatMap((name) => KINDS[name] ?? refuse(`catching ${name}`)))];
}

export function tryStatement(u: Unit, node: Of<"Try">): string {
  const inner = (statements: Of<"Try">["body"]) => withFacts(u, undefined, true, () => block(u, statements));
  const problemsBefore = u.problems.length;
  const attempt = inner(node.body);
  forget(u, node);
  const hasCode = attempt.some((line) => line !== "" && !line.startsWith("//")) || u.problems.length > problemsBefore;
  const handlers = hasCode ? node.handlers.filter((handler) => kindsOf(u, handler).length > 0) : [];
  if (handlers.length === 0 && node.finalbody.length === 0) {
    const lines = [...attempt, ...inner(node.orelse)];
    return assignedBy([...node.body, ...node.orelse]).length > 0 ? braced(lines) : lines.join("\n");
  }
  if (node.orelse.length > 0 && node.finalbody.length > 0) refuse("a try with both else and finally");

  const needsFlag = node.orelse.length > 0 && !handlers.every(({ body }) => ends(u, body));
  const flag = needsFlag ? u.freshName(`failedAtLine${node.lineno}`) : undefined;
  const code = [
    `${flag ? `let ${flag} = false;\n` : ""}try ${braced(attempt)}`,
    handlers.length > 0
      ? ` catch (error) ${braced([...flag ? [`${flag} = true;`] : [], ...catching(u, handlers)])}`
      : "",
    node.finalbody.length > 0 ? ` finally ${braced(inner(node.finalbody))}` : "",
  ].join("");
  const success = inner(node.orelse);
  if (success.length === 0) return code;
  const after = flag
    ? `if (!${flag}) ${braced(success)}`
    : assignedBy(node.orelse).length > 0
    ? braced(success)
    : success.join("\n");
  return `${code}\n${after}`;
}

function catching(u: Unit, handlers: readonly Handler[]): string[] {
  const branches = handlers.map((handler) => {
    const kinds = kindsOf(u, handler);
    const test = u.call("failedWith", [
      "error",
      ...kinds === "all" ? [] : kinds.map((kind) => JSON.stringify(kind)),
    ], T.bool).code;
    return { test, lines: handlerBody(u, handler) };
  });
  if (branches.length === 1) return [`if (!${branches[0].test}) throw error;`, ...branches[0].lines];
  return [
    `${branches.map(({ test, lines }) => `if (${test}) ${braced(lines)}`).join(" else ")} else {\nthrow error;\n}`,
  ];
}

function handlerBody(u: Unit, { name, body }: Handler): string[] {
  const outer = u.caught;
  u.caught = "error";
  if (name) u.errorNames.add(name);
  try {
    return withFacts(u, undefined, true, () => block(u, body));
  } finally {
    u.caught = outer;
    if (name) u.errorNames.delete(name);
  }
}

export function raising(u: Unit, { exc }: Of<"Raise">): string {
  if (!exc || u.errorNames.has(dottedName(exc) ?? "")) return `throw ${u.caught ?? refuse("raise outside a handler")};`;
  const [kind, args] = exc.nodeType === "Call" ? [exc.func, exc.args] : [exc, []];
  const name = u.globalName(kind) ?? refuse("raising an exception of the project's own");
  if (name === "SystemExit" && args.length === 0) return endOfConfig(u);
  const message = args.length > 0 ? u.string(args[0]).code : JSON.stringify(name);
  if (!u.catches(exc, name, ...sameKind(name)) || name === "SystemExit") return `throw new Error(${message});`;
  return `throw new ${u.imported("Failure")}("${KINDS[name]?.[0] ?? "other"}", ${message});`;
}

/** The exceptions whose handlers take a failure of the same kind, or of any kind that the system reports. */
function sameKind(name: string): string[] {
  const kind = KINDS[name]?.[0];
  const isOfSystem = /file|permission/.test(kind ?? "");
  return Object.keys(KINDS).filter((other) =>
    KINDS[other].includes(kind) || isOfSystem && KINDS[other][0] === "system"
  );
}
