// The public shape of an executor: a plugin's say in where tests run.

import type { Test } from "./format.ts";
import type { ExecOptions, ExecResult } from "./process.ts";

/**
 * Runs tests away from this process, wherever the same files are at the same paths. dlit divides the tests into tasks;
 * the executor starts each task's command, and hands back what that prints.
 *
 * ```ts
 * import type { Executor } from "dlit";
 *
 * const hosts = ["build1", "build2"];
 * const ssh: Executor = {
 *   name: "ssh",
 *   shards: hosts.length,
 *   async run(tasks, { exec, signal }) {
 *     await Promise.all(tasks.map(async (task, i) => {
 *       const options = { stdin: task.start(), onStdout: task.receive, signal };
 *       const { stderr } = await exec(["ssh", hosts[i], ...task.command], options);
 *       task.abandon(`${hosts[i]}: ${stderr}`);
 *     }));
 *   },
 * };
 * ```
 */
export interface Executor {
  /** Names the executor in messages. */
  readonly name: string;
  /** The most tasks to divide the tests into. They are balanced by how long the tests took before. */
  readonly shards: number;
  /**
   * Sees the tasks through. A test that has no verdict when this settles is UNRESOLVED, or SKIPPED if the run was
   * stopped. An exception before the first verdict ends the run as a wrong call does.
   */
  run(tasks: readonly Task[], context: ExecutorContext): Promise<void>;
}

/** Some tests for one process to run. Its input and output are private to dlit, and change between releases. */
export interface Task {
  /** Its tests. There is at least one. */
  readonly tests: readonly Test[];
  /** How many of them have no verdict yet. */
  readonly unfinished: number;
  /** The program to start, and its arguments. It runs `LIT_MAX_WORKERS` tests at once, unless `-j` was given. */
  readonly command: readonly string[];
  /** Returns the command's standard input. After a process has died, call it again to run the unfinished tests. */
  readonly start: () => string;
  /** Takes the command's standard output, in pieces of any size. */
  readonly receive: (bytes: Uint8Array) => void;
  /** Makes the unfinished tests UNRESOLVED, with this explanation. Once the run is stopped it does nothing. */
  readonly abandon: (reason: string) => void;
}

/** What {@link Executor.run} may use. */
export interface ExecutorContext {
  /** Aborts when the run is interrupted, or has reached a limit such as `--max-failures`. Stop the tasks then. */
  readonly signal: AbortSignal;
  /** Tells the user something, in one line. */
  readonly note: (level: "note" | "warning", message: string) => void;
  /**
   * Runs a program here, with dlit's own folder and environment. It rejects if the program cannot start. Only a
   * `signal` among the options ends it early, so it can also clean up after an interruption.
   */
  readonly exec: (
    argv: readonly string[],
    options?: ExecOptions & { readonly signal?: AbortSignal },
  ) => Promise<ExecResult>;
}
