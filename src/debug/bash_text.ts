// A RUN line as bash has to be given it.

import type { Dialect } from "../model/config.ts";
import { quote, toShellText, unprotect } from "../script/literal.ts";
import type { Redirect, SimpleCommand, Word } from "../shell/ast.ts";
import { parseLit } from "../shell/lit_parser.ts";
import { FATAL_STATUS } from "./call_command.ts";

const READ_FILE = /%\{readfile:([^}]*)\}/g;

/** First words that are syntax or builtins to bash, and in lit's dialect only the names of programs. */
const SPECIAL_TO_BASH =
  /=|^(?:case|coproc|do|done|elif|else|esac|eval|exec|exit|fi|for|function|if|in|kill|let|local|read|return|select|set|shift|source|then|time|trap|type|unset|until|wait|while|\.)$/;

/** These read all of their input anyway. */
const READERS = ["FileCheck", "count"];

/** The builtins that differ from the system's programs of their names, in their options above all. */
const OWN_BUILTINS = ["cat", "diff", "mkdir", "rm"];

/** What makes bash behave as lit's shell does. `dlit` is the command that starts dlit. */
export function litDefinitions(dlit: string): string {
  return `# These make bash behave as lit's shell does. A command that cannot run fails the test, even under "not".
trap 'exit 127' USR1
command_not_found_handle() { echo "$1: command not found" >&2; kill -USR1 $$; }
dlit_builtin() {
  (cd "$PWD" 2> /dev/null || cd /; ${dlit} script --call -- "$@")
  local status=$?; [ $status != ${FATAL_STATUS} ] || kill -USR1 $$; return $status
}
${OWN_BUILTINS.map((name) => `${name}() { dlit_builtin ${name} "$@"; }`).join("\n")}
dlit_negated() { ! "$@"; }
# A glob's matches are absolute paths.
IFS=$'\\n'
dlit_glob() { local path; for path; do [[ $path == /* || ! -e $path ]] || path=$PWD/$path; printf '%s\\n' "$path"; done; }
not() {
  local times=1
  while [ "$1" = not ]; do shift; times=$((times + 1)); done
  [ "$1" != --crash ] || { command not "$@"; return $(((times + 1 + ($? != 0)) % 2)); }
  "$@"
  local status=$?
  # A crash is not the failure that "not" wants.
  [ $times != 1 ] || [ $status -le 128 ] || [ $status -gt 159 ] || return 1
  return $(((times + (status != 0)) % 2))
}
# A command that leaves its input unread does not break the pipe of the one before it.
dlit_drained() { "$@"; local status=$?; command -p head -c ${64 << 20} > /dev/null; return $status; }`;
}

/** It throws a `TextError` if a line in lit's dialect is malformed. */
export function bashText(line: string, dialect: Dialect): string {
  if (dialect !== "lit") return toShellText(line).replace(READ_FILE, "$(cat $1)");
  return parseLit(line).items.map(({ operator, pipeline: { stages } }, index) => {
    const joint = index === 0 ? "" : operator === ";" ? "; " : ` ${operator} `;
    return joint + stages.map((stage, place) => commandText(stage as SimpleCommand, place > 0)).join(" | ");
  }).join("");
}

function commandText({ words, redirects }: SimpleCommand, readsPipe: boolean): string {
  const [first, ...args] = words.map((word) => isGlob(word) ? `$(dlit_glob ${wordText(word)})` : wordText(word));
  const isDrained = readsPipe && !READERS.includes(first);
  return [...isDrained ? ["dlit_drained"] : [], ...inBashTerms(first, args), ...redirects.map(redirectText)].join(" ");
}

function inBashTerms(name: string, args: readonly string[]): string[] {
  if (name === "'!'") return ["dlit_negated", ...args.length > 0 ? inBashTerms(args[0], args.slice(1)) : []];
  if (name === "@echo") return ["echo", ...args];
  if (name === "pushd" || name === "popd") return [name, ...args, "> /dev/null"];
  // lit counts a file's size in bytes, and bash in KiB.
  if (name === "ulimit" && args[0] === "-f" && /^\d+$/.test(args[1])) return [name, "-f", `${Number(args[1]) >> 10}`];
  if (!SPECIAL_TO_BASH.test(name) || name.startsWith("'")) return [name, ...args];
  return name.includes("=") ? [`'${name}'`, ...args] : ["env", name, ...args];
}

/** A word of lit's dialect has one part, which is a glob unless it is quoted. */
function isGlob([part]: Word): boolean {
  return !part.quoted;
}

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
