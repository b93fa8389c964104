// The variables that update_test_checks.py and update_cc_test_checks.py write in place of the names and numbers of IR.

import type { IrFunction } from "../ir_module.ts";
import { replaceText } from "../lines.ts";
import type { Context, Piece, Variable } from "../scheme.ts";
import { habitsOf, type Numbering } from "./ir_habits.ts";

/** A string, which stays, or a reference: a local name, a numbered global, an attribute group or a node of metadata. */
const REFERENCE =
  /(?<![!%@])"[^"]*"|!"[^"]*"|%([-\w$.]+)(?=[,\s()}]|$)|@(\d+)\b|(?<=\s)#(\d+)\b|(?:(![\w.]+|metadata) )?!(\d+)\b/g;

/** The variable of a node is named after the attachment through which it is first seen. */
const ATTACHMENTS: Readonly<Record<string, string>> = {
  "!dbg": "DBG",
  "!tbaa": "TBAA",
  "!tbaa.struct": "TBAA_STRUCT",
  "!range": "RNG",
  "!prof": "PROF",
  "!llvm.loop": "LOOP",
  "!llvm.access.group": "ACC_GRP",
  "!DIAssignID": "DIASSIGNID",
  "metadata": "META",
};

export function versionOf({ options }: Context): number {
  return Number(options["--version"]?.at(-1) ?? 1);
}

/** For one module, whose lines are to be given in order. */
export class IrValues {
  readonly #version: number;
  readonly #numbering: Numbering;
  /** Whether a node is a variable whatever it is attached by. Early releases knew only some attachments. */
  readonly #namesAllNodes: boolean;
  readonly #namesOnlyResults: boolean;
  /** The results of each function so far. */
  readonly #results = new Map<IrFunction, Set<string>>();
  readonly #nodeNames = new Map<string, string>();
  #nodes?: Map<string, string>;

  constructor(private readonly lines: readonly string[], private readonly context: Context) {
    const habits = habitsOf(context);
    this.#version = versionOf(context);
    this.#numbering = this.#version > 1 ? "number" : habits.numbering;
    this.#namesAllNodes = this.#numbering === "number" && habits.namesAllNodes;
    this.#namesOnlyResults = this.#version === 1 && habits.namesOnlyResults;
  }

  /** `within` is the function that the line belongs to, if any. */
  patternOf(line: string, within?: IrFunction): Piece[] {
    const keepsNames = "--preserve-names" in this.context.options;
    return replaceText([line], REFERENCE, ({ 1: local, 2: global, 3: group, 4: attachment, 5: node, index }) => {
      if (keepsNames) return;
      if (local !== undefined) {
        const isNamed = within && this.#isSetApart(line, index) && this.#isNamed(local, line, within);
        return isNamed ? this.#local(local, within) : undefined;
      }
      if (this.#numbering === "literal") return;
      if (global !== undefined) return this.#numbered("@", "GLOB", global);
      if (group !== undefined) return this.#numbered("#", "ATTR", group);
      return node === undefined ? node : this.#node(node, attachment, within !== undefined);
    });
  }

  /** The line that starts a basic block. `isUsed` says whether an instruction refers to the block. */
  labelOf(id: string, isUsed: boolean): Piece[] {
    if (this.#version < 5 || "--preserve-names" in this.context.options || id[0] === '"') return [`${id}:`];
    const block = this.#block(id);
    return isUsed ? [block, ":"] : [{ ...block, regex: ".*:", text: `${id}:` }];
  }

  /** A name right after a parenthesis, as in `byval(%struct.S)`, is a variable only in later releases. */
  #isSetApart(line: string, index: number): boolean {
    return line[index - 1] !== "(" ? /\s/.test(line[index - 1] ?? " ") : this.#version > 1;
  }

  #isNamed(id: string, line: string, within: IrFunction): boolean {
    if (!this.#namesOnlyResults) return true;
    const results = this.#results.get(within) ?? new Set();
    this.#results.set(within, results);
    if (line.trimStart().startsWith(`%${id} = `)) results.add(id);
    return results.has(id);
  }

  #local(id: string, { labels }: IrFunction): Piece[] {
    if (this.#version >= 5 && labels.has(id)) return ["%", this.#block(id)];
    return [{ regex: "%.*", variable: id, text: `%${id}`, name: this.#nameOf(id, "TMP") }];
  }

  #block(id: string): Variable {
    return { regex: ".*", variable: id, text: id, name: this.#nameOf(id, "BB") };
  }

  #nameOf(id: string, stem: string): string {
    if (/^\d+$/.test(id)) return stem + id;
    const name = id.replace(/^\./, "DOT").replace(/\W/g, "_").toUpperCase();
    // A value called %tmp1 would get the name that is meant for %1.
    const prefix = /^TMP\d+$/.test(name) ? this.context.options["--prefix-filecheck-ir-name"]?.at(-1) : undefined;
    return (prefix?.toUpperCase() ?? "") + name;
  }

  #numbered(sigil: string, stem: string, number: string): Piece[] {
    const common = { variable: sigil + number, name: stem + number, isGlobal: true };
    if (this.#numbering === "whole") return [{ ...common, regex: `${sigil}.*`, text: sigil + number }];
    return [sigil, { ...common, regex: "[0-9]+", text: number }];
  }

  #node(number: string, attachment: string | undefined, isInFunction: boolean): Piece[] | undefined {
    const known = attachment !== undefined && Object.hasOwn(ATTACHMENTS, attachment);
    if (!known && isInFunction && !this.#namesAllNodes) return;
    const stem = known ? ATTACHMENTS[attachment] : "META";
    if (this.#numbering === "whole" && known) {
      const text = `${attachment} !${number}`;
      return [{ regex: `${attachment} !.*`, variable: text, text, name: stem + number, isGlobal: true }];
    }
    const type = stem === "TBAA" && this.#version >= 6 ? this.#accessedType(number) : "";
    if (!this.#nodeNames.has(number)) this.#nodeNames.set(number, type + stem + number);
    const name = this.#nodeNames.get(number);
    const variable = { regex: "![0-9]+", variable: `!${number}`, text: `!${number}`, name, isGlobal: true };
    return attachment === undefined ? [variable] : [`${attachment} `, variable];
  }

  /** The start of the name of a TBAA tag, such as `INT_`, or `INTPTR_` for a pointer to an int. */
  #accessedType(tag: string): string {
    this.#nodes ??= new Map(this.lines.flatMap((line) => {
      const [, number, text] = /^!(\d+) = (.*)/.exec(line) ?? [];
      return number === undefined ? [] : [[number, text]];
    }));
    const typeNode = /^!\{!\d+, !(\d+)/.exec(this.#nodes.get(tag) ?? "")?.[1];
    const type = /!"([^"]*)"/.exec(this.#nodes.get(typeNode ?? "") ?? "")?.[1];
    if (type === undefined) return "";
    const words = type.replace(/^omnipotent /, "").replace(/^any (?:p\d+ )?pointer$/, "anyptr")
      .replace(/^p\d+ (?:omnipotent )?(.*)/, "$1ptr");
    return `${words.replace(/\W/g, "_").toUpperCase()}_`;
  }
}
