// Patterns in FileCheck's syntax: writing a scheme's pieces, and reading the variables of a check in the file.

import { type Escaper, hidden } from "../escape.ts";
import { isVariable, type Piece, type Variable } from "../schemes/scheme.ts";

/** How FileCheck is going to read the checks. */
export interface Style {
  readonly strictWhitespace: boolean;
  readonly matchFullLines: boolean;
  /** Variables that the command line defines. */
  readonly reserved: readonly string[];
}

/** Gives a variable its name, and says whether this use has to capture it. */
export type Namer = (variable: Variable) => { readonly name: string; readonly defines: boolean };

/** A place where a check defines or uses a variable. */
export interface Mention {
  readonly name: string;
  /** Only a definition has one. */
  readonly regex?: string;
  readonly offset: number;
}

/** A stretch of a pattern: text, a regex that has yet to get its braces, or a variable in its brackets. */
type Span = { readonly text: string } | { readonly regex: string } | { readonly block: string };

const SYNTAX = /\[{2,}|\{{2,}/g;
const MENTION = /\[\[(\$?[A-Za-z_]\w*)(?::((?:\\.|\[(?:\[:\w+:\]|[^[\]])*\]|[^[\]\\])*))?\]\]/g;
/** FileCheck repeats a capture within its own line by a back-reference, and those end at `\9`. */
const LAST_BACK_REFERENCE = 9;

export function mentionsIn(text: string): Mention[] {
  if (!text.includes("[[")) return [];
  return Array.from(text.matchAll(MENTION), ({ 1: name, 2: regex, index }) => ({ name, regex, offset: index }));
}

export function replaceMentions(text: string, replacement: (mention: Mention) => string): string {
  return text.replace(MENTION, (_, name, regex, offset) => replacement({ name, regex, offset }));
}

/** The *shape* of a pattern is what is left of it without its spacing and its variables' names and regexes. */
export function shapeOf(text: string): string {
  return text.replace(MENTION, "[[]]").replace(/[ \t]+/g, " ").trim();
}

/** The words that any line must have to match a pattern, in lower case. They spare most lines the matching. */
export function wordsIn(text: string): string[] {
  return text.replace(MENTION, " ").replace(/\{\{.*?\}\}|\[\[.*?\]\]/g, " ").toLowerCase().match(/\w+/g) ?? [];
}

export function writePattern(pattern: readonly Piece[], escaper: Escaper, style: Style, namer: Namer): string {
  return textOf(spansOf(joinStrings(pattern), escaper, style, namer), style);
}

function joinStrings(pattern: readonly Piece[]): Piece[] {
  const pieces: Piece[] = [];
  for (const piece of pattern) {
    if (typeof piece === "string" && typeof pieces.at(-1) === "string") pieces.push(pieces.pop() + piece);
    else pieces.push(piece);
  }
  return pieces;
}

function spansOf(pieces: readonly Piece[], escaper: Escaper, style: Style, namer: Namer): Span[] {
  const groups = new Map<string, number>();
  let count = 0;
  return pieces.flatMap((piece): Span[] => {
    if (typeof piece === "string") {
      const text = style.strictWhitespace ? piece : piece.replace(/^\t/, "  ").replaceAll("\t", " ");
      const runs = escaper.runs(text, SYNTAX);
      count += runs.filter((run) => "regex" in run).length;
      return runs;
    }
    if (!isVariable(piece) || (groups.get(piece.variable) ?? 0) > LAST_BACK_REFERENCE) {
      count++;
      return ["number" in piece ? { block: `[[#${piece.number}]]` } : { regex: piece.regex }];
    }
    const { name, defines } = namer(piece);
    if (!defines) return [{ block: `[[${name}]]` }];
    count++;
    groups.set(piece.variable, count);
    return [{ block: `[[${name}:${piece.regex}]]` }];
  });
}

function textOf(spans: readonly Span[], { strictWhitespace, matchFullLines }: Style): string {
  let written = "";
  let regex = "";
  const add = (text: string) => {
    if (regex && text) {
      written += `{{${regex}}}`;
      regex = "";
    }
    written += text;
  };
  for (const [i, span] of spans.entries()) {
    if ("regex" in span) regex += needsParentheses(span.regex) ? `(${span.regex})` : span.regex;
    else if ("block" in span) add(span.block);
    else {
      // A bracket or brace would join the syntax after it, and a final backslash would continue a C comment.
      const next = spans[i + 1];
      const text = next || strictWhitespace && matchFullLines ? span.text : span.text.replace(/[ \t]+$/, "");
      const isJoining = text.endsWith(!next ? "\\" : "block" in next ? "[" : "{") || !next && text.endsWith("??/");
      add(isJoining ? text.slice(0, -1) : text);
      if (isJoining) regex += hidden(text.at(-1)!);
      // Editors strip the blanks at the end of a line.
      else if (!next && /[ \t]$/.test(text)) regex += "$";
    }
  }
  return regex ? `${written}{{${regex}}}` : written;
}

/** A choice would take in the regexes next to it, and a final brace would end the regex early. */
function needsParentheses(regex: string): boolean {
  return regex.endsWith("}") || regex.replace(/\[[^\]]*\]/g, "").includes("|");
}
