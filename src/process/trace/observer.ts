// The cache sees what dlit's own thread does with files by wrapping Deno's file functions. Code that reaches a file in
// another way, as through the C library, in a worker or from memory, tells the observer here.

/** What is done with a path. `src/process/trace/access.ts` gives the meaning of each. */
export type Action = "probe" | "stat" | "read" | "list" | "create" | "replace" | "modify" | "remove";

/** Hears of the paths that one test uses. */
export interface Observer {
  /** Call it just before the path is used. */
  note(action: Action, path: string): void;
}

let find: () => Observer | undefined = () => undefined;

/** The observer of the test on whose behalf the calling code runs. There is none without `--cache` or `--watch`. */
export function currentObserver(): Observer | undefined {
  return find();
}

export function findObserversWith(finder: () => Observer | undefined): void {
  find = finder;
}
