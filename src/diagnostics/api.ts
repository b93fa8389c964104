// The public face of diagnostic verification. The engine is loaded by the first call, so importing this costs nothing.

import type { CompilerHost, CompilerOutcome, CompilerRun, VerifyOutcome } from "../model/diagnostics.ts";
import { lazily } from "../text/lazy.ts";

export type {
  CompilerHost,
  CompilerOutcome,
  CompilerRun,
  Diagnostic,
  DiagnosticReader,
  Expectation,
  ExpectationMatch,
  FixIt,
  Reading,
  Severity,
  SourceRange,
  Verification,
  VerifyOutcome,
  VerifyProblem,
} from "../model/diagnostics.ts";

/**
 * Does what `dlit verify` does with these arguments: runs the compiler through `host`, and compares its diagnostics with
 * the file's `expected-…` comments.
 */
export async function verifyDiagnostics(args: readonly string[], host: CompilerHost): Promise<VerifyOutcome> {
  const { verifyCommand } = await lazily<typeof import("./command_line.ts")>(import.meta, "./command_line.ts");
  return verifyCommand(args, host);
}

/** Reads the diagnostics of a compiler that has already run, and tells a rejected source from a broken compiler. */
export async function readDiagnostics(run: CompilerRun): Promise<CompilerOutcome> {
  const { readRun } = await lazily<typeof import("./compiler_run.ts")>(import.meta, "./compiler_run.ts");
  const { diagnostics, crash } = readRun(run, undefined, "", {});
  return { diagnostics, crash };
}
