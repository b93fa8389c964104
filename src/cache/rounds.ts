import type { FoundTest } from "../discovery/test.ts";
import type { Tracker } from "../run/context.ts";
import type { Outcome } from "../run/outcome.ts";
import { Store } from "../run/store.ts";
import { type Inputs, isSnapshot, type Snapshot } from "./inputs.ts";
import { Trace } from "./trace.ts";

/** One round of `--watch`: it knows what each test file depended on in the rounds before, whatever its verdict was. */
export class Round implements Tracker {
  #store: Store<Snapshot>;
  #ran = new Map<FoundTest, { traces: Set<Trace>; missesProgram: boolean }>();

  /** `folder` lasts as long as the watch does. With `cache`, that tracker works too. */
  constructor(private readonly inputs: Inputs, folder: string, private readonly cache?: Tracker) {
    this.#store = new Store(folder, { file: "watch.json", version: 1, isValid: isSnapshot }, () => {});
  }

  /** The files that are new, or that depend on something that has changed. */
  async affected(files: readonly FoundTest[]): Promise<FoundTest[]> {
    const affected = [];
    for (const file of files) {
      if (!await this.inputs.isCurrent(file, this.#store.entries.get(file.selector))) affected.push(file);
    }
    return affected;
  }

  async isCached(test: FoundTest): Promise<boolean> {
    return await this.cache?.isCached(test) ?? false;
  }

  follow(scratch: string): ReturnType<Tracker["follow"]> {
    const trace = new Trace(scratch);
    const inner = this.cache?.follow(scratch);
    return {
      observe: (command) => (trace.observe(command), inner?.observe(command)),
      finished: async (test: FoundTest, outcome: Outcome) => {
        await inner?.finished(test, outcome);
        if (outcome.status === "SKIPPED") return;
        while (test.parent) test = test.parent;
        const { traces = new Set<Trace>(), missesProgram = false } = this.#ran.get(test) ?? {};
        this.#ran.set(test, {
          traces: traces.add(trace),
          missesProgram: missesProgram || outcome.cause === "command-not-found",
        });
      },
    };
  }

  async save(): Promise<void> {
    await this.cache?.save();
    for (const [file, { traces, missesProgram }] of this.#ran) {
      // A missing program would appear in one of these folders.
      const more = missesProgram ? [...file.config.path] : [];
      this.#store.set(file.selector, await this.inputs.snapshot(file, [...traces], more));
    }
    this.#store.save();
  }
}
