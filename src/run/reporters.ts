import type { FoundTest } from "../discovery/test.ts";
import type { ResolvedConfig } from "../model/config.ts";
import type { RunEvent } from "../model/events.ts";
import type { Reporter } from "../model/plugin.ts";
import { describeThrown } from "../text/callbacks.ts";
import { UsageError } from "../text/errors.ts";
import type { Plan } from "./plan.ts";
import { type EventFilter, eventsOfPart } from "./reporter_scope.ts";

/** A reporter's place in a run. */
interface Subscription {
  readonly plugin: string;
  /** The configs that have its plugin. It hears of their tests alone. */
  readonly configs: Set<ResolvedConfig>;
  filter?: EventFilter;
}

/** Feeds the reporters of every plugin that applies to some test. One that throws hears no more. */
export class PluginReporters {
  /** Whether reporters that replace the display hear of every test. If some test had none, its failure would go unseen. */
  readonly replaceDisplay: boolean;

  #subscriptions = new Map<Reporter, Subscription>();
  #queue = Promise.resolve();
  #failure?: UsageError;

  constructor(files: readonly FoundTest[]) {
    const configs = [...new Set(files.map(({ config }) => config))];
    for (const config of configs) {
      for (const { name, reporters = [] } of config.plugins) {
        for (const reporter of reporters) {
          const subscription = this.#subscriptions.get(reporter) ?? { plugin: name, configs: new Set() };
          subscription.configs.add(config);
          this.#subscriptions.set(reporter, subscription);
        }
      }
    }
    this.replaceDisplay = this.any &&
      configs.every(({ plugins }) => plugins.some((plugin) => plugin.replacesDisplay && plugin.reporters?.length));
  }

  get any(): boolean {
    return this.#subscriptions.size > 0;
  }

  /** Call it before the first event, so that each reporter gets only its own tests. */
  learn(plan: Plan): void {
    for (const subscription of this.#subscriptions.values()) {
      subscription.filter = eventsOfPart(plan, ({ config }) => subscription.configs.has(config));
    }
  }

  send(event: RunEvent): void {
    if (!this.any) return;
    this.#queue = this.#queue.then(async () => {
      for (const [reporter, { plugin, filter }] of this.#subscriptions) {
        try {
          const own = filter ? filter(event) : event;
          if (own) await reporter(own);
        } catch (error) {
          this.#subscriptions.delete(reporter);
          this.#failure ??= new UsageError(`a reporter of plugin "${plugin}" failed: ${describeThrown(error)}`);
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
