// The scheme for MLIR and text like it: a block above each function, in which the SSA names are variables.

import { closed, consecutiveChecks, isTool, outputLines, replaceText, restOfLine } from "./lines.ts";
import { type Block, type Check, type Context, isVariable, type Piece, type Scheme, type Variable } from "./scheme.ts";

const SYMBOL = String.raw`"[^"]*"|[-\w$.]+`;
/** An operation that defines a symbol with arguments, such as `func.func private @f(`, or the same in generic form. */
const FUNCTION = new RegExp(
  String.raw`^\s*(?:(?:\w+(?:\.\w+)+|func)(?: \w+)* @(${SYMBOL})\s*[(<]|"[\w.]*func"\(\).*sym_name = "([^"]*)")`,
);
const ALIAS = /^#([\w.]+) = /;
const TOKEN = /"(?:[^"\\]|\\.)*"|%([-\w$.]+)|#([\w.]+)(?![<\w.])/g;
const RESULTS = /^\s*((?:%[-\w$.]+(?::\d+)?(?:, )?)+) = "?([\w.]+)/;

/** The spaces before an argument in later releases of the script. */
const ARGUMENT_SPACING = 6;

/** How a dialect writes the value `%id`. `opcode` is given for a result, and `isArgument` for a function's argument. */
type ValueStyle = (id: string, role: { opcode?: string; isArgument: boolean }) => Pick<Variable, "regex" | "name">;

export const mlir: Scheme = mlirScheme(false);
/** The dialect of generate-test-checks.py, which ties no check to another and gives each argument a line. */
export const scriptMlir: Scheme = { ...mlirScheme(true), separators: { after: () => [] } };

function mlirScheme(isScript: boolean): Scheme {
  return {
    name: "mlir",
    matches: (argv) => isTool(argv, String.raw`\w[\w-]*-opt`),
    recognizes: (output) => /^\s*(?:(?:\w+\.)?func (?:\w+ )*@.*\{|"func\.func"\(\).*)$/m.test(output),
    nameIn: (label) => new RegExp(`@(${SYMBOL})|sym_name = "([^"]*)"`).exec(label)?.slice(1).join(""),
    leadsIn: (pattern) => /^\s*#\S+ = /.test(pattern),
    blocks(output, context) {
      const lines = outputLines(output);
      const places = sourcePlaces(context.source);
      const aliases = new Aliases();
      const blocks: Block[] = [];
      let leading: Check[] = [];
      for (let head = 0; head < lines.length; head++) {
        if (ALIAS.test(lines[head]) && !lines[head].includes(" = loc(")) {
          leading.push(aliases.define(lines[head], head));
        }
        const name = nameOf(lines[head]);
        const end = name === undefined ? -1 : closingLine(lines, head);
        if (end < 0) continue;
        const values = new Values(isScript ? scriptStyle(context) : ownStyle, aliases, isScript, context);
        const checks = functionChecks(lines, head, end, values, context, isScript);
        blocks.push({ name: name!, after: places.get(name!)?.shift(), checks: [...leading, ...checks] });
        leading = [];
        head = end;
      }
      return blocks;
    },
  };
}

function nameOf(line: string): string | undefined {
  return FUNCTION.exec(line)?.slice(1).join("");
}

function indentOf(line: string): number {
  return line.search(/\S|$/);
}

/** The line that closes the body of the function at `head`, or -1 for a declaration. */
function closingLine(lines: readonly string[], head: number): number {
  if (!lines[head].endsWith("{")) return -1;
  const closer = `${" ".repeat(indentOf(lines[head]))}}`;
  let end = head + 1;
  while (end < lines.length && !lines[end].startsWith(closer)) end++;
  return end < lines.length ? end : -1;
}

/** For each name, the lines of the source on which a function of that name starts. Parts of a file may repeat a name. */
function sourcePlaces(source: string): Map<string, number[]> {
  const places = new Map<string, number[]>();
  const lines = source.split("\n");
  for (const [index, line] of lines.entries()) {
    const name = nameOf(line);
    // A declaration has types in its parentheses where a definition has values, and no brace after them.
    const isDefinition = /[%{]|[(,]\s*$/.test(line) || lines[index + 1]?.trim() === "{";
    if (name !== undefined && isDefinition) places.set(name, [...places.get(name) ?? [], index]);
  }
  return places;
}

function functionChecks(
  lines: readonly string[],
  head: number,
  end: number,
  values: Values,
  context: Context,
  isScript: boolean,
): Check[] {
  const pattern = values.patternOf(lines[head], true);
  // A label can hold no variable, so it stops before the first.
  const cuts = pattern.flatMap((piece, i) =>
    isVariable(piece) && !piece.isGlobal ? [pattern[i - 1] === "%" ? i - 1 : i] : []
  );
  const label = pattern.slice(0, cuts[0]);
  const parts = context.matchFullLines ? [] : isScript ? cuts : cuts.slice(0, 1);
  const spacing = !isScript ? undefined : linesUpArguments(context) ? label.join("").length + 2 : ARGUMENT_SPACING;
  const body = consecutiveChecks(lines, { from: head + 1, to: end + 1 }, context, true, (line) => {
    if (line.trim() === "") return undefined;
    const code = line.replace(/\s+\/\/ (?:\d+ |no )?pred.*/, "");
    const pieces = [...values.patternOf(code, false), ...code === line ? [] : restOfLine(context)];
    return { pattern: isScript ? pieces : closed(pieces, context), isMinor: /^\s*[}^]/.test(line) };
  });
  return [
    { kind: "LABEL", pattern: [...label, ...cuts.length > 0 ? restOfLine(context) : []], line: head },
    ...parts.map((cut, i): Check => ({
      kind: "SAME",
      pattern: narrowed(pattern, cut, parts[i + 1]),
      line: head,
      spacing,
    })),
    ...isScript ? body.map((check) => ({ ...check, kind: undefined })) : body,
  ];
}

/** A part of a signature. Its `.*` would run on to a later argument of the same type, so there it stops at a colon. */
function narrowed(signature: readonly Piece[], from: number, to: number = signature.length): Piece[] {
  const textOf = (pieces: readonly Piece[]) => pieces.filter((piece) => typeof piece === "string").join("");
  const part = signature.slice(from, to);
  const recurs = textOf(signature.slice(to)).includes(textOf(part.slice(part.findIndex(isVariable))).trim());
  return part.map((piece) =>
    recurs && isVariable(piece) ? { ...piece, regex: piece.regex.replace(".*", "[^:]*") } : piece
  );
}

function ownStyle(id: string): ReturnType<ValueStyle> {
  return { regex: /^[a-z0-9_]+$/.test(id) ? "[a-z0-9_]+" : "[^ ,:)]+" };
}

/** Early releases of the script number all values alike. Later ones name arguments and results apart. */
function namesByRole({ written }: Context): boolean {
  return /\[\[(?:ARG\d|(?!VAL_)[A-Z]+_\d+:)/.test(written) || !written.includes("[[VAL_");
}

/** Early releases put each argument under the parenthesis of its label. */
function linesUpArguments(context: Context): boolean {
  const spaces = /-SAME:( +)(?:%\[\[|\[\[)/.exec(context.written)?.[1];
  return spaces === undefined ? !namesByRole(context) : spaces.length > ARGUMENT_SPACING;
}

function scriptStyle(context: Context): ValueStyle {
  const isByRole = namesByRole(context);
  const counts = new Map<string, number>();
  return (_, { opcode, isArgument }) => {
    const byRole = isArgument ? "ARG" : `${opcode?.replace(/.*\./, "").toUpperCase() ?? "VAL"}_`;
    const stem = isByRole ? byRole : "VAL_";
    const count = counts.get(stem) ?? 0;
    counts.set(stem, count + 1);
    return { regex: ".*", name: stem + count };
  };
}

/** The aliases of attributes, such as `#map`, which are defined above the functions that use them. */
class Aliases {
  readonly #variables = new Map<string, Variable>();
  #count = 0;

  define(line: string, index: number): Check {
    const [definition, text] = ALIAS.exec(line)!;
    const name = `$ATTR_${this.#count++}`;
    const variable = { regex: ".+", variable: name, name, text, isGlobal: true };
    const value = replaceText([line.slice(definition.length)], TOKEN, (match) => this.use(match[2]));
    this.#variables.set(text, variable);
    return { pattern: ["#", variable, " = ", ...value], line: index, spacing: 1, isMinor: true };
  }

  use(text: string | undefined): Piece[] | undefined {
    const variable = this.#variables.get(text ?? "");
    return variable && ["#", variable];
  }
}

/** The values of one function. Two regions side by side may each define a name, and those are two values. */
class Values {
  /** The values in scope, the innermost last. Each lasts until a line is indented by less than its `depth`. */
  readonly #scope: { id: string; depth: number }[] = [];
  readonly #pieces = new Map<string, Piece[]>();
  readonly #definitions = new Map<string, number>();
  /** Whether the sigil is part of the variable, as in the script's first release. */
  readonly #capturesSigil: boolean;

  constructor(
    private readonly style: ValueStyle,
    private readonly aliases: Aliases,
    isScript: boolean,
    context: Context,
  ) {
    this.#capturesSigil = isScript && /\[\[VAL_\d+:%/.test(context.written);
  }

  patternOf(line: string, isHead: boolean): Piece[] {
    const indent = indentOf(line) + (/^\s*\^/.test(line) ? 2 : 0);
    while (this.#scope.length > 0 && this.#scope.at(-1)!.depth > indent) this.#pieces.delete(this.#scope.pop()!.id);
    const [, results = "", opcode] = RESULTS.exec(line) ?? [];
    return replaceText([line], TOKEN, ({ 1: id, 2: alias, index }) => {
      if (id === undefined) return isHead && !line.slice(0, index).includes("%") ? undefined : this.aliases.use(alias);
      if (!this.#pieces.has(id)) {
        const isResult = index < indentOf(line) + results.length;
        this.#scope.push({ id, depth: indent + (line.endsWith("{") && !isResult ? 1 : 0) });
        this.#define(id, { opcode: isResult ? opcode : undefined, isArgument: isHead });
      }
      return this.#pieces.get(id);
    });
  }

  #define(id: string, role: Parameters<ValueStyle>[1]): void {
    const earlier = this.#definitions.get(id) ?? 0;
    this.#definitions.set(id, earlier + 1);
    const { regex, name } = this.style(id, role);
    const variable = earlier > 0 ? `${id} ${earlier}` : id;
    const pieces = this.#capturesSigil
      ? [{ regex: `%${regex}`, name, variable, text: `%${id}` }]
      : ["%", { regex, name, variable, text: id }];
    this.#pieces.set(id, pieces);
  }
}
