// A shell command that a plugin adds.

import type { ExecOptions, ExecResult, Exit, Sink, Source } from "./process.ts";

/** A shell command that runs in process. */
export interface Command {
  /** One line of usage. */
  readonly help: string;
  /** Returns the exit status. An exception is printed on `stderr` and gives status 1. */
  run(call: CommandCall): number | Exit | Promise<number | Exit>;
}

/** One call of a {@link Command}. */
export interface CommandCall {
  /** The words after the command's name. */
  readonly args: readonly string[];
  /** The shell's current folder. */
  readonly cwd: string;
  /** The command's environment. */
  readonly env: Readonly<Record<string, string>>;
  /** Its standard input. */
  readonly stdin: Source;
  /** Its standard output. */
  readonly stdout: Sink;
  /** Its standard error. */
  readonly stderr: Sink;
  /** Aborts when the test times out or the run is interrupted. */
  readonly signal: AbortSignal;
  /** Runs a program in `cwd` with `env`, and collects its output. It rejects if the program cannot start. */
  exec(argv: readonly string[], options?: ExecOptions): Promise<ExecResult>;
}
