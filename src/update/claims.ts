// Tests may share a golden file or a check file. This notices when two of them want different things there.

import { shortPath } from "../config/load.ts";
import type { FoundTest } from "../discovery/test.ts";
import { fullName } from "../model/result.ts";
import type { Origin } from "./drafts.ts";
import { Refusal } from "./refusal.ts";

export class Claims {
  /** The tests whose claim a later one contested. Coming first gives them no better right to the file. */
  readonly contested: Map<FoundTest, Refusal> = new Map();
  readonly #claims = new Map<string, { test: FoundTest; content: string }>();

  /** `prefix` is empty for a golden file. It throws if another test has claimed other contents. */
  add(test: FoundTest, { file, part }: Origin, prefix: string, content: string): void {
    const key = JSON.stringify([file, part, prefix]);
    const earlier = this.#claims.get(key);
    if (!earlier || earlier.test === test) {
      this.#claims.set(key, { test, content });
      return;
    }
    if (earlier.content === content) return;
    const what = prefix ? `the ${prefix} lines of ${shortPath(file)}` : shortPath(file);
    const conflict = (one: FoundTest, other: FoundTest) =>
      new Refusal(one.path, 0, `it conflicts with ${fullName(other)}, which shares ${what} but has other output`);
    this.contested.set(earlier.test, conflict(earlier.test, test));
    throw conflict(test, earlier.test);
  }

  withdraw(test: FoundTest): void {
    for (const [key, claim] of this.#claims) if (claim.test === test) this.#claims.delete(key);
  }
}
