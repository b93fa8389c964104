/**
 * dlit runs the tests that LLVM's lit and FileCheck run. This module is both the program and the API for configs and
 * plugins.
 *
 * ```ts
 * import { defineConfig } from "dlit";
 *
 * export default defineConfig({ name: "my-tool", suffixes: [".test"], path: ["../build/bin"] });
 * ```
 *
 * @module
 */

import { main } from "./src/cli/main.ts";

export * from "./src/cli/api.ts";
export { defineConfig, defineFormat } from "./src/config/define.ts";
export { editConfig } from "./src/config/draft.ts";
export { pythonRegExp } from "./src/config/python_regexp.ts";
export { checkOptions, type Shapes, shapes } from "./src/config/options.ts";
export type { Command, CommandCall } from "./src/model/command.ts";
export type { ExecOptions, ExecResult, Exit } from "./src/model/process.ts";
export type { Format, ScriptOptions, SubTest, Test, TestContext, WithData } from "./src/model/format.ts";
export type { Plugin, Reporter, SiteContext } from "./src/model/plugin.ts";
export type { Shape } from "./src/config/shapes.ts";
export type {
  AnyValues,
  Config,
  ConfigContext,
  ConfigDraft,
  ConfigExport,
  ConfigLayer,
  DeclaredParam,
  DeclareParam,
  Dialect,
  Lists,
  Params,
  ParamSpec,
  ParamValue,
  ResolvedConfig,
  Settings,
  SiteConfig,
  Substitution,
} from "./src/model/config.ts";
export * from "./src/diagnostics/api.ts";
export * from "./src/filecheck/api.ts";
export type { LintedCommand, LintedTest, LintProblem, LintRepair, LintRule } from "./src/model/lint.ts";
export type { Sink, Source } from "./src/model/process.ts";
export { fullName, isFailure } from "./src/model/result.ts";
export type {
  EndEvent,
  NoteEvent,
  RepeatEvent,
  ResultEvent,
  RunEvent,
  StartEvent,
  TestStartEvent,
} from "./src/model/events.ts";
export type { Location } from "./src/text/location.ts";
export type { Cause, Status, TestId, TestRecord, TestResult } from "./src/model/result.ts";
export { evaluateCondition } from "./src/script/evaluate_condition.ts";
export type { Executor, ExecutorContext, Task } from "./src/model/executor.ts";
export { literal } from "./src/script/literal.ts";
export type { Condition, Conditions, FeatureValues, Keyword, Located, Script, Step } from "./src/model/script.ts";
export { decode as decodeText, decodeFile, encode as encodeText } from "./src/text/encoding.ts";
export { didYouMean } from "./src/text/nearest.ts";
export { type Part, splitParts } from "./src/text/parts.ts";
export type { CheckBlock, GeneratedCheck, PatternPiece, SchemeContext, UpdateScheme } from "./src/model/update.ts";

// Awaiting this would deadlock as soon as a config imports this module.
if (import.meta.main) main();
