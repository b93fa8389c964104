// Has swiftc write serialized diagnostics, whether the command runs the driver or the frontend.
//
// The obvious flag, -serialize-diagnostics-path, also puts the compiler into a mode for editors, in which some notes
// differ from those that -verify sees. So the files are named in a map of outputs instead, which leaves the mode alone.

import { basename, join, resolve } from "@std/path";
import type { Diagnostic } from "../../model/diagnostics.ts";
import { withArguments } from "../compiler.ts";
import { BitstreamError } from "./bitstream.ts";
import { readSerialized } from "./serialized.ts";

/** A command that writes serialized diagnostics, and the files that it may write them to. */
export interface Serializing {
  command: readonly string[];
  files: string[];
}

/** The frontend refuses these flags beside a map of outputs, so their paths move into the map, under these keys. */
const OUTPUT_KEYS: Readonly<Record<string, string>> = {
  "-emit-dependencies-path": "dependencies",
  "-emit-loaded-module-trace-path": "module-trace",
  "-emit-module-doc-path": "swiftdoc",
  "-emit-module-interface-path": "swiftinterface",
  "-emit-module-path": "swiftmodule",
  "-emit-module-source-info-path": "swiftsourceinfo",
  "-emit-objc-header-path": "objc-header",
  "-emit-package-module-interface-path": "package-swiftinterface",
  "-emit-private-module-interface-path": "private-swiftinterface",
  "-emit-reference-dependencies-path": "swift-dependencies",
  "-emit-tbd-path": "tbd",
};

/** The command has a map of its own, or keeps its sources in a list that dlit does not read. */
const UNMAPPABLE = /^(@|-(supplementary-)?output-file-map|-(primary-)?filelist$)/;
const TAKES_OTHER_PATH = /^-(?!primary-file$)(o|.*-(path|file))$/;

/** The words of a command that name its sources. `isVerified` knows the one that may have any ending. */
export function swiftSources(command: readonly string[], isVerified: (word: string) => boolean): string[] {
  return command.filter((word, i) => {
    const flag = command[i - 1] === "-Xfrontend" ? command[i - 2] : command[i - 1];
    if (i === 0 || TAKES_OTHER_PATH.test(flag)) return false;
    return word === "-" || /^[^-].*\.(swift|sil)$/s.test(word) || isVerified(word);
  });
}

/**
 * The command, made to hold nothing back. LLVM's style of text has every note, and serves where there are no serialized
 * diagnostics. `afterFatal` asks for the diagnostics that follow a fatal error, such as a missing module.
 */
export function withEveryDiagnostic(
  command: readonly string[],
  sources: readonly string[],
  afterFatal: boolean,
): string[] {
  const style = command.some((word) => word.startsWith("-diagnostic-style")) ? [] : ["-diagnostic-style", "llvm"];
  return withFlags(command, sources, [
    ...style,
    ...afterFatal ? toFrontend(command, ["-show-diagnostics-after-fatal"]) : [],
  ]);
}

/** Makes a command serialize its diagnostics into `folder`. It gives no files if the command leaves no way to. */
export async function serializeInto(
  folder: string,
  command: readonly string[],
  sources: readonly string[],
  cwd: string,
): Promise<Serializing> {
  const own = valuesOf(command.filter((word) => word !== "-Xfrontend"), "-serialize-diagnostics-path");
  if (own.length) return { command, files: own.map((path) => resolve(cwd, path)) };
  if (command.some((word) => UNMAPPABLE.test(word))) return { command, files: [] };

  const mapPath = join(folder, "outputs.json");
  const map: Record<string, Record<string, string>> = Object.fromEntries(
    sources.map((source, i) => [source, { diagnostics: join(folder, `${i}.dia`) }]),
  );
  let flags = ["-supplementary-output-file-map", mapPath];
  if (isFrontend(command)) {
    command = moveOutputs(command, sources, map);
  } else if (isInterpreter(command) || sources.includes("-")) {
    flags = toFrontend(command, flags);
  } else {
    // The key "" stands for the whole module. The job that only emits the module repeats what the others say.
    map[""] = { "diagnostics": join(folder, "module.dia"), "emit-module-diagnostics": join(folder, "repeated.dia") };
    // With a threshold of 0 the driver hands each job a map, and not the flag for editors.
    flags = ["-serialize-diagnostics", "-output-file-map", mapPath, "-driver-filelist-threshold=0"];
    flags.push("-continue-building-after-errors");
  }
  await Deno.writeTextFile(mapPath, JSON.stringify(map));
  return { command: withFlags(command, sources, flags), files: Object.values(map).map((entry) => entry.diagnostics) };
}

function valuesOf(command: readonly string[], flag: string): string[] {
  return command.filter((_, i) => command[i - 1] === flag);
}

function isFrontend(command: readonly string[]): boolean {
  return command.some((word) => word === "-frontend" || /(^|[\\/])swift-frontend(\.exe)?$/.test(word));
}

function toFrontend(command: readonly string[], flags: string[]): string[] {
  return isFrontend(command) ? flags : flags.flatMap((word) => ["-Xfrontend", word]);
}

/** `swift FILE` runs the file, and hands it the words that follow. */
function isInterpreter(command: readonly string[]): boolean {
  const program = command.map((word) => basename(word || ".")).find((name) => /^swiftc?(\.exe)?$/.test(name));
  return !isFrontend(command) && /^swift\b/.test(program ?? "");
}

function withFlags(command: readonly string[], sources: readonly string[], flags: readonly string[]): string[] {
  return isInterpreter(command)
    ? command.toSpliced(command.indexOf(sources[0]), 0, ...flags)
    : withArguments(command, flags);
}

/** A flag that repeats gives a path for each primary file in turn. With no primary file, the first source has them all. */
function moveOutputs(
  command: readonly string[],
  sources: readonly string[],
  map: Record<string, Record<string, string>>,
): string[] {
  const primaries = valuesOf(command, "-primary-file");
  for (const [flag, key] of Object.entries(OUTPUT_KEYS)) {
    for (const [i, path] of valuesOf(command, flag).entries()) {
      const entry = map[primaries[i] ?? sources[0]];
      if (entry) entry[key] = path;
    }
  }
  return command.filter((word, i) => !Object.hasOwn(OUTPUT_KEYS, word) && !Object.hasOwn(OUTPUT_KEYS, command[i - 1]));
}

/**
 * The diagnostics in those of `files` that exist, or nothing if none does. The driver starts a job for each source, and
 * what several jobs say of a shared declaration counts once.
 */
export async function readJobs(files: readonly string[]): Promise<Diagnostic[] | undefined> {
  let all: Diagnostic[] | undefined;
  for (const file of files) {
    const bytes = await Deno.readFile(file).catch(() => undefined);
    if (!bytes) continue;
    const earlier = Map.groupBy(all ?? [], (diagnostic) => JSON.stringify(diagnostic));
    try {
      const fresh = readSerialized(bytes).filter((diagnostic) => !earlier.get(JSON.stringify(diagnostic))?.pop());
      all = [...all ?? [], ...fresh];
    } catch (error) {
      if (!(error instanceof BitstreamError)) throw error;
      throw new BitstreamError(`cannot read the serialized diagnostics in ${file}: ${error.message}`);
    }
  }
  return all;
}
