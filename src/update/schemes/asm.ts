// The scheme for assembly: a labelled block for each function, from its first instruction to its last.

import { ASM_LABEL, asmFunctionsOf, isInstruction } from "./asm_functions.ts";
import { ANYTHING, closed, consecutiveChecks, isTool, LINE_START, outputLines, restOfLine } from "./lines.ts";
import type { Block, Piece, Scheme } from "./scheme.ts";
import { SourceFunctions } from "./source_functions.ts";

export const asm: Scheme = {
  name: "asm",
  matches: (argv) => isTool(argv, "llc"),
  nameIn: (label) => /^\s*(?:\{\{.*?\}\})*"?(?!\.?L(?:CPI|JTI|BB))([^\s"{]+)"?[:(]/.exec(label)?.[1],
  blocks(output, context) {
    const lines = outputLines(output);
    const functions = asmFunctionsOf(lines);
    const endings = labelEndings(output, new Set(functions.map(({ name }) => name)));
    const source = new SourceFunctions(context);
    const compact = (line: string) =>
      context.strictWhitespace ? line : line.replace(/^\s+/, "\t").replace(/\s{2,}/g, " ");
    return functions.map(({ name, symbol, head, body }): Block => {
      // Targets decorate a name differently, and share a label only if it leaves the decoration out.
      const isDistinct = /^[_.]?$/.test(symbol.slice(0, -name.length)) && symbol.endsWith(name) &&
        endings.get(name) === 1;
      const label: Piece[] = !ASM_LABEL.test(lines[head])
        ? [context.matchFullLines ? ANYTHING : "", { regex: " " }, `${symbol}(`]
        : isDistinct && !context.matchFullLines
        ? [`${name}:`]
        : [LINE_START, `${symbol}:`];
      const checks = consecutiveChecks(lines, body, context, false, (line) => ({
        pattern: closed([compact(line)], context),
        isMinor: !isInstruction(line),
      }));
      return {
        ...source.place(name),
        checks: [{ kind: "LABEL", pattern: [...label, ...restOfLine(context)], line: head }, ...checks],
      };
    });
  },
};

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
