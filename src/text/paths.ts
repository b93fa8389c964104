// The parts of @std/path that the core uses. Its whole module is twice as many files, and a twentieth of a small run.

import { DELIMITER, SEPARATOR } from "@std/path/constants";
import { dirname } from "@std/path/dirname";

export { basename } from "@std/path/basename";
export { DELIMITER, SEPARATOR };
export { dirname };
export { extname } from "@std/path/extname";
export { fromFileUrl } from "@std/path/from-file-url";
export { isAbsolute } from "@std/path/is-absolute";
export { join } from "@std/path/join";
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
