// `--cache`: keeps what each passing test depended on, and skips the test for as long as none of that changes.

import type { FoundTest } from "../discovery/test.ts";
import { fullName } from "../model/result.ts";
import { prepareStateFolder } from "../run/store.ts";
import { systemReason } from "../text/errors.ts";
import { join } from "../text/paths.ts";
import { ResultFolder } from "./folder.ts";
import type { Evidence } from "./footprint.ts";
import type { Input } from "./inputs.ts";
import { now } from "./results.ts";
import type { Change, Survey } from "./survey.ts";

/** A result's time of use only decides which results go first, so it is not worth a write in every run. */
const FRESH_SECONDS = 24 * 3600;

/** The inputs of a pass that still holds, or else why the latest one does not. */
export type Lookup = { inputs(): readonly Input[] } | Change;

export class Cache {
  #folders = new Map<string, ResultFolder>();
  #unsaved = new Map<ResultFolder, string>();

  /** Without a `shared` folder, each exec root has its own. */
  constructor(private readonly survey: Survey, private readonly shared?: string) {}

  lookUp(test: FoundTest): Lookup {
    const folder = this.#folderOf(test);
    const results = folder.results.byTest.get(fullName(test)) ?? [];
    let change: Change | undefined;
    for (const result of results) {
      const own = this.survey.changeSince(test, result, folder.results);
      change ??= own;
      if (own) continue;
      if (result !== results[0] || result.usedAt < now() - FRESH_SECONDS || folder.isUntidy) {
        folder.results.add(fullName(test), { ...result, usedAt: now() });
        this.#unsaved.set(folder, test.config.execRoot);
      }
      return { inputs: () => folder.results.inputsOf(result) };
    }
    return change ?? { cause: "new" };
  }

  keep(test: FoundTest, evidence: Evidence): void {
    const folder = this.#folderOf(test);
    folder.results.add(fullName(test), this.survey.resultOf(test, evidence, folder.results));
    this.#unsaved.set(folder, test.config.execRoot);
  }

  /** Drops the passes that say that a test would pass now. It is for a test that was made to run, and failed. */
  refute(test: FoundTest): void {
    const folder = this.#folderOf(test);
    const results = folder.results.byTest.get(fullName(test)) ?? [];
    const left = results.filter((result) => this.survey.changeSince(test, result, folder.results));
    if (left.length === results.length) return;
    folder.results.byTest.set(fullName(test), left);
    this.#unsaved.set(folder, test.config.execRoot);
  }

  /** A cache is only an aid, so trouble with it is a note and never an error. */
  save(note: (message: string) => void): void {
    for (const [folder, execRoot] of this.#unsaved) {
      try {
        if (!this.shared) prepareStateFolder(execRoot);
        folder.save();
      } catch (error) {
        note(`cannot write the cache in ${folder.path}: ${systemReason(error)}`);
      }
    }
  }

  #folderOf({ config }: FoundTest): ResultFolder {
    const path = this.shared ?? join(config.execRoot, ".dlit", "cache");
    return this.#folders.getOrInsertComputed(path, () => new ResultFolder(path));
  }
}
