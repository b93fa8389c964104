import type { Haystack } from "../haystack.ts";

// These are LLVM's, so that its note points where tests expect.
const WINDOW = 4096;
const MAX_COST = 50;
const COST_OF_A_LINE = 0.01;
/** Longer patterns get no note, which keeps a failure cheap. */
const MAX_EXAMPLE = 2000;

/**
 * The offset near `from` at which the input is fewest edits from `example`, unless that is `from` itself or too many.
 * Each place is compared over the example's length or up to the end of its line.
 */
export function intendedMatch(
  example: string,
  { original, meter }: Haystack,
  from: number,
  to: number,
): number | undefined {
  if (example.length > MAX_EXAMPLE) return undefined;
  const measure = new EditDistance(example);
  let best: number | undefined;
  let bestCost = MAX_COST;
  let lines = 0;
  let lineEnd = -1;
  for (let at = from; at < Math.min(to, from + WINDOW); at++) {
    const byte = original[at];
    if (byte === 10) lines++;
    if (byte === 32 || byte === 9) continue;
    lineEnd = Math.max(lineEnd, at);
    while (lineEnd < to && lineEnd - at < example.length && original[lineEnd] !== 10) lineEnd++;
    const penalty = lines * COST_OF_A_LINE;
    if (example.length - (lineEnd - at) + penalty >= bestCost) continue;
    meter.spend(1 + (lineEnd - at) * measure.words);
    const cost = measure.to(original, at, lineEnd) + penalty;
    if (cost < bestCost) [best, bestCost] = [at, cost];
  }
  return best === from ? undefined : best;
}

/** Myers's bit-parallel Levenshtein distance from one string, with 32 of its bytes to a word. */
class EditDistance {
  readonly words: number;
  /** For each byte and word, the places where the string has that byte. */
  readonly #places: Int32Array;
  readonly #rises: Int32Array;
  readonly #falls: Int32Array;

  constructor(private readonly text: string) {
    this.words = (text.length + 31) >> 5;
    this.#places = new Int32Array(256 * this.words);
    this.#rises = new Int32Array(this.words);
    this.#falls = new Int32Array(this.words);
    for (let i = 0; i < text.length; i++) this.#places[text.charCodeAt(i) * this.words + (i >> 5)] |= 1 << i;
  }

  to(bytes: Uint8Array, start: number, end: number): number {
    const { words } = this;
    const places = this.#places, rises = this.#rises, falls = this.#falls;
    for (let word = 0; word < words; word++) {
      rises[word] = -1;
      falls[word] = 0;
    }
    let distance = this.text.length;
    for (let at = start; at < end; at++) {
      let carryUp = 1, carryDown = 0;
      for (let word = 0; word < words; word++) {
        const rise = rises[word], fall = falls[word];
        const equal = places[bytes[at] * words + word];
        const vertical = equal | fall;
        const horizontal = ((((equal | carryDown) & rise) + rise) ^ rise) | equal | carryDown;
        const up = fall | ~(horizontal | rise);
        const down = rise & horizontal;
        rises[word] = (down << 1) | carryDown | ~(vertical | (up << 1) | carryUp);
        falls[word] = ((up << 1) | carryUp) & vertical;
        const top = word === words - 1 ? (this.text.length - 1) & 31 : 31;
        carryUp = (up >>> top) & 1;
        carryDown = (down >>> top) & 1;
      }
      distance += carryUp - carryDown;
    }
    return distance;
  }
}
