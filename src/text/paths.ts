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

/** The folders that hold an absolute path, nearest first. */
export function foldersAbove(path: string): string[] {
  return dirname(path) === path ? [] : [dirname(path), ...foldersAbove(dirname(path))];
}

/** Whether a path is this folder or lies below it. Both must be normalised. */
export function isInside(path: string, folder: string): boolean {
  return (path + SEPARATOR).startsWith(folder + SEPARATOR);
}
