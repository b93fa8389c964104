// `--watch`. Each round is a new process, since a process cannot forget the configs and plugins that it has imported.

import { Changes } from "../cache/changes.ts";
import { Mailbox, type RoundRequest } from "../cache/rounds.ts";
import { shortPath } from "../config/load.ts";
import { startInForeground } from "../process/foreground.ts";
import { killedBy } from "../process/signals.ts";
import { loadTracer } from "../process/trace/tracer.ts";
import { selfCommand } from "../run/workspace.ts";
import { attempt } from "../text/errors.ts";
import { Keyboard } from "./keyboard.ts";
import { isInteractive, outputClosed, print } from "./output.ts";
import { ROUND_VARIABLE } from "./run_flags.ts";
import { printFooter } from "./watch_screen.ts";

/** A round, and whether it is to rewrite the expectations of the tests that fail. */
type Order = Omit<RoundRequest, "filter"> & { readonly updates?: boolean };

const ALL: Order = { files: "all", isByHand: true };
const ORDERS: ReadonlyMap<string, Order> = new Map([
  ["a", ALL],
  ["\r", ALL],
  ["\n", ALL],
  ["f", { files: "failed", isByHand: true }],
  ["u", { files: "failed", isByHand: true, updates: true }],
]);
/** `q`, Ctrl-D, and Ctrl-C where the terminal does not make a signal of it. */
const QUIT_KEYS = ["q", "\x04", "\x03"];

/** Runs rounds until a key or a signal ends that. */
export async function watch(args: readonly string[]): Promise<number> {
  const folder = Deno.makeTempDirSync({ prefix: "dlit-watch-" });
  try {
    return await new Watcher(args, new Mailbox(folder), new Changes((await loadTracer()).stampOf)).run();
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}

class Watcher {
  #keyboard?: Keyboard;
  #round?: ReturnType<typeof startInForeground>;
  #filter?: string;
  #stop = new AbortController();
  #stopped = Promise.withResolvers<void>();
  #status = 0;

  constructor(
    private readonly args: readonly string[],
    private readonly mailbox: Mailbox,
    private readonly changes: Changes,
  ) {}

  async run(): Promise<number> {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
      attempt(() => Deno.addSignalListener(signal, () => this.#end(killedBy(signal).code, signal)));
    }
    outputClosed.addEventListener("abort", () => this.#end(killedBy("SIGPIPE").code));
    // Other keys wait until the round is over.
    const onKey = (key: string) => this.#round && QUIT_KEYS.includes(key) && this.#end(0);
    if (isInteractive()) this.#keyboard = Keyboard.open(onKey);
    try {
      let order: Order | undefined = { files: "all", isByHand: false };
      while (order) {
        await this.#runRound(order);
        order = await this.#nextOrder();
      }
      return this.#status;
    } finally {
      this.#keyboard?.release();
    }
  }

  #end(status: number, signal: Deno.Signal = "SIGTERM"): void {
    if (!this.#stop.signal.aborted) this.#status = status;
    this.#stop.abort();
    this.#stopped.resolve();
    this.#round?.signal(signal);
  }

  async #runRound({ files, isByHand, updates }: Order): Promise<void> {
    const began = Date.now();
    const failedBefore = this.mailbox.report.failed.length;
    this.mailbox.request = { files, isByHand, filter: this.#filter };
    const command = [...selfCommand(), ...updates ? ["--update-tests"] : [], ...this.args];
    this.#round = startInForeground(command, { [ROUND_VARIABLE]: this.mailbox.folder });
    const { code } = await this.#round.exited;
    this.#round = undefined;
    const { ran, watched, failed } = this.mailbox.report;
    // With nothing to watch, as after a wrong flag, no later round could do better.
    if (code === killedBy("SIGPIPE").code || watched.length === 0) this.#end(code);
    if (this.#stop.signal.aborted) return;
    this.changes.follow(watched, began);
    // Deleting a failing test runs nothing, but shortens the list.
    if (!ran && code === 0 && failed.length === failedBefore) return;
    printFooter({ failed: failed.map(shortPath), filter: this.#filter, hasKeys: this.#keyboard !== undefined });
  }

  /** Waits for a change or a key that calls for a round. It gives nothing when the watch is over. */
  async #nextOrder(): Promise<Order | undefined> {
    while (!this.#stop.signal.aborted) {
      const interruptions = [this.#stopped.promise, ...this.#keyboard ? [this.#keyboard.pressed()] : []];
      await this.changes.next(Promise.race(interruptions));
      if (this.#stop.signal.aborted) return;
      const key = this.#keyboard?.take();
      const order = key === undefined ? { files: "affected", isByHand: false } as const : await this.#orderFor(key);
      if (order) return order;
    }
  }

  async #orderFor(key: string): Promise<Order | undefined> {
    if (QUIT_KEYS.includes(key)) this.#end(0);
    if (key === "/") return await this.#askForFilter() ? ALL : undefined;
    const order = ORDERS.get(key);
    if (order?.files !== "failed" || this.mailbox.report.failed.length > 0) return order;
    print("No test is failing.\n");
  }

  /** Returns whether the filter has been set or cleared. */
  async #askForFilter(): Promise<boolean> {
    const text = await this.#keyboard!.line("Filter (a regex; empty for none): ", this.#stop.signal);
    if (text === undefined) return false;
    if (!attempt(() => new RegExp(text))) {
      print(`That is no regular expression: ${text}\n`);
      return false;
    }
    this.#filter = text;
    return true;
  }
}
