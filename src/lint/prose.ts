// Tells a remark in English from a check's pattern or a command.

import type { TextFile } from "./text_file.ts";

/** Words that sentences are full of, and that tools seldom print. */
const FUNCTION_WORDS = new Set(
  ("the an is are was were be been has have does do should must will would can cannot may that this these those which " +
    "we it its of to for with when if because but than from only also there here lines line directive directives " +
    "prefix prefixes below above since so as by on at in and or not no uses needs requires test tests checks")
    .split(" "),
);

/** Whether a pattern holds a regex or a variable, which prose does not. */
export function hasPatternSyntax(pattern: string): boolean {
  return /\{\{.+\}\}|\[\[(?:#|@LINE|\$?[A-Z]\w*[:\]])/.test(pattern.slice(0, 1000));
}

/** Whether text reads as English, and not as a tool's output or a command. */
export function isProse(text: string): boolean {
  if (/\{\{.*\}\}|\[\[[#$@\w].*\]\]/.test(text.slice(0, 500))) return false;
  if (/^\s*(?:error|warning|note|remark): /.test(text)) return false;
  const words = text.slice(0, 500).trim().split(/\s+/);
  const plain = words.filter((word) => /^\(?[A-Za-z][a-z']*[).,:;?!]*$/.test(word));
  const functional = plain.filter((word) => FUNCTION_WORDS.has(word.toLowerCase().replace(/\W/g, ""))).length;
  if (words.length < 2 || plain.length < words.length * 0.6) return false;
  return functional >= 2 || (functional === 1 && (words.length > 3 || FUNCTION_WORDS.has(words[0]))) ||
    /[a-z][.?]$/.test(text);
}

/** How an expected value was worked out, as in `0x1000 + 8 = 4104`. */
const ARITHMETIC = /\d\)? ?[-+*] ?\(?\w[^=]*= ?-?\d|= ?\(?0x\w+ ?[-+] /;

/** Whether what follows a label is for the reader: nothing at all, prose, a sum, or anything with a full stop or an arrow. */
export function isRemark(text: string): boolean {
  const hasFullStop = /\s.*[\w)]\.$/.test(text.trim().slice(-500)) && !/^\s*(?:error|warning|note): /.test(text);
  const start = text.slice(0, 500);
  return text.trim() === "" || hasFullStop || isProse(text) || ARITHMETIC.test(start) || /[→⇒×≤≥≠—]/.test(start);
}

/** Whether text is a sentence that only quotes a variable or a regex, as in `Must use %[[ARG]], not the copy.` */
export function quotesPatterns(text: string): boolean {
  const rest = text.slice(0, 500).replace(/\S*(?:\[\[.*?\]\]|\{\{.*?\}\})\S*/g, "");
  return /^\s*[A-Z][a-z]+ /.test(text) && /[\w)]\.$/.test(text) && isProse(rest);
}

/** Whether the line above an offset is a sentence that has not ended, so that the word at the offset continues it. */
export function continuesProse(file: TextFile, offset: number): boolean {
  const above = file.line(file.place(offset).line - 1).replace(/^\W+/, "");
  return /[a-z,]$/.test(above) && !/^(?!NOTE|TODO|FIXME)[\w-]*[A-Z\d]\s*:/.test(above) && isProse(above);
}
