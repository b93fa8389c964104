import type { FoundTest } from "../discovery/test.ts";
import { isFailure, type TestRecord } from "../model/result.ts";
import { Store, Stores } from "./store.ts";

/** Each entry is a test's seconds, negated if it failed. */
const KIND = { file: "timings.json", version: 1, isValid: Number.isFinite };

/** How each test went the last time that it ran. */
export class Timings {
  #stores: Stores<number>;

  constructor(note: (message: string) => void) {
    this.#stores = new Stores((execRoot) => new Store(execRoot, KIND, note));
  }

  seconds(test: FoundTest): number | undefined {
    const entry = this.#stores.of(test).entries.get(test.name);
    return entry && Math.abs(entry);
  }

  failed(test: FoundTest): boolean {
    return this.#stores.of(test).entries.get(test.name)! < 0;
  }

  record(test: FoundTest, { status, elapsed, cached }: TestRecord): void {
    if (cached || status === "SKIPPED" || status === "EXCLUDED") return;
    const seconds = Math.max(1, Math.round(elapsed * 1e4)) / 1e4;
    this.#stores.of(test).set(test.name, isFailure(status) ? -seconds : seconds);
  }

  save(): void {
    this.#stores.save();
  }
}
