// Reads the files whose comments count, and finds out which parts of them the compiler read.

import { basename, dirname, isAbsolute, join, resolve, SEPARATOR } from "@std/path";
import type { CompilerHost } from "../model/diagnostics.ts";
import { decodeFile } from "../text/encoding.ts";
import { constantVisits, timesRead } from "./branches.ts";
import type { Compiler } from "./compiler.ts";
import type { FileFinder, VisitedFile } from "./expectations.ts";
import { outlineLines } from "./outline.ts";
import { languageOf, outlineC } from "./outline_c.ts";
import { askPreprocessor, includeFolders } from "./preprocess.ts";
import { dialectOf, SourceFile } from "./source_file.ts";

function realPath(path: string): string | undefined {
  try {
    return Deno.realPathSync(path);
  } catch {
    return undefined;
  }
}

/** Reads a file that the user named. Its path has no symbolic links, so that two spellings compare equal. */
export async function readSource(path: string, cwd: string): Promise<SourceFile> {
  const real = await Deno.realPath(resolve(cwd, path));
  return new SourceFile(real, decodeFile(await Deno.readFile(real)));
}

/**
 * Makes the function that gives the one absolute form of a printed path. A path that leads nowhere, because the compiler
 * ran in another folder or on another host, means the named file with the same last part.
 */
export function pathResolver(named: readonly SourceFile[], cwd: string): (printed: string) => string {
  const known = new Map([["<stdin>", named[0].path], ["<anon>", named[0].path]]);
  const find = (printed: string) =>
    realPath(isAbsolute(printed) ? printed : cwd + SEPARATOR + printed) ??
      named.find(({ path }) => basename(path) === printed.split(/[\\/]/).at(-1))?.path ??
      (/^<|:\/\/|^$/.test(printed) ? printed : resolve(cwd, printed));
  return (printed) => known.get(printed) ?? known.set(printed, find(printed)).get(printed)!;
}

/** Finds `@name:line` beside the directive, in the command's include folders, or among the `known` files. */
export function fileFinder(known: readonly string[], command: readonly string[], cwd: string): FileFinder {
  const folders = [...includeFolders(command, cwd).map(({ folder }) => folder), cwd];
  return (name, from) =>
    [dirname(from), ...folders].map((folder) => realPath(resolve(folder, name))).find(Boolean) ??
      known.find((path) => path.endsWith(join(SEPARATOR, name)));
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
  const sources = [...others.flatMap((path, i) => matters(texts[i]) ? new SourceFile(path, texts[i]) : []), ...named];

  const hasPreprocessor = compiler.reader?.name === "clang" || compiler.reader?.name === "gcc";
  const language = languageOf(named[0].path, compiler.command, compiler.reader?.name === "clang");
  const files = sources.map((source): VisitedFile => {
    const dialect = hasPreprocessor ? "c" : dialectOf(source.path);
    const outline = dialect === "c" ? outlineC(source, language) : outlineLines(source, dialect === "swift");
    const times = (inclusions.get(source.path)?.length ?? 0) + (source === named[0] ? 1 : 0);
    return { outline, dialect, visits: constantVisits(outline, times || 1) };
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
