// Finding and copying files in a tree of folders.

import { Failure } from "./failures.ts";
import { glob, isFolder, joinPath, nameOf, namesIn, PATH_SEPARATOR, plainPath } from "./paths.ts";

/** Whether a path is a symbolic link. */
export function isLink(path: string): boolean {
  return succeeds(() => Deno.readLinkSync(path));
}

/** Whether a path leads to anything, or is a link that leads nowhere. */
export function existsOrDangles(path: string): boolean {
  return succeeds(() => Deno.lstatSync(path));
}

/** Whether a file or a folder can be read. */
export function isReadable(path: string): boolean {
  return succeeds(() => isFolder(path) ? namesIn(path) : Deno.openSync(path).close());
}

function succeeds(action: () => unknown): boolean {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}

/**
 * Each folder from `top` down, with the names of its folders and of its files. It follows no link, and does not enter a
 * folder whose name the caller takes out of the list.
 */
export function* walk(top: string): Generator<[string, string[], string[]]> {
  if (!isFolder(top) || !isReadable(top)) return;
  const { folders = [], files = [] } = Object.groupBy(
    namesIn(top),
    (name) => isFolder(joinPath(top, name)) ? "folders" : "files",
  );
  yield [top, folders, files];
  for (const path of folders.map((name) => joinPath(top, name))) if (!isLink(path)) yield* walk(path);
}

/** The paths in a folder that match a pattern. Unlike in {@link glob}, a wildcard also matches a leading dot. */
export function pathsBelow(folder: string, pattern: string): string[] {
  return glob(joinPath(folder, pattern), { recursive: true, hidden: true }).map(plainPath);
}

/** The rest of a path that starts with a folder. It throws if the path does not. */
export function pathWithin(path: string, folder: string): string {
  const [whole, start] = [path, folder].map((given) => joinPath(plainPath(given), ""));
  if (!whole.startsWith(start)) throw new Failure("bad value", `${path} is not in ${folder}`);
  return plainPath(whole.slice(start.length));
}

/** A path in the form in which two can be compared: on Windows, in lower case and with backslashes. */
export function foldedPath(path: string): string {
  return PATH_SEPARATOR === "/" ? path : path.toLowerCase().replaceAll("/", PATH_SEPARATOR);
}

/** Copies a file to a path, or into it if it is a folder. It gives the path of the copy. */
export function copyInto(file: string, target: string): string {
  const copy = isFolder(target) ? joinPath(target, nameOf(file)) : target;
  Deno.copyFileSync(file, copy);
  return copy;
}
