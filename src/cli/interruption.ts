import { killedBy } from "../process/signals.ts";
import { killAllProcesses } from "../process/tree.ts";
import { outputClosed } from "./output.ts";

/** Turns Ctrl-C, SIGTERM, a lost terminal and a closed output into an orderly stop. */
export class Interruption {
  #stop = new AbortController();
  /** Aborts at the first of them. */
  readonly signal: AbortSignal = this.#stop.signal;
  /** The exit status for it, as a shell would give. */
  status?: number;
  /** Off, a signal ends dlit at once; so does a second one. */
  orderly = false;

  constructor() {
    const signals: Deno.Signal[] = Deno.build.os === "windows" ? ["SIGINT"] : ["SIGINT", "SIGTERM", "SIGHUP"];
    for (const signal of signals) Deno.addSignalListener(signal, () => this.#receive(signal));
    outputClosed.addEventListener("abort", () => this.#begin("SIGPIPE"));
    // However dlit ends, its children are in groups of their own, where no signal from the terminal reaches them.
    addEventListener("unload", killAllProcesses);
  }

  #began = 0;

  #receive(signal: string): void {
    // A wrapper such as npx or timeout passes on the signal that dlit has had from the terminal already.
    const isRepeated = this.signal.aborted && performance.now() - this.#began > 300;
    if (!this.orderly || isRepeated) Deno.exit(killedBy(signal).code);
    this.#begin(signal);
  }

  #begin(signal: string): void {
    if (this.signal.aborted) return;
    this.#began = performance.now();
    this.status = killedBy(signal).code;
    this.#stop.abort();
  }
}
