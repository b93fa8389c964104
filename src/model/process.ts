// Programs: what they are started with, and how they end.

/** The variables of a process, by name. */
export type Environment = Readonly<Record<string, string>>;

/** How to run one program. */
export interface ExecOptions {
  /** The folder to run in. */
  readonly cwd?: string;
  /** Variables over the usual ones; `null` removes one. */
  readonly env?: Readonly<Record<string, string | null>>;
  /** Starts from no variables at all, so that `env` is the whole environment. */
  readonly clearEnv?: boolean;
  /** Its standard input; empty by default. */
  readonly stdin?: string | Uint8Array;
  /** Sends standard error to standard output, in the order of the writes. */
  readonly mergeOutput?: boolean;
  /** Receives the standard output as it comes, in place of the result. */
  readonly onStdout?: (bytes: Uint8Array) => void;
  /** The seconds after which it is killed, with all that it has started; by default, no limit of its own. */
  readonly timeout?: number;
  /** Keeps the command and its output out of the log. */
  readonly quiet?: boolean;
}

/** How a program ended. */
export interface Exit {
  /** Its exit status; after a signal, 128 plus the signal's number. */
  readonly code: number;
  /** The signal that ended it, such as `"SIGSEGV"`. */
  readonly signal?: string;
  /** Set if it was killed because its own `timeout` was up. */
  readonly timedOut?: true;
}

/** How a program ended, and what it printed. Of more than 64 MiB, the head and the tail are kept. */
export interface ExecResult extends Exit {
  /** Its standard output. */
  readonly stdout: string;
  /** Its standard error. */
  readonly stderr: string;
}

/** Where a command's input comes from. */
export interface Source {
  /** The next chunk, which is the reader's to keep, or `null` at the end. */
  read(): Promise<Uint8Array | null>;
}

/** Where a command's output goes. */
export interface Sink {
  /** Resolves when more may be written. The chunk must not change afterwards. It rejects if nobody reads any more. */
  write(chunk: Uint8Array | string): Promise<void>;
}
