// Paths and files. A relative path starts at the current folder.

import { DELIMITER, dirname, globToRegExp, isAbsolute, normalize, relative, resolve, SEPARATOR } from "@std/path";
import { statOf } from "../shared/stat.ts";
import { withPlainNewlines } from "./text.ts";

/** What stands between the folders of a path. */
export const PATH_SEPARATOR: string = SEPARATOR;

/** What stands between the paths in a list such as PATH. */
export const PATH_DELIMITER: string = DELIMITER;

const LAST_NAME = SEPARATOR === "/" ? /[^/]*$/ : /[^/\\]*$/;

/** Joins paths as they are, without resolving `..`. An absolute one starts the result afresh. */
export function joinPath(...paths: string[]): string {
  return paths.reduce((joined, path) => {
    if (isAbsolute(path)) return path;
    return nameOf(joined) === "" ? joined + path : joined + SEPARATOR + path;
  });
}

/** What comes before a path's last separator; empty if it has none. */
export function folderOf(path: string): string {
  return path.replace(LAST_NAME, "").replace(/(?<=[^/\\:])[/\\]+$/, "");
}

/** Like {@link folderOf}, but `.` for a path with no separator. */
export function parentOf(path: string): string {
  return folderOf(path) || ".";
}

/** What comes after a path's last separator. */
export function nameOf(path: string): string {
  return LAST_NAME.exec(path)![0];
}

/** A path without its extension, and the extension with its dot. */
export function splitExtension(path: string): [string, string] {
  const extension = /[^.](?:.*)(\.[^.]*)$/s.exec(nameOf(path))?.[1] ?? "";
  return [path.slice(0, path.length - extension.length), extension];
}

/** A path without `.`, `..` or a separator at its end. */
export function normalPath(path: string): string {
  const normal = normalize(path || ".");
  return nameOf(normal) === "" ? folderOf(normal) : normal;
}

/** Whether a path starts at a root. */
export function isAbsolutePath(path: string): boolean {
  return isAbsolute(path);
}

/** A path from the root, with its links left in it. */
export function absolutePath(path: string): string {
  return resolve(path);
}

/** The way to a path from a folder. */
export function relativePath(path: string, from: string = "."): string {
  return relative(resolve(from), resolve(path)) || ".";
}

/** A path from the root, with the links resolved in as much of it as exists. */
export function realPath(path: string): string {
  const whole = joinPath(Deno.cwd(), path);
  if (statOf(whole)) return Deno.realPathSync(whole);
  return resolve(realPath(dirname(whole)), nameOf(whole.replace(/[/\\]+$/, "")));
}

/** Whether a path leads to anything. */
export function exists(path: string): boolean {
  return statOf(path) !== undefined;
}

/** Whether a path leads to a regular file. */
export function isFile(path: string): boolean {
  return statOf(path)?.isFile ?? false;
}

/** Whether a path leads to a folder. */
export function isFolder(path: string): boolean {
  return statOf(path)?.isDirectory ?? false;
}

/** Whether a path leads to something with an execute bit. */
export function isExecutable(path: string): boolean {
  const info = statOf(path);
  return info !== undefined && (Deno.build.os === "windows" || (info.mode! & 0o111) !== 0);
}

/** The names in a folder, in the system's order. That is the order in which a Python config gets them. */
export function namesIn(folder: string): string[] {
  return Array.from(Deno.readDirSync(folder), ({ name }) => name);
}

/**
 * The paths that match a pattern with `*`, `?` and `[…]`. As in a shell, a wildcard matches no leading dot, unless `hidden` is set. With
 * `recursive`, a step `**` stands for any number of folders.
 */
export function glob(pattern: string, options: { recursive?: boolean; hidden?: boolean } = {}): string[] {
  const { recursive, hidden } = options;
  if (!/[*?[]/.test(pattern)) return exists(pattern) ? [pattern] : [];
  const [folder, name] = splitPath(pattern);
  const matcher = globToRegExp(name, { extended: false, globstar: false });
  const matchesIn = (parent: string) =>
    namesIn(parent || ".").filter((found) => matcher.test(found) && (hidden || name[0] === "." || found[0] !== "."))
      .map((found) => joinPath(parent, found));
  const allBelow = (parent: string): string[] =>
    matchesIn(parent).flatMap((path) => [path, ...isFolder(path) ? allBelow(path) : []]);
  return (folder ? glob(folder, options).filter((path) => isFolder(path || ".")) : [""]).flatMap((parent) => {
    if (name === "") return joinPath(parent, "");
    return recursive && name === "**" ? [joinPath(parent, ""), ...allBelow(parent)] : matchesIn(parent);
  });
}

/** The TypeScript config that stands beside a Python one: `lit.cfg.ts` for `lit.cfg` or `lit.cfg.py`. */
export function twinOf(pythonConfig: string): string {
  return resolve(pythonConfig.replace(/(\.py|\.ts)?$/, ".ts"));
}

/** For the `match` of the googletest plugin: the files that end in `suffix` and lie in one of `folders`, as in `".;Debug"`. */
export function programsIn(folders: string, suffix: string): (path: string) => boolean {
  const ending = Deno.build.os === "windows" ? `${suffix}.exe` : suffix;
  const names = folders.split(";").map(normalPath);
  return (path) =>
    path.endsWith(ending) && names.some((name) => name === "." || dirname(path).endsWith(SEPARATOR + name));
}

/** {@link folderOf} and {@link nameOf} at once. */
export function splitPath(path: string): [string, string] {
  return [folderOf(path), nameOf(path)];
}

/** A path without `.`, doubled separators, or one at its end. Unlike {@link normalPath}, it keeps each `..`. */
export function plainPath(path: string): string {
  const steps = path.split(SEPARATOR).filter((step) => step !== "" && step !== ".").join(SEPARATOR);
  return (path.startsWith(SEPARATOR) ? SEPARATOR + steps : steps) || ".";
}

/** The folders that hold a path, nearest first. */
export function foldersAbove(path: string): string[] {
  return dirname(path) === path ? [] : [dirname(path), ...foldersAbove(dirname(path))];
}

/** The paths of all that a folder holds. */
export function pathsIn(folder: string): string[] {
  return namesIn(folder).map((name) => joinPath(folder, name));
}

/** The text of a file, in which every line ends in a plain newline. */
export function readText(path: string): string {
  return withPlainNewlines(Deno.readTextFileSync(path));
}

/** Makes a file empty, and gives its path. */
export function emptyFile(path: string): string {
  Deno.writeTextFileSync(path, "");
  return path;
}

/** Makes a file unless it is there, and gives its path. */
export function existingFile(path: string): string {
  Deno.writeTextFileSync(path, "", { append: true });
  return path;
}
