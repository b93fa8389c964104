// The scheme for LLVM IR: a labelled block for each function, in which every value's name is a variable.

import type { CheckBlock, GeneratedCheck, PatternPiece, SchemeContext, UpdateScheme } from "../../model/update.ts";
import { ANYTHING, closed, consecutiveChecks, lineFilter, outputLines } from "./lines.ts";
import { IR_DEFINE, SourceFunctions } from "./source_functions.ts";

const NAME = String.raw`(?:"[^"]*"|[-\w$.]+)`;
const TYPE = new RegExp(`^%(${NAME}) = type `);
const LABEL = new RegExp(`^(${NAME}):`);
const TOKEN = new RegExp(String.raw`%(${NAME})|"[^"]*"|(?<![\w"])([!#])(\d+)\b|\s*;.*`, "g");
/** Metadata that changes with the compiler's release, or with any edit of the test. */
const INCIDENTAL = /((?<=checksum: "|producer: "|directory: ")[^"]*|(?<=!")[^"]*clang version [^"]*)/;

/** What all the functions of one output share. */
interface Module {
  readonly context: SchemeContext;
  /** Named types look like values, but are not renamed at will. */
  readonly types: ReadonlySet<string>;
  /** Whether attribute groups and metadata are checked, so that their numbers matter. */
  readonly checksGlobals: boolean;
}

export const llvmIr: UpdateScheme = {
  name: "llvm-ir",
  matches: ([program]) => /(?:^|[\\/])opt(?:-[\d.]+)?(?:\.exe)?$/.test(program),
  blocks(output, context) {
    const lines = outputLines(output);
    const types = new Set(lines.flatMap((line) => TYPE.exec(line)?.[1] ?? []));
    const globals = context.options["--check-globals"]?.at(-1);
    const module = { context, types, checksGlobals: globals === "" || globals === "all" };
    const source = new SourceFunctions(context);
    const blocks: CheckBlock[] = [];
    for (let at = 0; at < lines.length; at++) {
      const name = lines[at].endsWith("{") ? IR_DEFINE.exec(lines[at])?.[1] : undefined;
      const end = name === undefined ? -1 : lines.indexOf("}", at);
      if (end < 0) continue;
      const checks = functionChecks(name!, lines[at - 1] ?? "", lines.slice(at, end + 1), module);
      blocks.push(...source.block(name!, checks));
      at = end;
    }
    if (!module.checksGlobals) return blocks;
    return [
      ...globalsBlock("the global variables", lines.filter((line) => line[0] === "@"), module, source.start),
      ...blocks,
      ...globalsBlock("the attributes", lines.filter((line) => line.startsWith("attributes #")), module),
      ...globalsBlock("the metadata", lines.filter((line) => /^!\d/.test(line)), module),
    ];
  },
};

function globalsBlock(name: string, lines: readonly string[], { context }: Module, after?: number): CheckBlock[] {
  const patternOf = (line: string) => line.split(INCIDENTAL).map((text, i) => i % 2 ? ANYTHING : text);
  return [{ name, after, checks: lines.map((line) => ({ pattern: closed(patternOf(line), context) })) }];
}

function functionChecks(name: string, above: string, [define, ...body]: string[], module: Module): GeneratedCheck[] {
  const { context } = module;
  const labels = new Set(body.flatMap((line) => LABEL.exec(line)?.[1] ?? []));
  const value = (id: string): PatternPiece[] => {
    const variable = /^\d/.test(id) ? `${labels.has(id) ? "bb" : "tmp"}%${id}` : id;
    return labels.has(id) ? ["%", { regex: ".*", variable }] : [{ regex: "%.*", variable }];
  };
  const isChecked = lineFilter(context);
  const patternOf = (line: string) => {
    // Blank lines part the basic blocks, and the label after one is check enough.
    if (line === "" || !isChecked(line)) return undefined;
    const label = LABEL.exec(line);
    if (!label) return instruction(line, value, module);
    return [value(label[1])[1], ":", ...context.matchFullLines ? [ANYTHING] : []];
  };

  const open = define.indexOf(`@${name}(`) + name.length + 2;
  const rest = context.matchFullLines ? [ANYTHING] : [];
  const head: GeneratedCheck[] = [];
  if (context.options["--check-attributes"] && above.startsWith("; Function Attrs:")) head.push({ pattern: [above] });
  if (context.options["--no-function-signature"]) {
    head.push({ kind: "LABEL", pattern: ["define ", { regex: "[^@]+" }, `@${name}(`, ...rest] });
  } else {
    // A label can hold no variable, so the arguments get a line of their own.
    const signature = instruction(define.slice(open), value, module);
    const isPlain = signature.every((piece) => typeof piece === "string" || !piece.variable);
    head.push({ kind: "LABEL", pattern: [define.slice(0, open), ...isPlain ? signature : rest] });
    if (!isPlain && !context.matchFullLines) head.push({ kind: "SAME", pattern: signature });
  }
  return [...head, ...consecutiveChecks(body, patternOf, true)];
}

function instruction(line: string, value: (id: string) => PatternPiece[], module: Module): PatternPiece[] {
  if (line.trimStart().startsWith(";")) return [line];
  const { context, types, checksGlobals } = module;
  const pattern: PatternPiece[] = [];
  let at = 0;
  for (const { 0: token, 1: id, 2: sigil, index } of line.matchAll(TOKEN)) {
    const isScrubbed = sigil === "#" && context.options["--scrub-attributes"];
    const isComment = token.trimStart()[0] === ";";
    if (id !== undefined && !types.has(id)) pattern.push(line.slice(at, index), ...value(id));
    else if (isScrubbed) pattern.push(line.slice(at, index).trimEnd(), { regex: "( #[0-9]+)?" });
    else if (sigil && !checksGlobals) pattern.push(line.slice(at, index) + sigil, { regex: "[0-9]+" });
    else if (isComment) return [...pattern, line.slice(at, index), ...context.matchFullLines ? [ANYTHING] : []];
    else continue;
    at = index + token.length;
  }
  return closed([...pattern, line.slice(at)], context);
}
