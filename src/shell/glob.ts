// Globs as shells have them: no `**`, no braces, and no wildcard matches a leading dot. Protected characters are plain.

import { pathFrom } from "../process/which.ts";
import { unprotect } from "../script/literal.ts";
import { attempt } from "../text/errors.ts";
import { IS_WINDOWS } from "../text/paths.ts";
import { escapeRegExp } from "../text/regexp.ts";

const CLASSES: Record<string, string> = {
  alnum: "A-Za-z0-9",
  alpha: "A-Za-z",
  blank: " \\t",
  cntrl: "\\x00-\\x1f\\x7f",
  digit: "0-9",
  graph: "!-~",
  lower: "a-z",
  print: " -~",
  punct: "!-/:-@\\[-`{-~",
  space: "\\s",
  upper: "A-Z",
  xdigit: "0-9A-Fa-f",
};

const TOKEN = /\*+|\?|\[([!^]?)(\]?(?:\[:\w+:\]|[^\]]){0,256})\]|[^]/gu;

/** What separates the parts of a path: on Windows also a backslash, protected or not. */
const SLASH = IS_WINDOWS ? /([/\\\udc5c])/u : /(\/)/;

/** A regex for the strings that a pattern matches whole. */
export function patternToRegExp(pattern: string, ignoreCase: boolean = false): RegExp {
  const source = pattern.replace(TOKEN, (token, negation?: string, members?: string) => {
    if (token[0] === "*") return ".*";
    if (token === "?") return ".";
    if (!members) return escapeRegExp(unprotect(token));
    const set = members.replace(
      /\[:(\w+):\]|[^]/gu,
      (one, name) => name ? CLASSES[name] ?? "" : escapeRegExp(unprotect(one)),
    );
    return `[${negation ? "^" : ""}${set}]`;
  });
  try {
    return new RegExp(`^${source}$`, ignoreCase ? "sui" : "su");
  } catch {
    return /(?!)/; // A backwards range, such as [z-a], matches nothing.
  }
}

export function hasWildcard(pattern: string): boolean {
  return /[*?[]/.test(pattern);
}

/**
 * The existing paths that match, sorted, and relative if the pattern is. A `separator` takes the place of each slash from
 * the one before the first wildcard on.
 */
export function glob(pattern: string, cwd: string, separator?: string): string[] {
  let paths = [""];
  const pieces = pattern.split(SLASH);
  const firstWildcard = pieces.findIndex(hasWildcard);
  for (let i = 0; i < pieces.length; i += 2) {
    const segment = pieces[i];
    const slash = separator && i > 0 && i >= firstWildcard ? separator : unprotect(pieces[i - 1] ?? "");
    const prefixes = paths.map((path) => path + slash);
    if (!hasWildcard(segment)) {
      paths = prefixes.map((prefix) => prefix + unprotect(segment));
      continue;
    }
    const matcher = patternToRegExp(segment, IS_WINDOWS);
    paths = prefixes.flatMap((prefix) =>
      namesIn(pathFrom(cwd, prefix || "."))
        .filter((name) => (name[0] !== "." || segment[0] === ".") && matcher.test(name))
        .map((name) => prefix + name)
    );
  }
  return paths.filter((path) => attempt(() => Deno.lstatSync(pathFrom(cwd, path)))).sort();
}

function namesIn(folder: string): string[] {
  return attempt(() => Array.from(Deno.readDirSync(folder), ({ name }) => name)) ?? [];
}
