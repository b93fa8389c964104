// Words to arguments.

import { pathFrom } from "../process/which.ts";
import { protect, unprotect } from "../script/literal.ts";
import { decode } from "../text/encoding.ts";
import { systemReason } from "../text/errors.ts";
import { SEPARATOR } from "../text/paths.ts";
import type { Node, Variable, Word, WordPart } from "./ast.ts";
import { glob, hasWildcard, patternToRegExp } from "./glob.ts";
import { assign, Fatal, type ShellState, variable } from "./state.ts";

/** What expanding a word needs from the interpreter. */
export interface Scope {
  readonly state: ShellState;
  readonly dialect: "lit" | "posix";
  /** Runs the body of a `$(…)`. */
  outputOf(body: Node): Promise<string>;
}

/** Text in which every quoted character is protected, and whether white space in it separates fields. */
interface Piece {
  readonly text: string;
  readonly splits: boolean;
}

/** The arguments that words stand for, after variables, field splitting and globs. */
export async function expandWords(words: readonly Word[], scope: Scope): Promise<string[]> {
  const { state } = scope;
  if (scope.dialect === "lit") return words.flatMap(([part]) => expandLitWord(part as WordPart & Piece, state.cwd));
  const fields: string[] = [];
  for (const word of words) {
    // As in bash, the value in `export NAME=$x` is one word.
    const assigns = fields[0] === "export" && word[0]?.kind === "text" && /^\w+=/.test(word[0].text);
    if (assigns) fields.push(await expandText(word, scope));
    else {
      for (const field of splitFields(await piecesOf(word, scope), variable(state, "IFS") ?? " \t\n")) {
        const paths = hasWildcard(field) ? glob(field, state.cwd) : [];
        for (const path of paths.length ? paths : [unprotect(field)]) fields.push(path);
      }
    }
  }
  return fields;
}

/** A word as one string, with no splitting and no globs. */
export async function expandText(word: Word, scope: Scope): Promise<string> {
  return unprotect(await patternOf(word, scope));
}

/** lit gives a glob's matches as absolute paths, and joins the names that it has found with the system's separator. */
function expandLitWord({ text, quoted }: { text: string; quoted: boolean }, cwd: string): string | string[] {
  const paths = quoted ? [] : glob(text, cwd, SEPARATOR);
  return paths.length ? paths.map((path) => pathFrom(cwd, path)) : unprotect(withFiles(text, cwd));
}

/** `%{readfile:PATH}` is read only when its command runs, since an earlier one may write the file. */
function withFiles(text: string, cwd: string): string {
  return text.replace(/%\{readfile:([^}]*)\}/g, (_, path) => {
    try {
      return protect(decode(Deno.readFileSync(pathFrom(cwd, unprotect(path)))));
    } catch (error) {
      throw new Fatal(`%{readfile:${unprotect(path)}}: ${systemReason(error)}`);
    }
  });
}

async function patternOf(word: Word, scope: Scope): Promise<string> {
  return (await piecesOf(word, scope)).map(({ text }) => text).join("");
}

async function piecesOf(word: Word, scope: Scope): Promise<Piece[]> {
  const pieces: Piece[] = [];
  for (const part of word) {
    const value = part.kind === "text"
      ? withFiles(part.text, scope.state.cwd)
      : part.kind === "output"
      ? (await scope.outputOf(part.body)).replaceAll("\0", "").replace(/(?<!\n)\n+$/, "")
      : await valueOf(part, scope);
    pieces.push({ text: part.quoted ? protect(value) : value, splits: !part.quoted && part.kind !== "text" });
  }
  return pieces;
}

async function valueOf({ name, operator, operand = [] }: Variable, scope: Scope): Promise<string> {
  const { state } = scope;
  const special: Record<string, string> = { "?": `${state.status}`, "$": `${Deno.pid}`, "#": "0", "0": "dlit" };
  const value = name.length === 1 && special[name] || variable(state, name);
  const text = value ?? "";
  if (!operator) return text;
  if (operator === "length") return String([...text].length);
  if (/[#%]/.test(operator)) return trim(text, operator, patternToRegExp(await patternOf(operand, scope)));

  const isSet = operator[0] === ":" ? text !== "" : value !== undefined;
  if (operator.endsWith("+")) return isSet ? await patternOf(operand, scope) : "";
  if (isSet) return text;
  const fallback = await patternOf(operand, scope);
  if (operator.endsWith("?")) throw new Fatal(`${name}: ${unprotect(fallback) || "parameter null or not set"}`);
  if (operator.endsWith("=")) assign(state, name, unprotect(fallback));
  return fallback;
}

/** `#` and `##` drop the shortest and longest matching prefix; `%` and `%%` do so for suffixes. */
function trim(text: string, operator: string, pattern: RegExp): string {
  for (let step = 0; step <= text.length; step++) {
    const cut = operator === "#" || operator === "%%" ? step : text.length - step;
    const [head, tail] = [text.slice(0, cut), text.slice(cut)];
    if (pattern.test(operator[0] === "#" ? head : tail)) return operator[0] === "#" ? tail : head;
  }
  return text;
}

function splitFields(pieces: readonly Piece[], separators: string): string[] {
  const fields: string[] = [];
  let field: string | undefined;
  let afterBlank = false;
  for (const { text, splits } of pieces) {
    if (!splits) field = (field ?? "") + text;
    for (const character of splits ? text : "") {
      const blank = /\s/.test(character);
      if (!separators.includes(character)) field = (field ?? "") + character;
      else if (field !== undefined || !blank && !afterBlank) {
        fields.push(field ?? "");
        field = undefined;
        afterBlank = blank;
      } else afterBlank &&= blank;
    }
  }
  return field === undefined ? fields : [...fields, field];
}
