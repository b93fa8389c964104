// Where each function starts and ends in assembly for ELF, Mach-O, COFF and PTX.
//
// No one marker ends a function. Comments and unwind tables may be off, inline assembly may hold anything, and a
// function that has block sections or funclets ends several times. So a function reaches up to the start of the next,
// and its code ends at the first end marker after its last instruction.

import type { LineRange } from "./lines.ts";

export interface AsmFunction {
  /** Its name in the source, as far as the output tells. */
  readonly name: string;
  readonly symbol: string;
  /** The line with its label. */
  readonly head: number;
  /** From its first instruction, or the comment of its first basic block, to its end. */
  readonly body: LineRange;
  /** The line before which all that belongs to it stands, unwind tables included. */
  readonly limit: number;
}

const SYMBOL = String.raw`"[^"]*"|[\w.$@?]+`;
export const ASM_LABEL = new RegExp(`^(${SYMBOL}):`);
const TYPED = new RegExp(String.raw`^\s*\.(?:type\s+(${SYMBOL}),\s*[@%#]function|def\s+(${SYMBOL});)`);
const PTX_HEAD = /^(?:\.\w+\s+)*\.(?:func|entry)\s+(?:\([^)]*\)\s*)?([\w$]+)\(/;
const BEGIN = /-- Begin function (.+)/;
/** The comment that starts a basic block which has no label. */
export const BLOCK_COMMENT = /^\s*(?:[#;@!|]+|\/\/) %bb\.\d/;
const INLINE_START = /^\s*(?:[#;@!]+|\/\/) ?(?:APP|InlineAsm Start|#?ASMSTART|begin inline asm)\s*$/;
const INLINE_END = /^\s*(?:[#;@!]+|\/\/) ?(?:NO_APP|InlineAsm End|#?ASMEND|end inline asm)\s*$/;
/** The tables of AMDGPU, whose rows look like instructions. */
const TABLE_START = /^\s*\.(?:amd_kernel_code_t|amdgpu_(?:pal_)?metadata|amd_amdgpu_hsa_metadata)\b/;
const TABLE_END = /^\s*\.end_amd/;
const SECTION = /^\s*\.(?:section\s|text\b|data\b|bss\b|csect\s)/;
const CODE_SECTION = /^\s*\.text\b|__text\b|pure_instructions|\s"?\.text\b|"[aw]*x[a-zA-Z]*"/;
/** The labels that a compiler makes up for places within a function. */
const LOCAL = /^(?:\.L|L|\$|l(?:JTI|CPI|tmp)|\d)/;
/** What targets add to a function's name. */
const DECORATION = /^"?(?:\.?L|l)?[_.@#]?$/;
/** What the symbols of a function's block sections and its local alias add to its own. */
const PART = /(?:\.(?:cold|eh|__part\.\d+)|\$local)$/;
const FUNCLET = /^"?\?(?:dtor|catch)\$\d+@/;
const END =
  /^(?:[\w.$]*func_end\d+:|\.LFE\d+:|L\.\.(?!BB|tmp|CPI|JTI)[\w.$]+\d:|\s*\.(?:cfi_endproc|seh_endproc|fnend|cc_bottom|set\s+at)\b|\s*\.(?:size|end)\s)|-- End function/;
/** What starts the next thing in the file, for a function that has no end marker. */
const NEXT_THING =
  /^\s*\.(?:globl|weak\w*|def|type|private_extern|hidden|l?comm|zerofill|ident|addrsig|subsections_via_symbols)\b/;

export function asmFunctionsOf(lines: readonly string[]): AsmFunction[] {
  const { starts, isForeign } = scan(lines);
  return starts.map(({ name, symbol, head }, i) => {
    const next = starts[i + 1]?.head ?? lines.length;
    let [first, last, limit] = [-1, -1, head + 1];
    for (; limit < next && (isForeign[limit] || !closes(lines[limit], symbol)); limit++) {
      const isCode = isForeign[limit] ? isForeign[limit] === "inline" : isCodeLine(lines[limit]);
      if (isCode && first < 0) first = limit;
      if (isCode) last = limit;
    }
    const body = first < 0 ? { from: head + 1, to: head + 1 } : { from: first, to: endOfCode(lines, last + 1, limit) };
    return { name, symbol, head, body, limit };
  });
}

export function isInstruction(line: string): boolean {
  return /^\s+[A-Za-z_{}]/.test(line);
}

function isCodeLine(line: string): boolean {
  return isInstruction(line) || BLOCK_COMMENT.test(line);
}

/** Finds the label of each function, and the lines that are not the compiler's own code. */
function scan(lines: readonly string[]) {
  const starts: { name: string; symbol: string; head: number }[] = [];
  const isForeign: ("inline" | "table" | undefined)[] = [];
  const typed = new Set<string>();
  // Mach-O does not say which symbols are functions.
  const isMachO = lines.some((line) => /^\s*\.(?:section\s+__TEXT|subsections_via_symbols)/.test(line));
  let announced: string | undefined;
  let inside: "inline" | "table" | undefined;
  let isInCode = true;
  for (const [index, line] of lines.entries()) {
    inside ??= INLINE_START.test(line) ? "inline" : TABLE_START.test(line) ? "table" : undefined;
    isForeign.push(inside);
    if (inside) {
      if ((inside === "inline" ? INLINE_END : TABLE_END).test(line)) inside = undefined;
      continue;
    }
    const type = TYPED.exec(line);
    if (type) typed.add(type[1] ?? type[2]);
    if (SECTION.test(line)) isInCode = CODE_SECTION.test(line);
    announced = BEGIN.exec(line)?.[1] ?? announced;

    const symbol = ASM_LABEL.exec(line)?.[1] ?? PTX_HEAD.exec(line)?.[1];
    if (symbol === undefined) continue;
    const isAnnounced = announced !== undefined && isSymbolOf(announced, symbol);
    const hasFrame = /^\s*\.cfi_startproc/.test(lines[index + 1] ?? "") && !/^(?:\.L|L\w*\d$|\$)/.test(symbol);
    const isCode = typed.has(symbol) || hasFrame || PTX_HEAD.test(line) || isMachO && isInCode && !LOCAL.test(symbol);
    if (!isAnnounced && (!isCode || starts.length > 0 && isPartOf(starts.at(-1)!.symbol, symbol))) continue;
    starts.push({ name: isAnnounced ? announced! : symbol, symbol, head: index });
    announced = undefined;
  }
  return { starts, isForeign };
}

function isPartOf(owner: string, symbol: string): boolean {
  const [own, bare] = [owner, symbol].map((one) => one.replaceAll('"', ""));
  return FUNCLET.test(symbol) || PART.test(bare) && bare.replace(PART, "").endsWith(own);
}

function isSymbolOf(name: string, symbol: string): boolean {
  const at = symbol.lastIndexOf(name);
  return at >= 0 && DECORATION.test(symbol.slice(0, at)) && /^(?:@@?\d+)?"?$/.test(symbol.slice(at + name.length));
}

/** Whether a line says that all of this very function is over. */
function closes(line: string, symbol: string): boolean {
  return line.includes("-- End function") || /^\s*\.(?:size|end)\s+([^,\s]+)/.exec(line)?.[1] === symbol;
}

/** Takes in what follows the last instruction and is still part of the code, such as a pool of constants. */
function endOfCode(lines: readonly string[], from: number, limit: number): number {
  let end = from;
  while (end < limit && ![END, SECTION, NEXT_THING, BEGIN].some((regex) => regex.test(lines[end]))) end++;
  const hasMarker = end < lines.length && END.test(lines[end]);
  while (end > from && (lines[end - 1].trim() === "" || !hasMarker && /^\s*\.(?:p2)?align/.test(lines[end - 1]))) end--;
  return end;
}
