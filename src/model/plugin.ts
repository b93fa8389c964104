// Everything that a plugin can give, and everything that it is given.

import type { Command } from "./command.ts";
import type { DeclareParam, Params, ResolvedConfig, Settings } from "./config.ts";
import type { DiagnosticReader } from "./diagnostics.ts";
import type { RunEvent } from "./events.ts";
import type { Executor } from "./executor.ts";
import type { Format, Test } from "./format.ts";
import type { LintRule } from "./lint.ts";
import type { ExecOptions, ExecResult } from "./process.ts";
import type { TestResult } from "./result.ts";
import type { Keyword, Script } from "./script.ts";
import type { UpdateScheme } from "./update.ts";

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
  /** Receivers of the run's events. They hear only of the tests that the plugin applies to. */
  readonly reporters?: readonly Reporter[];
  /** Leaves the standard output to the plugin's reporters, in a run where it applies to every test. */
  readonly replacesDisplay?: boolean;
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

/** Receives each event of a run, in order. The run waits for a promise that it returns. */
export type Reporter = (event: RunEvent) => void | Promise<void>;
