import { literal } from "dlit";
import { resolve } from "@std/path";
import { anchored, statOf } from "../executable/programs.ts";

/** A command or flags: a list of words, or a string that blanks split, except inside quotes. */
export type Words = string | readonly string[];

const PATH_FLAG = /^(-[ILF]|-isystem|-iquote|-idirafter)(.*)$/s;

/** The words, with relative paths made to start at `dir`: tests are built and run in folders of their own. */
export function wordsOf(given: Words | undefined, dir: string): string[] {
  const words = typeof given !== "string" ? given ?? [] : split(given, dir);
  const absolute = (path: string) => /^[%=]/.test(path) ? path : resolve(dir, path);
  return words.map((word, i) => {
    const [, flag, path] = PATH_FLAG.exec(word) ?? [];
    if (flag) return path ? flag + absolute(path) : word;
    return PATH_FLAG.exec(words[i - 1] ?? "")?.[2] === "" ? absolute(word) : anchored(word, dir);
  });
}

function split(text: string, dir: string): string[] {
  if (/\s/.test(text) && statOf(resolve(dir, text))?.isFile) return [resolve(dir, text)];
  return (text.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

/** The words as part of a RUN line. Each stays one word, and only substitutions in it are still expanded. */
export function toCommandText(words: readonly string[]): string {
  const protect = (part: string, i: number) => i % 2 || part === "" ? part : literal(part);
  return words.map((word) => word.split(/(%%|%\{[^}]*\}|%[/:]?\w+)/).map(protect).join("") || "''").join(" ");
}
