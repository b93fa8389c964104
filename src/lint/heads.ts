// Words that stand where a directive would. The runner's parsers find only what is spelled right; this finds the rest.

import type { TextFile } from "./text_file.ts";

/** A word at the start of a line or of a comment that has a colon after it, or is in capitals. */
export interface Head {
  readonly name: string;
  readonly start: number;
  readonly end: number;
  /** Whether a colon follows at once, or after `{LITERAL}`. */
  readonly hasColon: boolean;
}

const HEAD = /(?:\n[^\w\n]*|(?:\/[/*]|[#;@!]| --)[ \t]*)(?=\w)(?=[\w-]*?(?:[A-Z][A-Z\d]|[ \t]*:))([\w-]+)/g;
const MAX_NAME = 200;

/** It leaves out `RUN:`, the commonest by far. */
export function headsOf(text: string): Head[] {
  const heads: Head[] = [];
  // V8 finds a line feed three times as fast as it finds `^`.
  const lines = `\n${text}`;
  HEAD.lastIndex = 0;
  for (let match; (match = HEAD.exec(lines));) {
    const name = match[1];
    const end = HEAD.lastIndex - 1;
    const hasColon = text[end] === ":" || text.startsWith("{LITERAL}:", end);
    if (name.length <= MAX_NAME && (name !== "RUN" || !hasColon)) {
      heads.push({ name, start: end - name.length, end, hasColon });
    }
    // The rest of a directive's line is its own, but a label such as `main:` may have a comment after it.
    if (hasColon && name[0] < "_" && name[name.length - 1] < "_") {
      const lineEnd = lines.indexOf("\n", HEAD.lastIndex);
      HEAD.lastIndex = lineEnd < 0 ? lines.length : lineEnd;
    }
  }
  return heads;
}

const COMMENT_OPENER = /(?:\/\/[/!]?|\/\*+!?|^[ \t]*\*|[#;@!%]|--|<!--|\(\*|^[ \t]*')[ \t]*$/;

/**
 * Whether a head opens a comment, or a line in a file whose directives stand in no comment. In code, the same word is a
 * label, a macro or a key. `prefixes` are those under which FileCheck reads the file.
 */
export function standsAsDirective(file: TextFile, { name, start }: Head, prefixes?: ReadonlySet<string>): boolean {
  const margin = file.margin(start);
  if (margin.trim() === "") {
    return /^[A-Z\d]+-[A-Z]/.test(name) || hasBareDirectives(file, prefixes) || isInBlockComment(file.text, start);
  }
  if (/(?<![\w.$-])[A-Z][\w-]*(?<![a-z]):\s/.test(margin) || !COMMENT_OPENER.test(margin)) return false;
  // After code, a sigil that touches the word is part of an operand, as in `foo@PLT` or `#IMM`.
  return !/\w/.test(margin) || /(?:\s|\/[/*])$/.test(margin);
}

const bareNames = new WeakMap<TextFile, ReadonlySet<string>>();

function hasBareDirectives(file: TextFile, prefixes: ReadonlySet<string> = new Set()): boolean {
  if (!bareNames.has(file)) {
    const lines = `\n${file.text}`.match(/\n[ \t]*[A-Z][\w-]*(?=:)/g) ?? [];
    const names = new Set(lines.map((line) => line.trim().replace(/-(?:NEXT|SAME|NOT|DAG|LABEL)$/, "")));
    // With no directive to go by, as in a test whose only RUN is misspelled, any line may be one.
    bareNames.set(file, /\b(?:RUN|CHECK):/.test(file.text) ? names : names.add("RUN"));
  }
  const names = bareNames.get(file)!;
  return names.has("RUN") || names.has("CHECK") || !names.isDisjointFrom(prefixes);
}

export function isInBlockComment(text: string, offset: number): boolean {
  const before = text.slice(Math.max(0, offset - 4000), offset);
  return before.lastIndexOf("/*") > before.lastIndexOf("*/");
}

const FUNCTION_WORDS = new Set(
  ("the an is are was were be been has have does do should must will would can cannot may that this these those which " +
    "we it its of to for with when if because but than from only also there here lines line directive directives " +
    "prefix prefixes below above since so as by on at in and or not no uses needs requires test tests checks").split(
      " ",
    ),
);

/** Whether text reads as English, and not as a tool's output or a command. */
export function isProse(text: string): boolean {
  if (/\{\{.*\}\}|\[\[[#$@\w].*\]\]/.test(text.slice(0, 500))) return false;
  if (/^\s*(?:error|warning|note|remark): /.test(text)) return false;
  const words = text.slice(0, 500).trim().split(/\s+/);
  const plain = words.filter((word) => /^\(?[A-Za-z][a-z']*[).,:;?!]*$/.test(word));
  const functional = plain.filter((word) => FUNCTION_WORDS.has(word.toLowerCase().replace(/\W/g, ""))).length;
  if (words.length < 2 || plain.length < words.length * 0.6) return false;
  return functional >= 2 || (functional === 1 && (words.length > 3 || FUNCTION_WORDS.has(words[0]))) ||
    (words.length > 2 && /[a-z][.?]$/.test(text));
}

/** Whether the line above a head is a sentence that has not ended, so that the head is its next word. */
export function continuesProse(file: TextFile, { start }: Head): boolean {
  const above = file.line(file.place(start).line - 1).replace(/^\W+/, "");
  return /[a-z,]$/.test(above) && !/^(?!NOTE|TODO|FIXME)[\w-]*[A-Z\d]\s*:/.test(above) && isProse(above);
}

/** The usual ways to switch a directive off and keep its text. */
const SWITCHED_OFF = [
  /(?:^|[-_])(?:FIXME|TODO|XXX+)(?:[-_]|$)/i,
  /^(?:_|COM(?:-|$)|(?:[Xx]+|NO|DONT|DISABLED?|BROKEN)[-_]?(?:CHECK|RUN|REQUIRES|UNSUPPORTED|XFAIL))/,
  /^(?:CHECK|RUN|REQUIRES)(?:[Xx]+|_)(?:-|$)|^RUN[-_]/,
  /^(?:[Xx_]UN|R[Xx_]U?N|RU[Xx_]N?|[Xx_]HECK|C[Xx_]H?ECK)(?:-|$)/,
];

/** Whether someone has spoiled a directive's name on purpose, as in `FIXME-CHECK` or `RUNX`. */
export function isSwitchedOff(name: string): boolean {
  return SWITCHED_OFF.some((form) => form.test(name));
}
