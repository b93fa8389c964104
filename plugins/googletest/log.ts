/** Of a longer text, a log keeps about this many characters from the start, and at least as many from the end. */
const HALF = 1 << 19;

/** Collects what a program prints, in bounded memory. */
export class Log {
  #head = "";
  #tail = "";
  #isCut = false;

  add(text: string): void {
    if (this.#head.length < HALF) this.#head += text;
    else this.#tail += text;
    if (this.#tail.length <= 2 * HALF) return;
    this.#tail = this.#tail.slice(-HALF);
    this.#isCut = true;
  }

  toString(): string {
    return this.#head + (this.#isCut ? "\n[... cut ...]\n" : "") + this.#tail;
  }
}
