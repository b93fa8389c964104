// What the toolchain's programs say of themselves, kept between runs.

import type { SiteContext } from "dlit";
import { dirname, join } from "@std/path";
import { statOf } from "../executable/programs.ts";

/** A program's exit status, with its output or, if it failed, the start of its complaint. */
export interface Answer {
  readonly code: number;
  readonly text: string;
}

interface Entry {
  /** Changes when the program is rebuilt or replaced. */
  readonly stamp: string;
  readonly answer: Answer;
}

const VERSION = 1;

/** Asks programs one flag at a time, or answers from a file under the suite's `execRoot`. */
export class Answers {
  readonly #path: string;
  readonly #entries: Record<string, Entry>;
  #changed = false;

  constructor(private readonly site: SiteContext) {
    this.#path = join(site.config.execRoot, ".dlit", "llvm.json");
    this.#entries = this.#load();
  }

  /** It throws if the program fails, and then remembers nothing, as the cause may pass. */
  async need(program: string, flag: string): Promise<string> {
    const { code, text } = await this.ask(program, flag);
    if (code === 0) return text;
    delete this.#entries[`${program} ${flag}`];
    throw new Error(`"${program} ${flag}" failed with status ${code}${text && `: ${text}`}`);
  }

  async ask(program: string, flag: string): Promise<Answer> {
    const info = statOf(program);
    const stamp = [info?.ino, info?.size, info?.mtime?.getTime(), info?.ctime?.getTime()].join();
    const known = this.#entries[`${program} ${flag}`];
    if (known?.stamp === stamp && typeof known.answer?.text === "string") return known.answer;

    const { code, stdout, stderr } = await this.site.exec([program, flag]);
    const answer = { code, text: code === 0 ? stdout.trim() : stderr.trim().split("\n")[0] };
    this.#entries[`${program} ${flag}`] = { stamp, answer };
    this.#changed = true;
    return answer;
  }

  /** A folder that cannot be written only costs the next run time. */
  async save(): Promise<void> {
    if (!this.#changed) return;
    const temporary = `${this.#path}.${crypto.randomUUID()}`;
    try {
      await Deno.mkdir(dirname(this.#path), { recursive: true });
      await Deno.writeTextFile(join(dirname(this.#path), ".gitignore"), "*\n");
      await Deno.writeTextFile(temporary, JSON.stringify({ version: VERSION, entries: this.#entries }));
      await Deno.rename(temporary, this.#path);
    } catch {
      await Deno.remove(temporary).catch(() => {});
    }
  }

  #load(): Record<string, Entry> {
    try {
      const { version, entries } = JSON.parse(Deno.readTextFileSync(this.#path));
      return version === VERSION ? { ...entries } : {};
    } catch {
      return {};
    }
  }
}
