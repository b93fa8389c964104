// The scheme for LLVM's machine IR: a block inside the body of each function. dlit's own files and those of
// update_mir_test_checks.py look alike.

import { closed, consecutiveChecks, isFiltered, type LineRange, outputLines, replaceText } from "./lines.ts";
import { BETWEEN_BLOCKS, type Block, type Check, type Context, type Piece, type Scheme } from "./scheme.ts";
import { SourceFunctions } from "./source_functions.ts";

const NAME = /^name:\s+(\S.*?)\s*$/;
const BODY = /^body:\s*\|/;
const BASIC_BLOCK = /^\s*bb\.\d+/;
const REGISTER = /%\d+\b/g;
/** The registers that an instruction defines, and its opcode, which its flags precede. */
const DEFINITION = /^([^=]*%\d+[^=]*) = (?:[a-z-]+ )*([A-Za-z_]\w*)/;
/** The variables of some common opcodes have short names. */
const SHORT_NAMES: Readonly<Record<string, string>> = {
  CONSTANT: "C",
  FCONSTANT: "C",
  IMPLICIT_DEF: "DEF",
  GLOBAL_VALUE: "GV",
  MERGE_VALUES: "MV",
  UNMERGE_VALUES: "UV",
  INTRINSIC: "INT",
  INTRINSIC_W_SIDE_EFFECTS: "INT",
  INSERT_VECTOR_ELT: "IVEC",
  EXTRACT_VECTOR_ELT: "EVEC",
  SHUFFLE_VECTOR: "SHUF",
};

interface MirFunction {
  readonly name: string;
  /** The line with its name. */
  readonly head: number;
  readonly body: LineRange;
}

export const mir: Scheme = mirScheme(false);
export const scriptMir: Scheme = mirScheme(true);

function mirScheme(isScript: boolean): Scheme {
  return {
    name: "mir",
    recognizes: (output) => /^name: /m.test(output) && /^body: +\|/m.test(output),
    nameIn: (label) => /name:\s+(\S+?)(?:\{\{.*)?\s*$/.exec(label)?.[1],
    separators: BETWEEN_BLOCKS,
    blocks(output, context) {
      const lines = outputLines(output);
      const functions = functionsOf(lines);
      const sourceLines = context.source.split("\n");
      const bodies = new Map(functionsOf(sourceLines).map(({ name, body }) => [name, body]));
      const irSource = bodies.size === 0 ? new SourceFunctions(context, isScript) : undefined;
      // Early releases of the script tied no check to another, and left blank lines out.
      const isTied = !isScript || hasTiedChecks(context.written);

      return functions.map(({ name, head, body }): Block => {
        const own = bodies.get(name);
        const place = irSource
          ? { ...irSource.place(name.replace(/^'(.*)'$/, "$1")), margin: "  ;" }
          : own
          ? placeInBody(sourceLines, own)
          : { isOptional: !context.options["--include-generated-funcs"], margin: "  ;" };
        // Checks that stand inside the only basic block leave its name out.
        const from = body.from + (place.margin === "    ;" && BASIC_BLOCK.test(lines[body.from] ?? "") ? 1 : 0);
        const code = bodyChecks(lines, { from, to: body.to }, context, isScript, isTied);
        const label: Check = {
          kind: "LABEL",
          pattern: [`name: ${name}`, ...isScript ? [] : [{ regex: "$" }]],
          line: head,
        };
        const stack = context.options["--print-fixed-stack"] ? fixedStack(lines, head, body.from, context) : [];
        return { ...place, name, checks: [label, ...stack, ...code].map((check) => ({ ...check, spacing: 1 })) };
      });
    },
  };
}

/** A tied block has one loose check, which follows its label. */
function hasTiedChecks(written: string): boolean {
  const count = (regex: RegExp) => written.match(regex)?.length ?? 0;
  const [labels, tied] = [count(/-LABEL:/g), count(/-NEXT:/g)];
  return count(/\n/g) - 2 * labels - tied <= tied;
}

function functionsOf(lines: readonly string[]): MirFunction[] {
  const functions: MirFunction[] = [];
  let head: number | undefined;
  for (const [index, line] of lines.entries()) {
    if (NAME.test(line)) head = index;
    if (head === undefined || !BODY.test(line)) continue;
    let to = index + 1;
    while (to < lines.length && !/^[^\s#]/.test(lines[to])) to++;
    while (to > index + 1 && lines[to - 1].trim() === "") to--;
    functions.push({ name: NAME.exec(lines[head])![1], head, body: { from: index + 1, to } });
    head = undefined;
  }
  return functions;
}

/** At the top of the body, or before the first instruction if there is only one basic block. */
function placeInBody(lines: readonly string[], { from, to }: LineRange): { after: number; margin: string } {
  const body = lines.slice(from, to);
  const first = body.findIndex((line) => BASIC_BLOCK.test(line));
  const isSingle = first >= 0 && first === body.findLastIndex((line) => BASIC_BLOCK.test(line));
  // YAML takes the indent of a body from its first line.
  const indent = /^ */.exec(body.find((line) => line.trim()) ?? "  ")![0];
  if (!isSingle) return { after: from, margin: `${indent};` };
  const code = body.findIndex((line, i) => i > first && !/^\s*(?:$|;|liveins:|successors:)/.test(line));
  return { after: code < 0 ? to : from + code, margin: indent.length > 4 ? `${indent};` : "    ;" };
}

function fixedStack(lines: readonly string[], head: number, limit: number, context: Context): Check[] {
  const from = lines.findIndex((line, i) => i > head && i < limit && line.startsWith("fixedStack:"));
  if (from < 0) return [];
  const to = lines.findIndex((line, i) => i > from && /^\S/.test(line));
  return consecutiveChecks(lines, { from, to }, context, false, (line) => ({
    pattern: [line.replace(/^(fixedStack:).*/, "$1")],
  }));
}

function bodyChecks(
  lines: readonly string[],
  body: LineRange,
  context: Context,
  isScript: boolean,
  isTied: boolean,
): Check[] {
  while (body.from < body.to && lines[body.from].trim() === "") body = { ...body, from: body.from + 1 };
  const indent = /^ */.exec(lines[body.from] ?? "")![0];
  const registers = new Registers();
  const checks = consecutiveChecks(lines, body, context, false, (line) => {
    if (line.trim() === "") {
      return isTied && !isFiltered(context) ? { pattern: [{ regex: "  $" }], isMinor: true } : undefined;
    }
    const pattern = registers.patternOf(line.startsWith(indent) ? line.slice(indent.length) : line);
    return {
      pattern: isScript ? pattern : closed(pattern, context),
      isMinor: /^\s*(?:bb\.|liveins:|successors:|;)/.test(line),
    };
  });
  return isTied ? checks : checks.map((check) => ({ ...check, kind: undefined }));
}

/** Names the virtual registers of one function after the opcodes that define them: COPY, COPY1, and so on. */
class Registers {
  readonly #names = new Map<string, string>();
  readonly #counts = new Map<string, number>();

  patternOf(line: string): Piece[] {
    const [, defined = "", opcode] = DEFINITION.exec(line) ?? [];
    return replaceText([line], REGISTER, ({ 0: text, index }) => {
      const redefines = index < defined.length;
      if (redefines && !this.#names.has(text)) this.#names.set(text, this.#nameAfter(opcode));
      const name = this.#names.get(text);
      // A register that is used before it is defined, as in a PHI, stays as it is.
      return name === undefined ? name : [{ regex: "%[0-9]+", variable: text, text, name, redefines }];
    });
  }

  #nameAfter(opcode: string): string {
    const bare = opcode.replace(/^G_/, "");
    const stem = (Object.hasOwn(SHORT_NAMES, bare) ? SHORT_NAMES[bare] : bare).replace(/\d$/, "$&_");
    const count = this.#counts.get(stem) ?? 0;
    this.#counts.set(stem, count + 1);
    return stem + (count || "");
  }
}
