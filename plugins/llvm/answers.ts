// What the toolchain's programs say of themselves, kept between runs.

import type { SiteContext } from "dlit";
import { dirname, join } from "@std/path";
import { KeptTable } from "../shared/kept_table.ts";
import { statOf } from "../shared/stat.ts";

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
  readonly #kept: KeptTable<Entry>;
  readonly #entries: Record<string, Entry>;
  #changed = false;

  constructor(private readonly site: SiteContext) {
    this.#kept = new KeptTable(join(site.config.execRoot, ".dlit", "llvm.json"), VERSION, "entries");
    this.#entries = this.#kept.load();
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

  /** Writes the answers down, if any is new. */
  async save(): Promise<void> {
    if (!this.#changed) return;
    await this.#kept.save(this.#entries);
    await Deno.writeTextFile(join(dirname(this.#kept.path), ".gitignore"), "*\n").catch(() => {});
  }
}
