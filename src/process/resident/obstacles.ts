// Why a program is passed over. The helper sends these words too.

const REASONS = {
  // What kind of program it is.
  "script": () => "it is a script, or a program for another kind of system",
  "static": () => "it is linked statically",
  "privileged": () => "it is set-uid or set-gid, or has capabilities",
  "sanitised": () => "it is built with a sanitiser",
  "loader": (name: string) => `${name} is set`,
  "changed": (path: string) => `${path} has changed during the run`,
  // What its start-up does.
  "arguments": () => "its start-up reads its arguments",
  "environment": () => "its start-up changes its environment, or goes through all of it",
  "folder": () => "its start-up uses the current folder",
  "identity": () => "its start-up asks for its process id",
  "random": () => "its start-up asks for random bytes",
  "descriptors": () => "its start-up uses a descriptor that it inherits",
  "reads": (path: string) => `its start-up reads ${path}`,
  "writes": () => "its start-up opens a file for writing",
  "keeps-file": () => "its start-up leaves a file open",
  "prints": () => "its start-up prints",
  "thread": () => "its start-up starts a thread or a process",
  "shares": () => "its start-up maps shared memory",
  "system-call": (number: string) => `its start-up makes system call ${number}`,
  "ends": () => "it did not reach main",
  // What serving it would cost or gain.
  "varies": (what: string) => `its start-up looks at ${what}, which varies between its calls`,
  "quick": () => "it starts quickly as it is",
  "large": () => "a copy of it would take too much memory",
  "rare": () => "it was called too seldom",
  "unlisted": () => "the config's list does not name it",
  "failed": (reason: string) => `no copy of it can be kept: ${reason}`,
};

/** What keeps a program from being resident. */
export interface Obstacle {
  readonly cause: keyof typeof REASONS;
  readonly detail?: string;
}

export function isCause(word: string): word is Obstacle["cause"] {
  return Object.hasOwn(REASONS, word);
}

export function describeObstacle({ cause, detail = "" }: Obstacle): string {
  return REASONS[cause](detail);
}
