// What `dlit migrate` has written, so that a later call can tell its own output from a file that a person has edited.

import { createHash } from "node:crypto";
import { writeAtomically } from "../text/atomic_write.ts";
import { encode } from "../text/encoding.ts";
import { attempt } from "../text/errors.ts";
import { dirname, join, relative } from "../text/paths.ts";

/** The digest of each twin as it was written. Without the record, every twin that differs counts as edited. */
export class WrittenTwins {
  readonly #file: string;
  readonly #digests: Record<string, string>;

  constructor(private readonly folder: string) {
    this.#file = join(folder, ".dlit", "migrated.json");
    this.#digests = { ...attempt(() => JSON.parse(Deno.readTextFileSync(this.#file)).digests) };
  }

  /** Whether a file holds just what was last written to it. */
  isUntouched(path: string, text: string): boolean {
    return this.#digests[relative(this.folder, path)] === digestOf(text);
  }

  add(path: string, text: string): void {
    this.#digests[relative(this.folder, path)] = digestOf(text);
  }

  /** A record that cannot be written only makes the next call more careful. */
  save(): void {
    attempt(() => {
      Deno.mkdirSync(dirname(this.#file), { recursive: true });
      Deno.writeTextFileSync(join(dirname(this.#file), ".gitignore"), "*\n");
      writeAtomically(this.#file, encode(JSON.stringify({ version: 1, digests: this.#digests }, null, 1)));
    });
  }
}

function digestOf(text: string): string {
  return createHash("sha256").update(text).digest("hex");
}
