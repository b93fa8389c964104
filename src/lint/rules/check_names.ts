// Names that are nearly those of FileCheck directives.

import { editDistance } from "../../text/nearest.ts";
import { continuesProse, type Head, isProse } from "../heads.ts";
import type { TextFile } from "../text_file.ts";
import { type Misspelling, wrongColon } from "./misspelling.ts";

const SUFFIXES = ["NEXT", "SAME", "NOT", "DAG", "LABEL", "EMPTY"];
const SUFFIX = /-(?:NEXT|SAME|NOT|DAG|LABEL|EMPTY|COUNT-\d+)$/;
const EXTENDED_SUFFIX =
  /-(?:DEFINE-PATTERN|INCLUDE|(?:NOT|DAG)-(?:BEGIN|END)|LABEL-DAG|WORD(?:-(?:NEXT|SAME|DAG|NOT|LABEL-DAG|LABEL))?)$/;
const STRAY_SUFFIX = /^(?:[ \t]*[-_.:]?[ \t]*)(NEXT|SAME|NOT|DAG|LABEL|EMPTY|COUNT-\d+)[ \t]*:/;
/** Words one slip away from a suffix, which people also put in prefixes. */
const REAL_WORDS = new Set(
  "TEXT NEST NET EXT NEAT SEXT ZEXT NAME SAVE SAFE SOME SME NO NOTE NOP NOR NON NOV NOW NT GOT HOT DOT ROT OT DIAG TAG LAG DBG"
    .split(" "),
);

/** A file with more heads than this is not searched through for each line. */
const MAX_SEARCHED = 2000;

/** A directive's name without its suffix. */
export function prefixOf(name: string, extensions: boolean = false): string {
  if (name === "CHECK-NEXT") return "CHECK";
  const cut = name.includes("-") ? (extensions && EXTENDED_SUFFIX.exec(name)) || SUFFIX.exec(name) : null;
  return cut ? name.slice(0, cut.index) : name;
}

/** Whether a pattern holds a regex or a variable, which prose does not. */
export function hasPatternSyntax(pattern: string): boolean {
  return /\{\{.+\}\}|\[\[(?:#|@LINE|\$?[A-Z]\w*[:\]])/.test(pattern.slice(0, 1000));
}

/** Whether the line above or below a head is a directive with this prefix, in the same kind of comment. */
export function adjoins(file: TextFile, head: Head, prefix: string): boolean {
  const { line } = file.place(head.start);
  const opener = (margin: string) => /[^\w\s]*$/.exec(margin.trimEnd().slice(-20))![0];
  return [line - 1, line + 1].some((near) => {
    const text = file.line(near).slice(0, 200);
    const found = /(?<![\w-])([\w-]*[A-Z\d]):/.exec(text);
    return found !== null && (found[1] === prefix || prefixOf(found[1]) === prefix) &&
      opener(text.slice(0, found.index)) === opener(file.margin(head.start));
  });
}

/** What is wrong with a head whose name is right for `prefix`, but which has no colon straight after it. */
export function badEnding(file: TextFile, head: Head, prefix: string): Misspelling | undefined {
  const { name } = head;
  const rest = file.restOfLine(head.end);
  const isPlain = name === prefix;

  const stray = isPlain && STRAY_SUFFIX.exec(rest);
  if (stray) return { from: name + stray[0], to: `${name}-${stray[1]}:`, certain: true };
  const modifier = /^(?:[ \t]*\{[A-Za-z_ ]+\}|\(LITERAL\)|\{\{LITERAL\}\})[ \t]*:/.exec(rest)?.[0];
  if (modifier) {
    if (/^\{\s*LITERAL\s*\}:$/.test(modifier)) return;
    const certain = editDistance(modifier.replace(/\W/g, "").toUpperCase(), "LITERAL") <= 2;
    return { from: name + modifier, to: `${name}{LITERAL}:`, certain };
  }
  if (rest.startsWith("{LITERAL} ")) return { from: `${name}{LITERAL}`, to: `${name}{LITERAL}:`, certain: true };
  const colon = wrongColon(rest);
  if (colon) return { from: name + colon, to: `${name}:`, certain: !isPlain || colon !== ";" };

  if (rest === "" ? !name.endsWith("-EMPTY") : !/^[ \t]/.test(rest)) return;
  const inBlock = adjoins(file, head, prefix);
  // In a sentence about a directive, the next word is in lower case: "CHECK lines are …", "ARM has …".
  const isSubject = /^ [a-z]/.test(rest) && isProse(rest);
  const readsAsProse = isSubject || (continuesProse(file, head) && !inBlock);
  if (isPlain && !hasPatternSyntax(rest)) {
    // `# PLT entries` is a heading, even where PLT is a prefix.
    const isHeading = /^ [A-Za-z][a-z]+(?: [a-z]+)*[.:]?$/.test(rest) || (isProse(rest) && /\.$/.test(rest));
    const ownLines = () =>
      file.heads.filter((other) => other.name.startsWith(prefix) && prefixOf(other.name) === prefix);
    const isAlone = () => file.heads.length < MAX_SEARCHED && ownLines().every(({ hasColon }) => !hasColon);
    const isAligned = /^(?:\t| {2})/.test(rest);
    const isCheck = prefix.startsWith("CHECK")
      ? inBlock || !isProse(rest)
      : isAligned || (inBlock && !isHeading) || isAlone();
    if (readsAsProse || !isCheck) return;
  } else if (readsAsProse && (!inBlock || /^ (?:is|are|lines?|directives?|below|above|here|and|or)\b/.test(rest))) {
    return;
  }
  return { from: name, to: `${name}:`, certain: !isPlain && !readsAsProse };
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
    if (SUFFIXES.includes(tail)) return { name: `${prefix}-${tail}`, certain: true };
    const count = /^COUNT(\d*)$/.exec(tail)?.[1] ?? (/^\D{4,6}\d+$/.test(tail) &&
      editDistance(tail.replace(/\d+/, ""), "COUNT") === 1 && tail.replace(/\D+/, ""));
    if (count) return { name: `${prefix}-COUNT-${count}`, certain: true };
    if (count === "") likely = `${prefix}-COUNT-2`;
    if (!name.startsWith(prefix) || !/^[-_][A-Za-z]+$/.test(name.slice(prefix.length))) continue;
    const near = SUFFIXES.filter((suffix) => editDistance(tail, suffix) === 1);
    if (near.length === 1 && !REAL_WORDS.has(tail)) return { name: `${prefix}-${near[0]}`, certain: true };
    likely ??= near[0] && `${prefix}-${near[0]}`;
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
    return { name: mended, certain: !/^CHECK[A-JL-Z]|^[A-Z][a-z]/.test(name) };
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
  const at = pieces.slice(0, -1).findLastIndex((piece) => SUFFIXES.includes(piece));
  return at < 0 || prefixOf(name) !== name ? undefined : [...pieces.toSpliced(at, 1), pieces[at]].join("-");
}

function isTransposition(a: string, b: string): boolean {
  const letters = (word: string) => [...word].sort().join("");
  return a.length === b.length && letters(a) === letters(b) && a.replace(/\D/g, "") === b.replace(/\D/g, "") &&
    editDistance(a, b) === 1;
}
