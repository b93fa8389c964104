// Bytes to text and back without loss. A byte that is not UTF-8 becomes the lone surrogate U+DC00 + byte, so a
// Latin-1 "é" in a RUN line reaches the command as the byte that was saved.

/** How a file was saved, as far as its byte-order mark tells. */
export type Encoding = "utf-8" | "utf-8-bom" | "utf-16le" | "utf-16be";

const strictDecoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
const encoder = new TextEncoder();
const ESCAPED_BYTE = /([\udc80-\udcff])/u;

/** Decodes UTF-8, keeping other bytes in a form that {@link encode} restores. */
export function decode(bytes: Uint8Array): string {
  try {
    return strictDecoder.decode(bytes);
  } catch {
    let text = "";
    let start = 0;
    for (let at = 0; at < bytes.length;) {
      const length = sequenceLength(bytes, at);
      if (length === 0) {
        if (start < at) text += strictDecoder.decode(bytes.subarray(start, at));
        text += String.fromCharCode(0xdc00 + bytes[at]);
        start = at + 1;
      }
      at += length || 1;
    }
    return text + strictDecoder.decode(bytes.subarray(start));
  }
}

/** The length of the UTF-8 sequence that starts at `at`, or 0 if it is malformed. */
function sequenceLength(bytes: Uint8Array, at: number): number {
  const lead = bytes[at];
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  const low = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const high = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  if (!(bytes[at + 1] >= low && bytes[at + 1] <= high)) return 0;
  for (let i = 2; i < length; i++) if ((bytes[at + i] & 0xc0) !== 0x80) return 0;
  return length;
}

/** The inverse of {@link decode}. */
export function encode(text: string): Uint8Array {
  if (text.isWellFormed()) return encoder.encode(text);
  return concat(
    text.split(ESCAPED_BYTE).map((part, i) => i % 2 ? Uint8Array.of(part.charCodeAt(0)) : encoder.encode(part)),
  );
}

/** Joins chunks; a single chunk is returned as it is. */
export function concat(chunks: readonly Uint8Array[]): Uint8Array {
  if (chunks.length === 1) return chunks[0];
  const whole = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    whole.set(chunk, at);
    at += chunk.length;
  }
  return whole;
}

/** Reads a file's byte-order mark. */
export function encodingOf(file: Uint8Array): Encoding {
  if (file[0] === 0xef && file[1] === 0xbb && file[2] === 0xbf) return "utf-8-bom";
  if (file[0] === 0xff && file[1] === 0xfe) return "utf-16le";
  if (file[0] === 0xfe && file[1] === 0xff) return "utf-16be";
  return "utf-8";
}

/** The text of a file that a person saved, without its byte-order mark. Line endings stay. */
export function decodeFile(file: Uint8Array): string {
  const encoding = encodingOf(file);
  if (encoding === "utf-8") return decode(file);
  return encoding === "utf-8-bom" ? decode(file.subarray(3)) : new TextDecoder(encoding).decode(file);
}

/** A saved file's bytes with no byte-order mark, and in UTF-8 if they were in UTF-16. */
export function plainBytes(file: Uint8Array): Uint8Array {
  return encodingOf(file) === "utf-8" ? file : encode(decodeFile(file));
}

/** The inverse of {@link decodeFile}. */
export function encodeFile(text: string, encoding: Encoding): Uint8Array {
  if (encoding === "utf-8") return encode(text);
  const marked = "\ufeff" + text;
  if (encoding === "utf-8-bom") return encode(marked);
  const view = new DataView(new ArrayBuffer(marked.length * 2));
  for (let i = 0; i < marked.length; i++) view.setUint16(i * 2, marked.charCodeAt(i), encoding === "utf-16le");
  return new Uint8Array(view.buffer);
}
