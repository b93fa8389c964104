// Whatever a test printed, as text that any report can hold.

import { printable } from "./statuses.ts";

// deno-lint-ignore no-control-regex
const COLOR = /\x1b\[[\d;]{0,40}[mK]/g;
const UNFIT = /[^\P{Cc}\t\n]|[\p{Cs}\ufffe\uffff]/gu;

/** Drops colours, and spells out control characters and bytes that are not UTF-8 as `\xNN`. Lines and tabs stay. */
export function plainText(text: string): string {
  return text.replace(COLOR, "").replaceAll("\r\n", "\n").replace(UNFIT, (character) => {
    const code = character.charCodeAt(0);
    const isByte = code < 0x100 || code >> 8 === 0xdc;
    return isByte ? `\\x${(code & 0xff).toString(16).padStart(2, "0")}` : "\ufffd";
  });
}

/** As {@link plainText}, on one line and with nothing dropped. */
export function plainName(name: string): string {
  return plainText(printable(name));
}

/** The head and the tail of a text that is longer than `limit`. */
export function clipped(text: string, limit: number): string {
  if (text.length <= limit) return text;
  const half = Math.ceil(limit / 2);
  return `${text.slice(0, half)}\n[… ${text.length - 2 * half} characters left out …]\n${text.slice(-half)}`
    .toWellFormed();
}

/** JSON that every parser accepts: what was not UTF-8 becomes U+FFFD, as in lit. */
export function toJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, (_, item) => typeof item === "string" ? item.toWellFormed() : item, indent);
}
