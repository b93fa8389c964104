import type { FoundTest } from "../discovery/test.ts";
import type { Command } from "../model/command.ts";
import type { RunEvent } from "../model/events.ts";
import type { Format } from "../model/format.ts";
import type { Exit } from "../model/process.ts";
import type { Launch } from "../process/system.ts";
import type { runLines } from "../shell/run_lines.ts";
import type { Outcome, Timing } from "./outcome.ts";
import type { Residence } from "./residence.ts";
import type { Workspace } from "./workspace.ts";

/** The flags that bear on how each test runs. */
export interface ExecutionOptions {
  /** Seconds for each attempt, in place of the configs' `timeout`. */
  readonly timeout?: number;
  /** Names of tests that are expected to fail, and of those that are not, whatever their files say. */
  readonly xfail?: readonly string[];
  readonly xfailNot?: readonly string[];
  readonly excludeXfail?: boolean;
  readonly noExecute?: boolean;
  readonly perTestCoverage?: boolean;
  /** A command, such as valgrind, to put before each program in a RUN line. */
  readonly wrapper?: readonly string[];
  /** Removes the `%t` files of earlier runs before each test. */
  readonly clean?: boolean;
  /** Keeps the log of tests that pass. */
  readonly keepOutput?: boolean;
}

/** What all the tests of a run share. A copy with other `commands` serves a single test. */
export interface RunContext extends ExecutionOptions {
  readonly defaultFormat: Format;
  readonly workspace: Workspace;
  /** Stops whatever is running; those tests are SKIPPED. */
  readonly signal: AbortSignal;
  /** Takes a warning of a format. Without it, the warning goes into the test's log. */
  readonly warn?: (message: string) => void;
  /** In-process commands that beat all others. */
  readonly commands?: Readonly<Record<string, Command>>;
  /** Runs a script's expanded lines in place of the shell, as `dlit update` does. */
  readonly runLines?: typeof runLines;
  /** Serves calls from resident copies. */
  readonly residence?: Residence;
  /** Gets each program that is about to start, and may `start` it or not, as `dlit debug` does. */
  readonly intercept?: (launch: Launch, start: () => Promise<Exit>) => Promise<Exit>;
}

/** Learns what tests depend on, for `--cache` and `--watch`. */
export interface Tracker {
  begin(link: TrackerLink): void;
  /** Whether the test would pass again, and so need not run. */
  isCached(test: FoundTest): boolean;
  /** Starts to follow one test or one batch. */
  follow(tests: readonly FoundTest[]): Follower;
  /** Runs the work of expanding a file, and learns what that depends on. */
  expand<T>(file: FoundTest, work: () => Promise<T>): Promise<T>;
  save(): void;
}

/** What a run lends to its tracker. */
export interface TrackerLink {
  /** The run's own folder. */
  readonly workspace: string;
  note(message: string): void;
}

export interface Follower {
  /** Runs the tests' work, once, and sees all that it does. */
  observe<T>(work: () => Promise<T>): Promise<T>;
  /** If being traced may have made the work fail, it keeps the test out of the cache, and returns true. */
  giveUpIfDisturbed(): boolean;
  finish(outcomeOf: (test: FoundTest) => Outcome | undefined): void;
}

/** Has tests run by executors, in other processes. */
export interface Elsewhere {
  takes(test: FoundTest): boolean;
  /** How many of these tests may run at once. */
  workers(tests: readonly FoundTest[]): number;
  /** Finishes each test through `link`, unless the run is stopped first. */
  run(tests: readonly FoundTest[], link: RunLink): Promise<void>;
}

/** What a run lends to those who run some of its tests. */
export interface RunLink {
  readonly signal: AbortSignal;
  /** The first worker's number that the run does not use itself. */
  readonly firstSlot: number;
  /** Seconds since the run began. */
  now(): number;
  /** How long a test took last time. */
  seconds(test: FoundTest): number | undefined;
  emit(event: RunEvent): void;
  finish(test: FoundTest, outcome: Outcome, timing?: Timing): void;
}
