// The grammar of one directive: PREFIX-SEVERITY[-re][@WHERE] [COUNT] {{TEXT}} [FIX-ITS].

import type { Severity } from "../model/diagnostics.ts";
import type { Dialect } from "./source_file.ts";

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
const KEYWORD = /^(.+)-(?:(error|warning|note|remark)(-re)?|no-diagnostics)$/;

/** Finds the directives with one of `prefixes` in a comment. */
export function parseDirectives(comment: string, prefixes: readonly string[], dialect: Dialect): Directive[] {
  const directives: Directive[] = [];
  if (!prefixes.some((prefix) => comment.includes(prefix))) return directives;
  const cursor = new Cursor(comment, 0);
  for (let word; (word = cursor.take(dialect === "c" ? C_WORD : WORD));) {
    const start = word.index;
    // A count may touch the keyword: `expected-error1-2`.
    while (/[\d-]/.test(comment[cursor.at - 1])) cursor.at--;
    const [, prefix, severity, regex] = KEYWORD.exec(comment.slice(start, cursor.at)) ?? [];
    if (!prefixes.includes(prefix)) continue;
    try {
      const parsed = severity
        ? parseExpecting(cursor, { prefix, severity: severity as Severity, regex: regex !== undefined }, dialect)
        : { kind: "no-diagnostics" as const, prefix };
      directives.push({ ...parsed, start, end: cursor.at });
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
      directives.push({ kind: "malformed", message: error.message, start, end: cursor.at });
    }
  }
  return directives;
}

/** Finds the `#name` markers in a comment, with their offsets. */
export function parseMarkers(comment: string): { name: string; start: number }[] {
  return [...comment.matchAll(/(?<=\s|\/[/*])#[\w-]+/g)].map(({ 0: name, index }) => ({ name, start: index }));
}

function parseExpecting(cursor: Cursor, head: Pick<Expecting, "prefix" | "severity" | "regex">, dialect: Dialect) {
  const target = cursor.take(/\s*@/y) ? parseTarget(cursor) : {};
  const [min, max] = parseCount(cursor);
  const message = parseMessage(cursor, head.regex, dialect);
  const parsed: Expecting = { kind: "expect", ...head, target, min, max, ...message, fixIts: [], noOtherFixIts: false };
  parseDetails(cursor, parsed, dialect);
  return parsed;
}

function lineNumber(written: string): LineNumber {
  return { value: Number(written), relative: /^[+-]/.test(written) };
}

function parseTarget(cursor: Cursor): Target {
  let found;
  const target: Target = {};
  if ((found = cursor.take(/#[\w-]+/y))) target.marker = found[0];
  else if (cursor.take(/\*:\*|\*(?!:)/y)) return { file: "*", line: "*" };
  else if ((found = cursor.take(/[+-]\d+|\d+(?![\d./-]{0,255}[A-Za-z_][\w./-]{0,255}:)/y))) {
    target.line = lineNumber(found[0]);
  } else if ((found = cursor.take(/((?:[A-Za-z]:[\\/])?[^:{}*\r\n]{1,1024}):(\d+|\*)/y))) {
    target.file = found[1];
    target.line = found[2] === "*" ? "*" : lineNumber(found[2]);
  }
  if ((found = cursor.take(/:(\d+)/y))) target.column = Number(found[1]);
  if (Object.keys(target).length === 0) {
    throw new Malformed('"@" needs a place, such as @+1, @12, @-1:8, @*, @*:*, @file.h:3 or @#marker');
  }
  return target;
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
  if (!open) throw new Malformed('cannot find the "{{" that starts the expected message');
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

const FIX_IT = /^(?:([+-]?\d+):)?(\d+)-(?:([+-]?\d+):)?(\d+)=(.*)$/s;

/** Reads the fix-its and the like after a message. clang ignores whatever is there, so other text is left alone. */
function parseDetails(cursor: Cursor, parsed: Expecting, dialect: Dialect): void {
  while (true) {
    const before = cursor.at;
    // A fix-it's text may end in a brace, so the last two of a run close it.
    const [, or, text, closed] = cursor.take(/[ \t]*(?:(\|\|)[ \t]*)?\{\{(.*?)(?:(\}\})(?!\})|$)/my) ?? [];
    if (text === undefined) return;
    if (dialect !== "swift" && !/^([+-]?\d+[-:=]|none$|group-name=|documentation-file=)/.test(text)) {
      cursor.at = before;
      return;
    }
    if (!closed) throw new Malformed('cannot find the "}}" that ends the fix-it');
    const fixIt = FIX_IT.exec(text);
    if (or && (!fixIt || parsed.fixIts.length === 0)) throw new Malformed('"||" must stand between two fix-its');
    if (text.startsWith("group-name=")) parsed.group = text.slice("group-name=".length);
    else if (text.startsWith("documentation-file=")) parsed.documentationFile = text.slice(text.indexOf("=") + 1);
    else if (parsed.noOtherFixIts) throw new Malformed("{{none}} must come after the last fix-it, and only once");
    else if (text === "none") parsed.noOtherFixIts = true;
    else if (!fixIt) throw new Malformed(`{{${text}}} is not a fix-it; write {{START-END=TEXT}} or {{none}}`);
    else {
      if (!or) parsed.fixIts.push([]);
      parsed.fixIts.at(-1)!.push({
        line: fixIt[1] ? lineNumber(fixIt[1]) : undefined,
        column: Number(fixIt[2]),
        endLine: fixIt[3] ? lineNumber(fixIt[3]) : undefined,
        endColumn: Number(fixIt[4]),
        text: fixIt[5].replaceAll("\\n", "\n"),
      });
    }
  }
}
