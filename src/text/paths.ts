// The parts of @std/path that the core uses. Its whole module is twice as many files, and a twentieth of a small run.

import { basename } from "@std/path/basename";
import { DELIMITER, SEPARATOR } from "@std/path/constants";
import { dirname } from "@std/path/dirname";
import { join } from "@std/path/join";
import { attempt } from "./errors.ts";

export { basename, DELIMITER, dirname, join, SEPARATOR };
export { extname } from "@std/path/extname";
export { fromFileUrl } from "@std/path/from-file-url";
export { isAbsolute } from "@std/path/is-absolute";
export { relative } from "@std/path/relative";
export { resolve } from "@std/path/resolve";
export { toFileUrl } from "@std/path/to-file-url";

export const IS_WINDOWS: boolean = Deno.build.os === "windows";

/** The folders that hold an absolute path, nearest first. */
export function foldersAbove(path: string): string[] {
  return dirname(path) === path ? [] : [dirname(path), ...foldersAbove(dirname(path))];
}

/** Whether a path is this folder or lies below it. Both must be normalised. */
export function isInside(path: string, folder: string): boolean {
  // A root, such as "/" or "C:\", ends in a separator already.
  return comparable(path + SEPARATOR).startsWith(comparable(folder.endsWith(SEPARATOR) ? folder : folder + SEPARATOR));
}

/** A text that is the same for two spellings of one path. Windows ignores letter case, and takes either slash. */
export function comparable(path: string): string {
  return IS_WINDOWS ? path.replaceAll("/", "\\").toLowerCase() : path;
}

/** Whether a word of a command has a folder in it, and so is not looked up on the PATH. */
export function hasFolder(word: string): boolean {
  return word.includes("/") || word.includes(SEPARATOR);
}

/** The name of the program that a word starts: without its folder, and on Windows without `.exe` or the like. */
export function programName(word: string = ""): string {
  const name = word.slice(Math.max(word.lastIndexOf("/"), word.lastIndexOf(SEPARATOR)) + 1);
  return IS_WINDOWS ? name.replace(/\.(?:exe|com|bat|cmd)$/i, "") : name;
}

/**
 * An absolute path in the letter case that Windows has stored, as far as it exists, so that one file has one name.
 * Links are not followed. On other systems it is the path as given.
 */
export function asStored(path: string): string {
  if (!IS_WINDOWS) return path;
  if (dirname(path) === path) return path.replace(/^[a-z]:/, (drive) => drive.toUpperCase());
  const [folder, given] = [asStored(dirname(path)), basename(path)];
  const names = attempt(() => Array.from(Deno.readDirSync(folder), ({ name }) => name)) ?? [];
  const stored = names.includes(given) ? given : names.find((name) => comparable(name) === comparable(given));
  return join(folder, stored ?? given);
}
