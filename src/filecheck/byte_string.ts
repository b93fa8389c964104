// FileCheck compares bytes, not characters. Inside this folder a string holds one byte in each code unit.

import { decode, encode } from "../text/encoding.ts";

const NOT_ASCII = /[^\0-\x7f]/;
const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });
const encoder = new TextEncoder();
const CHUNK = 8192;

/** The byte string of `bytes[start..end]`. */
export function fromBytes(bytes: Uint8Array, start: number = 0, end: number = bytes.length): string {
  let text = "";
  if (end - start < 13) {
    for (let at = start; at < end; at++) text += String.fromCharCode(bytes[at]);
    return text;
  }
  if (end - start > 200) {
    const decoded = utf8.decode(bytes.subarray(start, end));
    if (decoded.length === end - start && !decoded.includes("\ufffd")) return decoded;
  }
  for (let at = start; at < end; at += CHUNK) {
    text += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, Math.min(end, at + CHUNK)));
  }
  return text;
}

export function toBytes(text: string): Uint8Array {
  if (isAscii(text)) return encoder.encode(text);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

/** The byte string of ordinary text, in UTF-8. */
export function fromText(text: string): string {
  return isAscii(text) ? text : fromBytes(encode(text));
}

/** The ordinary text that a byte string spells. */
export function toText(text: string): string {
  return isAscii(text) ? text : decode(toBytes(text));
}

export function isAscii(text: string): boolean {
  return !NOT_ASCII.test(text);
}

/** Lowers ASCII letters only. */
export function lowerCase(text: string): string {
  return isAscii(text) ? text.toLowerCase() : text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

export function isBlank(code: number): boolean {
  return code === 32 || code === 9;
}

export function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

/** Whether a byte is a letter, a digit or an underscore. */
export function isWordByte(code: number): boolean {
  return (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || isDigit(code) || code === 95;
}

/** The first offset from `at` that holds neither a space nor a tab, or `end`. */
export function skipBlanks(text: string, at: number, end: number): number {
  while (at < end && isBlank(text.charCodeAt(at))) at++;
  return at;
}

/** Where `text[start..end]` ends without its trailing spaces and tabs. */
export function trimmedEnd(text: string, start: number, end: number): number {
  while (end > start && isBlank(text.charCodeAt(end - 1))) end--;
  return end;
}
