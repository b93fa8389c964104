// What the code that starts a process must do so that `--cache` and `--watch` see the paths that it uses.

/** The arguments of `posix_spawn`: the process id to fill in, the path, the actions, the attributes, argv and envp. */
export type SpawnArguments = readonly [
  BufferSource,
  BufferSource,
  BufferSource,
  BufferSource,
  BufferSource,
  BufferSource,
];

/** What a resident copy used before `main`. Every call that the copy serves is given the same object. */
export interface StartUp {
  /** When the copy was started, as `Date.now()` gives it. */
  readonly startedAt: number;
  /** The absolute paths that it opened, executed or looked for. Links need not be resolved. */
  readonly paths: readonly string[];
  /** The folders that it listed. */
  readonly listed?: readonly string[];
}

/** Traces the processes of one test. A test that starts a process in any other way is not cached. */
export interface Tracing {
  /** Does what `posix_spawn` does, and gives its result. The process and all that it starts are traced. */
  posixSpawn(...args: SpawnArguments): number | Promise<number>;
  /** For a process that is forked and never executed: the `struct sock_filter[]` that it must install. */
  readonly filter: Uint8Array;
  /**
   * A new socket, on which such a process sends its seccomp listener, with one byte of data. The caller closes the
   * socket. It is negative if none can be made.
   */
  openSocket(): number;
  /** Counts what a resident copy used at start-up as used by the test. */
  startedUp(startUp: StartUp): void;
}
