import type { Directive } from "./directive.ts";

/** A stretch of input that a DAG has matched. */
export interface Claim {
  start: number;
  end: number;
  directive: Directive;
}

/** The matches of one group of DAGs, in the order of the input. */
export class Taken {
  readonly #claims: Claim[] = [];

  /** The first claim that `start..end` overlaps. An empty match overlaps only a claim that it lies strictly inside. */
  overlap(start: number, end: number): Claim | undefined {
    const index = this.#firstEndingAfter(start);
    return index < this.#claims.length && this.#claims[index].start < end ? this.#claims[index] : undefined;
  }

  add(claim: Claim): void {
    this.#claims.splice(this.#firstEndingAfter(claim.start), 0, claim);
  }

  #firstEndingAfter(offset: number): number {
    const claims = this.#claims;
    let low = 0;
    for (let high = claims.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (claims[middle].end <= offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
