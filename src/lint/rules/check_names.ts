// Names that are nearly those of FileCheck directives.

import { SUFFIX_NAMES } from "../../filecheck/scanner.ts";
import { prefixOf } from "../../filecheck/survey.ts";
import { editDistance } from "../../text/nearest.ts";
import type { Candidate } from "../candidates.ts";
import { continuesProse, hasPatternSyntax, isProse } from "../prose.ts";
import type { TextFile } from "../text_file.ts";
import { type Misspelling, wrongColon } from "./misspelling.ts";

/** A suffix that is joined to its prefix by something other than one dash, as in `CHECK NEXT:` or `CHECK.NEXT:`. */
const STRAY_SUFFIX = new RegExp(`^\\s*[^A-Za-z\\d\\s]?\\s*(${SUFFIX_NAMES.join("|")}|COUNT-\\d+)\\s*:`);
/** Words one slip away from a suffix, which people also put in prefixes. */
const REAL_WORDS = new Set(
  "TEXT NEST NET EXT NEAT SEXT ZEXT NAME SAVE SAFE SOME SME NO NOTE NOP NOR NON NOV NOW NT GOT HOT DOT ROT OT DIAG TAG LAG DBG"
    .split(" "),
);

/** A file with more candidates than this is not searched through for each line. */
const MAX_SEARCHED = 2000;

/** Whether the line above or below a candidate is a directive with this prefix, in the same kind of comment. */
export function adjoins(file: TextFile, candidate: Candidate, prefix: string): boolean {
  const { line } = file.place(candidate.start);
  const opener = (margin: string) => /[^\w\s]*$/.exec(margin.trimEnd().slice(-20))![0];
  return [line - 1, line + 1].some((near) => {
    const text = file.line(near).slice(0, 200);
    const found = /(?<![\w-])([\w-]*[A-Z\d]):/.exec(text);
    return found !== null && (found[1] === prefix || prefixOf(found[1]) === prefix) &&
      opener(text.slice(0, found.index)) === opener(file.margin(candidate.start));
  });
}

/** What is wrong with a candidate whose name is right for `prefix`, but which has no colon straight after it. */
export function badEnding(file: TextFile, candidate: Candidate, prefix: string): Misspelling | undefined {
  const { name } = candidate;
  const rest = file.restOfLine(candidate.end);
  const hasSuffix = name !== prefix;

  const stray = !hasSuffix && STRAY_SUFFIX.exec(rest);
  if (stray) return { from: name + stray[0], to: `${name}-${stray[1]}:`, certain: true };
  const late = !hasSuffix && rest.startsWith("{LITERAL}") && STRAY_SUFFIX.exec(rest.slice("{LITERAL}".length));
  if (late) return { from: `${name}{LITERAL}${late[0]}`, to: `${name}-${late[1]}{LITERAL}:`, certain: true };
  const modifier = /^(?:[ \t]*\{[A-Za-z_ ]+\}|\(LITERAL\)|\[LITERAL\]|\{\{LITERAL\}\})[ \t]*:/.exec(rest)?.[0];
  if (modifier) {
    const certain = editDistance(modifier.replace(/\W/g, "").toUpperCase(), "LITERAL") <= 2;
    return { from: name + modifier, to: `${name}{LITERAL}:`, certain };
  }
  if (rest.startsWith("{LITERAL} ")) return { from: `${name}{LITERAL}`, to: `${name}{LITERAL}:`, certain: true };
  const colon = wrongColon(rest);
  if (colon) return { from: name + colon, to: `${name}:`, certain: hasSuffix || colon !== ";" };

  if (rest === "") {
    if (name.endsWith("-EMPTY")) return { from: name, to: `${name}:`, certain: !continuesProse(file, candidate.start) };
    const isBlankLine = name.endsWith("-NEXT") && adjoins(file, candidate, prefix);
    return isBlankLine ? { from: name, to: `${prefix}-EMPTY:`, certain: false } : undefined;
  }
  return /^\s/.test(rest) ? lackOfColon(file, candidate, prefix, rest) : signForColon(file, candidate, prefix, rest);
}

/** `CHECK-NEXT. a`, `CHECK-NEXT#: a` or `CHECK{{.*}}`: something other than a colon or a blank follows the name. */
function signForColon(file: TextFile, candidate: Candidate, prefix: string, rest: string): Misspelling | undefined {
  const { name, start } = candidate;
  if (isProse(rest.replace(/^\S*/, "")) || continuesProse(file, start) || /^(?:::|, [A-Z]{2})/.test(rest)) return;
  const sign = /^[^\w\s{}()[\]]{1,2}(?=\s+\S)/.exec(rest)?.[0] ?? "";
  // Without a suffix, `CHECK(x)` is a macro, and `ARM/Thumb` a heading.
  const isCheck = name !== prefix
    ? sign !== "" || /^[^.,/]./.test(rest)
    : /^(?:\{\{|\[\[|%)/.test(rest) || (sign !== "" && adjoins(file, candidate, prefix));
  return isCheck ? { from: name + sign, to: `${name}:`, certain: false } : undefined;
}

/** `CHECK-NEXT a`: a blank follows the name, as it would in a sentence about the directive. */
function lackOfColon(file: TextFile, candidate: Candidate, prefix: string, rest: string): Misspelling | undefined {
  const { name, start } = candidate;
  const isInBlock = adjoins(file, candidate, prefix);
  // In such a sentence, the next word is in lower case: "CHECK lines are …", "ARM has …".
  const isSubject = /^ \(?[a-z]/.test(rest) && isProse(rest);
  const readsAsProse = isSubject || (continuesProse(file, start) && !isInBlock);
  if (name === prefix && !hasPatternSyntax(rest)) {
    if (readsAsProse || !isBareCheck(file, candidate, rest, isInBlock)) return;
  } else if (readsAsProse && (!isInBlock || /^ (?:is|are|lines?|directives?|below|above|here|and|or)\b/.test(rest))) {
    return;
  }
  return { from: name, to: `${name}:`, certain: name !== prefix && !readsAsProse };
}

/** Whether a prefix with no suffix and no colon, and with plain text after it, was meant as a check. */
function isBareCheck(file: TextFile, candidate: Candidate, rest: string, isInBlock: boolean): boolean {
  const prefix = candidate.name;
  // `ALL - every target` is from a list that explains the prefixes.
  if (!isInBlock && /^\s+(?:--?|=>?)\s+[A-Za-z]+(?:\s|$)|\s\([a-z]+(?: [a-z]+){2,}\)$/.test(rest)) return false;
  if (prefix.startsWith("CHECK")) return isInBlock || !isProse(rest);
  // `# PLT entries` is a heading, even where PLT is a prefix.
  const isHeading = /^ [A-Za-z][a-z]+(?: [a-z]+)*[.:]?$/.test(rest) || (isProse(rest) && /\.$/.test(rest));
  const isAligned = /^(?:\t| {2})/.test(rest) && !isProse(rest);
  if (isAligned || (isInBlock && !isHeading)) return true;
  // FileCheck needs some line with the prefix, so if there is no other, this is it.
  const hasPrefix = ({ name, hasColon }: Candidate) => hasColon && name.startsWith(prefix) && prefixOf(name) === prefix;
  return file.candidates.length < MAX_SEARCHED && !file.candidates.some(hasPrefix);
}

/** The directive, under one of `prefixes`, that a name which is none of theirs was meant to be. */
export function intendedName(
  name: string,
  prefixes: readonly string[],
): { name: string; certain: boolean } | undefined {
  const bare = squeezed(name);
  let likely: string | undefined;
  for (const prefix of prefixes) {
    const stem = squeezed(prefix);
    if (!bare.startsWith(stem)) continue;
    const tail = bare.slice(stem.length);
    if (tail === "") return { name: prefix, certain: prefix.startsWith("CHECK") && name.startsWith("CHECK") };
    if (SUFFIX_NAMES.includes(tail)) return { name: `${prefix}-${tail}`, certain: true };
    const [, word, count] = /^(\D{4,6})(\d+)$/.exec(tail) ?? [];
    if (count && editDistance(word, "COUNT") <= 1) return { name: `${prefix}-COUNT-${count}`, certain: true };
    if (tail === "COUNT") likely = `${prefix}-COUNT-2`;
    if (!name.startsWith(prefix) || !/^[-_][A-Za-z]+$/.test(name.slice(prefix.length))) continue;
    const near = SUFFIX_NAMES.filter((suffix) => editDistance(tail, suffix) === 1);
    if (near.length === 1 && !REAL_WORDS.has(tail)) return { name: `${prefix}-${near[0]}`, certain: true };
    likely ??= near[0] && `${prefix}-${near[0]}`;
  }
  const withoutLiteral = name.replace(/-LITERAL$/, "");
  if (withoutLiteral !== name && prefixes.includes(prefixOf(withoutLiteral))) {
    return { name: `${withoutLiteral}{LITERAL}`, certain: false };
  }
  const reordered = withSuffixLast(name);
  if (reordered && prefixes.includes(prefixOf(reordered))) return { name: reordered, certain: false };
  const withOneSuffix = prefixOf(prefixOf(name)) + name.slice(prefixOf(name).length);
  if (withOneSuffix !== name && !/-NOT(?:-|$)/.test(name) && prefixes.includes(prefixOf(withOneSuffix))) {
    likely = withOneSuffix;
  }
  if (likely) return { name: likely, certain: false };

  // A slip in the word CHECK is sure. Elsewhere, one letter is all that tells many a real prefix from the next.
  const mended = name.replace(
    /^[A-Za-z]{4,6}/,
    (word) => editDistance(word.toUpperCase(), "CHECK") === 1 ? "CHECK" : word,
  );
  if (mended !== name && prefixes.includes(prefixOf(mended))) {
    // A letter added to the word, or taken from its front, may be a prefix of its own or a way to park the line.
    return { name: mended, certain: !/^(?:CHECK[A-JL-Za-z]|[A-BD-Za-z]CHECK|HECK|[A-Z][a-z])/.test(name) };
  }
  const prefix = prefixOf(name);
  const swapped = prefix.length > 3 && prefixes.find((other) => isTransposition(prefix, other));
  return swapped ? { name: swapped + name.slice(prefix.length), certain: false } : undefined;
}

function squeezed(name: string): string {
  return name.replace(/[-_]/g, "").toUpperCase();
}

/** `CHECK-NEXT-ARM` and `NOT-CHECK` as `CHECK-ARM-NEXT` and `CHECK-NOT`. */
function withSuffixLast(name: string): string | undefined {
  const pieces = name.split("-");
  const at = pieces.slice(0, -1).findLastIndex((piece) => SUFFIX_NAMES.includes(piece));
  return at < 0 || prefixOf(name) !== name ? undefined : [...pieces.toSpliced(at, 1), pieces[at]].join("-");
}

function isTransposition(a: string, b: string): boolean {
  const letters = (word: string) => [...word].sort().join("");
  return a.length === b.length && letters(a) === letters(b) && a.replace(/\D/g, "") === b.replace(/\D/g, "") &&
    editDistance(a, b) === 1;
}
