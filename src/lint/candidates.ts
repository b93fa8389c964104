// A candidate is a word that stands where the name of a directive would.
//
// The runner's parser and FileCheck's scanner say which words are directives. They find only what is spelled right, so
// this file gathers the words that may have been meant as one, and decides nothing about what is read.

import { prefixOf } from "../filecheck/survey.ts";
import type { TextFile } from "./text_file.ts";

/** A word at the start of a line or of a comment that has a colon after it, or is in capitals. */
export interface Candidate {
  readonly name: string;
  readonly start: number;
  readonly end: number;
  /** Whether a colon follows at once, or after `{LITERAL}`. The `::` of a C++ name does not count. */
  readonly hasColon: boolean;
}

const CANDIDATE = /(?:\n[^\w\n]*|(?:\/[/*]|[#;@!]| --)[ \t]*)(?=\w)(?=[\w-]*?(?:[A-Z][A-Z\d]|[ \t]*:))([\w-]+)/g;
const MAX_NAME = 200;

/** It leaves out `RUN:`, the commonest by far. */
export function candidatesIn(text: string): Candidate[] {
  const candidates: Candidate[] = [];
  // V8 finds a line feed three times as fast as it finds `^`.
  const lines = `\n${text}`;
  CANDIDATE.lastIndex = 0;
  for (let match = CANDIDATE.exec(lines); match; match = CANDIDATE.exec(lines)) {
    const name = match[1];
    const end = CANDIDATE.lastIndex - 1;
    const isQualifier = text[end + 1] === ":" && !name.includes("-") && /[A-Za-z_~]/.test(text.charAt(end + 2));
    const hasColon = text[end] === ":" ? !isQualifier : text.startsWith("{LITERAL}:", end);
    if (name.length <= MAX_NAME && (name !== "RUN" || !hasColon)) {
      candidates.push({ name, start: end - name.length, end, hasColon });
    }
    // The rest of a directive's line is its own, but a label such as `main:` may have a comment after it.
    if (hasColon && !isLowerCase(name[0]) && !isLowerCase(name[name.length - 1])) {
      const lineEnd = lines.indexOf("\n", CANDIDATE.lastIndex);
      CANDIDATE.lastIndex = lineEnd < 0 ? lines.length : lineEnd;
    }
  }
  return candidates;
}

/** For a character of a name. An underscore counts as lower case. */
function isLowerCase(character: string): boolean {
  return character >= "_";
}

const COMMENT_OPENER = /(?:\/\/[/!]?|\/\*+!?|^[ \t]*\*|[#;@!%]|(?:\/\/|[#;])[ \t]*-(?=$)|--|<!--|\(\*|^[ \t]*')[ \t]*$/;

/**
 * Whether a candidate opens a comment, or a line in a file whose directives stand in no comment. In code, the same word
 * is a label, a macro or a key. `prefixes` are those under which FileCheck reads the file.
 */
export function standsAsDirective(file: TextFile, { name, start }: Candidate, prefixes?: ReadonlySet<string>): boolean {
  const margin = file.margin(start);
  if (margin.trim() === "") {
    return /^[A-Z\d]+-[A-Z]/.test(name) || hasBareDirectives(file, prefixes) || isInBlockComment(file.text, start);
  }
  const followsDirective = /(?<![\w.$-])[A-Z][\w-]*(?<![a-z]):\s/.test(margin);
  if (followsDirective || !COMMENT_OPENER.test(margin) || isInString(file, start)) return false;
  // After code, a sigil that touches the word is part of an operand, as in `foo@PLT` or `#IMM`.
  return !/\w/.test(margin) || /(?:\s|\/[/*])$/.test(margin);
}

/** A string that closes on its line. An apostrophe after a letter is taken for one of prose. */
const STRING = /"(?:[^"\\]|\\.)*"|(?<!\w)'(?:[^'\\]|\\.)*'|`[^`]*`/g;

/** Whether an offset is between quotes on its line, as in `emit("// BANNER: top")`. */
export function isInString(file: TextFile, offset: number): boolean {
  const margin = file.margin(offset);
  if (!/["'`]/.test(margin)) return false;
  const line = margin + file.restOfLine(offset).slice(0, 2000);
  return line.matchAll(STRING).some(({ 0: text, index }) =>
    index < margin.length && margin.length < index + text.length
  );
}

/** For each file, the prefixes of the names that start a line, with no comment around them. */
const barePrefixes = new WeakMap<TextFile, ReadonlySet<string>>();

function hasBareDirectives(file: TextFile, prefixes: ReadonlySet<string> = new Set()): boolean {
  if (!barePrefixes.has(file)) {
    const lines = `\n${file.text}`.match(/\n[ \t]*[A-Z][\w-]*(?=:)/g) ?? [];
    const bare = new Set(lines.map((line) => prefixOf(line.trim())));
    // With no directive to go by, as in a test whose only RUN is misspelled, any line may be one.
    if (!/\b(?:RUN|CHECK):/.test(file.text)) bare.add("RUN");
    barePrefixes.set(file, bare);
  }
  const bare = barePrefixes.get(file)!;
  return bare.has("RUN") || bare.has("CHECK") || !bare.isDisjointFrom(prefixes);
}

export function isInBlockComment(text: string, offset: number): boolean {
  const before = text.slice(Math.max(0, offset - 4000), offset);
  return before.lastIndexOf("/*") > before.lastIndexOf("*/");
}
