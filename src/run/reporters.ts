import type { FoundTest } from "../discovery/test.ts";
import type { RunEvent } from "../model/events.ts";
import type { Reporter } from "../model/plugin.ts";
import { describeError, UsageError } from "../text/errors.ts";

/** Feeds the reporters of every plugin that applies to some test. One that throws hears no more. */
export class PluginReporters {
  #owners = new Map<Reporter, string>();
  #queue = Promise.resolve();
  #failure?: UsageError;

  constructor(tests: readonly FoundTest[]) {
    for (const { plugins } of new Set(tests.map(({ config }) => config))) {
      for (const { name, reporters = [] } of plugins) {
        for (const reporter of reporters) this.#owners.set(reporter, name);
      }
    }
  }

  get any(): boolean {
    return this.#owners.size > 0;
  }

  send(event: RunEvent): void {
    if (!this.any) return;
    this.#queue = this.#queue.then(async () => {
      for (const [reporter, plugin] of this.#owners) {
        try {
          await reporter(event);
        } catch (error) {
          this.#owners.delete(reporter);
          this.#failure ??= new UsageError(`a reporter of plugin "${plugin}" failed: ${describeError(error)}`);
        }
      }
    });
  }

  /** Waits until all have had every event. It throws if one failed. */
  async finish(): Promise<void> {
    await this.#queue;
    if (this.#failure) throw this.#failure;
  }
}
