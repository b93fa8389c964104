import type { CompilerHost, CompilerOutcome, CompilerRun, DiagnosticReader, Reading } from "../model/diagnostics.ts";
import { readerByOutput, readersOf } from "./compiler.ts";
import { dialectOf } from "./source_file.ts";

// deno-lint-ignore no-control-regex
const TERMINAL_CODES = /\x1b\[[\d;]*[mK]|\x1b\]8;[^\x07\x1b]*(?:\x07|\x1b\\)|\r(?=\n)/g;

/** Reads what a compiler printed about `file`. With no reader given, the one that knows the output does it. */
export function readRun(
  run: CompilerRun,
  reader: DiagnosticReader | undefined,
  file: string,
  host: Pick<CompilerHost, "readers">,
): Reading & CompilerOutcome & { readable: string } {
  const streams = reader?.stream === "stderr" ? [run.stderr] : [run.stdout, run.stderr];
  const output = streams.filter(Boolean).join("\n").replace(TERMINAL_CODES, "");
  const readers = readersOf(host);
  const reading = (reader ?? readerByOutput(output, dialectOf(file), readers)).read(output);
  const crashed = (reader ? [reader] : readers).some(({ crash }) => crash?.test(output));
  return { ...reading, readable: reading.readable ?? output, crash: describeCrash(run, crashed) };
}

function describeCrash({ code, signal }: CompilerRun, crashed: boolean): string | undefined {
  if (signal) return `the compiler crashed with ${signal}`;
  if (code === 126 || code === 127) return `the compiler could not be started (exit status ${code})`;
  // No compiler that merely rejects its input exits with more than tsc's 2.
  if (crashed || code < 0 || code > 2) return `the compiler crashed, or lacks one of its parts (exit status ${code})`;
}
