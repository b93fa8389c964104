// Python's `re`.

import { pythonRegExp } from "../../config/python_regexp.ts";
import { describeError } from "../../text/errors.ts";
import type { ExprNode } from "../python.ts";
import { type Expr, expr, method, refuse, stringLiteral } from "../translate/code.ts";
import { listOf, T } from "../translate/types.ts";
import type { Unit } from "../translate/unit.ts";
import type { Arguments, Table } from "./signatures.ts";

const FLAGS: Readonly<Record<string, string>> = {
  I: "i",
  IGNORECASE: "i",
  M: "m",
  MULTILINE: "m",
  S: "s",
  DOTALL: "s",
  X: "x",
  VERBOSE: "x",
  A: "",
  ASCII: "",
};

/** How `pythonRegExp` writes `$`. */
const END = "(?=\\n?$)";

/** A pattern that is known now. `subject` tells whether it is matched against one line, which has no newline. */
export function regexLiteral(pattern: string, flags: string, subject: "line" | "text" = "text"): Expr {
  try {
    const code = String(pythonRegExp(pattern, flags));
    return expr(subject === "line" ? code.replaceAll(END, "$$") : code, T.regex);
  } catch (error) {
    return refuse(`the regex ${JSON.stringify(pattern)} (${describeError(error)})`);
  }
}

function flagsOf(u: Unit, node: ExprNode | undefined): string {
  if (!node || Object(node).value === 0) return "";
  if (node.nodeType === "BinOp") return flagsOf(u, node.left) + flagsOf(u, node.right);
  return FLAGS[u.globalName(node)?.replace(/^re\./, "") ?? ""] ?? refuse("these flags of a regex");
}

function compiled(u: Unit, { pattern, flags }: Arguments): Expr {
  const [source, letters] = [u.present(pattern), flagsOf(u, flags)];
  if (source.type.kind === "regex") return source;
  if (source.constant !== undefined) return regexLiteral(source.constant, letters);
  return u.call("pythonRegExp", [u.text(source), letters ? stringLiteral(letters) : undefined], T.regex);
}

function partsOf({ code }: Expr): { source: string; flags: string } | undefined {
  return /^\/(?<source>.*)\/(?<flags>\w*)$/s.exec(code)?.groups as ReturnType<typeof partsOf>;
}

function search(regex: Expr, text: Expr): Expr {
  // Where only the truth counts, the newline before the end may as well be part of the match.
  const plain = expr(regex.code.replace(/\(\?=\\n\?\$\)(?=\/\w*$)/, "\\n?$$"), T.regex);
  return { ...method(regex, "exec", [text], T.match), asTest: method(plain, "test", [text], T.bool) };
}

/** `match` looks only at the start of the text, and `fullmatch` at all of it. */
function anchored(u: Unit, regex: Expr, text: Expr, isWhole: boolean): Expr {
  const parts = partsOf(regex);
  if (!parts || parts.flags.includes("m")) return u.call(isWhole ? "matchWhole" : "matchStart", [regex, text], T.match);
  const hasAlternatives = withoutGroups(parts.source).includes("|");
  const body = hasAlternatives ? `(?:${parts.source})` : parts.source.replace(/^\^(?![*+?{])/, "");
  return search(expr(`/^${body}${isWhole ? "$" : ""}/${parts.flags}`, T.regex), text);
}

function withoutGroups(source: string): string {
  const inner = source.replace(/\\.|\[(?:\\.|[^\]])*\]/gs, "x").replace(/\([^()]*\)/g, "x");
  return inner === source ? source : withoutGroups(inner);
}

function everywhere(u: Unit, regex: Expr): Expr {
  return partsOf(regex) ? expr(`${regex.code}g`, T.regex) : u.call("everywhere", [regex], T.regex);
}

function replaced(u: Unit, regex: Expr, { repl, string, count }: Arguments): Expr {
  const times = count ? u.expr(count).code : "0";
  if (times !== "0" && times !== "1") refuse("a count of replacements");
  const given = u.text(repl);
  const replacement = /^[^\\$]*$/.test(given.constant ?? "$") ? given : u.call("replacementFrom", [given], T.str);
  return method(u.text(string), "replace", [times === "1" ? regex : everywhere(u, regex), replacement], T.str);
}

function allMatches(u: Unit, regex: Expr, text: Expr): Expr {
  const source = partsOf(regex)?.source;
  const groups = source === undefined ? undefined : new RegExp(`${source}|`).exec("")!.length - 1;
  const item = groups === undefined ? T.unknown : groups > 1 ? listOf(T.str) : T.str;
  u.looseReads++;
  return u.call("findAll", [regex, text], listOf(item));
}

/** The methods of a compiled regex. Each is also a function of `re`, with the pattern as its first argument. */
export const REGEX_METHODS: Readonly<
  Record<string, readonly [string, (u: Unit, regex: Expr, args: Arguments) => Expr]>
> = {
  search: ["string", (u, regex, { string }) => search(regex, u.text(string))],
  match: ["string", (u, regex, { string }) => anchored(u, regex, u.text(string), false)],
  fullmatch: ["string", (u, regex, { string }) => anchored(u, regex, u.text(string), true)],
  sub: ["repl string count?", replaced],
  split: [
    "string *",
    (u, regex, { string, rest }) =>
      rest.length > 0 ? refuse("a count of splits") : method(u.text(string), "split", [regex], listOf(T.str)),
  ],
  findall: ["string", (u, regex, { string }) => allMatches(u, regex, u.text(string))],
  finditer: [
    "string",
    (u, regex, { string }) =>
      expr(`[...${method(u.text(string), "matchAll", [everywhere(u, regex)], T.unknown).code}]`, listOf(T.match)),
  ],
};

export const REGEXES: Table = {
  ...Object.fromEntries(
    Object.entries(REGEX_METHODS).map(([name, [signature, translate]]): [string, Table[string]] => [
      `re.${name}`,
      [`pattern ${signature} flags?`, (u, args) => translate(u, compiled(u, args), args)],
    ]),
  ),
  "re.compile": ["pattern flags?", compiled],
  "re.escape": ["pattern", (u, { pattern }) => u.call("escapePattern", [u.text(pattern)], T.str)],
};
