// A format is a kind of test. This file has its contract, and the test that it is given.

import type { Command } from "./command.ts";
import type { ResolvedConfig, Substitution } from "./config.ts";
import type { ExecOptions, ExecResult } from "./process.ts";
import type { TestResult } from "./result.ts";
import type { Keyword, Script } from "./script.ts";

/** A test as its format gets it: with the `data` that the format's own `expand` attached, if that has a type. */
export type WithData<Given, Data> = unknown extends Data ? Given : Given & { readonly data: Data };

/** A kind of test: which files it takes, and how to run one. `Data` is what `expand` attaches to each test. */
export interface Format<Data = unknown> {
  /** Names the format in messages. */
  readonly name: string;
  /** Also looks for files under `execRoot`, where a build leaves its binaries. */
  readonly searchExecRoot?: boolean;
  /** Whether the file at this absolute path is a test of this format. */
  matches(path: string, config: ResolvedConfig): boolean;
  /** Turns one file into many tests. Returning a result instead reports it for the file itself. */
  expand?(file: TestContext): readonly SubTest<Data>[] | TestResult | Promise<readonly SubTest<Data>[] | TestResult>;
  /** Makes one attempt at a test. The core adds XFAIL, retries and the timeout. An exception makes it UNRESOLVED. */
  run(test: WithData<TestContext, Data>): TestResult | Promise<TestResult>;
  /**
   * For a format that runs no script: the command that runs this test alone, and exits with 0 if it passes. `dlit script`
   * prints it and `dlit debug` starts it. Without this, they take the programs that `run` starts.
   */
  command?(test: WithData<Test, Data>): Pick<ExecOptions, "cwd" | "env"> & {
    readonly argv: readonly string[];
    /** More arguments under a debugger, such as one that makes a failed assertion stop there. */
    readonly debugArguments?: readonly string[];
  };
  /**
   * Runs several tests of one expanded file together, calling `report` for each as it ends; every call restarts the
   * timeout. Of the tests left unreported, the first goes to `run` and the rest form new batches. Retries go to `run`.
   * For a test whose result has to wait, call `ended` as it ends: that restarts the timeout too, and times the test.
   */
  runBatch?(
    file: TestContext,
    tests: readonly WithData<Test, Data>[],
    report: (test: Test, result: TestResult) => void,
    ended: (test: Test) => void,
  ): Promise<void>;
}

/** One of the tests that {@link Format.expand} finds in a file. */
export interface SubTest<Data = unknown> {
  /** Goes after the file's name and a slash. */
  readonly name: string;
  /** A file that holds the test; whichever format matches it runs it. Without one, the expanding format does. */
  readonly path?: string;
  /** Anything that the format needs later, as {@link Test.data}. */
  readonly data?: Data;
}

/** A discovered test. */
export interface Test {
  /** The path within the suite, with forward slashes. */
  readonly name: string;
  /** The absolute path of its file: `%s`. */
  readonly path: string;
  /** The folder in which its commands start. */
  readonly execDir: string;
  /** A path that is its own to create: `%t`. */
  readonly tempPath: string;
  /** The settings of its folder. */
  readonly config: ResolvedConfig;
  /** What {@link Format.expand} attached to it. */
  readonly data?: unknown;
}

/** A test during one attempt, with the core's services. What they run is logged, timed and cleaned up. */
export interface TestContext extends Test {
  /** Aborts when the test times out or the run is interrupted. */
  readonly signal: AbortSignal;
  /** Parses the directives in the test's file, or in `text`. It throws if one is malformed. */
  readScript(options?: { readonly keywords?: readonly Keyword[]; readonly text?: string }): Script;
  /**
   * Applies a script's conditions and ALLOW_RETRIES to this attempt, and returns a result if the test is not to run.
   * `runScript` does this itself.
   */
  applyConditions(script: Script): TestResult | undefined;
  /** Checks a script's conditions, expands its lines and runs them. By default the script is the test's own. */
  runScript(options?: ScriptOptions): Promise<TestResult>;
  /** Whether a boolean expression of features is true for this test. */
  holds(expression: string): boolean;
  /** Runs a program in `execDir`, with the config's environment. It rejects if the program cannot start. */
  exec(argv: readonly string[], options?: ExecOptions): Promise<ExecResult>;
  /** Adds a line to the test's output. */
  log(text: string): void;
  /** Tells the user, in one line after the test's name, of something that is no verdict. */
  warn(text: string): void;
}

/** How {@link TestContext.runScript} departs from running the test's own RUN lines. */
export interface ScriptOptions {
  /** A script from `readScript`, changed or not. */
  readonly script?: Script;
  /** Commands to run in place of the script's RUN lines. */
  readonly commands?: readonly string[];
  /** Substitutions that go before the config's. */
  readonly substitutions?: readonly Substitution[];
  /** In-process commands for this script alone. */
  readonly builtins?: Readonly<Record<string, Command>>;
  /** Replaces `%t`; `%T` is its folder. */
  readonly tempPath?: string;
  /** Replaces `execDir` as the folder in which commands start. */
  readonly cwd?: string;
  /** Receives the standard output, which then stays out of the log. */
  readonly onStdout?: (bytes: Uint8Array) => void;
}
