import { killedBy } from "../process/signals.ts";
import { killAllProcesses, signalAllProcesses, suspend } from "../process/tree.ts";
import { outputClosed, setFooter } from "./output.ts";

const HAS_SIGNALS = Deno.build.os !== "windows";
/** The signals of Ctrl-C and Ctrl-\. */
const KEYS: readonly Deno.Signal[] = ["SIGINT", "SIGQUIT"];

/**
 * Turns Ctrl-C, Ctrl-\, SIGTERM, a lost terminal and a closed output into an orderly stop. The tests' programs are in
 * process groups of their own, where no signal from the terminal reaches them, so it also passes those signals on.
 */
export class Interruption {
  #stop = new AbortController();
  /** Aborts at the first of them. */
  readonly signal: AbortSignal = this.#stop.signal;
  /** The exit status for it, as a shell would give. */
  status?: number;
  /** Off, a signal ends dlit at once; so does a second one. */
  orderly = false;
  #began = 0;

  constructor() {
    const signals: Deno.Signal[] = HAS_SIGNALS ? [...KEYS, "SIGTERM", "SIGHUP"] : ["SIGINT"];
    for (const signal of signals) Deno.addSignalListener(signal, () => this.#receive(signal));
    outputClosed.addEventListener("abort", () => this.#begin("SIGPIPE"));
    if (HAS_SIGNALS) {
      Deno.addSignalListener("SIGTSTP", () => {
        setFooter([]);
        suspend();
      });
      Deno.addSignalListener("SIGWINCH", () => signalAllProcesses("SIGWINCH"));
    }
    addEventListener("unload", killAllProcesses);
  }

  #receive(signal: Deno.Signal): void {
    // A wrapper such as npx or timeout passes on the signal that dlit has had from the terminal already.
    const isRepeated = this.signal.aborted && performance.now() - this.#began > 300;
    if (!this.orderly || isRepeated) Deno.exit(killedBy(signal).code);
    if (HAS_SIGNALS && KEYS.includes(signal) && !this.signal.aborted) signalAllProcesses(signal);
    this.#begin(signal);
  }

  #begin(signal: string): void {
    if (this.signal.aborted) return;
    this.#began = performance.now();
    this.status = killedBy(signal).code;
    this.#stop.abort();
  }
}
