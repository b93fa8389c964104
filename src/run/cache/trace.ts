// What a test was seen to use, as a list of dependencies.

import { basename, DELIMITER, dirname, isAbsolute, join, resolve } from "@std/path";
import type { Environment } from "../../config/environment.ts";
import type { FoundTest } from "../../discovery/test.ts";
import { statOf } from "../../process/which.ts";
import { unprotect } from "../../script/literal.ts";
import type { Observation } from "../../shell/invoke.ts";
import { type Programs, scriptText, type SearchPaths } from "./programs.ts";

/** A file or folder by its path, or a program by its name or path and any unusual variables that find it and its libraries. */
export type Dependency = string | readonly [program: string, paths?: SearchPaths];

const SEPARATORS = /[\s=,:;'"`@<>|&(){}]+/;
const INTERPRETER = /^(?:(?:ba|da|z|k)?sh|python[\d.]*|perl|ruby|node|deno|make|awk)$/;
const INCLUDE = /\b(?:include|include_next|import|embed|incbin)\s*["<]([^">\n]+)[">]/g;
/** Devices whose contents never change, or are those of the command's own streams. */
const CONSTANT_DEVICE = /^\/dev\/(?:null|zero|full|std(?:in|out|err)|fd\/\d)$/;

/** Collects the commands of one test, or of one batch. */
export class Trace {
  readonly startedAt: number = Date.now();
  #commands: Observation[] = [];

  /** `scratch` is the run's own folder, whose name differs each time. */
  constructor(private readonly scratch: string = "\0") {}

  readonly observe = (command: Observation): void => void this.#commands.push(command);

  /**
   * Every word that could be a path or a program's name counts as one, whether it is in a command, in the expanded
   * `lines` or in a script that ran.
   */
  dependencies(test: FoundTest, lines: readonly string[], programs: Programs): Dependency[] {
    const { scratch } = this;
    const usual = searchPaths(test.config.environment);
    const found = new Map<string, Dependency>();
    const addPath = (path: string) => {
      if (!path.startsWith(scratch) && !CONSTANT_DEVICE.test(path)) found.set(path, path);
    };
    const addProgram = (name: string, paths: SearchPaths) => {
      const key = JSON.stringify([name, paths]);
      const file = isAbsolute(name) ? name : programs.find(name, paths);
      if (found.has(key) || !file || file.startsWith(scratch)) return;
      found.set(key, JSON.stringify(paths) === JSON.stringify(usual) ? [name] : [name, paths]);
      addScript(file, paths);
    };
    const addScript = (file: string, paths: SearchPaths) => {
      // The system's own scripts mention half of /usr/bin, and change only with it.
      if (/^\/(usr\/)?s?bin\//.test(file)) return;
      for (const word of new Set(scriptText(file)?.replace(/^#!.*/, "").split(SEPARATORS))) {
        const info = isAbsolute(word) ? statOf(word) : undefined;
        if (info?.isFile) addPath(word);
        if (info ? info.isFile && info.mode! & 0o111 : !word.includes("/")) addProgram(word, paths);
      }
    };
    const addWords = (words: readonly string[], cwd: string, paths: SearchPaths, mayRun: boolean) => {
      for (const word of new Set(words.flatMap(candidates))) {
        addPath(resolve(cwd, word.replace(/[^/]*[*?].*/s, "")));
        if (!word.includes("/")) addProgram(word, paths);
        else if (mayRun && isExecutable(resolve(cwd, word))) addProgram(resolve(cwd, word), paths);
      }
    };

    const { config, execDir, format } = test;
    const variables = config.layers.flatMap(({ settings }) => Object.entries(settings.environment ?? {}));
    addWords(
      variables.flatMap(([name, value]) => /^(PATH|HOME|TE?MP.*)$/.test(name) ? [] : value ?? []),
      execDir,
      {},
      false,
    );
    addWords(lines.flatMap((line) => line.split(/\s+/)), execDir, usual, true);
    for (const path of includedFiles(test.path)) addPath(path);

    for (const { argv, cwd, program, env } of this.#commands) {
      const paths = env ? searchPaths(env, scratch) : usual;
      if (program) addProgram(programs.find(argv[0], paths) === program ? argv[0] : program, paths);
      addWords(argv.slice(1), cwd, paths, program !== undefined);
      if (program && INTERPRETER.test(basename(program))) {
        for (const word of argv.slice(1)) addScript(resolve(cwd, word), paths);
      }
      // A prebuilt test program finds its data in its own folder, without naming it.
      if (program && format.searchExecRoot) addPath(cwd);
    }
    return [...found.values()];
  }
}

/** The ways to read paths out of a word such as `-Wl,-rpath,/lib`, `-Ifolder` or `sh -c`'s `cat a > b`. */
function candidates(word: string): string[] {
  const pieces = word.split(SEPARATORS).map(unprotect);
  if (word.isWellFormed() && word.length < 1024 && !word.includes("\n")) {
    pieces.push(word, word.slice(word.indexOf("=") + 1));
  }
  return pieces
    .flatMap((piece) =>
      piece[0] !== "-" ? piece : [/^-[ILFBT](.+)/s.exec(piece)?.[1], /^-[\w-]*([./].*)/s.exec(piece)?.[1]]
    )
    .filter((piece): piece is string => Boolean(piece) && !piece!.includes("\0"));
}

export function searchPaths({ PATH, LD_LIBRARY_PATH, LD_PRELOAD }: Environment, scratch?: string): SearchPaths {
  const folders = PATH?.split(DELIMITER).filter((folder) => !scratch || !folder.startsWith(scratch));
  return { PATH: folders?.join(DELIMITER), ...LD_LIBRARY_PATH && { LD_LIBRARY_PATH }, ...LD_PRELOAD && { LD_PRELOAD } };
}

function isExecutable(path: string): boolean {
  const info = statOf(path);
  return Boolean(info?.isFile && info.mode! & 0o111);
}

/** What a test includes from beside it, which may be another test and so no part of the suite's other files. */
function includedFiles(test: string): string[] {
  const files = new Set([test]);
  for (const file of files) {
    for (const [, name] of scriptText(file)?.matchAll(INCLUDE) ?? []) {
      if (statOf(join(dirname(file), name))?.isFile) files.add(join(dirname(file), name));
    }
  }
  return [...files];
}
