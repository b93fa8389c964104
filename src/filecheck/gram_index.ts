import type { Haystack } from "./haystack.ts";

/**
 * Where each run of `width` bytes (a gram) occurs in the input. A needle is looked for only where its rarest gram is,
 * so thousands of CHECK-DAGs over one region do not each scan it.
 */
export class GramIndex {
  /** Bucket `b` owns `offsets[starts[b]..starts[b + 1]]`, in ascending order. */
  readonly #starts: Int32Array;
  readonly #offsets: Int32Array;
  readonly #shift: number;
  /** What the oldest byte of a gram has been multiplied by when it leaves the rolling hash. */
  readonly #weight: number;

  constructor(private readonly haystack: Haystack, private readonly width: number) {
    const { bytes } = haystack;
    const bits = Math.min(20, Math.max(8, 30 - Math.clz32(bytes.length)));
    this.#shift = 32 - bits;
    this.#weight = Array.from({ length: width }).reduce((weight: number) => roll(weight, 0), 1);
    this.#starts = new Int32Array((1 << bits) + 2);
    this.#offsets = new Int32Array(bytes.length);
    this.#visitGrams(false);
    for (let bucket = 1; bucket < this.#starts.length; bucket++) this.#starts[bucket] += this.#starts[bucket - 1];
    this.#visitGrams(true);
  }

  /**
   * One pass of a counting sort. The first counts bucket `b` in `starts[b + 2]`, so that after summing, `starts[b + 1]` is
   * where that bucket begins. The second fills the bucket from there, which moves that entry on to the bucket's end.
   */
  #visitGrams(place: boolean): void {
    const { width, haystack: { bytes } } = this;
    const starts = this.#starts;
    const offsets = this.#offsets;
    const shift = this.#shift;
    const weight = this.#weight;
    let hash = 0;
    for (let at = 0; at < width - 1; at++) hash = roll(hash, bytes[at]);
    for (let start = 0; start + width <= bytes.length; start++) {
      hash = roll(hash, bytes[start + width - 1]);
      const bucket = hash >>> shift;
      if (place) offsets[starts[bucket + 1]] = start;
      starts[bucket + (place ? 1 : 2)]++;
      hash = (hash - Math.imul(bytes[start], weight)) | 0;
    }
  }

  /** The bucket of the needle's rarest gram, how many offsets it holds, and where in the needle the gram is. */
  rarest(needle: string): { bucket: number; count: number; lead: number } {
    const best = { bucket: 0, count: 0x3fffffff, lead: 0 };
    let hash = 0;
    for (let at = 0; at < this.width - 1; at++) hash = roll(hash, needle.charCodeAt(at));
    for (let lead = 0; lead + this.width <= needle.length; lead++) {
      hash = roll(hash, needle.charCodeAt(lead + this.width - 1));
      const bucket = hash >>> this.#shift;
      const count = this.#starts[bucket + 1] - this.#starts[bucket];
      if (count < best.count) {
        best.bucket = bucket;
        best.count = count;
        best.lead = lead;
      }
      hash = (hash - Math.imul(needle.charCodeAt(lead), this.#weight)) | 0;
    }
    return best;
  }

  /** The first offset of `needle` in `from..=last`, -1 if there is none, or undefined if a scan would be quicker. */
  find(needle: string, from: number, last: number): number | undefined {
    const { bucket, count, lead } = this.rarest(needle);
    if (count * needle.length > this.haystack.bytes.length) return undefined;
    const offsets = this.#offsets;
    const end = this.#starts[bucket + 1];
    let low = this.#starts[bucket];
    for (let high = end; low < high;) {
      const middle = (low + high) >>> 1;
      if (offsets[middle] - lead < from) low = middle + 1;
      else high = middle;
    }
    for (; low < end && offsets[low] - lead <= last; low++) {
      this.haystack.meter.spend(needle.length);
      if (this.haystack.has(needle, offsets[low] - lead)) return offsets[low] - lead;
    }
    return -1;
  }
}

function roll(hash: number, byte: number): number {
  return Math.imul(hash + byte, 0x9e3779b1);
}
