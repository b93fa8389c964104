// A Python config as a tree, and questions about its nodes.

import { type ASTNode, type ExprNode, iterChildNodes, type StmtNode } from "py-ast";

export type { ExprNode, StmtNode };
export type Node = ExprNode | StmtNode;

/** The node of one type, such as `Of<"Call">`. */
export type Of<Name extends Node["nodeType"]> = Extract<Node, { nodeType: Name }>;

export interface Comment {
  readonly line: number;
  readonly column: number;
  /** What follows the `#`. */
  readonly text: string;
  /** Whether code stands before it on its line. */
  readonly isTrailing: boolean;
}

export interface PythonFile {
  /** The lines as they stand in the file. */
  readonly lines: readonly string[];
  readonly body: readonly StmtNode[];
  /** Every node of the tree. */
  readonly nodes: readonly Node[];
  readonly comments: readonly Comment[];
  /** In a template, each `@VARIABLE@` outside strings has become a name. This gives it back. */
  readonly placeholders: ReadonlyMap<string, string>;
  /** Why the file is not Python, if it is not. It then has no statements. */
  readonly syntaxError?: { readonly line: number; readonly message: string };
}

/** What a build fills in: CMake's variables and generator expressions. */
export const PLACEHOLDER = /@\w+@|\$\{\w+\}|\$<[A-Z]/;

/** The blocks of statements directly within a statement. */
export function blocksOf(statement: StmtNode): StmtNode[][] {
  const { body, handlers = [], orelse, finalbody } = statement as Partial<Of<"Try">>;
  return [body, ...handlers.map((handler) => handler.body), orelse, finalbody].filter((block) => block !== undefined);
}

const children = new WeakMap<ASTNode, readonly Node[]>();

/** The answer is kept, so a node must not change once this has seen it. */
export function childrenOf(node: ASTNode): readonly Node[] {
  if (!children.has(node)) children.set(node, [...iterChildNodes(node as Node)] as Node[]);
  return children.get(node)!;
}

/** A node and all the nodes below it. */
export function descendants(node: ASTNode): Node[] {
  return [node as Node, ...childrenOf(node).flatMap(descendants)];
}

/** `a.b.c` as text, if the expression is nothing but names and dots. */
export function dottedName(node: ExprNode): string | undefined {
  if (node.nodeType === "Name") return node.id;
  if (node.nodeType !== "Attribute") return;
  const owner = dottedName(node.value);
  return owner && `${owner}.${node.attr}`;
}

/** The value of a string literal. */
export function stringOf(node: ExprNode | undefined): string | undefined {
  return node?.nodeType === "Constant" && typeof node.value === "string" ? node.value : undefined;
}

export function isNone(node: ExprNode): boolean {
  return node.nodeType === "Constant" && node.value === null;
}

/** The items of a list, a tuple or a set that is written out. */
export function elementsOf(node: ExprNode | undefined): ExprNode[] | undefined {
  const isWritten = node?.nodeType === "List" || node?.nodeType === "Tuple" || node?.nodeType === "Set";
  return isWritten && node.elts.every(({ nodeType }) => nodeType !== "Starred") ? node.elts : undefined;
}

/** The last line of a statement that holds code. */
export function lastLineOf(statement: StmtNode): number {
  const last = blocksOf(statement).flat().at(-1);
  return last ? lastLineOf(last) : statement.end_lineno ?? statement.lineno;
}

const CHANGING_METHODS = /^(append|add|extend|insert|update|remove|discard|pop|clear|sort|reverse|setdefault)$/;

/** Whether a node changes, in place, the list, set or dict that a variable holds. */
export function changesItemsOf(node: Node, variable: string): boolean {
  if (node.nodeType === "AugAssign") return dottedName(node.target) === variable;
  const isChange = node.nodeType === "Attribute"
    ? CHANGING_METHODS.test(node.attr)
    : node.nodeType === "Subscript" && node.ctx.nodeType !== "Load";
  return isChange && dottedName((node as Of<"Attribute" | "Subscript">).value) === variable;
}
