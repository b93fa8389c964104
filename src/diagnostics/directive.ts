// The grammar of one directive: PREFIX-SEVERITY[-re][@WHERE] [COUNT] {{TEXT}} [FIX-ITS].

import type { Severity } from "../model/diagnostics.ts";
import { escapeRegExp } from "../text/regexp.ts";
import type { Dialect } from "./source_file.ts";
import { unescapeFixIt } from "./swift/escapes.ts";

/** A line number as written: absolute, or an offset from some other line. */
export interface LineNumber {
  value: number;
  relative: boolean;
}

/** What follows `@`. With no field set, it means the directive's own line. */
export interface Target {
  /** A path as written, or `*`. */
  file?: string;
  line?: LineNumber | "*";
  column?: number;
  marker?: string;
}

/** A fix-it as written. A missing line is the diagnostic's line, or for the end, the line of the start. */
export interface WrittenFixIt {
  line?: LineNumber;
  column: number;
  endLine?: LineNumber;
  endColumn: number;
  text: string;
}

/** A directive that expects diagnostics. */
export interface Expecting {
  kind: "expect";
  prefix: string;
  severity: Severity;
  regex: boolean;
  target: Target;
  min: number;
  max: number;
  text: string;
  textStart: number;
  /** Whether a backslash follows the message. In Swift, the next directive then counts from the line that this one means. */
  continues: boolean;
  fixIts: WrittenFixIt[][];
  noOtherFixIts: boolean;
  group?: string;
  documentationFile?: string;
}

/** A directive, with its offsets in the comment. */
export type Directive =
  & { start: number; end: number }
  & (Expecting | { kind: "no-diagnostics"; prefix: string } | { kind: "malformed"; message: string });

class Malformed extends Error {}

class Cursor {
  constructor(readonly text: string, public at: number) {}

  /** Moves past a sticky pattern, if it is next. */
  take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text);
    if (found) this.at = pattern.lastIndex;
    return found;
  }
}

// In the C family a word starts, as for clang, after a blank or a comment's opener.
const C_WORD = /(?<=\s|\/[/*])[A-Za-z][\w-]*/g;
const WORD = /(?<![\w-])[A-Za-z][\w-]*|(?<=(?<![\w-])--)[A-Za-z][\w-]*/g;
const KEYWORD = /^(.+)-((?:error|warning|note|remark)(?:-re)?|no-diagnostics)$/;
/** What may follow a prefix in Swift. Compilers after 6.0 have `expected-expansion`, which must not pass unread. */
const SWIFT_KINDS = String.raw`(?:error|warning|note|remark)(?:-re\b)?|no-diagnostics|expansion(?=[ \t]*[@{])`;

/** The name of a directive: its prefix, and the `kind` after the dash. */
interface Keyword {
  start: number;
  prefix: string;
  kind: string;
}

/** Finds the directives with one of `prefixes` in a comment. */
export function parseDirectives(comment: string, prefixes: readonly string[], dialect: Dialect): Directive[] {
  const directives: Directive[] = [];
  if (!prefixes.some((prefix) => comment.includes(prefix))) return directives;
  const keywords = dialect === "swift" ? swiftKeywords(comment, prefixes) : wordKeywords(comment, prefixes, dialect);
  for (const keyword of keywords) {
    // Only swiftc finds a directive inside the message of another.
    if (dialect !== "swift" && keyword.start < (directives.at(-1)?.end ?? 0)) continue;
    directives.push(parseDirective(comment, keyword, dialect));
  }
  return directives;
}

function wordKeywords(comment: string, prefixes: readonly string[], dialect: Dialect): Keyword[] {
  return [...comment.matchAll(dialect === "c" ? C_WORD : WORD)].flatMap(({ 0: word, index: start }) => {
    // A count may touch the keyword: `expected-error1-2`.
    let end = word.length;
    while (/[\d-]/.test(word[end - 1])) end--;
    const [, prefix, kind] = KEYWORD.exec(word.slice(0, end)) ?? [];
    return prefixes.includes(prefix) ? { start, prefix, kind } : [];
  });
}

/** swiftc takes `expected-` even from the middle of a word. A prefix that it cannot have must start one. */
function swiftKeywords(text: string, prefixes: readonly string[]): Keyword[] {
  const choices = prefixes.map((prefix) => (/^expected\b/.test(prefix) ? "" : "(?<![\\w-])") + escapeRegExp(prefix));
  return [...text.matchAll(new RegExp(`(${choices.join("|")})-(${SWIFT_KINDS})`, "g"))]
    .map(({ index: start, 1: prefix, 2: kind }) => ({ start, prefix, kind }));
}

function parseDirective(comment: string, { start, prefix, kind }: Keyword, dialect: Dialect): Directive {
  const cursor = new Cursor(comment, start + `${prefix}-${kind}`.length);
  if (kind === "no-diagnostics") return { kind, prefix, start, end: cursor.at };
  try {
    if (kind === "expansion") throw new Malformed("dlit cannot check the diagnostics inside a macro's expansion");
    const head = { prefix, severity: kind.replace("-re", "") as Severity, regex: kind.endsWith("-re") };
    return { ...parseExpecting(cursor, head, dialect), start, end: cursor.at };
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    return { kind: "malformed", message: error.message, start, end: cursor.at };
  }
}

/** Finds the `#name` markers in a comment, with their offsets. */
export function parseMarkers(comment: string): { name: string; start: number }[] {
  return [...comment.matchAll(/(?<=\s|\/[/*])#[\w-]+/g)].map(({ 0: name, index }) => ({ name, start: index }));
}

function parseExpecting(
  cursor: Cursor,
  head: Pick<Expecting, "prefix" | "severity" | "regex">,
  dialect: Dialect,
): Expecting {
  const headStart = cursor.at;
  const target = cursor.take(/\s*@/y) ? parseTarget(cursor) : {};
  const [min, max] = parseCount(cursor);
  const message = parseMessage(cursor, head.regex, dialect);
  if (dialect === "swift") {
    if (cursor.text.slice(headStart, message.textStart).includes("\n")) throw new Malformed(NO_MESSAGE);
    if (max === 0) throw new Malformed("the count must be 1 or more, or * for any number");
  }
  const continues = new Cursor(cursor.text, cursor.at).take(/[ \t]*\\/y) !== null;
  return { kind: "expect", ...head, target, min, max, ...message, continues, ...parseDetails(cursor, dialect) };
}

const NO_MESSAGE = 'cannot find the "{{" that starts the expected message';

function lineNumber(written: string): LineNumber {
  return { value: Number(written), relative: /^[+-]/.test(written) };
}

function parseTarget(cursor: Cursor): Target {
  if (cursor.take(/\*:\*|\*(?!:)/y)) return { file: "*", line: "*" };
  const target = parseLineTarget(cursor);
  const column = cursor.take(/:(\d+)/y)?.[1];
  if (column) return { ...target, column: Number(column) };
  if (target) return target;
  throw new Malformed('"@" needs a place, such as @+1, @12, @-1:8, @*, @*:*, @file.h:3 or @#marker');
}

function parseLineTarget(cursor: Cursor): Target | undefined {
  const marker = cursor.take(/#[\w-]+/y)?.[0];
  if (marker) return { marker };
  // Digits that lead on to a letter and a colon start the name of a file.
  const number = cursor.take(/[+-]\d+|\d+(?![\d./-]{0,255}[A-Za-z_][\w./-]{0,255}:)/y)?.[0];
  if (number) return { line: lineNumber(number) };
  const [, file, line] = cursor.take(/((?:[A-Za-z]:[\\/])?[^:{}*\r\n]{1,1024}):(\d+|\*)/y) ?? [];
  if (file) return { file, line: line === "*" ? "*" : lineNumber(line) };
}

function parseCount(cursor: Cursor): [number, number] {
  const [, low, high, more, any] = cursor.take(/\s*(?:(\d+)(?:-(\d*))?)?(\+)?(\*)?/y)!;
  if (high !== undefined && (high === "" || +high < +low)) {
    throw new Malformed(`"${low}-${high}" is not a range of counts; write the smaller one first, as in 0-1`);
  }
  if (any) return [0, Infinity];
  const min = Number(low ?? 1);
  return [min, more ? Infinity : Number(high ?? min)];
}

/**
 * As for clang, pairs of delimiters nest, and a plain message may open with more than two braces so that it can hold
 * `}}`. For swiftc it ends at the first `}}`.
 */
function parseMessage(cursor: Cursor, regex: boolean, dialect: Dialect): { text: string; textStart: number } {
  const plainSwift = dialect === "swift" && !regex;
  const open = cursor.take(regex || plainSwift ? /\s*(\{\{)/y : /\s*(\{\{+)/y)?.[1];
  if (!open) throw new Malformed(NO_MESSAGE);
  const close = "}".repeat(open.length);
  const textStart = cursor.at;
  for (let depth = 1; cursor.at < cursor.text.length;) {
    if (!plainSwift && cursor.text.startsWith(open, cursor.at)) depth++;
    else if (cursor.text.startsWith(close, cursor.at)) depth--;
    else {
      cursor.at++;
      continue;
    }
    cursor.at += open.length;
    if (depth === 0) return { text: cursor.text.slice(textStart, cursor.at - close.length), textStart };
  }
  throw new Malformed(`cannot find the "${close}" that ends the expected message`);
}

type Details = Pick<Expecting, "fixIts" | "noOtherFixIts" | "group" | "documentationFile">;

const FIX_IT = /^(?:([+-]?\d+):)?(\d+)-(?:([+-]?\d+):)?(\d+)=(.*)$/s;
const NAMED_DETAIL = /^(group-name|documentation-file|educational-notes)=(.*)$/s;
// A fix-it's text may end in a brace, so the last two of a run close it. Only in Swift may it go on over several lines.
const DETAIL = /[ \t]*(?:(\|\|)[ \t]*)?\{\{(.*?)(?:(\}\})(?!\})|$)/my;
const SWIFT_DETAIL = new RegExp(DETAIL, "sy");

/** Reads the fix-its and the like after a message. clang ignores whatever is there, so other text is left alone. */
function parseDetails(cursor: Cursor, dialect: Dialect): Details {
  const details: Details = { fixIts: [], noOtherFixIts: false };
  while (true) {
    const before = cursor.at;
    const [, or, text, closed] = cursor.take(dialect === "swift" ? SWIFT_DETAIL : DETAIL) ?? [];
    if (text === undefined) return details;
    const [, name, value] = NAMED_DETAIL.exec(text) ?? [];
    if (dialect !== "swift" && !name && !/^([+-]?\d+[-:=]|none$)/.test(text)) {
      cursor.at = before;
      return details;
    }
    if (!closed) throw new Malformed('cannot find the "}}" that ends the fix-it');
    if (or && details.fixIts.length === 0) throw new Malformed('"||" must stand between two fix-its');
    if (name) {
      const field = name === "group-name" ? "group" : "documentationFile";
      if (details[field] !== undefined) throw new Malformed(`{{${name}=…}} may stand only once`);
      details[field] = value.split(",").sort().join(",");
    } else if (details.noOtherFixIts) throw new Malformed("{{none}} must come after the last fix-it, and only once");
    else if (text === "none") details.noOtherFixIts = true;
    else if (or) details.fixIts.at(-1)!.push(parseFixIt(text, dialect));
    else details.fixIts.push([parseFixIt(text, dialect)]);
  }
}

function parseFixIt(written: string, dialect: Dialect): WrittenFixIt {
  const [, line, column, endLine, endColumn, text] = FIX_IT.exec(written) ?? [];
  if (!column) throw new Malformed(`{{${written}}} is not a fix-it; write {{START-END=TEXT}} or {{none}}`);
  return {
    line: line ? lineNumber(line) : undefined,
    column: Number(column),
    endLine: endLine ? lineNumber(endLine) : undefined,
    endColumn: Number(endColumn),
    text: dialect === "swift" ? unescapeFixIt(text) : text.replaceAll("\\n", "\n"),
  };
}
