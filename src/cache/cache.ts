import type { FoundTest } from "../discovery/test.ts";
import type { Tracker } from "../run/context.ts";
import type { Outcome } from "../run/outcome.ts";
import { Store, Stores } from "../run/store.ts";
import { type Inputs, isSnapshot, type Snapshot } from "./inputs.ts";
import { Trace } from "./trace.ts";

const KIND = { file: "cache.json", version: 1, isValid: isSnapshot };

/** `--cache`: remembers what each passing test depended on, and skips it for as long as none of that changes. */
export class Cache implements Tracker {
  #stores: Stores<Snapshot>;

  constructor(private readonly inputs: Inputs, note: (message: string) => void) {
    this.#stores = new Stores((execRoot) => new Store(execRoot, KIND, note));
  }

  isCached(test: FoundTest): Promise<boolean> {
    return this.inputs.isCurrent(test, this.#stores.of(test).entries.get(test.name));
  }

  follow(scratch: string): ReturnType<Tracker["follow"]> {
    const trace = new Trace(scratch);
    return {
      observe: trace.observe,
      finished: async (test: FoundTest, { status, leaks }: Outcome) => {
        const snapshot = status === "PASS" && !leaks ? await this.inputs.snapshot(test, [trace]) : undefined;
        this.#stores.of(test).set(test.name, snapshot?.key ? snapshot : undefined);
      },
    };
  }

  save(): Promise<void> {
    return Promise.resolve(this.#stores.save());
  }
}
