// The results that a cache holds, in memory.
//
// Each distinct input is kept once, and has a number. Inputs are numbered as they first turn up, so those that many
// tests share lie side by side, and a result names them as a few runs of numbers. That is why the table grows with the
// distinct inputs, and not with the tests times the inputs of each.

import type { Input } from "./inputs.ts";
import type { RootPaths } from "./roots.ts";

/** One run of one test, and all that it rested on. */
export interface Result {
  /** Sums up what is no input: see keys.ts. */
  readonly key: string;
  /** The numbers of its inputs, as pairs of a first number and a count. */
  readonly runs: readonly number[];
  /** Where the suite lay. Results from one place share this object. */
  readonly roots: RootPaths;
  /** Whether it holds only for a suite that lies there. */
  readonly isPinned: boolean;
  /** When it was made or last served, in seconds since 1970. */
  usedAt: number;
}

export class Results {
  readonly inputs: Input[] = [];
  /** By the name of a test, with the most recently used first. */
  readonly byTest: Map<string, Result[]> = new Map();
  #numbers = new Map<string, number>();
  #roots = new Map<string, RootPaths>();

  /** `perTest` is how many results each test may have. */
  constructor(private readonly perTest: number) {}

  numberOf(input: Input): number {
    const text = [input.aspect, input.path, input.state, input.except?.join("/") ?? "/"].join("\0");
    // The input is copied, because a piece of a larger string would keep all of that alive.
    return this.#numbers.getOrInsertComputed(text, () => this.inputs.push(structuredClone(input)) - 1);
  }

  /** The one object for these roots. */
  shared(roots: RootPaths): RootPaths {
    const text = roots.join("\0");
    if (!this.#roots.has(text)) this.#roots.set(text, roots);
    return this.#roots.get(text)!;
  }

  /** It takes the place of an equal result, and of the least recently used one if the test has too many. */
  add(test: string, result: Result): void {
    const earlier = this.byTest.get(test) ?? [];
    const twin = earlier.find((other) => isSame(other, result));
    if (twin && twin.usedAt >= result.usedAt) return;
    const all = [result, ...earlier.filter((other) => other !== twin)];
    this.byTest.set(test, all.sort((a, b) => b.usedAt - a.usedAt).slice(0, this.perTest));
  }

  inputsOf({ runs }: Result): Input[] {
    return numbersIn(runs).map((number) => this.inputs[number]);
  }
}

function isSame(a: Result, b: Result): boolean {
  return a.key === b.key && a.roots === b.roots && `${a.runs}` === `${b.runs}`;
}

export function runsOf(numbers: Iterable<number>): number[] {
  const runs: number[] = [];
  let end = -1;
  for (const number of Uint32Array.from(numbers).sort()) {
    if (number > end) runs.push(number, 1);
    else if (number === end) runs[runs.length - 1]++;
    end = number + 1;
  }
  return runs;
}

export function numbersIn(runs: readonly number[]): number[] {
  const numbers = [];
  for (let at = 0; at < runs.length; at += 2) {
    for (let offset = 0; offset < runs[at + 1]; offset++) numbers.push(runs[at] + offset);
  }
  return numbers;
}

export function now(): number {
  return Date.now() / 1000;
}
