import { GramIndex } from "./gram_index.ts";
import type { Meter } from "./meter.ts";

/** Many checks match within a few bytes, where preparing a table would cost more than it saves. */
const NEARBY = 24;
/** An index costs about as much as this many scans of the input. */
const SCANS_PER_INDEX = 12;
const MAX_INDEXED_BYTES = 1 << 27;

/**
 * The table of the skipping search, by pairs of bytes. A pair that the needle lacks has 0. Any other has 1 more than the
 * distance from its last occurrence to the needle's end. Each search clears its own entries when it is done.
 */
const PAIR_MARKS = new Uint8Array(1 << 14);

function pair(first: number, second: number): number {
  return (first << 6) ^ second;
}

/** The input, and the search for literal text in it. */
export class Haystack {
  /** What patterns are compared with: the input, in lower case if case is ignored. */
  readonly bytes: Uint8Array;
  /** By the length of their grams. */
  readonly #indexes = new Map<number, GramIndex>();
  #scanned = 0;

  constructor(readonly original: Uint8Array, ignoreCase: boolean, readonly meter: Meter) {
    this.bytes = ignoreCase ? lowered(original) : original;
  }

  /** Whether `needle` stands at `at`. The caller has checked that there is room for it. */
  has(needle: string, at: number): boolean {
    const { bytes } = this;
    for (let i = 0; i < needle.length; i++) if (bytes[at + i] !== needle.charCodeAt(i)) return false;
    return true;
  }

  /** The first offset of `needle` within `from..to`, or -1. Takes linear time whatever the needle. */
  find(needle: string, from: number, to: number): number {
    const last = to - needle.length;
    if (from > last) return -1;
    if (needle.length === 0) return from;
    const { bytes } = this;
    const first = needle.charCodeAt(0);
    const nearby = needle.length < 3 ? last : Math.min(last, from + NEARBY);
    let at = from;
    while (at <= nearby && !(bytes[at] === first && this.has(needle, at))) at++;
    this.#scanned += at - from;
    this.meter.spend(at - from + needle.length);
    if (at <= nearby) return at;
    if (at > last) return -1;
    const indexed = last - at > 2048 ? this.indexFor(needle)?.find(needle, at, last) : undefined;
    if (indexed !== undefined) return indexed;
    const found = this.#skipSearch(needle, at, last);
    const distance = (found < 0 ? to : found) - at;
    this.#scanned += distance;
    this.meter.spend(distance);
    return found;
  }

  /** Whether searches have gone over the input so often that there is an index, or it is time for one. */
  get rescanned(): boolean {
    return this.#indexes.size > 0 || this.#indexPays();
  }

  #indexPays(): boolean {
    return this.#scanned > SCANS_PER_INDEX * this.bytes.length + 1e6;
  }

  /** An index that can find `needle`, once searches have gone over the input so often that one pays. */
  indexFor(needle: string): GramIndex | undefined {
    const { length } = this.bytes;
    if (needle.length < 3 || length > MAX_INDEXED_BYTES) return undefined;
    const width = needle.length >= 8 ? 8 : needle.length >= 5 ? 5 : 3;
    let index = this.#indexes.get(width);
    if (index === undefined && this.#indexPays()) {
      this.meter.spend(4 * length);
      index = new GramIndex(this, width);
      this.#indexes.set(width, index);
      this.#scanned = 0;
    }
    return index;
  }

  /** Horspool's search over pairs of bytes. It hands over when repetitive text makes it compare too much. */
  #skipSearch(needle: string, from: number, last: number): number {
    const { bytes } = this;
    const marks = PAIR_MARKS;
    const tail = needle.length - 1;
    const stride = Math.min(tail, 255);
    const first = tail - stride;
    for (let i = first; i < tail; i++) marks[pair(needle.charCodeAt(i), needle.charCodeAt(i + 1))] = tail - i;
    let found = -1;
    for (let at = from, compared = 0; at <= last;) {
      // Most pairs are not in the needle, so this branch is predicted, and the next load need not wait for this one.
      const mark = marks[pair(bytes[at + tail - 1], bytes[at + tail])];
      if (mark === 0) at += stride;
      else if (mark > 1) at += mark - 1;
      else {
        let same = 0;
        while (same <= tail && bytes[at + same] === needle.charCodeAt(same)) same++;
        compared += same;
        if (same > tail || compared > 2 * (at - from + tail) + 256) {
          found = same > tail ? at : this.#steadySearch(needle, at, last + needle.length);
          break;
        }
        at++;
      }
    }
    for (let i = first; i < tail; i++) marks[pair(needle.charCodeAt(i), needle.charCodeAt(i + 1))] = 0;
    return found;
  }

  /** Knuth, Morris and Pratt's search, which never steps back. */
  #steadySearch(needle: string, from: number, to: number): number {
    const borders = new Int32Array(needle.length + 1);
    const extend = (matched: number, byte: number): number => {
      while (matched > 0 && needle.charCodeAt(matched) !== byte) matched = borders[matched];
      return needle.charCodeAt(matched) === byte ? matched + 1 : 0;
    };
    for (let i = 1; i < needle.length; i++) borders[i + 1] = extend(borders[i], needle.charCodeAt(i));
    for (let at = from, matched = 0; at < to; at++) {
      matched = extend(matched, this.bytes[at]);
      if (matched === needle.length) return at + 1 - matched;
    }
    return -1;
  }
}

function lowered(bytes: Uint8Array): Uint8Array {
  const result = new Uint8Array(bytes.length);
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    result[at] = byte >= 65 && byte <= 90 ? byte + 32 : byte;
  }
  return result;
}
