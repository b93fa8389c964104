// Waits for any of some paths to change, for `--watch`.
//
// Stamps decide whether something has changed. The system's file events only say when to look. They can be missing, as
// on a network file system or past the limit on watches, so it also looks now and then without one.

import { within } from "../process/pace.ts";
import { kindOf, permissionsOf, settledAt, type Stamp } from "../process/trace/stamps.ts";
import { attempt } from "../text/errors.ts";
import { dirname, foldersAbove } from "../text/paths.ts";

export interface WatchedPath {
  readonly path: string;
  /** Whether the names in it matter, if it is a folder. */
  readonly isListed: boolean;
  /** Whether there was a file at the path when the round looked. */
  readonly wasThere: boolean;
}

/** The least pause between two looks, without and with file events. A look may take a tenth of the time at most. */
const POLL_MS = 150, BACKSTOP_MS = 2000, MAX_SHARE = 0.1;
/** An editor or a build changes several files in a row. A round starts when they have been still for this long. */
const QUIET_MS = 60;
const MAX_QUIET_WAITS = 30;

export class Changes {
  #paths = new Map<string, WatchedPath>();
  /** What each path looked like when it was last dealt with. */
  #marks = new Map<string, string>();
  #isPending = false;

  constructor(private readonly stampOf: (path: string) => Stamp) {}

  /** Watches these paths from now on. A change to one since the round `began` counts as if it were yet to come. */
  follow(paths: readonly WatchedPath[], began: number): void {
    const earlier = this.#marks;
    this.#paths = new Map();
    this.#marks = new Map();
    for (const watched of paths) if (!this.#paths.get(watched.path)?.isListed) this.#paths.set(watched.path, watched);
    for (const watched of this.#paths.values()) {
      const stamp = this.stampOf(watched.path);
      const mark = markOf(watched, stamp);
      const isYoung = stamp !== "" && mark === stamp && settledAt(stamp) > began;
      if ((isYoung || watched.wasThere !== (stamp !== "")) && earlier.get(watched.path) !== mark) {
        this.#isPending = true;
      }
      this.#marks.set(watched.path, mark);
    }
  }

  /** Resolves when a path has changed, or when `stop` has resolved. */
  async next(stop: Promise<unknown>): Promise<void> {
    let isStopped = false;
    let wake = Promise.withResolvers<void>();
    stop.then(() => {
      isStopped = true;
      wake.resolve();
    });
    using events = this.#listen(() => wake.resolve());
    while (!isStopped) {
      const began = performance.now();
      wake = Promise.withResolvers();
      if (this.#look() || this.#isPending) break;
      const cost = performance.now() - began;
      await within(Math.max(events ? BACKSTOP_MS : POLL_MS, cost / MAX_SHARE), wake.promise);
    }
    for (let waits = 0; !isStopped && waits < MAX_QUIET_WAITS; waits++) {
      await within(QUIET_MS, stop);
      if (!this.#look()) break;
    }
    // If it was stopped, a change that it has seen is still to be dealt with.
    this.#isPending &&= isStopped;
  }

  /** Returns whether anything has changed since the last look. */
  #look(): boolean {
    let hasChanged = false;
    for (const watched of this.#paths.values()) {
      const mark = markOf(watched, this.stampOf(watched.path));
      hasChanged ||= mark !== this.#marks.get(watched.path);
      this.#marks.set(watched.path, mark);
    }
    this.#isPending ||= hasChanged;
    return hasChanged;
  }

  /** Calls `wake` at each event that may be about a watched path. It returns nothing if the system gives no events. */
  #listen(wake: () => void): Deno.FsWatcher | undefined {
    const folders = new Set<string>();
    const relevant = new Set<string>();
    const isFolder = (path: string) => kindOf(this.stampOf(path)) === "folder";
    for (const { path, isListed } of this.#paths.values()) {
      if (isListed && isFolder(path)) folders.add(path);
      // Editors replace a file rather than write to it, so what is watched is the nearest folder that exists.
      for (const above of [path, ...foldersAbove(path)]) {
        relevant.add(above);
        if (!folders.has(dirname(above)) && !isFolder(dirname(above))) continue;
        folders.add(dirname(above));
        break;
      }
    }
    const watcher = attempt(() => Deno.watchFs([...folders], { recursive: false }));
    const matters = (path: string) => relevant.has(path) || this.#paths.get(dirname(path))?.isListed;
    const listen = async () => {
      for await (const { kind, paths } of watcher ?? []) if (kind !== "access" && paths.some(matters)) wake();
    };
    listen().catch(() => {});
    return watcher;
  }
}

/** The times of a folder change with each name in it, which matters only if it was listed. */
function markOf({ isListed }: WatchedPath, stamp: Stamp): string {
  const kind = kindOf(stamp);
  return kind === "folder" && !isListed || kind === "special" ? `${kind} ${permissionsOf(stamp)}` : stamp;
}
