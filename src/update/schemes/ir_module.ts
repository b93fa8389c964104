// The parts of a module of LLVM IR, as opt and clang print it.

import { isTool, type LineRange } from "./lines.ts";

export const IR_NAME = String.raw`(?:"[^"]*"|[-\w$.]+)`;
/** The name in a `define` line, with any quotes. */
export const IR_DEFINE = new RegExp(String.raw`^\s*define\s[^@]*@(${IR_NAME})\s*\(`);
/** The name of a basic block. */
export const IR_LABEL = new RegExp(`^(${IR_NAME}):`);
export const FUNCTION_ATTRIBUTES = "; Function Attrs:";

const DEFERRED = /^define (?:internal|linkonce\w*|available_externally) /;

export interface IrFunction {
  readonly name: string;
  /** The line with its `define`. */
  readonly head: number;
  /** The lines between its braces. */
  readonly body: LineRange;
  /** The names of its basic blocks. */
  readonly labels: ReadonlySet<string>;
  /** Whether it is of a kind that clang emits only once something needs it. */
  readonly isDeferred: boolean;
}

/** A kind of definition outside the functions. `line` fits its lines, and `pattern` the checks of them. */
export interface DefinitionKind {
  readonly name: string;
  readonly line: RegExp;
  readonly pattern: RegExp;
}

export const GLOBALS: DefinitionKind = {
  name: "the global variables",
  line: /^@/,
  pattern: /^\s*(?:@|\[\[\w+:@|\[\[GLOB)\S* = /,
};
export const ATTRIBUTES: DefinitionKind = { name: "the attributes", line: /^attributes #/, pattern: /^\s*attributes / };
export const METADATA: DefinitionKind = {
  name: "the metadata",
  line: /^!\d/,
  pattern: /^\s*(?:!|\[\[)\S+ = (?:distinct )?!/,
};

export function functionsOf(lines: readonly string[]): IrFunction[] {
  const functions: IrFunction[] = [];
  for (let head = 0; head < lines.length; head++) {
    const name = lines[head].endsWith("{") ? IR_DEFINE.exec(lines[head])?.[1] : undefined;
    if (name === undefined) continue;
    const to = lines.indexOf("}", head);
    if (to < 0) break;
    const labels = new Set(lines.slice(head + 1, to).flatMap((line) => IR_LABEL.exec(line)?.[1] ?? []));
    functions.push({ name, head, body: { from: head + 1, to }, labels, isDeferred: DEFERRED.test(lines[head]) });
    head = to;
  }
  return functions;
}

/** The function that a label names, with or without its signature. */
export function nameInIrLabel(label: string): string | undefined {
  return /@("[^"]*"|(?:[-\w$.]|\{\{.*?\}\})+)(?:\(|\s*$)/.exec(label.replace("{{[^@]+}}", ""))?.[1];
}

export function isClangIr(argv: readonly string[]): boolean {
  return isTool(argv, String.raw`clang(?:\+\+|-cl)?`) && argv.includes("-emit-llvm");
}
