// Statements and blocks. A statement that has no translation stays as a comment, beside a call that stops the run.

import { basename } from "../../text/paths.ts";
import { STOPPING } from "../library/lit.ts";
import {
  blocksOf,
  changesItemsOf,
  descendants,
  dottedName,
  type ExprNode,
  lastLineOf,
  type Node,
  type Of,
  type StmtNode,
  stringOf,
} from "../python.ts";
import { assignment, augmentedAssignment, deletion } from "./assignments.ts";
import { not, refuse, stringLiteral, Untranslatable } from "./code.ts";
import { commentLine } from "./comments.ts";
import { pattern } from "./comprehensions.ts";
import { raising, tryStatement } from "./exceptions.ts";
import { translateExpression } from "./expressions.ts";
import { importing } from "./imports.ts";
import { assume, forget, withFacts } from "./narrowing.ts";
import { assignedBy, namesIn, parametersOf, Scope, scopeOf } from "./scope.ts";
import { is, isVague, itemOf, T, typeText } from "./types.ts";
import type { Problem, Unit } from "./unit.ts";

/** The lines of a block, with its comments. */
export function block(u: Unit, statements: readonly StmtNode[]): string[] {
  const lines = statements.flatMap((statement) => [
    ...u.comments.before(statement.lineno),
    ...u.scope.hoistedBefore(statement).filter((name) => name !== "_" || u.scope.reads(name)).map((name) =>
      bareDeclaration(u, name, statement)
    ),
    ...guarded(u, statement),
  ]);
  const last = statements.at(-1);
  return last ? [...lines, ...u.comments.closing(lastLineOf(last), statements[0].col_offset)] : lines;
}

export function braced(lines: readonly string[]): string {
  return `{\n${lines.join("\n").replace(/^\n+/, "")}\n}`;
}

function bareDeclaration(u: Unit, name: string, next: StmtNode): string {
  const type = u.typeOf(name);
  const needsPromise = !isVague(type) && !/undefined$|^Scalar$/.test(typeText(type)) && !alwaysSets(u, [next], name);
  return `let ${u.nameOf(name)}${needsPromise ? "!" : ""}: ${u.annotation(type)};`;
}

function alwaysSets(u: Unit, statements: readonly StmtNode[], name: string): boolean {
  return ends(u, statements) ||
    statements.some((statement) =>
      statement.nodeType === "If"
        ? blocksOf(statement).every((branch) => alwaysSets(u, branch, name))
        : statement.nodeType === "Assign" && statement.targets.flatMap(namesIn).includes(name)
    );
}

/** Whether the statement after a block is never reached from it. */
export function ends(u: Unit, statements: readonly StmtNode[]): boolean {
  const last = statements.at(-1);
  switch (last?.nodeType) {
    case "Return":
    case "Raise":
    case "Continue":
    case "Break":
      return true;
    case "Expr":
      return last.value.nodeType === "Call" && STOPPING.includes(u.globalName(last.value.func) ?? "");
    case "If":
      return ends(u, last.body) && ends(u, last.orelse);
    case "Try":
      return ends(u, [...last.body, ...last.orelse]) && last.handlers.every(({ body }) => ends(u, body));
    default:
      return false;
  }
}

function guarded(u: Unit, statement: StmtNode): string[] {
  const [problems, rewind] = [u.problems.length, u.comments.mark()];
  try {
    const code = translateStatement(u, statement);
    if (blocksOf(statement).some((inner) => inner.length > 0)) return code ? [code] : [];
    const lastLine = lastLineOf(statement);
    const trailing = code && !code.includes("//") && lastLine === statement.lineno ? u.comments.trailing(lastLine) : "";
    return [...u.comments.within(lastLine, code), ...code ? [code + trailing] : []];
  } catch (error) {
    if (!(error instanceof Untranslatable)) throw error;
    u.problems.length = problems;
    rewind();
    return leftAsComment(u, statement, error.message);
  }
}

/** Records a problem, and gives the lines that stand for it: its Python as a comment, and the call that stops the run. */
export function stopAt(u: Unit, problem: Problem, python: readonly string[]): string[] {
  u.problems.push(problem);
  const place = stringLiteral(`${basename(u.source.path)}:${problem.line}`);
  return [
    ...python.map((text) => commentLine(` ${text}`)),
    `${u.call("untranslated", [place, stringLiteral(problem.reason)], T.none).code};`,
  ];
}

function leftAsComment(u: Unit, statement: StmtNode, reason: string): string[] {
  const { lineno: line, col_offset: column } = statement;
  const lastLine = lastLineOf(statement);
  const indent = new RegExp(`^\\s{0,${column}}`);
  u.comments.within(lastLine, "");
  forget(u, statement);

  // The rest of the file must still pass the type check, so the statement's variables are declared, as anything.
  const names = assignedBy([statement]).filter((name) => u.scope.find(name));
  names.forEach((name) => u.widen(name, T.unknown));
  for (const node of descendants(statement)) {
    if (node.nodeType === "Return") u.project.types.add(`${u.scope.key} returns`, T.unknown);
    if (node.nodeType === "FunctionDef") u.project.types.add(`${u.scope.key} ${node.name} returns`, T.unknown);
    if (node.nodeType === "Attribute" && node.ctx.nodeType === "Store") {
      u.project.types.add(`value ${node.attr}`, T.unknown);
    }
  }
  const declared = names.filter((name) => u.scope.declaredBy(statement).has(name));
  return [
    ...stopAt(
      u,
      { line, reason },
      u.source.python.lines.slice(line - 1, lastLine).map((text) => text.replace(indent, "")),
    ),
    ...declared.map((name) => `let ${u.nameOf(name)}: ${u.annotation(T.unknown)};`),
  ];
}

function translateStatement(u: Unit, node: StmtNode): string {
  switch (node.nodeType) {
    case "Expr":
      return expressionStatement(u, node);
    case "Assign": {
      // In `a = b = value`, the value is worked out once.
      const [first, ...others] = node.targets.toSorted((a, b) =>
        Number(b.nodeType === "Name") - Number(a.nodeType === "Name")
      );
      return [assignment(u, node, first, node.value), ...others.map((target) => assignment(u, node, target, first))]
        .join("\n");
    }
    case "AnnAssign":
      return node.value ? assignment(u, node, node.target, node.value) : "";
    case "AugAssign":
      return augmentedAssignment(u, node);
    case "Delete":
      return node.targets.map((target) => deletion(u, target)).filter(Boolean).join("\n");
    case "If":
      return ifStatement(u, node);
    case "For":
    case "While":
      return loop(u, node);
    case "FunctionDef":
      return definition(u, node);
    case "Return": {
      const value = node.value && u.expr(node.value);
      u.project.types.add(`${u.scope.key} returns`, value?.type ?? T.none);
      return value && value.type.kind !== "none" || value?.code.includes("(") ? `return ${value.code};` : "return;";
    }
    case "Try":
      return tryStatement(u, node);
    case "Raise":
      return raising(u, node);
    case "Assert": {
      const message = node.msg
        ? u.string(node.msg).code
        : JSON.stringify(u.source.python.lines[node.lineno - 1].trim());
      const error = u.catches(node, "AssertionError")
        ? `new ${u.imported("Failure")}("assertion", ${message})`
        : `new Error(${message})`;
      const test = u.test(node.test);
      const code = test.code === "true" ? "" : `if (${not(test).code}) throw ${error};`;
      assume(u, node.test, true);
      return code;
    }
    case "Import":
    case "ImportFrom":
      return importing(u, node);
    case "Break":
      return u.breaking;
    case "Continue":
      return "continue;";
    case "Pass":
    case "Global":
    case "Nonlocal":
      return "";
    default:
      return refuse(
        node.nodeType === "ClassDef" ? `the class ${node.name}` : `a "${node.nodeType.toLowerCase()}" statement`,
      );
  }
}

function expressionStatement(u: Unit, { value }: Of<"Expr">): string {
  if (value.nodeType === "Yield" && value.value) {
    const item = u.expr(value.value);
    u.project.types.add(`${u.scope.key} returns`, { kind: "generator", item: item.type });
    return `yield ${item.code};`;
  }
  if (u.source.python.lines[value.lineno - 1].slice(value.col_offset).startsWith("...")) return "";
  const placeholder = u.source.python.placeholders.get(dottedName(value) ?? "");
  if (placeholder) refuse(`${placeholder}, where the build fills in statements of Python`);
  const docstring = stringOf(value);
  if (docstring !== undefined) {
    return docstring.trim().split("\n").map((line) => commentLine(` ${line.trim()}`)).join("\n");
  }
  if (/^lit(_config)?$/.test(u.globalName(value) ?? "")) return "";
  const { code, type, asStatement } = translateExpression(u, value);
  if (asStatement) return asStatement;
  if (type.kind === "effect") return code;
  // Reading a value tells whether it is set.
  if (/^values\b[^(]*$/.test(code)) return `void ${code};`;
  // The program has run by now, so nothing is left of `process.wait()` or `process.communicate()`.
  if (!code.includes("(") || /^outputsOf\(\w+\)$/.test(code)) return "";
  return `${code.replace(/^(?:outputsOf|waitStatus)?\((await .*)\)(?:\.code|\.stdout)?$/s, "$1")};`;
}

/** With its indentation, a line up to this long fits the formatter's width. */
const SHORT_LINE = 74;

/** A body of one short statement stays on the line of its `if` or `for`. */
function withBody(head: string, lines: readonly string[]): string {
  const kept = lines.filter(Boolean);
  const isShort = kept.length === 1 && /^(?!if|for|let|const|function|async)[^\n]*;$/.test(kept[0]) &&
    !kept[0].includes("// ") && head.length + kept[0].length < SHORT_LINE;
  return `${head} ${isShort ? kept[0] : braced(lines)}`;
}

function isElif(u: Unit, { lineno }: Of<"If">): boolean {
  return u.source.python.lines[lineno - 1].trimStart().startsWith("elif");
}

function ifStatement(u: Unit, node: Of<"If">): string {
  const test = u.test(node.test);
  const yes = withFacts(u, node.test, true, () => block(u, node.body));
  const [next] = node.orelse;
  const isChained = node.orelse.length === 1 && next.nodeType === "If" && isElif(u, next);
  const no = withFacts(u, node.test, false, () => {
    if (!isChained) return node.orelse.length > 0 ? braced(block(u, node.orelse)) : "";
    const code = guarded(u, next).join("\n");
    return code.startsWith("if (") ? code : braced([code]);
  });
  forget(u, node);
  if (ends(u, node.body) && assignedBy(node.orelse).length === 0) assume(u, node.test, false);
  if (!no && !isElif(u, node)) return withBody(`if (${test.code})`, yes);
  return `if (${test.code}) ${braced(yes)}${no && ` else ${no}`}`;
}

function loop(u: Unit, node: Of<"For" | "While">): string {
  if (node.nodeType === "While") forget(u, node);
  const head = node.nodeType === "While" ? `while (${u.test(node.test).code})` : forHead(u, node);
  forget(u, node);
  // The `else` of a loop runs unless a `break` ends it, so that must leave a block around both.
  const label = node.orelse.length > 0 ? `loopAtLine${node.lineno}` : undefined;
  const outer = u.breaking;
  u.breaking = label ? `break ${label};` : "break;";
  const code = withBody(head, withFacts(u, undefined, true, () => block(u, node.body)));
  u.breaking = outer;
  return label ? `${label}: ${braced([code, ...withFacts(u, undefined, true, () => block(u, node.orelse))])}` : code;
}

function forHead(u: Unit, node: Of<"For">): string {
  const given = u.iterable(node.iter);
  const items = is(given.type, "tuple") && isVague(itemOf(given.type)) ? u.loose(given) : given;
  const variable = pattern(u, node.target, itemOf(given.type));
  const names = namesIn(node.target).filter((name) => name !== "_" || node.target.nodeType === "Name");
  const keywords = names.map((name) => u.scope.declaredBy(node).get(name));
  if (keywords.some(Boolean) && !keywords.every(Boolean)) {
    refuse("a loop of which only some variables are used after it");
  }
  const keyword = !keywords.every(Boolean) ? "" : keywords.includes("let") ? "let " : "const ";
  // A variable that also holds other types elsewhere must not get the narrower one from TypeScript.
  const isWider = keyword && node.target.nodeType === "Name" && isVague(u.typeOf(names[0])) &&
    !isVague(itemOf(given.type));
  return `for (${keyword}${variable} of ${(isWider ? u.loose(items) : items).code})`;
}

/** Whether a parameter's default could differ from one call to the next, if it were worked out at each. */
function mayChange(u: Unit, definition: Of<"FunctionDef">, parameter: string, fallback: ExprNode): boolean {
  const isAssignedAgain = (node: Node) =>
    node.nodeType === "Name" && u.scope.find(node.id)?.isSetOnce(node.id) === false;
  const isNew = /^(List|Dict|Set|Call)$/.test(fallback.nodeType);
  return u.hasEffects(fallback) || descendants(fallback).some(isAssignedAgain) ||
    isNew && descendants(definition).some((node) => changesItemsOf(node, parameter));
}

function definition(u: Unit, node: Of<"FunctionDef">): string {
  const { name, args } = node;
  if (node.decorator_list.length > 0) refuse("a decorator");
  if (args.kwarg) refuse(`the parameter **${args.kwarg.arg}`);
  const isGenerator = descendants(node).some(({ nodeType }) => nodeType === "Yield");
  const { types } = u.project;
  const scope = scopeOf(node, () => new Scope(`${u.scope.key} ${name}`, node.body, parametersOf(node), u.scope));
  const isDeclaration = u.scope.declaredBy(node).get(name) === "const" && u.scope.functionNamed(name);

  const positional = [...args.posonlyargs, ...args.args];
  const defaults = [
    ...positional.map((_, index) => args.defaults[index - positional.length + args.defaults.length]),
    ...args.kw_defaults,
  ];
  const parameters = [...positional, ...args.kwonlyargs].map(({ arg }, index) => {
    const fallback = defaults[index] && u.expr(defaults[index]);
    if (fallback && mayChange(u, node, arg, defaults[index]!)) {
      refuse(`the default of "${arg}", which Python works out only once`);
    }
    u.widen(arg, !isDeclaration ? T.unknown : fallback ? fallback.type : T.never, scope);
    const type = types.get(`${scope.key} ${arg}`);
    // JavaScript also takes the default when it is given `undefined`.
    if (fallback && fallback.type.kind !== "none" && type.optional) {
      refuse(`passing None for "${arg}", which has a default`);
    }
    return `${u.nameOf(arg)}: ${u.annotation(type)}${fallback ? ` = ${fallback.code}` : ""}`;
  });
  if (args.vararg) {
    u.widen(args.vararg.arg, { kind: "list", item: isDeclaration ? T.never : T.unknown }, scope);
    parameters.push(`...${u.nameOf(args.vararg.arg)}: ${u.annotation(types.get(`${scope.key} ${args.vararg.arg}`))}`);
  }

  const lines = u.inScope(scope, () => block(u, node.body));
  if (isGenerator && (scope.awaits || !isDeclaration)) refuse("this generator");
  if (!isGenerator && !ends(u, node.body)) types.add(`${scope.key} returns`, T.none);
  if (scope.awaits && !isDeclaration) refuse("running a program in a function that is defined more than once");
  if (scope.awaits) types.add(`${scope.key} awaits`, T.bool);
  const returns = types.get(`${scope.key} returns`);
  const result = is(returns, "none", "never") ? "void" : u.annotation(returns);
  const signature = `(${parameters.join(", ")}): ${scope.awaits ? `Promise<${result}>` : result}`;
  if (isDeclaration) {
    return `${scope.awaits ? "async " : ""}function${isGenerator ? "*" : ""} ${u.nameOf(name)}${signature} ${
      braced(lines)
    }`;
  }
  u.widen(name, T.function);
  const declaration = u.scope.declaredBy(node).has(name)
    ? `let ${u.nameOf(name)}: ${u.annotation(T.unknown)}`
    : u.nameOf(name);
  return `${declaration} = ${signature} => ${braced(lines)};`;
}
