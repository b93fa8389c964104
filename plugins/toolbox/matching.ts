// Ways to match a RegExp that is not written out at the place of its use.

import type { Anything } from "./data.ts";

/** The match at the very start of a text. */
export function matchStart(regex: RegExp, text: string): RegExpExecArray | null {
  return new RegExp(regex, `${regex.flags}y`).exec(text);
}

/** The match that spans all of a text. */
export function matchWhole(regex: RegExp, text: string): RegExpExecArray | null {
  return matchStart(new RegExp(`(?:${regex.source})(?![^])`, regex.flags), text);
}

/** The same RegExp, for `replace` and `matchAll` to apply all over a text. */
export function everywhere(regex: RegExp): RegExp {
  return new RegExp(regex, `${regex.flags}g`);
}

/** For each match, its text; or its group, if it has one; or the list of its groups, if it has several. */
export function findAll(regex: RegExp, text: string): Anything[] {
  return Array.from(text.matchAll(everywhere(regex)), ([whole, ...found]) => {
    const groups = found.map((group) => group ?? "");
    return groups.length > 1 ? groups : groups[0] ?? whole;
  });
}

/** A pattern for `pythonRegExp` that matches just this text. */
export function escapePattern(text: string): string {
  return text.replace(/[()[\]{}?*+\-|^$\\.&~#\s]/g, "\\$&");
}
