// What both parsers produce. Text may hold protected characters (see script/literal.ts) until it is expanded.

import { TextError } from "../text/errors.ts";

export type WordPart =
  | { readonly kind: "text"; readonly text: string; readonly quoted: boolean }
  | { readonly kind: "output"; readonly body: Node; readonly quoted: boolean }
  | Variable;

export interface Variable {
  readonly kind: "variable";
  readonly name: string;
  readonly quoted: boolean;
  /** `:-`, `%%` and so on, as written, or `length` for `${#name}`. */
  readonly operator?: string;
  readonly operand?: Word;
}

export type Word = readonly WordPart[];

export interface Redirect {
  readonly fd: number;
  /** `>&` copies another descriptor; `&>` and `&>>` send both outputs to a file. */
  readonly operator: "<" | "<<<" | ">" | ">>" | ">&" | "&>" | "&>>";
  readonly target: Word;
}

export interface SimpleCommand {
  readonly kind: "command";
  readonly assignments: readonly { readonly name: string; readonly value: Word }[];
  readonly words: readonly Word[];
  readonly redirects: readonly Redirect[];
}

/** A group, subshell, `for` or `if`, with the redirections after it. */
export interface CompoundCommand {
  readonly kind: "compound";
  readonly source: string;
  readonly subshell: boolean;
  readonly body: Node;
  readonly redirects: readonly Redirect[];
}

export type Stage = SimpleCommand | CompoundCommand;

export interface Pipeline {
  readonly kind: "pipeline";
  readonly negated: boolean;
  readonly stages: readonly Stage[];
}

export interface List {
  readonly kind: "list";
  /** Each pipeline with the operator before it; the first has `;`. */
  readonly items: readonly { readonly operator: ";" | "&&" | "||"; readonly pipeline: Pipeline }[];
}

export type Node =
  | List
  | { readonly kind: "for"; readonly name: string; readonly words: readonly Word[]; readonly body: Node }
  | { readonly kind: "if"; readonly condition: Node; readonly then: Node; readonly otherwise?: Node };

/** Syntax that bash has and this dialect lacks, as opposed to a plain mistake. */
export class MissingSyntax extends TextError {}

export function plainWord(text: string): Word {
  return [{ kind: "text", text, quoted: true }];
}

/** What `|&` adds to the command before it. */
export const ERRORS_TO_OUTPUT: Redirect = { fd: 2, operator: ">&", target: plainWord("1") };

/** An optional descriptor number, and a redirection's operator. */
export const REDIRECTION = /(\d*)(<<<|<<|<&|<>|<|>>|>&|>\||>)|(&>>|&>)/y;

/** Builds a redirection from a match of {@link REDIRECTION} and the word after it. */
export function redirectFrom(match: RegExpExecArray, target: Word): Redirect {
  const written = match[2] ?? match[3];
  const lacks = (what: string) => new MissingSyntax(`this shell lacks ${what}`, match.index);
  if (written === "<<") throw lacks('here-documents ("<<")');
  if (written === "<>" || written === "<&") throw lacks(`the redirection "${written}"`);

  const fd = match[1] ? Number(match[1]) : written.startsWith("<") ? 0 : 1;
  const copies = written === ">&" && target.length === 1 && target[0].kind === "text" && /^[\d-]$/.test(target[0].text);
  if (copies ? fd > 9 : fd > 2) throw lacks(`redirections of descriptor ${fd}`);
  if (written === ">&" && !copies && fd !== 1) throw new TextError(`expected a digit after "${match[0]}"`, match.index);
  const operator = written === ">|" ? ">" : written === ">&" && !copies ? "&>" : written;
  return { fd, operator: operator as Redirect["operator"], target };
}

/** Every pipeline in a tree, those in `$(…)` aside. */
export function pipelinesOf(node: Node): Pipeline[] {
  if (node.kind === "for") return pipelinesOf(node.body);
  if (node.kind === "if") return [node.condition, node.then, node.otherwise].flatMap((n) => n ? pipelinesOf(n) : []);
  return node.items.flatMap(({ pipeline }) => [
    pipeline,
    ...pipeline.stages.flatMap((stage) => stage.kind === "compound" ? pipelinesOf(stage.body) : []),
  ]);
}
