// A RUN line as bash has to be given it.

import type { Dialect } from "../model/config.ts";
import { quote, toShellText, unprotect } from "../script/literal.ts";
import type { Redirect, SimpleCommand, Word } from "../shell/ast.ts";
import { parseLit } from "../shell/lit_parser.ts";

const READ_FILE = /%\{readfile:([^}]*)\}/g;

/** First words that are syntax or builtins to bash, and in lit's dialect only the names of programs. */
const SPECIAL_TO_BASH =
  /=|^(?:case|coproc|do|done|elif|else|esac|eval|exec|exit|fi|for|function|if|in|kill|let|local|read|return|select|set|shift|source|then|time|trap|type|unset|until|wait|while|\.)$/;

/** These read all of their input anyway. */
const READERS = ["FileCheck", "count"];

/** The functions that a translated line may call, by name. */
export const FUNCTIONS: Readonly<Record<string, string>> = {
  dlit_drained: `# As in lit, a command that leaves its input unread does not break the pipe of the one before it.
dlit_drained() { "$@"; local status=$?; command -p head -c ${64 << 20} > /dev/null; return $status; }`,
  dlit_negated: `dlit_negated() { ! "$@"; }`,
};

/** It throws a `TextError` if a line in lit's dialect is malformed. */
export function bashText(line: string, dialect: Dialect): string {
  if (dialect !== "lit") return toShellText(line).replace(READ_FILE, "$(cat $1)");
  return parseLit(line).items.map(({ operator, pipeline: { stages } }, index) => {
    const joint = index === 0 ? "" : operator === ";" ? "; " : ` ${operator} `;
    return joint + stages.map((stage, place) => commandText(stage as SimpleCommand, place > 0)).join(" | ");
  }).join("");
}

function commandText({ words, redirects }: SimpleCommand, readsPipe: boolean): string {
  const [first, ...args] = words.map(wordText);
  const isDrained = readsPipe && !READERS.includes(first);
  return [...isDrained ? ["dlit_drained"] : [], ...inBashTerms(first, args), ...redirects.map(redirectText)].join(" ");
}

function inBashTerms(name: string, args: readonly string[]): string[] {
  if (name === "'!'") return ["dlit_negated", ...args];
  if (name === "@echo") return ["echo", ...args];
  if (name === "pushd" || name === "popd") return [name, ...args, "> /dev/null"];
  // lit counts a file's size in bytes, and bash in KiB.
  if (name === "ulimit" && args[0] === "-f" && /^\d+$/.test(args[1])) return [name, "-f", `${Number(args[1]) >> 10}`];
  if (!SPECIAL_TO_BASH.test(name) || name.startsWith("'")) return [name, ...args];
  return name.includes("=") ? [`'${name}'`, ...args] : ["env", name, ...args];
}

/** A word of lit's dialect has one part, which is a glob unless it is quoted. */
function wordText([part]: Word): string {
  if (part.kind !== "text") throw new Error("lit's dialect has only text in its words");
  const plain = (text: string) => text && quote(unprotect(text));
  const pattern = (text: string) => text.split(/([*?]|\[[\w!-]+\])/).map((piece, i) => i % 2 ? piece : plain(piece));
  const pieces = part.text.split(READ_FILE).map((piece, index) => {
    if (index % 2 === 1) return `"$(cat ${plain(piece)})"`;
    return part.quoted ? plain(piece) : pattern(piece).join("");
  });
  return pieces.join("") || "''";
}

function redirectText({ fd, operator, target }: Redirect): string {
  const usual = operator.startsWith("<") ? 0 : 1;
  return `${fd === usual ? "" : fd}${operator}${operator === ">&" ? "" : " "}${wordText(target)}`;
}
