// The words that only dlit can offer, since they depend on a suite's configs.

import { shellFormat } from "../../../plugins/shell.ts";
import { discover, SKIPPED_FOLDERS } from "../../discovery/discover.ts";
import type { SuiteFinder } from "../../discovery/suites.ts";
import { type Folder, formatFor } from "../../discovery/test.ts";
import type { DeclaredParam } from "../../model/config.ts";
import { statOf } from "../../process/which.ts";
import { expandTests } from "../../run/run.ts";
import { attempt } from "../../text/errors.ts";
import { foldersAbove, join, relative, resolve } from "../../text/paths.ts";
import { suiteFinder } from "../arguments.ts";
import { Flags } from "../flags.ts";
import { CONFIG_FLAGS } from "../run_flags.ts";
import { impliedSuite } from "../suite_search.ts";

/**
 * The tests and folders that a path may go on to, one step at a time. `words` is the rest of the command line. Outside a
 * suite, or if a config does not load, it gives all the files and folders.
 */
export async function testCandidates(start: string, words: readonly string[]): Promise<string[]> {
  const parent = start.slice(0, start.lastIndexOf("/") + 1);
  const names = await namesInSuite(parent || ".", suiteFinder(configFlags(words, start)))
    .catch(() => entriesOf(parent || "."));
  return [...new Set(names)].map((name) => parent + name).filter((path) => path.startsWith(start)).sort();
}

/** `NAME=` with its help after a tab, for each parameter that the configs declare; or after that, each valid value. */
export async function paramCandidates(start: string, words: readonly string[]): Promise<string[]> {
  const flags = configFlags(words, start);
  const finder = suiteFinder(flags);
  const paths = words.filter((word) => !word.startsWith("-") && statOf(word));
  const declared = new Map<string, DeclaredParam>();
  for (const path of paths.length > 0 ? paths : [attempt(() => impliedSuite([], flags)) ?? "."]) {
    const layers = await folderAt(path, finder).then(({ config }) => config.layers, () => []);
    for (const param of layers.flatMap(({ declaredParams = [] }) => declaredParams)) declared.set(param.name, param);
  }

  const named = start.includes("=") ? declared.get(start.slice(0, start.indexOf("="))) : undefined;
  const lines = named
    ? (named.choices ?? (named.type === "boolean" ? [true, false] : [])).map((value) => `${named.name}=${value}`)
    : Array.from(declared.values(), ({ name, help }) => `${name}=${help ? `\t${help}` : ""}`);
  return lines.filter((line) => line.startsWith(start));
}

/** The flags among a half-written command line that bear on the configs, without the one that is being written. */
function configFlags(words: readonly string[], start: string): Flags {
  const spellings = CONFIG_FLAGS.flatMap(({ spellings }) => spellings);
  const given = words.flatMap((word, index) => {
    const spelling = spellings.find((name) => word === name || word.startsWith(name.length > 2 ? `${name}=` : name));
    const value = word === spelling ? words[index + 1] : word.slice(spelling?.length).replace(/^=/, "");
    return spelling && value && value !== start ? [spelling, value] : [];
  });
  return new Flags(given, { Flags: CONFIG_FLAGS });
}

async function namesInSuite(path: string, finder: SuiteFinder): Promise<string[]> {
  const existing = [resolve(path), ...foldersAbove(resolve(path))].find(statOf)!;
  if (statOf(existing)!.isFile) return await namesInFile(existing, path, finder);

  const { config, sourceDir, execDir } = await folderAt(path, finder);
  const isOffered = (name: string, dir: string) => {
    if (config.excludes.includes(name.replace(/\/$/, ""))) return false;
    if (name.endsWith("/")) return !SKIPPED_FOLDERS.has(name.slice(0, -1));
    const format = formatFor(join(dir, name), config, shellFormat);
    return dir === sourceDir ? format !== undefined || config.standaloneTests : format?.searchExecRoot;
  };
  return [sourceDir, execDir].flatMap((dir) => entriesOf(dir).filter((name) => isOffered(name, dir)));
}

/** What follows `path` in the names of the tests that a file holds, such as the cases of a GoogleTest program. */
async function namesInFile(file: string, path: string, finder: SuiteFinder): Promise<string[]> {
  const files = await discover([file], finder, { defaultFormat: shellFormat, warn() {} });
  const tests = await expandTests(files, { defaultFormat: shellFormat, workers: 1 });
  return tests.flatMap(({ parent, leaf }) => {
    const name = parent && relative(resolve(path), join(file, leaf.slice(parent.leaf.length + 1)));
    return name && !name.startsWith("..") ? name : [];
  });
}

/** The folder of a suite that is, or holds, a path. */
async function folderAt(path: string, finder: SuiteFinder): Promise<Folder> {
  const { suite, steps } = await finder.locate(path);
  let folder = await finder.top(suite);
  for (const step of steps) folder = await finder.below(folder, step);
  return folder;
}

/** The names in a folder, without the hidden ones. Those of folders end in a slash. */
function entriesOf(dir: string): string[] {
  const entries = attempt(() => [...Deno.readDirSync(dir)]) ?? [];
  return entries.filter(({ name }) => !name.startsWith(".")).map(({ name, isDirectory, isSymlink }) =>
    isDirectory || isSymlink && statOf(join(dir, name))?.isDirectory ? `${name}/` : name
  );
}
