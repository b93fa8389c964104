// Keys from the terminal, for `--watch`.

import { attempt } from "../text/errors.ts";
import { print } from "./output.ts";

const ESCAPE = "\x1b", ERASE_LINE = "\x15", BACKSPACES = ["\x7f", "\b"], ENTERS = ["\r", "\n"];
/** One key: the sequence that an arrow or function key sends, or else one character. */
// deno-lint-ignore no-control-regex
const KEY = /\x1b[[O][0-?]*[ -/]*[@-~]|[^]/gu;

/** Takes keys as they are pressed, without echo. Ctrl-C and Ctrl-Z keep their meanings. */
export class Keyboard {
  #keys: string[] = [];
  #arrival = Promise.withResolvers<void>();

  /** Nothing if the standard input is no terminal, or if dlit runs in the background, where a read would stop it. */
  static open(onKey: (key: string) => void): Keyboard | undefined {
    return Deno.stdin.isTerminal() && isInForeground() ? new Keyboard(onKey) : undefined;
  }

  /** `onKey` hears of each key at once. The key also waits to be taken. */
  private constructor(private readonly onKey: (key: string) => void) {
    this.claim();
    // After Ctrl-Z, the shell has put the terminal back as it likes it.
    attempt(() => Deno.addSignalListener("SIGCONT", () => isInForeground() && this.claim()));
    this.#read().catch(() => {});
  }

  claim(): void {
    attempt(() => Deno.stdin.setRaw(true, { cbreak: Deno.build.os !== "windows" }));
  }

  release(): void {
    attempt(() => Deno.stdin.setRaw(false));
  }

  /** Resolves when there is a key to take. */
  pressed(): Promise<void> {
    return this.#keys.length > 0 ? Promise.resolve() : this.#arrival.promise;
  }

  take(): string | undefined {
    return this.#keys.shift();
  }

  /** Lets the user edit a line. It gives nothing if they press Escape, or if `stop` aborts. */
  async line(prompt: string, stop: AbortSignal): Promise<string | undefined> {
    const stopped = new Promise((resolve) => stop.addEventListener("abort", resolve));
    let typed: string[] = [];
    try {
      while (!stop.aborted) {
        print(`\r\x1b[K${prompt}${typed.join("")}`);
        await Promise.race([this.pressed(), stopped]);
        const key = this.take() ?? ESCAPE;
        if (key === ESCAPE) return;
        if (ENTERS.includes(key)) return typed.join("");
        if (BACKSPACES.includes(key)) typed.pop();
        else if (key === ERASE_LINE) typed = [];
        else if (key >= " ") typed.push(key);
      }
    } finally {
      print("\r\x1b[K");
    }
  }

  async #read(): Promise<void> {
    const decoder = new TextDecoder();
    const buffer = new Uint8Array(256);
    for (let count = await Deno.stdin.read(buffer); count; count = await Deno.stdin.read(buffer)) {
      for (const [key] of decoder.decode(buffer.subarray(0, count), { stream: true }).matchAll(KEY)) {
        this.#keys.push(key);
        this.onKey(key);
      }
      this.#arrival.resolve();
      this.#arrival = Promise.withResolvers();
    }
  }
}

/** Only Linux tells, through /proc. Elsewhere it is taken to be so. */
function isInForeground(): boolean {
  const status = attempt(() => Deno.readTextFileSync("/proc/self/stat"));
  if (!status) return true;
  const [, , group, , , terminalGroup] = status.slice(status.lastIndexOf(")") + 2).split(" ");
  return group === terminalGroup;
}
