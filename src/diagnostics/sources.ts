// Reads the files whose comments count, and finds out which parts of them the compiler read.

import { basename, dirname, isAbsolute, join, resolve, SEPARATOR } from "@std/path";
import type { CompilerHost } from "../model/diagnostics.ts";
import { decode, decodeFile, encodingOf } from "../text/encoding.ts";
import { attempt } from "../text/errors.ts";
import { constantVisits, timesRead } from "./branches.ts";
import type { Compiler } from "./compiler.ts";
import type { FileFinder, VisitedFile } from "./expectations.ts";
import { outlineLines } from "./outline.ts";
import { languageOf, outlineC } from "./outline_c.ts";
import { askPreprocessor, includeFolders } from "./preprocess.ts";
import { type Dialect, dialectOf, SourceFile } from "./source_file.ts";

/** A file's path with no symbolic links, so that two spellings compare equal. Nothing for a folder or a missing file. */
function realFile(path: string): string | undefined {
  return attempt(() => Deno.statSync(path).isDirectory ? undefined : Deno.realPathSync(path));
}

/** Whether a word of a command names this file, given by its real path. */
export function namesFile(word: string, file: string, cwd: string): boolean {
  return pathResolver([file], cwd)(word) === file;
}

/** The rules for a file's comments: those of the compiler that reads it, or else those that its name suggests. */
function dialectFor(path: string, { reader }: Compiler): Dialect {
  return DIALECTS[reader?.name ?? ""] ?? dialectOf(path);
}

const DIALECTS: Readonly<Record<string, Dialect>> = { clang: "c", gcc: "c", swiftc: "swift" };

/** Reads a file whose comments count. swiftc reads no UTF-16, so it finds no directive in such a file. */
export async function readSource(path: string, compiler: Compiler): Promise<SourceFile> {
  const bytes = await Deno.readFile(path);
  const dialect = dialectFor(path, compiler);
  const isUnreadable = dialect === "swift" && encodingOf(bytes).startsWith("utf-16");
  return new SourceFile(path, isUnreadable ? decode(bytes) : decodeFile(bytes), dialect);
}

/**
 * Makes the function that gives the one absolute form of a printed path. A path that leads nowhere, because the compiler
 * ran in another folder or on another host, means the named file with the same last part.
 */
export function pathResolver(named: readonly string[], cwd: string): (printed: string) => string {
  const known = new Map([["<stdin>", named[0]], ["<anon>", named[0]]]);
  const find = (printed: string) =>
    realFile(isAbsolute(printed) ? printed : cwd + SEPARATOR + printed) ??
      named.find((path) => basename(path) === printed.split(/[\\/]/).at(-1)) ??
      (/^<|:\/\/|^$/.test(printed) ? printed : resolve(cwd, printed));
  return (printed) => {
    if (!known.has(printed)) known.set(printed, find(printed));
    return known.get(printed)!;
  };
}

/** Finds `@name:line` as `#include "name"` would: beside the directive, and then in each of the compiler's folders. */
export function searchingFinder(folders: readonly string[], cwd: string): FileFinder {
  return (name, from) => {
    const inFramework = name.replace("/", ".framework/Headers/");
    const candidates = folders.flatMap((folder) => [resolve(cwd, folder, name), resolve(cwd, folder, inFramework)]);
    return [resolve(dirname(from), name), ...candidates].values().map(realFile).find(Boolean);
  };
}

/** For a compiler that does not list its folders: tries those that the command names, and then the `known` files. */
export function guessingFinder(known: readonly string[], command: readonly string[], cwd: string): FileFinder {
  const search = searchingFinder([...includeFolders(command, cwd).map(({ folder }) => folder), cwd], cwd);
  return (name, from) => search(name, from) ?? known.find((path) => path.endsWith(join(SEPARATOR, name)));
}

/** The files that the user named, and before them the headers that hold a directive or a marker in use. */
export async function visitFiles(
  named: readonly SourceFile[],
  headers: readonly string[],
  prefixes: readonly string[],
  compiler: Compiler,
  host: CompilerHost,
): Promise<VisitedFile[]> {
  const inclusions = Map.groupBy(headers, (path) => path);
  const others = [...inclusions.keys()].filter((path) => !named.some((source) => source.path === path));
  const texts = await Promise.all(others.map((path) => Deno.readFile(path).then(decodeFile, () => "")));
  const hasDirective = (text: string) => prefixes.some((prefix) => text.includes(prefix + "-"));
  const markers = [...named.map(({ text }) => text), ...texts.filter(hasDirective)]
    .flatMap((text) => text.match(/(?<=@)#[\w-]+/g) ?? []);
  const matters = (text: string) => hasDirective(text) || markers.some((marker) => text.includes(marker));
  const sources = [
    ...others.flatMap((path, i) => matters(texts[i]) ? new SourceFile(path, texts[i], dialectFor(path, compiler)) : []),
    ...named,
  ];

  const hasPreprocessor = compiler.reader?.name === "clang" || compiler.reader?.name === "gcc";
  const language = languageOf(named[0].path, compiler.command, compiler.reader?.name === "clang");
  const files = sources.map((source): VisitedFile => {
    const outline = source.dialect === "c" ? outlineC(source, language) : outlineLines(source);
    const times = (inclusions.get(source.path)?.length ?? 0) + (source === named[0] ? 1 : 0);
    return { outline, visits: constantVisits(outline, times || 1) };
  });

  const undecided = files.filter(({ outline: { comments, lineDirectives }, visits }) =>
    [...comments.filter(({ text }) => matters(text)), ...lineDirectives]
      .some((part) => "computed" in part || Number.isNaN(timesRead(part, visits)))
  );
  if (hasPreprocessor && undecided.length) {
    const outlines = undecided.map(({ outline }) => outline);
    const answers = await askPreprocessor(compiler, outlines, [named[0].path, ...inclusions.keys()], host);
    undecided.forEach(({ visits }, i) => Object.assign(visits, answers[i]));
  }
  return files;
}
