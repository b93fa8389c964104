// Scrubbing: the regexes that LLVM's script writes in place of the details of assembly that often change.

import { ANYTHING, type LineCheck, replaceText } from "../lines.ts";
import type { Context, Piece } from "../scheme.ts";

export const IS_X86 =
  /%(?:[re](?:[abcd]x|[sd]i|[sb]p|ip)|[xyz]mm\d)\b|^\tret[lq]\b(?![^\n]*\n\t(?:nop|mov ))|\.intel_syntax/m;
const NUMBER: Piece = { regex: "[0-9]+" };
/** An instruction with the comment that spells out its result, such as a shuffle's. */
const SHUFFLE = /^(\s*\w+) [^#]+#+ ((?:[xyz]mm\d+|mem)(?: \{%k\d\}(?: \{z\})?)? = .*)$/;
const SPILL_SLOT = /-?\d+\(%([re])[sb]p\)(?=.*(?:Spill|Reload)$)/g;
const STACK_OFFSET = /\d+(?=\(%[re]sp\))/g;
const RIP_RELATIVE = /[.\w]+(?=\(%rip\))/g;
const CONSTANT_POOL = /\.?LCPI\d+_\d+/g;
/** The numbers of opcodes and registers in the comments of `-asm-show-inst`. */
const INTERNAL_NUMBER = /(?<=<MCInst #|<MCOperand Reg:)\d+/g;

const IS_POWERPC = /^\t(?:blr$|mflr r?\d)/m;
const LOOP_COMMENT = /(\S?) +# (?:=>This Inner Loop Header|in Loop):.*/;

/** Gives the function that scrubs each line of this output. */
export function scrubber(output: string, { options, written }: Context): (line: string) => LineCheck {
  if (IS_POWERPC.test(output)) return (line) => ({ pattern: [line.replace(LOOP_COMMENT, (_, last) => last || "  #")] });
  if (!IS_X86.test(output)) return (line) => ({ pattern: replaceText([line], INTERNAL_NUMBER, () => [NUMBER]) });

  // Releases of the script differ, and a file without a version shows only by its lines which one wrote it.
  const scrubsSymbols = "--x86_scrub_rip" in options ||
    !("--no_x86_scrub_rip" in options) && (written.includes("{{.*}}(%rip)") || written.includes("{{\\.LCPI.*}}"));
  const isEarly = written.includes("{{\\.LCPI.*}}") || scrubsSymbols && !written.includes("LCPI[0-9]");
  const scrubsStack = !("--no_x86_scrub_sp" in options) &&
    (/\}\}\(%[re]sp\)/.test(written) || !/\d\(%[re]sp\)/.test(written));
  const scrubsMemoryShuffles = !("--no_x86_scrub_mem_shuffle" in options) &&
    (/#\+\}\}.*mem/.test(written) || !/\).* #+ [xyz]mm\d+ = .*mem/.test(written));

  return (line) => {
    const shuffle = SHUFFLE.exec(line);
    let pattern: Piece[] = shuffle && (scrubsMemoryShuffles || !shuffle[2].includes("mem"))
      ? [`${shuffle[1]} `, { regex: ".*#+" }, ` ${shuffle[2]}`]
      : [line];
    pattern = replaceText(
      pattern,
      SPILL_SLOT,
      ([, size]) => [{ regex: "[-0-9]+" }, `(%${size}`, { regex: "[sb]" }, "p)"],
    );
    if (scrubsStack) pattern = replaceText(pattern, STACK_OFFSET, () => [NUMBER]);
    if (scrubsSymbols) pattern = replaceText(pattern, RIP_RELATIVE, () => [ANYTHING]);
    pattern = replaceText(pattern, CONSTANT_POOL, ([text]) => {
      if (!isEarly) return [{ regex: String.raw`\.?LCPI[0-9]+_[0-9]+` }];
      return text[0] === "." ? [{ regex: String.raw`\.LCPI.*` }] : undefined;
    });
    pattern = replaceText(pattern, INTERNAL_NUMBER, () => [NUMBER]);
    if (!/^\s*ret[lq]\b/.test(line)) return { pattern };
    const shared = replaceText(pattern, /(?<=^\s*ret)[lq]/g, () => [{ regex: "[l|q]" }]);
    return { pattern, shared };
  };
}
