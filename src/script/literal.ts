// Text that later steps must not interpret. Each character that means something to a shell or to a substitution is
// moved to the lone surrogate U+DC00 + its code, which no decoded file holds, and moved back once words are final.

import { IS_WINDOWS } from "../text/paths.ts";

const SPECIAL = /[^\w@+=:,./\u0080-\uffff-]/g;
const MOVED = /[\udc00-\udc7f]/gu;

/** Makes `text`, such as a path, one word of plain text in a RUN line, inside quotes or outside them. */
export function literal(text: string): string {
  return text === "" ? "''" : protect(text);
}

export function protect(text: string): string {
  return text.replace(SPECIAL, (special) => String.fromCharCode(0xdc00 + special.charCodeAt(0)));
}

/** Undoes {@link protect}. */
export function unprotect(text: string): string {
  return text.isWellFormed() ? text : text.replace(MOVED, (moved) => String.fromCharCode(moved.charCodeAt(0) - 0xdc00));
}

/** One word as a POSIX shell needs it. */
export function quote(word: string): string {
  return /^[\w@%+=:,./\u0080-\uffff-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** Rewrites the protected characters of a command line with the escapes that a POSIX shell needs at each place. */
export function toShellText(line: string): string {
  if (line.isWellFormed()) return line;
  const open: string[] = [];
  let text = "";
  let escaped = false;
  for (const character of line) {
    const inside = open.at(-1);
    const plain = unprotect(character);
    if (plain !== character) {
      const written = escapeWithin(inside, plain);
      text += open.includes("`") ? written.replace(/[\\`]/g, "\\$&") : written;
    } else {
      if (escaped || (inside === "'" && character !== "'")) { /* plain text */ }
      else if (character === inside) open.pop();
      else if (character === "`" || character === '"' || (character === "'" && inside !== '"')) open.push(character);
      else if (character === "(" && (inside !== '"' || text.endsWith("$"))) open.push(")");
      text += character;
    }
    escaped = !escaped && character === "\\" && inside !== "'";
  }
  return text;
}

function escapeWithin(quoting: string | undefined, character: string): string {
  if (character === "%") return character;
  if (quoting === "'") return character === "'" ? `'\\''` : character;
  if (quoting === '"') return '"\\$`'.includes(character) ? `\\${character}` : character;
  return character === "\n" ? "'\n'" : `\\${character}`;
}

/** One word for a person to type. On Windows it is in the quotes that both cmd and PowerShell know. */
export function quoteForTyping(word: string): string {
  if (!IS_WINDOWS) return quote(word);
  return /^[\w+=:./\\\u0080-\uffff-]+$/.test(word) ? word : `"${word.replaceAll('"', '""')}"`;
}
