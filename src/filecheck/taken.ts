import type { Directive } from "./directive.ts";

/** A stretch of input that a DAG has matched. */
export interface Claim {
  start: number;
  end: number;
  directive: Directive;
}

const MAX_CHUNK = 512;

/** The matches of one group of DAGs, in the order of the input. */
export class Taken {
  /** Cut into chunks, none empty, so that adding to a large group moves only a few claims. */
  readonly #chunks: Claim[][] = [];

  /** The first claim that `start..end` overlaps. An empty match overlaps only a claim that it lies strictly inside. */
  overlap(start: number, end: number): Claim | undefined {
    if (this.#chunks.length === 0) return undefined;
    const chunk = this.#chunks[this.#chunkFor(start)];
    const index = firstEndingAfter(chunk, start);
    return index < chunk.length && chunk[index].start < end ? chunk[index] : undefined;
  }

  add(claim: Claim): void {
    if (this.#chunks.length === 0) {
      this.#chunks.push([claim]);
      return;
    }
    const index = this.#chunkFor(claim.start);
    const chunk = this.#chunks[index];
    chunk.splice(firstEndingAfter(chunk, claim.start), 0, claim);
    if (chunk.length > MAX_CHUNK) this.#chunks.splice(index + 1, 0, chunk.splice(MAX_CHUNK / 2));
  }

  remove(claim: Claim): void {
    let index = this.#chunkFor(claim.end - 1);
    while (!this.#chunks[index].includes(claim)) index++;
    const chunk = this.#chunks[index];
    chunk.splice(chunk.indexOf(claim), 1);
    if (chunk.length === 0) this.#chunks.splice(index, 1);
  }

  /** The first chunk with a claim that ends after `offset`, or else the last. */
  #chunkFor(offset: number): number {
    let low = 0;
    for (let high = this.#chunks.length - 1; low < high;) {
      const middle = (low + high) >>> 1;
      const chunk = this.#chunks[middle];
      if (chunk[chunk.length - 1].end <= offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

function firstEndingAfter(claims: readonly Claim[], offset: number): number {
  let low = 0;
  for (let high = claims.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (claims[middle].end <= offset) low = middle + 1;
    else high = middle;
  }
  return low;
}
