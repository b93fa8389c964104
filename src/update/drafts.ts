// The files that an update edits: read once, changed in memory, written together, and put back if it goes wrong.

import { dirname } from "@std/path";
import { writeAtomically } from "../text/atomic_write.ts";
import { decodeFile, encodeFile, encodingOf } from "../text/encoding.ts";
import { attempt, systemReason } from "../text/errors.ts";
import { type Part, splitParts } from "../text/parts.ts";
import { Refusal } from "./refusal.ts";

/** Where an expectation is kept: a file, or a split-file part of one. */
export interface Origin {
  /** With links resolved. */
  readonly file: string;
  readonly part?: string;
}

/** A file's contents before and after. A new file has no `before`. */
export interface Change {
  readonly file: string;
  readonly before?: Uint8Array;
  readonly after: Uint8Array;
}

export function sameBytes(a?: Uint8Array, b?: Uint8Array): boolean {
  return a?.length === b?.length && (!a || a.every((byte, i) => byte === b![i]));
}

export function readIfThere(file: string): Uint8Array | undefined {
  return attempt(() => Deno.readFileSync(file));
}

/** The parts of a text; none if split-file would refuse it. */
export function partsOf(text: string): Part[] {
  return attempt(() => splitParts(text, "")) ?? [];
}

/** The edits of one round. */
export class Drafts {
  #files = new Map<string, { before?: Uint8Array; after?: Uint8Array }>();

  bytes(file: string): Uint8Array | undefined {
    return this.#open(file).after;
  }

  setBytes(file: string, bytes: Uint8Array): void {
    this.#open(file).after = bytes;
  }

  text({ file, part }: Origin): string {
    const text = decodeFile(this.bytes(file) ?? new Uint8Array());
    return part === undefined ? text : partsOf(text).find(({ name }) => name === part)!.text;
  }

  /** The file keeps its encoding. */
  setText({ file, part }: Origin, text: string): void {
    const whole = this.text({ file });
    const bytes = this.bytes(file) ?? new Uint8Array();
    const encoding = encodingOf(bytes);
    if (part !== undefined) {
      const old = partsOf(whole).find(({ name }) => name === part)!;
      text = whole.slice(0, old.offset) + text + whole.slice(old.offset + old.text.length);
    }
    if (text === whole) return;
    if (!sameBytes(encodeFile(whole, encoding), bytes)) throw new Refusal(file, 0, `it is not valid ${encoding}`);
    this.setBytes(file, encodeFile(text, encoding));
  }

  /** How many lines of the file come before the origin's text. */
  linesBefore({ file, part }: Origin): number {
    return part === undefined ? 0 : partsOf(this.text({ file })).find(({ name }) => name === part)!.line;
  }

  changes(): Change[] {
    return [...this.#files].filter(([, { before, after }]) => !sameBytes(before, after))
      .map(([file, { before, after }]) => ({ file, before, after: after! }));
  }

  #open(file: string) {
    if (!this.#files.has(file)) {
      const before = readIfThere(file);
      this.#files.set(file, { before, after: before });
    }
    return this.#files.get(file)!;
  }
}

/** What the rounds of one update have written. */
export class Journal {
  #entries = new Map<string, Change & { info?: Deno.FileInfo }>();

  write({ file, before, after }: Change): void {
    const first = this.#entries.get(file) ?? { before, info: attempt(() => Deno.statSync(file)) };
    try {
      if (!before) Deno.mkdirSync(dirname(file), { recursive: true });
      writeAtomically(file, after);
    } catch (error) {
      throw new Refusal(file, 0, `cannot write it: ${systemReason(error)}`);
    }
    this.#entries.set(file, { ...first, file, after });
  }

  changes(): Change[] {
    return [...this.#entries.values()].filter(({ before, after }) => !sameBytes(before, after));
  }

  /** Puts each file back, with its times, unless something else has changed it since. Returns those that it could not. */
  undo(): string[] {
    const stuck = [...this.#entries.values()].filter(({ file, before, after, info }) =>
      !sameBytes(readIfThere(file), after) || !attempt(() => {
        if (before) writeAtomically(file, before);
        else Deno.removeSync(file);
        if (info?.mtime) attempt(() => Deno.utimeSync(file, info.atime ?? info.mtime!, info.mtime!));
        return true;
      })
    );
    this.#entries.clear();
    return stuck.map(({ file }) => file);
  }
}
