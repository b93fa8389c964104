// The scheme for assembly: a labelled block for each function, from its first instruction to its last.

import type { GeneratedCheck, PatternPiece, UpdateScheme } from "../../model/update.ts";
import { ANYTHING, closed, consecutiveChecks, LINE_START, lineFilter, outputLines } from "./lines.ts";
import { SourceFunctions } from "./source_functions.ts";

const SYMBOL = String.raw`"[^"]*"|[\w.$@?]+`;
const LABEL = new RegExp(`^(${SYMBOL}):`);
const TYPED = new RegExp(String.raw`^\s*\.(?:type\s+(${SYMBOL}),\s*[@%#]function|def\s+(${SYMBOL});)`);
const PTX_HEAD = /^(?:\.\w+\s+)*\.(?:func|entry)\s+(?:\([^)]*\)\s*)?([\w$]+)\(/;
const BEGIN = /-- Begin function (.+)/;
const FIRST_BLOCK = /^\s*(?:[#;@!]+|\/\/) %bb\.\d/;
const END =
  /^(?:[\w.$]*func_end\d+:|\.LFE\d+:|\s*\.(?:cfi_endproc|seh_endproc|fnend|cc_bottom)\b|\s*\.(?:size|end)\s)|-- End function/;
/** What MIPS and AMDGPU put between a function's code and its end. */
const TRAILER = /^\s*\.(?:set\s+at\n\s*\.set\s+macro|section.*\n.*\n\s*\.amdhsa_kernel)/;
/** What targets add to a function's name. */
const DECORATION = /^"?(?:\.?L|l)?[_.@#]?$/;

/** A function in the output. */
interface Routine {
  /** Its name in the source, as far as the output tells. */
  readonly name: string;
  readonly symbol: string;
  /** The line with its label. */
  readonly head: string;
  readonly body: string[];
}

export const asm: UpdateScheme = {
  name: "asm",
  matches: ([program]) => /(?:^|[\\/])llc(?:-[\d.]+)?(?:\.exe)?$/.test(program),
  blocks(output, context) {
    const routines = routinesOf(outputLines(output));
    const endings = labelEndings(output, new Set(routines.map(({ name }) => name)));
    const source = new SourceFunctions(context);
    const isChecked = lineFilter(context);
    const compact = (line: string) =>
      context.strictWhitespace ? line : line.replace(/^\s+/, "\t").replace(/\s{2,}/g, " ");
    const patternOf = (line: string) => isChecked(line) ? closed([compact(line)], context) : undefined;
    return routines.flatMap(({ name, symbol, head, body }) => {
      // Targets decorate a name differently, and share a label only if it leaves the decoration out.
      const isDistinct = /^[_.]?$/.test(symbol.slice(0, -name.length)) && symbol.endsWith(name) &&
        endings.get(name) === 1;
      const label: PatternPiece[] = !LABEL.test(head)
        ? [context.matchFullLines ? ANYTHING : "", { regex: " " }, `${symbol}(`]
        : isDistinct && !context.matchFullLines
        ? [`${name}:`]
        : [LINE_START, `${symbol}:`];
      const checks: GeneratedCheck[] = [
        { kind: "LABEL", pattern: context.matchFullLines ? [...label, ANYTHING] : label },
        ...consecutiveChecks(withoutEdges(body), patternOf, false),
      ];
      return source.block(name, checks);
    });
  },
};

function routinesOf(lines: readonly string[]): Routine[] {
  const routines: Routine[] = [];
  const typed = new Set<string>();
  let announced: string | undefined;
  let open: Routine | undefined;
  for (const [index, line] of lines.entries()) {
    const type = TYPED.exec(line);
    if (type) typed.add(type[1] ?? type[2]);
    announced = BEGIN.exec(line)?.[1] ?? announced;
    const isEnd = END.test(line) || TRAILER.test(lines.slice(index, index + 3).join("\n"));
    if (isEnd || type || BEGIN.test(line)) open = undefined;

    const symbol = LABEL.exec(line)?.[1] ?? PTX_HEAD.exec(line)?.[1];
    const isAnnounced = announced !== undefined && symbol !== undefined && isSymbolOf(announced, symbol);
    const hasFrame = !/^(?:\.L|L\w*\d$|\$)/.test(symbol ?? "") && /^\s*\.cfi_startproc/.test(lines[index + 1] ?? "");
    if (symbol !== undefined && !open && (isAnnounced || typed.has(symbol) || hasFrame)) {
      routines.push(open = { name: announced ?? symbol, symbol, head: line, body: [] });
      announced = undefined;
    } else open?.body.push(line);
  }
  return routines;
}

function isSymbolOf(name: string, symbol: string): boolean {
  const at = symbol.lastIndexOf(name);
  return at >= 0 && DECORATION.test(symbol.slice(0, at)) && /^(?:@@?\d+)?"?$/.test(symbol.slice(at + name.length));
}

function isInstruction(line: string): boolean {
  return /^\s+[A-Za-z{]/.test(line) || FIRST_BLOCK.test(line);
}

/** A body without the directives that lead up to its code, and without blank lines at its end. */
function withoutEdges(body: readonly string[]): string[] {
  const start = body.findIndex(isInstruction);
  return start < 0 ? [] : body.slice(start, body.findLastIndex((line) => line.trim()) + 1);
}

/** How often each of `names`, with a colon, occurs in the output, where it may be the end of a longer word. */
function labelEndings(output: string, names: ReadonlySet<string>): Map<string, number> {
  const counts = new Map<string, number>();
  const lengths = new Set([...names].map(({ length }) => length));
  for (const { index } of output.matchAll(/:/g)) {
    for (const length of lengths) {
      const ending = output.slice(Math.max(0, index - length), index);
      if (ending.length === length && names.has(ending)) counts.set(ending, (counts.get(ending) ?? 0) + 1);
    }
  }
  return counts;
}
