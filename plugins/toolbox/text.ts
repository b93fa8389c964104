// Taking text apart, putting it together, and reading values from it.

import type { Params } from "dlit";
import { need, type Scalar } from "./data.ts";
import { Failure } from "./failures.ts";

/** The words between blanks. Text without any gives an empty list. After `count` words, the rest is one item. */
export function words(text: string, count: number = -1): string[] {
  const found = [...text.matchAll(/\S+/g)];
  const all = found.map(([word]) => word);
  return count < 0 || count >= all.length ? all : [...all.slice(0, count), text.slice(found[count].index)];
}

/** The lines of a text, without their ends. A newline at the very end starts no further line. */
export function lines(text: string): string[] {
  const all = text.split(/\r\n|[\n\r\v\f\u2028\u2029]/);
  return all.at(-1) === "" ? all.slice(0, -1) : all;
}

/** Splits at the first `count` separators, or at the last ones. The rest stays whole, as one item. */
export function splitSome(text: string, separator: string, count: number, side: "first" | "last" = "first"): string[] {
  const parts = text.split(separator);
  if (count < 0 || parts.length <= count + 1) return parts;
  if (side === "first") return [...parts.slice(0, count), parts.slice(count).join(separator)];
  return [parts.slice(0, parts.length - count).join(separator), ...parts.slice(parts.length - count)];
}

/** What comes before the first or the last separator, the separator, and what comes after it. */
export function partition(text: string, separator: string, side: "first" | "last" = "first"): [string, string, string] {
  const [before, after] = splitSome(text, separator, 1, side);
  if (after !== undefined) return [before, separator, after];
  return side === "first" ? [text, "", ""] : ["", "", text];
}

/** Drops any of `characters` from both ends of a text, or from one. */
export function strip(text: string, characters: string, side?: "start" | "end"): string {
  let [start, end] = [0, text.length];
  while (side !== "end" && start < end && characters.includes(text[start])) start++;
  while (side !== "start" && start < end && characters.includes(text[end - 1])) end--;
  return text.slice(start, end);
}

/** A value as lit's configs print it: a string as it is, `True`, `None`, or `['a', 'b']`. */
export function show(value: unknown): string {
  return typeof value === "string" ? value : value instanceof Error ? value.message : quoted(value);
}

/** Like {@link show}, but a string stands between quotes. */
export function quoted(value: unknown): string {
  if (value === undefined || value === null) return "None";
  if (typeof value === "boolean") return value ? "True" : "False";
  if (Array.isArray(value)) return `[${value.map(quoted).join(", ")}]`;
  if (value instanceof Set) return value.size > 0 ? `{${Array.from(value, quoted).join(", ")}}` : "set()";
  if (value instanceof Object && value.constructor === Object) {
    return `{${Object.entries(value).map((entry) => entry.map(quoted).join(": ")).join(", ")}}`;
  }
  if (typeof value !== "string") return String(value);
  const escaped = JSON.stringify(value).slice(1, -1).replaceAll('\\"', '"');
  return value.includes("'") && !value.includes('"') ? `"${escaped}"` : `'${escaped.replaceAll("'", "\\'")}'`;
}

/** Like {@link quoted}, but the items stand between parentheses. */
export function quotedTuple(items: readonly unknown[]): string {
  return `(${items.map(quoted).join(", ")}${items.length === 1 ? "," : ""})`;
}

/** One word as a POSIX shell needs it. */
export function shellQuote(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'"'"'`)}'`;
}

const SHELL_PIECE = /\\(.)|'([^']*)'|"((?:[^"\\]|\\.)*)"|([^\s'"\\]+)/gs;

/** The words of a command line, with its quotes and backslashes taken away. */
export function shellWords(text: string): string[] {
  if (text.replace(SHELL_PIECE, "").trim() !== "") throw new Failure("bad value", `a quote is not closed in: ${text}`);
  const unquote = (_: string, escaped?: string, single?: string, double?: string, bare?: string) =>
    escaped ?? single ?? bare ?? double!.replace(/\\(["\\])/g, "$1");
  const found = text.match(new RegExp(`(?:${SHELL_PIECE.source})+`, "gs")) ?? [];
  return found.map((word) => word.replace(SHELL_PIECE, unquote));
}

/** A whole number. Unlike `parseInt`, it throws for text that holds anything else. */
export function toInteger(value: Scalar): number {
  if (typeof value === "number" || typeof value === "boolean") return Math.trunc(Number(value));
  if (value !== undefined && /^\s*[-+]?\d+(_\d+)*\s*$/.test(value)) return Number(value.replaceAll("_", ""));
  throw new Failure("bad value", `expected a whole number, found ${quoted(value)}`);
}

/** A number. Unlike `Number`, it throws for text that holds none. */
export function toNumber(value: Scalar): number {
  if (String(value).trim() !== "" && !Number.isNaN(Number(value))) return Number(value);
  throw new Failure("bad value", `expected a number, found ${quoted(value)}`);
}

/** Reads `1`, `true`, `on` and `yes`, and their opposites, in any letter case. Empty text is false. */
export function toBoolean(value: Scalar): boolean {
  if (typeof value !== "string") return Boolean(value);
  if (/^(1|true|on|yes)$/i.test(value)) return true;
  if (/^(|0|false|off|no)$/i.test(value)) return false;
  throw new Failure("bad value", `expected true or false, found ${quoted(value)}`);
}

/**
 * Reads what a build filled in for an unquoted `@VARIABLE@`: a number, `True`, `False`, `None`, text in quotes, or one of the
 * further words in `known`.
 */
export function buildValue(filled: string, known: Readonly<Record<string, Scalar>> = {}): Scalar {
  const text = filled.trim();
  const named: Record<string, Scalar> = { True: true, False: false, None: undefined, ...known };
  if (Object.hasOwn(named, text)) return named[text];
  if (/^(-?\d+(\.\d+)?|0x[\da-f]+)$/i.test(text)) return Number(text);
  if (/^("[^"\\]*"|'[^'\\]*')$/.test(text)) return text.slice(1, -1);
  throw new Error(`the build filled in ${quoted(filled)}, which is no number, True, False, None or quoted text`);
}

const QUOTED = /"[^"\\]*"|'[^'\\]*'/g;

/** Reads a list of quoted texts, such as `['a', "b"]`, that a build filled in for an unquoted `@VARIABLE@`. */
export function buildList(filled: string): string[] {
  const shape = filled.replace(QUOTED, '"').replace(/\s/g, "");
  if (/^\[(",)*"?\]$|^\(((",)+"?)?\)$/.test(shape)) {
    return (filled.match(QUOTED) ?? []).map((item) => item.slice(1, -1));
  }
  throw new Error(`the build filled in ${quoted(filled)}, which is no list of quoted texts`);
}

/** Replaces each `%(name)s` with that parameter, as builds with several configurations need, and `%%` with `%`. */
export function fillParams(text: string, params: Params): string {
  return text.replace(/%(?:\(([^)]*)\)s|.?)/g, (whole, name?: string) => {
    if (name !== undefined) return need(params, name);
    if (whole === "%%") return "%";
    throw new Failure("bad value", `"${whole}" names no parameter in: ${text}`);
  });
}

/** The lines of a text, each with its newline. */
export function linesWithEnds(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

/** Pads a text with zeros, which go after its sign. */
export function zeroPadded(text: string, width: number): string {
  const sign = /^[-+]?/.exec(text)![0];
  return sign + text.slice(sign.length).padStart(width - sign.length, "0");
}

/** A text without `affix` at its start or its end, if that is there. */
export function withoutAffix(text: string, affix: string, side: "start" | "end"): string {
  if (side === "start") return text.startsWith(affix) ? text.slice(affix.length) : text;
  return text.endsWith(affix) ? text.slice(0, text.length - affix.length) : text;
}

/** A text in which every line ends in a plain newline. */
export function withPlainNewlines(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}
