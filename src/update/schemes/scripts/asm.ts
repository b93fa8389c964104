// Assembly in the dialect of update_llc_test_checks.py.

import { asm } from "../asm.ts";
import { ASM_LABEL, type AsmFunction, asmFunctionsOf, BLOCK_COMMENT, isInstruction } from "../asm_functions.ts";
import { consecutiveChecks, isFiltered, type LineRange, outputLines, restOfLine, untied } from "../lines.ts";
import { BETWEEN_BLOCKS, type Block, type Scheme } from "../scheme.ts";
import { SourceFunctions } from "../source_functions.ts";
import { IS_X86, scrubber } from "./scrubbing.ts";

/** The lines above the first instruction at which the checks start, on the targets that have them. */
const OPENING = /^\s*\.(?:functype|amd_kernel_code_t)\b|^\s*\.localentry\s+\S+, 1$|^\{$/;

/** The empty traceback table after a function for 64-bit PowerPC. */
const TRACEBACK = /^\s*\.long\s+0\n\s*\.quad\s+0$/;

export const scriptAsm: Scheme = {
  name: "asm",
  nameIn: asm.nameIn,
  separators: BETWEEN_BLOCKS,
  couldWrite: ({ kind }, previous, context) =>
    kind === "plain" ? previous?.kind === "label" || isFiltered(context) : ["label", "next", "empty"].includes(kind),
  blocks(output, context) {
    const lines = outputLines(output);
    const source = new SourceFunctions(context, true);
    const scrub = scrubber(output, context);
    // The checks for Hexagon, which has packets in braces, and for SPARC start right after the label.
    const startsAtLabel = /^\t\{$/m.test(output) || /^! %bb\.0/m.test(output) && /%[io][0-7]\b|\tretl$/m.test(output);
    const target = { startsAtLabel, isX86: IS_X86.test(output) };
    return asmFunctionsOf(lines).map((one): Block => {
      const { name, head } = one;
      const checks = consecutiveChecks(lines, checkedLines(lines, one, target), context, false, (line) => {
        if (line !== "" && line.trim() === "") return { pattern: [{ regex: "^ *$" }], isMinor: true };
        return { ...scrub(compact(line)), isMinor: !isInstruction(line) };
      });
      const label = ASM_LABEL.test(lines[head]) ? `${labelOf(one, lines[head])}:` : `${name}(`;
      return {
        ...source.place(name),
        checks: [
          { kind: "LABEL", pattern: [label, ...restOfLine(context)], line: head },
          ...isFiltered(context) ? untied(checks) : checks,
        ],
      };
    });
  },
};

/** The name without what the target puts before it. */
function labelOf({ name, symbol }: AsmFunction, line: string): string {
  return line.includes(`${name}:`) ? name : symbol;
}

/** The first blank of a line stays, and every other run of blanks becomes one space. */
function compact(line: string): string {
  return (line.slice(0, 1).replace("\t", "  ") + line.slice(1).replace(/[ \t]+/g, " ")).trimEnd();
}

function checkedLines(
  lines: readonly string[],
  { head, body, limit }: AsmFunction,
  { startsAtLabel, isX86 }: { startsAtLabel: boolean; isX86: boolean },
): LineRange {
  const opening = lines.slice(head + 1, body.from).findIndex((line) => OPENING.test(line));
  // PowerPC has instructions above the first basic block, which the script passes over.
  const entry = lines.slice(body.from, body.to).findIndex((line) => BLOCK_COMMENT.test(line) && /%bb\.0\b/.test(line));
  const hasLabelAbove = lines.slice(body.from, body.from + entry).some((line) => /^\.?LBB/.test(line));
  const start = body.from + (entry > 0 && !hasLabelAbove ? entry : 0);
  const from = startsAtLabel ? head + 1 : opening < 0 ? start : head + 1 + opening;
  // The checks take in the end of Windows's unwind information, but not the brace of PTX or the end of WebAssembly.
  const unwindEnd = lines.slice(body.to, limit).findIndex((line) => /^\s*\.seh_endproc/.test(line));
  const closing = lines.slice(from, body.to).findLastIndex((line) => /^\}$|^\s*end_function$/.test(line));
  let to = unwindEnd >= 0 ? body.to + unwindEnd + 1 : closing >= 0 ? from + closing : body.to;
  while (to > from && lines[to - 1].trim() === "") to--;
  if (TRACEBACK.test(lines.slice(to - 2, to).join("\n"))) to -= 2;
  // For x86, the label at a function's end is checked where it has no dot, as on Mach-O.
  if (isX86 && /^Lfunc_end\d+:/.test(lines[to] ?? "")) to++;
  return { from, to };
}
