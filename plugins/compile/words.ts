import { literal, type Shape, shapes } from "dlit";
import { isAbsolute, resolve } from "@std/path";
import { looksLikePath } from "../executable/programs.ts";
import { statOf } from "../shared/stat.ts";

/** A command or flags: a list of words, or a string that blanks split, except inside quotes. */
export type Words = string | readonly string[];

export const WORDS: Shape = shapes.anyOf("a string or a list of words", shapes.text, shapes.listOf(shapes.text));

const PATH_FLAG = /^(-[ILF]|-isystem|-iquote|-idirafter)(.*)$/s;

/** The words, with relative paths made to start at `dir`: tests are built and run in folders of their own. */
export function wordsOf(given: Words | undefined, dir: string): string[] {
  const words = typeof given !== "string" ? given ?? [] : split(given, dir);
  return words.map((word, i) => {
    const [, flag = "", path = word] = PATH_FLAG.exec(word) ?? [];
    const mayBePath = flag !== "" || PATH_FLAG.exec(words[i - 1] ?? "")?.[2] === "" || looksLikePath(word);
    const isRelative = mayBePath && path !== "" && !isAbsolute(path) && statOf(resolve(dir, path));
    return isRelative ? flag + resolve(dir, path).replaceAll("%", "%%") : word;
  });
}

function split(text: string, dir: string): string[] {
  if (/\s/.test(text) && statOf(resolve(dir, text))?.isFile) return [isAbsolute(text) ? text : `./${text}`];
  return (text.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

/** The words as part of a RUN line. Each stays one word, and only substitutions in it are still expanded. */
export function toCommandText(words: readonly string[]): string {
  const protect = (part: string, i: number) => i % 2 || part === "" ? part : literal(part);
  return words.map((word) => word.split(/(%%|%\{[^}]*\}|%[/:]?\w+)/).map(protect).join("") || "''").join(" ");
}
