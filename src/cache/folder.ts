// The folder in which results are kept between runs.
//
// Any number of runs may use it at once, without locks. Its files are never changed, and each is named by the hash of
// its contents, which shows any damage. A run reads all of them, writes one new file with all that it knows, and only
// then removes those that it has read. So a result may for a while be in two files, but it is never in none.

import { writeAtomically } from "../text/atomic_write.ts";
import { encode } from "../text/encoding.ts";
import { attempt } from "../text/errors.ts";
import { join } from "../text/paths.ts";
import { hashOf } from "./hash.ts";
import type { Aspect } from "./inputs.ts";
import { numbersIn, type Result, Results, runsOf } from "./results.ts";
import type { RootPaths } from "./roots.ts";

/** The number is the version of the format. */
const PREFIX = "results-1-";
/** The files of any version, and the drafts that a killed run may have left. */
export const RESULT_FILE = /(?:^|[\\/])\.?results-\d+-[\w-]{22}\.json(?:\.\d+-\w+)?$/;
const FOREIGN_LIFE_MS = 7 * 24 * 3600 * 1000;
/** A file vanishes when another run has replaced it. Then the folder is listed again, up to this many times. */
const MAX_LISTINGS = 5;

export interface Limits {
  readonly resultsPerTest: number;
  readonly bytes: number;
}

export const LIMITS: Limits = { resultsPerTest: 8, bytes: 64 << 20 };

/** A file's contents. The numbers of inputs and of roots are places in the file's own lists. */
interface Stored {
  readonly roots: RootPaths[];
  readonly inputs: [aspect: Aspect, path: string, state: string, except?: readonly string[]][];
  readonly results: [test: string, key: string, runs: number[], roots: number, isPinned: boolean, usedAt: number][];
}

export class ResultFolder {
  readonly results: Results;
  /** The names of the files that have been read, or found to be damaged. */
  #read = new Set<string>();

  constructor(readonly path: string, private readonly limits: Limits = LIMITS) {
    this.results = new Results(limits.resultsPerTest);
    this.#readNewFiles();
  }

  /** Whether a save would make the folder smaller, even with nothing new to keep. */
  get isUntidy(): boolean {
    return this.#read.size > 1;
  }

  /** It throws if the folder cannot be written. */
  save(): void {
    this.#readNewFiles();
    let kept = [...this.results.byTest].flatMap(([test, results]) => results.map((result) => ({ test, result })));
    let bytes = this.#serialize(kept);
    while (bytes.length > this.limits.bytes && kept.length > 0) {
      const count = Math.floor(0.9 * kept.length * this.limits.bytes / bytes.length);
      kept = kept.sort((a, b) => b.result.usedAt - a.result.usedAt).slice(0, count);
      bytes = this.#serialize(kept);
    }
    const name = nameFor(bytes);
    Deno.mkdirSync(this.path, { recursive: true });
    writeAtomically(join(this.path, name), bytes);
    for (const other of this.#names()) {
      const path = join(this.path, other);
      const isOld = () => Date.now() - Deno.statSync(path).mtime!.getTime() > FOREIGN_LIFE_MS;
      if (other !== name && (this.#read.has(other) || attempt(isOld))) attempt(() => Deno.removeSync(path));
    }
    this.#read = new Set([name]);
  }

  #names(): string[] {
    const all = attempt(() => Array.from(Deno.readDirSync(this.path), ({ name }) => name)) ?? [];
    return all.filter((name) => RESULT_FILE.test(name));
  }

  #readNewFiles(): void {
    for (let listings = 0, isComplete = false; !isComplete && listings < MAX_LISTINGS; listings++) {
      isComplete = true;
      for (const name of this.#names()) {
        if (!name.startsWith(PREFIX) || this.#read.has(name)) continue;
        const bytes = attempt(() => Deno.readFileSync(join(this.path, name)));
        if (!bytes) isComplete = false;
        else {
          this.#read.add(name);
          if (nameFor(bytes) === name) attempt(() => this.#merge(JSON.parse(new TextDecoder().decode(bytes))));
        }
      }
    }
  }

  #merge(stored: Stored): void {
    const { results } = this;
    const numbers = stored.inputs.map(([aspect, path, state, except]) =>
      results.numberOf({ aspect, path, state, except })
    );
    const isRenumbered = numbers.some((number, index) => number !== index);
    const roots = stored.roots.map((paths) => results.shared(paths));
    for (const [test, key, own, place, isPinned, usedAt] of stored.results.toReversed()) {
      const runs = isRenumbered ? runsOf(numbersIn(own).map((index) => numbers[index])) : own;
      results.add(test, { key, runs, roots: roots[place], isPinned, usedAt });
    }
  }

  /** Leaves out the inputs that none of these results has. The others keep their order, and so their runs. */
  #serialize(kept: readonly { test: string; result: Result }[]): Uint8Array {
    const isUsed = new Uint8Array(this.results.inputs.length);
    for (const { result: { runs } } of kept) {
      for (let at = 0; at < runs.length; at += 2) isUsed.fill(1, runs[at], runs[at] + runs[at + 1]);
    }
    const stored: Stored = { roots: [...new Set(kept.map(({ result }) => result.roots))], inputs: [], results: [] };
    const places = this.results.inputs.map(({ aspect, path, state, except }, number) =>
      isUsed[number] ? stored.inputs.push(except ? [aspect, path, state, except] : [aspect, path, state]) - 1 : -1
    );
    for (const { test, result: { key, runs, roots, isPinned, usedAt } } of kept) {
      const moved = joined(runs.map((value, at) => at % 2 === 0 ? places[value] : value));
      stored.results.push([test, key, moved, stored.roots.indexOf(roots), isPinned, usedAt]);
    }
    return encode(JSON.stringify(stored));
  }
}

function nameFor(bytes: Uint8Array): string {
  return `${PREFIX}${hashOf([bytes])}.json`;
}

/** Makes one run of those that have come to touch. */
function joined(runs: readonly number[]): number[] {
  const all: number[] = [];
  for (let at = 0; at < runs.length; at += 2) {
    if (at > 0 && all.at(-2)! + all.at(-1)! === runs[at]) all[all.length - 1] += runs[at + 1];
    else all.push(runs[at], runs[at + 1]);
  }
  return all;
}
