import { basename } from "@std/path";
import type { CompilerHost, DiagnosticReader } from "../model/diagnostics.ts";
import { checkedReader } from "./checked_reader.ts";
import { clang } from "./readers/clang.ts";
import { denoCheck } from "./readers/deno_check.ts";
import { gcc } from "./readers/gcc.ts";
import { rustc } from "./readers/rustc.ts";
import { swiftc } from "./readers/swiftc.ts";
import { tsc } from "./readers/tsc.ts";
import type { Dialect } from "./source_file.ts";

/** A compile command, with the reader for its program if that is known. */
export interface Compiler {
  command: readonly string[];
  reader?: DiagnosticReader;
}

// Order matters where patterns overlap: swiftc's version names clang, and several compilers print gcc's format.
const BUILT_IN = [rustc, denoCheck, tsc, swiftc, gcc, clang];

/** Programs that run the command in their arguments. */
const LAUNCHER = /^(env|nice|time|timeout|stdbuf|ccache|sccache|distcc|icecc|xcrun|npx|npm|pnpm|yarn|bunx|node|deno)$/;

/** The host's readers, checked, and then the built-in ones. */
export function readersOf(host: Pick<CompilerHost, "readers">): DiagnosticReader[] {
  return [...host.readers?.map(checkedReader) ?? [], ...BUILT_IN];
}

/** The reader whose program a command runs, going by names alone. */
export function readerByName(command: readonly string[], readers: DiagnosticReader[]): DiagnosticReader | undefined {
  const nameOf = (word: string) => basename(word || ".").replace(/\.(exe|cmd)$/i, "");
  const candidates = LAUNCHER.test(nameOf(command[0])) ? [...command.slice(1), command[0]] : [command[0]];
  for (const word of candidates) {
    const reader = readers.find(({ program }) => program.test(nameOf(word)));
    // Apple's gcc is clang.
    if (reader) return reader === gcc && Deno.build.os === "darwin" ? undefined : reader;
  }
}

/** The reader for the program that `program` runs, going by its name or else by its `--version`. */
export async function identify(program: readonly string[], host: CompilerHost): Promise<DiagnosticReader | undefined> {
  const readers = readersOf(host);
  const named = readerByName(program, readers);
  if (named) return named;
  // A program that cannot start is reported when it is run to compile.
  const run = await host.run([...program, "--version"], { LANGUAGE: "en" }).catch(() => undefined);
  return run?.code === 0 ? readers.find(({ version }) => version?.test(run.stdout + run.stderr)) : undefined;
}

/** The reader that knows this output. */
export function readerByOutput(output: string, dialect: Dialect, readers: DiagnosticReader[]): DiagnosticReader {
  return readers.find((reader) => reader.output?.test(output)) ?? (dialect === "swift" ? swiftc : clang);
}

/** The words of a command that name its program, and so can be asked for `--version`. */
export function programOf(command: readonly string[]): string[] {
  if (!LAUNCHER.test(basename(command[0] || "."))) return [command[0]];
  return command.slice(0, command.findIndex((word, i) => i > 0 && !/^[-\d]|=/.test(word)) + 1 || 1);
}

/** Adds arguments at the end of a command's flags. */
export function withArguments(command: readonly string[], added: readonly string[]): string[] {
  const end = LAUNCHER.test(basename(command[0] || ".")) ? -1 : command.indexOf("--");
  return command.toSpliced(end < 0 ? command.length : end, 0, ...added);
}
