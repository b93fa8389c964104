// The built-in substitutions. Each value is protected, so one pass does for all of them.

import { basename, DELIMITER, dirname, join, SEPARATOR } from "../text/paths.ts";
import { escapeRegExp } from "../text/regexp.ts";
import { protect } from "./literal.ts";

/** The two paths from which all built-in substitutions derive. */
export interface TestPaths {
  /** `%s` */
  readonly path: string;
  /** `%t` */
  readonly tempPath: string;
}

type Value = (paths: TestPaths) => string;

const stem: Value = ({ tempPath }) => basename(tempPath).replace(/\.tmp$/, "");

const VALUES = new Map<string, Value>([
  ["%{pathsep}", () => DELIMITER],
  ["%{fs-sep}", () => SEPARATOR],
  ["%{fs-src-root}", ({ path }) => rootOf(path)],
  ["%{fs-tmp-root}", ({ tempPath }) => rootOf(tempPath)],
  ["%{s:basename}", ({ path }) => basename(path)],
  ["%{t:stem}", stem],
  ["%basename_t", stem],
  ["%/et", ({ tempPath }) => tempPath.replaceAll("\\", "\\\\")],
]);

const FAMILIES: Record<string, Value> = {
  s: ({ path }) => path,
  S: ({ path }) => dirname(path),
  p: ({ path }) => dirname(path),
  t: ({ tempPath }) => tempPath,
  T: ({ tempPath }) => dirname(tempPath),
};

for (const [letter, value] of Object.entries(FAMILIES)) {
  VALUES.set(`%${letter}`, value)
    .set(`%/${letter}`, (paths) => slashed(value(paths)))
    .set(`%:${letter}`, (paths) => slashed(value(paths)).replace(/^\/|(?<=^.):/, ""))
    .set(`%{${letter}:real}`, (paths) => realPath(value(paths)))
    .set(`%{/${letter}:real}`, (paths) => slashed(realPath(value(paths))))
    .set(`%{/${letter}:regex_replacement}`, (paths) => slashed(value(paths)).replace(/[@&\\]/g, "\\$&"));
}

const ANY = new RegExp([...VALUES.keys()].map(escapeRegExp).join("|"), "g");

export function isPathSubstitution(name: string): boolean {
  return VALUES.has(name);
}

export function substitutePaths(line: string, paths: TestPaths): string {
  return line.replace(ANY, (name) => protect(VALUES.get(name)!(paths)));
}

function slashed(path: string): string {
  return SEPARATOR === "/" ? path : path.replaceAll("\\", "/");
}

function rootOf(path: string): string {
  return path.slice(0, path.indexOf(SEPARATOR) + 1);
}

/** Resolves the links in as much of the path as exists. */
function realPath(path: string): string {
  try {
    return Deno.realPathSync(path);
  } catch {
    return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path));
  }
}
