// A Python config as a tree, with its comments.

import { type ASTNode, type ExprNode, iterChildNodes, Lexer, parse, type StmtNode, TokenType } from "py-ast";
import { describeError, LocatedError } from "../text/errors.ts";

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
}

/** What a build fills in: CMake's variables and generator expressions. */
export const PLACEHOLDER = /@\w+@|\$\{\w+\}|\$<[A-Z]/;

const STRING_COMMENT_OR_PLACEHOLDER =
  /"""[^]*?"""|'''[^]*?'''|"(?:[^"\\\n]|\\[^])*"|'(?:[^'\\\n]|\\[^])*'|#.*|(@\w+@|\$\{\w+\})/g;

/** What LLVM's build writes for the placeholders that stand for whole statements. Each fits on the placeholder's line. */
const KNOWN_STATEMENTS: Readonly<Record<string, string>> = {
  "@AUTO_GEN_COMMENT@": "",
  "@LIT_SITE_CFG_IN_HEADER@": "",
  "@LIT_SITE_CFG_IN_FOOTER@": "lit.llvm.initialize(lit_config, config)",
};
const PATH_FUNCTION = 'def path(p): return os.path.abspath(os.path.join(os.path.dirname(__file__), p)) if p else ""';

/** It throws a {@link LocatedError} if the text is not Python. */
export function parsePython(file: string, text: string, isTemplate: boolean): PythonFile {
  const lines = text.replace(/^\ufeff/, "").split(/\r\n|[\r\n]/);
  const placeholders = new Map<string, string>();
  const named = (whole: string, placeholder?: string) => {
    if (!placeholder) return whole;
    if (placeholder === "@LIT_SITE_CFG_IN_HEADER@" && /(?<![.\w])path\(/.test(text)) return PATH_FUNCTION;
    if (Object.hasOwn(KNOWN_STATEMENTS, placeholder)) return KNOWN_STATEMENTS[placeholder];
    const name = `__filled_${placeholders.size}__`;
    placeholders.set(name, placeholder);
    return name;
  };
  const source = `${lines.join("\n")}\n`;
  const code = isTemplate ? source.replace(STRING_COMMENT_OR_PLACEHOLDER, named) : source;
  try {
    const comments = new Lexer(code).tokenize().filter(({ type }) => type === TokenType.COMMENT).map((token) => ({
      line: token.lineno,
      column: token.col_offset,
      text: token.value.slice(1).trimEnd(),
      isTrailing: !lines[token.lineno - 1].trimStart().startsWith("#"),
    }));
    const body = withoutWith(parse(code).body);
    return { lines, body, nodes: body.flatMap(descendants), comments, placeholders };
  } catch (error) {
    const message = describeError(error);
    const line = Number(Object(error).lineno ?? /line (\d+)/.exec(message)?.[1] ?? 1);
    throw new LocatedError({ file, line }, `this is not Python 3: ${message}`);
  }
}

/** Makes each `with X as name:` an assignment followed by its body. Only what needs no closing is translated anyway. */
function withoutWith(block: readonly StmtNode[]): StmtNode[] {
  return block.flatMap((statement): StmtNode[] => {
    for (const inner of blocksOf(statement)) inner.splice(0, inner.length, ...withoutWith(inner));
    if (statement.nodeType !== "With" || statement.items.some(({ optional_vars }) => !optional_vars)) {
      return [statement];
    }
    const openings = statement.items.map(({ context_expr: value, optional_vars }): StmtNode => ({
      ...statement,
      nodeType: "Assign",
      targets: [optional_vars!],
      value,
      end_lineno: value.end_lineno,
      ...{ items: [], body: [] },
    }));
    return [...openings, ...statement.body];
  });
}

/** The blocks of statements directly within a statement. */
export function blocksOf(statement: StmtNode): StmtNode[][] {
  const { body, handlers = [], orelse, finalbody } = statement as Partial<Of<"Try">>;
  return [body, ...handlers.map((handler) => handler.body), orelse, finalbody].filter((block) => block !== undefined);
}

const children = new WeakMap<ASTNode, readonly Node[]>();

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
