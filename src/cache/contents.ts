// The hashes of files. Each is kept with the file's stamp, so that a file is read again only when that has changed.

import { Buffer } from "node:buffer";
import { settledAt, type Stamp } from "../process/trace/stamps.ts";
import type { Tracer } from "../process/trace/tracer.ts";
import { Store } from "../run/store.ts";
import { hashOf } from "./hash.ts";
import type { Roots } from "./roots.ts";

export interface Content {
  readonly hash: string;
  /** Whether the file holds the path of the checkout or the build folder, and so may lead a test there by name. */
  readonly namesRoots: boolean;
}

type Entry = readonly [stamp: Stamp, hash: string, namesRoots: boolean];

const isEntry = (value: unknown) =>
  Array.isArray(value) && value.map((field) => typeof field).join() === "string,string,boolean";

/** The table is thinned out when it has this many entries that a run did not use. */
const MAX_UNUSED = 200_000;
/** Longer than any path. A chunk starts with that much of the one before, so that no path is cut in two. */
const OVERLAP = 4096;
const chunk = Buffer.alloc(OVERLAP + (1 << 20));

/** The contents of the files that one suite's tests use. */
export class Contents {
  #store: Store<Entry>;
  #used = new Map<string, Entry>();

  constructor(private readonly roots: Roots, private readonly stampOf: Tracer["stampOf"]) {
    // Stamps mean something only on this machine, so they stay out of a shared cache.
    const file = `stamps-${hashOf(roots.tops.join("\0")).slice(0, 8)}.json`;
    this.#store = new Store(roots.paths[1], { file, version: 1, isValid: isEntry }, () => {});
  }

  /** What a file held when it had this stamp, if that is on record. */
  known(path: string, stamp: Stamp): Content | undefined {
    const entry = this.#used.get(path) ?? this.#store.entries.get(path);
    if (entry?.[0] !== stamp) return;
    if (!this.#used.has(path)) this.#used.set(structuredClone(path), entry);
    return { hash: entry[1], namesRoots: entry[2] };
  }

  /** What a regular file holds; or nothing if it has another stamp by now. */
  of(path: string, stamp: Stamp): Content | undefined {
    const known = this.known(path, stamp);
    if (known) return known;
    const began = Date.now();
    const content = this.#read(path);
    if (this.stampOf(path) !== stamp) return;
    if (content && settledAt(stamp) < began) {
      // Both strings may be pieces of a whole log, which they would keep alive.
      const [key, entry] = structuredClone<[string, Entry]>([path, [stamp, content.hash, content.namesRoots]]);
      this.#used.set(key, entry);
      this.#store.set(key, entry);
    }
    return content;
  }

  save(): void {
    const unused = [...this.#store.entries.keys()].filter((path) => !this.#used.has(path));
    for (const path of unused.length > MAX_UNUSED ? unused : []) this.#store.set(path, undefined);
    this.#store.save();
  }

  #read(path: string): Content | undefined {
    // Searching a string is ten times as fast as searching a buffer.
    const tops = this.roots.tops.map((top) => Buffer.from(top).toString("latin1"));
    let namesRoots = false;
    function* chunksOf(file: Deno.FsFile): Generator<Uint8Array> {
      chunk.fill(0, 0, OVERLAP);
      for (let count = file.readSync(chunk.subarray(OVERLAP)); count; count = file.readSync(chunk.subarray(OVERLAP))) {
        const text = chunk.toString("latin1", 0, OVERLAP + count);
        namesRoots ||= tops.some((top) => text.includes(top));
        yield chunk.subarray(OVERLAP, OVERLAP + count);
        chunk.copyWithin(0, count, count + OVERLAP);
      }
    }
    try {
      using file = Deno.openSync(path);
      const hash = hashOf(chunksOf(file));
      return { hash, namesRoots };
    } catch (error) {
      // The test could not read it either, unless it is a program.
      const isSealed = error instanceof Deno.errors.PermissionDenied && !(Deno.statSync(path).mode! & 0o111);
      return isSealed ? { hash: "unreadable", namesRoots } : undefined;
    }
  }
}
