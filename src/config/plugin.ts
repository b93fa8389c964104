// Everything that a plugin can give, and everything that it is given.

import type { DiagnosticReader } from "../diagnostics/types.ts";
import type { LintRule } from "../lint/types.ts";
import type { Sink, Source } from "../process/streams.ts";
import type { RunEvent, TestResult } from "../run/events.ts";
import type { Executor } from "../run/executor.ts";
import type { Keyword, Script } from "../script/types.ts";
import type { UpdateScheme } from "../update/types.ts";
import type { DeclareParam, Params, ResolvedConfig, Settings, Substitution } from "./types.ts";

/** An extension that a config lists under `plugins`. It applies to that config's folder and those below. */
export interface Plugin {
  /** Names the plugin in messages. */
  readonly name: string;
  /** Kinds of test. The first format that matches a file takes it. */
  readonly formats?: readonly Format[];
  /** Directives beside `RUN:`, read in every test. */
  readonly keywords?: readonly Keyword[];
  /** Shell commands that run in process. One may replace a builtin. */
  readonly commands?: Readonly<Record<string, Command>>;
  /** Readers of compilers' diagnostics, for the verify plugin. They come before the built-in ones. */
  readonly diagnosticReaders?: readonly DiagnosticReader[];
  /** Rules for `dlit lint`, beside its own. */
  readonly lintRules?: readonly LintRule[];
  /** Ways for `dlit update` to write FileCheck lines. They come before the built-in ones. */
  readonly updateSchemes?: readonly UpdateScheme[];
  /** Receivers of the run's events. */
  readonly reporters?: readonly Reporter[];
  /** Where the tests run, in place of this process. The first plugin that has one decides. */
  readonly executor?: Executor;
  /** Adds features, substitutions, environment or any other setting. The config's own fields win over these. */
  configure?(site: SiteContext): Settings | undefined | Promise<Settings | undefined>;
  /** Changes a script before its conditions are checked and its lines expanded, or settles the test with a result. */
  adjustScript?(script: Script, test: Test): Script | TestResult;
  /** The features that `adjustScript` decides test by test. A folder's conditions on them wait for the script. */
  scriptFeatures?(config: ResolvedConfig): readonly string[];
}

/** What {@link Plugin.configure} receives. */
export interface SiteContext {
  /** The `-D` values. */
  readonly params: Params;
  /** Declares a typed parameter, and returns its value. */
  readonly param: DeclareParam;
  /** The folder of the config that lists the plugin. */
  readonly dir: string;
  /** The settings so far: the folder above, the plugins listed earlier, and the config's own fields. */
  readonly config: ResolvedConfig;
  /** Runs a program in `dir`, with the config's environment. It rejects if the program cannot start. */
  exec(argv: readonly string[], options?: ExecOptions): Promise<ExecResult>;
  /** The path of a program on the config's PATH, or in `folders` if they are given. */
  which(name: string, folders?: readonly string[]): string | undefined;
}

/** A kind of test: which files it takes, and how to run one. */
export interface Format {
  /** Names the format in messages. */
  readonly name: string;
  /** Also looks for files under `execRoot`, where a build leaves its binaries. */
  readonly searchExecRoot?: boolean;
  /** Whether the file at this absolute path is a test of this format. */
  matches(path: string, config: ResolvedConfig): boolean;
  /** Turns one file into many tests. Returning a result instead reports it for the file itself. */
  expand?(file: TestContext): readonly SubTest[] | TestResult | Promise<readonly SubTest[] | TestResult>;
  /** Makes one attempt at a test. The core adds XFAIL, retries and the timeout. An exception makes it UNRESOLVED. */
  run(test: TestContext): TestResult | Promise<TestResult>;
  /**
   * Runs several tests of one expanded file together, calling `report` for each as it ends; every call restarts the
   * timeout. Of the tests left unreported, the first goes to `run` and the rest form a new batch. Retries go to `run`.
   * For a test whose result has to wait, call `ended` as it ends: that restarts the timeout too, and times the test.
   */
  runBatch?(
    file: TestContext,
    tests: readonly Test[],
    report: (test: Test, result: TestResult) => void,
    ended: (test: Test) => void,
  ): Promise<void>;
}

/** One of the tests that {@link Format.expand} finds in a file. */
export interface SubTest {
  /** Goes after the file's name and a slash. */
  readonly name: string;
  /** A file that holds the test; whichever format matches it runs it. Without one, the expanding format does. */
  readonly path?: string;
  /** Anything that the format needs later, as {@link Test.data}. */
  readonly data?: unknown;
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

/** How to run one program. */
export interface ExecOptions {
  /** The folder to run in. */
  readonly cwd?: string;
  /** Variables over the usual ones; `null` removes one. */
  readonly env?: Readonly<Record<string, string | null>>;
  /** Its standard input; empty by default. */
  readonly stdin?: string | Uint8Array;
  /** Sends standard error to standard output, in the order of the writes. */
  readonly mergeOutput?: boolean;
  /** Receives the standard output as it comes, in place of the result. */
  readonly onStdout?: (bytes: Uint8Array) => void;
  /** Keeps the command and its output out of the log. */
  readonly quiet?: boolean;
}

/** How a program ended. */
export interface Exit {
  /** Its exit status; after a signal, 128 plus the signal's number. */
  readonly code: number;
  /** The signal that ended it, such as `"SIGSEGV"`. */
  readonly signal?: string;
}

/** How a program ended, and what it printed. Of more than 64 MiB, the head and the tail are kept. */
export interface ExecResult extends Exit {
  /** Its standard output. */
  readonly stdout: string;
  /** Its standard error. */
  readonly stderr: string;
}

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

/** Receives each event of a run, in order. The run waits for a promise that it returns. */
export type Reporter = (event: RunEvent) => void | Promise<void>;
