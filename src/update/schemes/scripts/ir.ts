// LLVM IR in the dialect of update_test_checks.py and update_cc_test_checks.py, at each of their versions.

import {
  ATTRIBUTES,
  type DefinitionKind,
  FUNCTION_ATTRIBUTES,
  functionsOf,
  GLOBALS,
  IR_LABEL,
  type IrFunction,
  METADATA,
  nameInIrLabel,
} from "../ir_module.ts";
import { ANYTHING, consecutiveChecks, isFiltered, outputLines, replaceText, restOfLine, untied } from "../lines.ts";
import {
  type Block,
  type Check,
  type Context,
  isBlock,
  isVariable,
  type Neighbour,
  type Piece,
  type Scheme,
} from "../scheme.ts";
import { SourceFunctions } from "../source_functions.ts";
import { habitsOf } from "./ir_habits.ts";
import { IrValues, versionOf } from "./ir_values.ts";

/** A string, or the comment at the end of a line. */
const COMMENT = /("[^"]*")|\s*;.*/g;

interface Module {
  readonly lines: readonly string[];
  readonly values: IrValues;
  readonly context: Context;
}

export const scriptIr: Scheme = {
  name: "llvm-ir",
  nameIn: nameInIrLabel,
  leadsIn: (pattern, { options }) => "--check-attributes" in options && pattern.includes("Function Attrs:"),
  couldWrite({ kind, text }, previous, context) {
    if (kind === "same") {
      return previous?.kind === "label" && (hasSignatures(context) || /^\s*define/.test(previous.text));
    }
    // The only lines that are not tied to the one before them start a basic block.
    if (kind !== "plain") return ["label", "next", "empty"].includes(kind);
    return /:(?:\]\])?\s*$/.test(text) || previous?.kind === "label" || isFiltered(context);
  },
  separators: {
    before: (block, previous) => block.kind === "definitions" && !isDefinitions(previous) ? ["."] : [],
    after(block, next) {
      if (block.kind === "definitions") return ["."];
      return isBlock(next) && next.kind === "function" && next.name !== block.name ? ["", ""] : [""];
    },
  },
  blocks(output, context) {
    const lines = outputLines(output);
    const module = { lines, values: new IrValues(lines, context), context };
    const source = new SourceFunctions(context, true);
    const mode = context.options["--check-globals"]?.at(-1) ?? "default";
    const checksAll = mode === "" || mode === "all";
    const checksUsed = mode === "smart" || mode === "default" && versionOf(context) >= 4;

    const blocks: Block[] = checksAll ? [{ ...definitionsBlock(GLOBALS, module), after: source.start }] : [];
    let lastHead = 0;
    for (const one of functionsOf(lines)) {
      const place = source.place(one.name, one.isDeferred);
      blocks.push({ ...place, checks: [...headChecks(one, lastHead, module), ...bodyChecks(one, module)] });
      if (!place.isOptional) lastHead = one.head;
    }
    if (checksAll) blocks.push(definitionsBlock(ATTRIBUTES, module));
    if (checksAll || checksUsed) blocks.push({ ...definitionsBlock(METADATA, module), isOnDemand: !checksAll });
    return blocks;
  },
};

function isDefinitions(neighbour: Neighbour): boolean {
  return isBlock(neighbour) && neighbour.kind === "definitions";
}

function hasSignatures(context: Context): boolean {
  const { options } = context;
  if ("--function-signature" in options) return true;
  return !("--no-function-signature" in options) && (versionOf(context) >= 2 || habitsOf(context).hasSignatures);
}

/** `lastHead` is the line of the label before, from which FileCheck will look for this one. */
function headChecks(within: IrFunction, lastHead: number, { lines, values, context }: Module): Check[] {
  const { name, head: line } = within;
  const version = versionOf(context);
  const checks: Check[] = [];
  if (context.options["--check-attributes"] && lines[line - 1]?.startsWith(FUNCTION_ATTRIBUTES)) {
    checks.push({ pattern: [lines[line - 1].slice(2)], line: line - 1, spacing: 1 });
  }
  if (!hasSignatures(context)) {
    const edge = restOfLine(context);
    // The script's label would match a call above the function, and the test would fail.
    const isCalledAbove = lines.slice(lastHead, line).some((text) => text.includes(`@${name}(`));
    const start = isCalledAbove ? ["define ", { regex: "[^@]+" }] : edge;
    return [...checks, { kind: "LABEL", pattern: [...start, `@${name}(`, ...edge], line }];
  }
  const at = lines[line].indexOf(`@${name}(`);
  // From version 3 on, the label has the parenthesis, so that it cannot match a longer name.
  const cut = at + name.length + (version >= 3 ? 2 : 1);
  const start: Piece[] = version >= 2
    ? [lines[line].slice(0, cut)]
    : ["define ", { regex: "[^@]+" }, lines[line].slice(at, cut)];
  const signature = values.patternOf(lines[line].slice(cut), within);
  if (!signature.some(isVariable)) return [...checks, { kind: "LABEL", pattern: [...start, ...signature], line }];
  if (context.matchFullLines) return [...checks, { kind: "LABEL", pattern: [...start, ANYTHING], line }];
  return [...checks, { kind: "LABEL", pattern: start, line }, { kind: "SAME", pattern: signature, line }];
}

function bodyChecks(within: IrFunction, { lines, values, context }: Module): Check[] {
  const { options } = context;
  const version = versionOf(context);
  const code = version >= 5 ? lines.slice(within.body.from, within.body.to).join("\n").replace(COMMENT, "") : "";
  const used = new Set(Array.from(code.matchAll(/%([-\w$.]+)/g), ([, id]) => id));
  const { flattens, checksComments } = habitsOf(context);
  const keepsComments = checksComments || "--check-inst-comments" in options;

  const checks = consecutiveChecks(lines, within.body, context, true, (line) => {
    if (line === "") return version >= 7 ? { pattern: [] } : undefined;
    let text = keepsComments && !IR_LABEL.test(line) ? line : line.replace(COMMENT, "$1");
    if (text === "") return undefined;
    const rest = text === line ? [] : restOfLine(context);
    const label = IR_LABEL.exec(text)?.[1];
    if (label !== undefined) return { pattern: [...values.labelOf(label, used.has(label)), ...rest], isMinor: true };
    if (options["--scrub-attributes"]) text = text.replace(/ #\d+$/, "");
    return { pattern: [...values.patternOf(flattens ? text.replace(/^\s+/, "  ") : text, within), ...rest] };
  });
  return isFiltered(context) ? untied(checks) : checks;
}

function definitionsBlock(kind: DefinitionKind, { lines, values, context: { options } }: Module): Block {
  const fits = (option: string, line: string) =>
    options[option]?.some((source) => new RegExp(`^@(?:${source}) = `).test(line));
  const checks = lines.flatMap((text, line): Check[] => {
    if (!kind.line.test(text) || kind === GLOBALS && fits("--global-value-regex", text) === false) return [];
    let pattern = withoutBuildDetails(values.patternOf(text));
    if (kind === GLOBALS && fits("--global-hex-value-regex", text)) {
      pattern = replaceText(
        pattern,
        /(?<=\bi\d+ )\d+/g,
        ([digits]) => [{ regex: digits, number: `0x${BigInt(digits).toString(16)}` }],
      );
    }
    return [{ pattern, line, spacing: 1 }];
  });
  return { name: kind.name, definitions: kind.pattern, checks };
}

/** Leaves out the compiler's version and the folder in which it ran. */
function withoutBuildDetails(pattern: Piece[]): Piece[] {
  pattern = replaceText(pattern, /(?<=")[^"]*?(\w+ version )\d[^"]*(?=")/g, ([, words]) => [ANYTHING, words, ANYTHING]);
  pattern = replaceText(pattern, /(?<=!DIFile\(filename: ")(?:[^"]*\/)?/g, () => [ANYTHING]);
  return replaceText(pattern, /(?<=, directory: )".*"(?=\))/g, () => [ANYTHING]);
}
