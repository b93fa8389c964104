// Hands tests to executors.

import type { FoundTest } from "../discovery/test.ts";
import type { Executor, ExecutorContext } from "../model/executor.ts";
import { fullName } from "../model/result.ts";
import { exec } from "../process/exec.ts";
import { ProcessTree } from "../process/tree.ts";
import { describeThrown } from "../text/callbacks.ts";
import { UsageError } from "../text/errors.ts";
import type { Elsewhere, RunLink } from "./context.ts";
import { fileOf, RemoteTask, type TaskSettings } from "./remote_task.ts";
import { balance, guessing } from "./shards.ts";

export interface DelegationOptions extends TaskSettings {
  /** Takes every test, whatever executors the configs have. */
  readonly executor?: Executor;
  /** How many tests each task runs at once, as far as is known here. */
  readonly workers: number;
  /** Seconds by `suite :: name`. They come before this machine's history. */
  readonly timings?: ReadonlyMap<string, number>;
}

export class Delegation implements Elsewhere {
  constructor(private readonly options: DelegationOptions) {}

  takes(test: FoundTest): boolean {
    return !test.settled && !test.config.unsupported && this.#executorOf(test) !== undefined;
  }

  workers(tests: readonly FoundTest[]): number {
    const executors = new Set(tests.map((test) => this.#executorOf(test)!));
    return [...executors].reduce((sum, { shards }) => sum + shards * this.options.workers, 0);
  }

  async run(tests: readonly FoundTest[], link: RunLink): Promise<void> {
    const { cwd, flags, keepOutput } = this.options;
    const stop = new AbortController();
    const shared = { ...link, signal: AbortSignal.any([link.signal, stop.signal]) };
    let slot = link.firstSlot;
    const runs = [...Map.groupBy(tests, (test) => this.#executorOf(test)!)].map(([executor, own]) => {
      const tasks = this.#divide(own, executor.shards, link)
        .map((part) => new RemoteTask(part, { cwd, flags, keepOutput }, shared, () => slot++));
      return perform(executor, tasks, shared).catch((error) => stop.abort(error));
    });
    await Promise.all(runs);
    stop.signal.throwIfAborted();
  }

  #executorOf({ config }: FoundTest): Executor | undefined {
    return this.options.executor ?? config.plugins.find(({ executor }) => executor)?.executor;
  }

  /** Each part keeps the order of the run. */
  #divide(tests: readonly FoundTest[], count: number, link: RunLink): FoundTest[][] {
    const seconds = guessing(tests, (test) => this.options.timings?.get(fullName(test)) ?? link.seconds(test));
    // Every task expands its files anew. Where that writes the tests' files, only one may do it.
    const units = Map.groupBy(tests, (test) => test.path === fileOf(test).path ? test : fileOf(test));
    const parts = balance([...units.values()], count, (unit) => unit.reduce((sum, test) => sum + seconds(test), 0));
    const places = new Map(tests.map((test, place) => [test, place]));
    return parts.map((part) => part.flat().sort((a, b) => places.get(a)! - places.get(b)!));
  }
}

async function perform(executor: Executor, tasks: readonly RemoteTask[], link: RunLink): Promise<void> {
  const note: ExecutorContext["note"] = (level, message) => link.emit({ type: "note", level, message });
  let reason = `The executor "${executor.name}" gave no verdict for it.`;
  try {
    await executor.run(tasks, { signal: link.signal, note, exec: execHere });
  } catch (error) {
    reason = `${executor.name}: ${describeThrown(error)}`;
    if (tasks.every(({ tests, unfinished }) => unfinished === tests.length)) throw new UsageError(reason);
    note("warning", reason);
  }
  for (const task of tasks) task.abandon(reason);
}

const execHere: ExecutorContext["exec"] = async (argv, options = {}) => {
  const tree = new ProcessTree();
  const end = () => tree.end();
  options.signal?.throwIfAborted();
  options.signal?.addEventListener("abort", end);
  try {
    return await exec(tree, { cwd: Deno.cwd(), env: Deno.env.toObject() }, argv, options);
  } finally {
    options.signal?.removeEventListener("abort", end);
    await end();
  }
};
