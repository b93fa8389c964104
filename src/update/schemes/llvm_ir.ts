// The scheme for LLVM IR: a labelled block for each function, in which every value's name is a variable.

import {
  ATTRIBUTES,
  type DefinitionKind,
  FUNCTION_ATTRIBUTES,
  functionsOf,
  GLOBALS,
  IR_LABEL,
  IR_NAME,
  type IrFunction,
  isClangIr,
  METADATA,
  nameInIrLabel,
} from "./ir_module.ts";
import { closed, consecutiveChecks, isTool, outputLines, restOfLine, withoutIncidentals } from "./lines.ts";
import { type Block, type Check, type Context, isVariable, type Piece, type Scheme } from "./scheme.ts";
import { SourceFunctions } from "./source_functions.ts";

const TYPE = new RegExp(`^%(${IR_NAME}) = type `);
const TOKEN = new RegExp(String.raw`%(${IR_NAME})|"[^"]*"|(?<![\w"])([!#])(\d+)\b|\s*;.*`, "g");

/** What all the functions of one output share. */
interface Module {
  readonly lines: readonly string[];
  readonly context: Context;
  /** Named types look like values, but are not renamed at will. */
  readonly types: ReadonlySet<string>;
  /** Whether attribute groups and metadata are checked, so that their numbers matter. */
  readonly checksGlobals: boolean;
}

export const llvmIr: Scheme = {
  name: "llvm-ir",
  matches: (argv) => isTool(argv, "opt") || isClangIr(argv),
  nameIn: nameInIrLabel,
  leadsIn: (pattern, { options }) => "--check-attributes" in options && pattern.includes(FUNCTION_ATTRIBUTES),
  blocks(output, context) {
    const lines = outputLines(output);
    const types = new Set(lines.flatMap((line) => TYPE.exec(line)?.[1] ?? []));
    const globals = context.options["--check-globals"]?.at(-1);
    const module = { lines, context, types, checksGlobals: globals === "" || globals === "all" };
    const source = new SourceFunctions(context);
    const blocks = functionsOf(lines).map((one): Block => ({
      ...source.place(one.name, one.isDeferred),
      checks: functionChecks(one, module),
    }));
    if (!module.checksGlobals) return blocks;
    return [
      { ...definitionsBlock(GLOBALS, module), after: source.start },
      ...blocks,
      definitionsBlock(ATTRIBUTES, module),
      definitionsBlock(METADATA, module),
    ];
  },
};

function definitionsBlock(kind: DefinitionKind, { lines, context }: Module): Block {
  const checks = lines.flatMap((text, line) =>
    kind.line.test(text) ? [{ pattern: closed(withoutIncidentals(text), context), line }] : []
  );
  return { name: kind.name, definitions: kind.pattern, checks };
}

function functionChecks({ name, head, body, labels }: IrFunction, module: Module): Check[] {
  const { lines, context } = module;
  const value = (id: string): Piece[] => {
    const variable = /^\d/.test(id) ? `${labels.has(id) ? "bb" : "tmp"}%${id}` : id;
    return labels.has(id) ? ["%", { regex: ".*", variable, text: id }] : [{ regex: "%.*", variable, text: `%${id}` }];
  };
  const rest = restOfLine(context);
  const checks: Check[] = [];
  if (context.options["--check-attributes"] && lines[head - 1]?.startsWith(FUNCTION_ATTRIBUTES)) {
    checks.push({ pattern: [lines[head - 1]], line: head - 1 });
  }
  if (context.options["--no-function-signature"]) {
    checks.push({ kind: "LABEL", pattern: ["define ", { regex: "[^@]+" }, `@${name}(`, ...rest], line: head });
  } else {
    // A label can hold no variable, so the arguments get a line of their own.
    const open = lines[head].indexOf(`@${name}(`) + name.length + 2;
    const signature = instruction(lines[head].slice(open), value, module);
    const isPlain = !signature.some(isVariable);
    checks.push({ kind: "LABEL", pattern: [lines[head].slice(0, open), ...isPlain ? signature : rest], line: head });
    if (!isPlain && !context.matchFullLines) checks.push({ kind: "SAME", pattern: signature, line: head });
  }
  return checks.concat(consecutiveChecks(lines, { from: body.from, to: body.to + 1 }, context, true, (line) => {
    // Blank lines part the basic blocks, and the label after one is check enough.
    if (line === "") return undefined;
    const label = IR_LABEL.exec(line);
    if (label) return { pattern: [value(label[1])[1], ":", ...rest], isMinor: true };
    return { pattern: instruction(line, value, module), isMinor: line === "}" };
  }));
}

function instruction(line: string, value: (id: string) => Piece[], module: Module): Piece[] {
  if (line.trimStart().startsWith(";")) return [line];
  const { context, types, checksGlobals } = module;
  const pattern: Piece[] = [];
  let at = 0;
  for (const { 0: token, 1: id, 2: sigil, index } of line.matchAll(TOKEN)) {
    const isScrubbed = sigil === "#" && context.options["--scrub-attributes"];
    const isComment = token.trimStart()[0] === ";";
    if (id !== undefined && !types.has(id)) pattern.push(line.slice(at, index), ...value(id));
    else if (isScrubbed) pattern.push(line.slice(at, index).trimEnd(), { regex: "( #[0-9]+)?" });
    else if (sigil && !checksGlobals) pattern.push(line.slice(at, index) + sigil, { regex: "[0-9]+" });
    else if (isComment) return [...pattern, line.slice(at, index), ...restOfLine(context)];
    else continue;
    at = index + token.length;
  }
  return closed([...pattern, line.slice(at)], context);
}
