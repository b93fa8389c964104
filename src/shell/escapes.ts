/** Whose backslash escapes: lit's own `echo -e`, the system's `echo -e`, bash's `echo -e`, or `$'…'`. */
export type EscapeStyle = "lit" | "echo" | "bash-echo" | "ansi-c";

const ESCAPES: Record<EscapeStyle, RegExp> = {
  "lit": /\\([abfnrtv\\'"]|[0-7]{1,3}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U000[\da-fA-F]{5})/g,
  "echo": /\\([abcefnrtv\\]|0?[0-7]{1,3}|x[\da-fA-F]{1,2})/g,
  "bash-echo": /\\([abceEfnrtv\\]|0[0-7]{0,3}|x[\da-fA-F]{1,2}|u[\da-fA-F]{1,4}|U000[\da-fA-F]{5})/g,
  "ansi-c": /\\([abeEfnrtv\\'"?]|[0-7]{1,3}|x[\da-fA-F]{1,2}|u[\da-fA-F]{1,4})/g,
};

const CONTROLS: Record<string, number> = { a: 7, b: 8, e: 27, E: 27, f: 12, n: 10, r: 13, t: 9, v: 11 };

/** Replaces backslash escapes. `stopped` tells that `\c` cut the text short. */
export function unescape(escaped: string, style: EscapeStyle): { text: string; stopped: boolean } {
  let text = "";
  let at = 0;
  for (const { 0: whole, 1: escape, index } of escaped.matchAll(ESCAPES[style])) {
    text += escaped.slice(at, index);
    at = index + whole.length;
    if (escape === "c") return { text, stopped: true };
    const code = /^\d/.test(escape) ? parseInt(escape, 8) : CONTROLS[escape] ?? parseInt(escape.slice(1), 16);
    if (Number.isNaN(code)) text += escape;
    // A number is a byte, except to lit, which takes it for a character.
    else if (style === "lit" || /^u/i.test(escape)) text += String.fromCodePoint(code);
    else text += String.fromCharCode(code & 0x80 ? 0xdc00 + (code & 0xff) : code & 0xff);
  }
  return { text: text + escaped.slice(at), stopped: false };
}
