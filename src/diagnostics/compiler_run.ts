// Runs a compiler, and reads what it said.

import type {
  CompilerHost,
  CompilerOutcome,
  CompilerRun,
  Diagnostic,
  DiagnosticReader,
  Reading,
} from "../model/diagnostics.ts";
import { describeError } from "../text/errors.ts";
import { type Compiler, readerByOutput, readersOf, withArguments } from "./compiler.ts";
import { tsc, wantsIgnoreConfig } from "./readers/tsc.ts";
import { dialectOf } from "./source_file.ts";
import { BitstreamError } from "./swift/bitstream.ts";
import { readJobs, serializeInto, withEveryDiagnostic } from "./swift/invocation.ts";

/** A finished run of a compiler, and its reading. */
export interface Compilation extends Reading, CompilerOutcome {
  command: readonly string[];
  run: CompilerRun;
  readable: string;
}

/** Runs the compiler on `file`, with the arguments that its reader asks for. */
export async function compile(
  { command: given, reader }: Compiler,
  file: string,
  wanted: { columns: boolean },
  host: CompilerHost,
): Promise<Compilation> {
  const command = withArguments(given, reader?.addArguments?.(given, wanted) ?? []);
  const first = await runAndRead({ command, reader }, file, host);
  if (reader !== tsc || !wantsIgnoreConfig(first.diagnostics)) return first;
  return await runAndRead({ command: withArguments(command, ["--ignoreConfig"]), reader }, file, host);
}

/** Runs swiftc on its `sources`, and takes the diagnostics from their serialized form if it can. */
export async function compileSwift(
  { command: given, reader }: Compiler,
  sources: readonly string[],
  wanted: { afterFatal: boolean },
  host: CompilerHost,
): Promise<Compilation> {
  const command = withEveryDiagnostic(given, sources, wanted.afterFatal);
  const folder = await Deno.makeTempDir({ prefix: "dlit-verify-" });
  try {
    const serializing = await serializeInto(folder, command, sources, host.cwd);
    const printed = { ...await runAndRead({ command: serializing.command, reader }, sources[0], host), command };
    if (printed.crash) return printed;
    try {
      const serialized = await readJobs(serializing.files);
      return serialized
        ? { ...printed, diagnostics: merge(serialized, printed), showsFixIts: true, caveat: undefined }
        : printed;
    } catch (error) {
      if (!(error instanceof BitstreamError)) throw error;
      return { ...printed, crash: error.message };
    }
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

/** Only the text has a diagnostic's group, and the errors of the driver and of the linker. */
function merge(serialized: readonly Diagnostic[], { diagnostics: printed }: Reading): Diagnostic[] {
  const firstLine = ({ message }: Diagnostic) => message.split("\n", 1)[0];
  const grouped = new Map(printed.filter(({ group }) => group).map((twin) => [twin.message, twin]));
  const known = new Set(serialized.map(firstLine));
  return [
    ...serialized.map((diagnostic) => {
      const { group, fullMessage, documentationFile } = grouped.get(diagnostic.message) ?? {};
      return {
        ...diagnostic,
        group,
        fullMessage,
        documentationFile: documentationFile ?? diagnostic.documentationFile,
      };
    }),
    ...printed.filter(({ severity, file, message }) => severity === "error" && !file && !known.has(message)),
  ];
}

async function runAndRead({ command, reader }: Compiler, file: string, host: CompilerHost): Promise<Compilation> {
  const run = await host.run([...command], reader?.environment ?? {})
    .catch((error): CompilerRun => ({ code: 127, stdout: "", stderr: describeError(error) }));
  return { ...readRun(run, reader, file, host), command, run };
}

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

/** How swiftc, clang and gcc say that an import is missing, after which they compile no more. */
const MISSING_IMPORT = /^(no such module '.*'|'.*' file not found.*|\S.*: No such file or directory)$/;

/** Whether an error is about the command or a missing import, so that the compiler may not have read the source. */
export function stopsCompiler({ severity, line, message }: Diagnostic): boolean {
  return severity === "error" && (line === undefined || MISSING_IMPORT.test(message));
}
