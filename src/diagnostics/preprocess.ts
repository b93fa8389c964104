import { dirname, join, resolve } from "@std/path";
import type { CompilerHost } from "../model/diagnostics.ts";
import { encode } from "../text/encoding.ts";
import { instrument, readMarks, type Visits } from "./branches.ts";
import { type Compiler, withArguments } from "./compiler.ts";
import type { Outline } from "./outline.ts";

/** Flags that choose what the compiler does or writes, or that would stop it early. */
const DROPPED =
  /^-(-?analyze|[cSEPH]|Eonly|d[DIMN]|M{1,2}D?|M[PG]|M[FTQ].+|fsyntax-only|emit-(llvm(-only|-bc)?|obj|pch|ast|codegen-only|.*module.*|header-unit)|ast-(dump|print|list).*|dump-.*tokens|rewrite-.*|fixit.*|print-preamble|Wfatal-errors|-?save-temps.*|-precompile|o(?!bj|pt|penmp).+)$/;
const DROPPED_WITH_VALUE = /^-(o|M[FTQ]|dependency-file|ast-dump-filter|-?serialize-diagnostic(s|-file))$/;
const FOLDER_FLAG = /^(-I|-iquote|-isystem|-idirafter)(.*)$/s;

/** The folders that a command names for headers, with the flag that names each. */
export function includeFolders(command: readonly string[], cwd: string): { flag: string; folder: string }[] {
  return command.flatMap((word, i) => {
    const [, flag, joined] = FOLDER_FLAG.exec(word) ?? [];
    return flag ? [{ flag, folder: resolve(cwd, joined || (command[i + 1] ?? "")) }] : [];
  });
}

/**
 * Asks clang's or gcc's preprocessor how often it enters each branch of `outlines`. `files` are all that the compiler
 * read, the main one first. An answer is missing where the preprocessor did not read the marked copy.
 */
export async function askPreprocessor(
  compiler: Compiler,
  outlines: readonly Outline[],
  files: readonly string[],
  host: CompilerHost,
): Promise<(Omit<Visits, "file"> | undefined)[]> {
  const root = await Deno.makeTempDir({ prefix: "dlit-verify-" });
  const copyOf = (path: string) => join(root, path.replace(/^([A-Za-z]):/, "$1"));
  const write = async (path: string, bytes: Uint8Array) => {
    await Deno.mkdir(dirname(copyOf(path)), { recursive: true });
    await Deno.writeFile(copyOf(path), bytes);
  };
  try {
    const paths = outlines.map(({ source }) => source.path);
    await Promise.all(outlines.map((outline, id) => write(paths[id], encode(instrument(outline, id)))));
    let command = withoutActions(compiler.command);
    const added = ["-E", "-dD", "-w"];
    const remaps = compiler.reader?.name === "clang";
    if (remaps) {
      const remapping = paths.flatMap((path) => ["-remap-file", `${path};${copyOf(path)}`]);
      added.push(...command.includes("-cc1") ? remapping : remapping.flatMap((word) => ["-Xclang", word]));
    } else {
      // gcc cannot put one file in place of another, so the project's headers are mirrored and searched first.
      const folders = [dirname(files[0]), ...includeFolders(command, host.cwd).map(({ folder }) => folder)];
      const mirrored = new Set(files.filter((file) => folders.some((folder) => file.startsWith(folder))));
      for (const file of mirrored) if (!paths.includes(file)) await write(file, await Deno.readFile(file));
      command = command.flatMap((word, i) => {
        const [named] = FOLDER_FLAG.test(word) ? includeFolders(command.slice(i, i + 2), host.cwd) : [];
        if (named) return [named.flag, copyOf(named.folder), word];
        const path = word === "-" ? files[0] : resolve(host.cwd, word);
        return mirrored.has(path) || paths.includes(path) ? copyOf(path) : word;
      });
      added.push(...[...new Set([files[0], ...paths].map((path) => dirname(path)))].flatMap((dir) => ["-iquote", dir]));
    }
    const { stdout } = await host.run(withArguments(command, added), {});
    const wasRead = (path: string) => remaps ? /^# 1 "/m.test(stdout) : stdout.includes(lineMarkerName(copyOf(path)));
    return outlines.map((outline, id) => {
      const marks = readMarks(outline, id, stdout.replaceAll(root, ""));
      return marks.branches.some(Boolean) || wasRead(paths[id]) ? marks : undefined;
    });
  } finally {
    await Deno.remove(root, { recursive: true });
  }
}

function lineMarkerName(path: string): string {
  return `"${path.replace(/["\\]/g, "\\$&")}"`;
}

function withoutActions(command: readonly string[]): string[] {
  const kept: string[] = [];
  for (let i = 0; i < command.length; i++) {
    const hasValue = DROPPED_WITH_VALUE.test(command[i]);
    if (!hasValue && !DROPPED.test(command[i])) kept.push(command[i]);
    else if (kept.at(-1) === "-Xclang") {
      kept.pop();
      if (hasValue) i += 2;
    } else if (hasValue) i++;
  }
  return kept;
}
