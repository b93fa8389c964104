// What a test was seen to use, as a list of dependencies.

import type { FoundTest } from "../discovery/test.ts";
import type { Environment } from "../model/process.ts";
import { statOf } from "../process/which.ts";
import { unprotect } from "../script/literal.ts";
import type { Observation } from "../shell/invoke.ts";
import { basename, DELIMITER, dirname, extname, isAbsolute, join, resolve } from "../text/paths.ts";
import { type Programs, scriptText, type SearchPaths } from "./programs.ts";

/** A file or folder by its path, or a program by its name or path and any unusual variables that find it and its libraries. */
export type Dependency = string | readonly [program: string, paths?: SearchPaths];

const SEPARATORS = /[\s=,:;'"`@<>|&(){}]+/;
const INTERPRETER = /^(?:(?:ba|da|z|k)?sh|python[\d.]*|perl|ruby|node|deno|make|awk)$/;
const INCLUDE = /\b(?:include|include_next|import|embed|incbin)\s*["<]([^">\n]+)[">]/g;
const ECHOED_TEXT = /\becho\s+(?:-\w+\s+)*(?:"[^"$`]*"|'[^']*')/g;
/** To these tools `/opt:ref` and `/lib` are options, and not the system's huge folders. */
const WINDOWS_TOOL = /^(?:lld-link|clang-cl|llvm-(?:lib|ml|ml64|mt|rc|cvtres))(?:-\d+)?$/;
const WINDOWS_OPTION = /^\/\w+:(?!\/)|^\/lib$/;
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
    const addProgram = (name: string, cwd: string, paths: SearchPaths, evenIfAbsent = false) => {
      const key = JSON.stringify([name, paths]);
      const file = isAbsolute(name) ? name : programs.find(name, paths);
      if (found.has(key) || (file ? file.startsWith(scratch) : !evenIfAbsent)) return;
      found.set(key, JSON.stringify(paths) === JSON.stringify(usual) ? [name] : [name, paths]);
      if (file) addScript(file, cwd, paths);
    };
    const scripts = new Set<string>();
    const addScript = (file: string, cwd: string, paths: SearchPaths) => {
      // The system's own scripts mention half of /usr/bin, and change only with it.
      if (/^\/(usr\/)?s?bin\//.test(file) || scripts.has(file)) return;
      scripts.add(file);
      const { files, names } = mentionsOf(file, cwd);
      for (const name of names) addProgram(name, cwd, paths);
      for (const path of files) {
        addPath(path);
        if (isExecutable(path)) addProgram(path, cwd, paths);
        else if (/^\.(sh|py|pl|rb)$/.test(extname(path))) addScript(path, cwd, paths);
      }
    };
    const hasWindowsTool = lines.some((line) => line.split(/[\s/]/).some((word) => WINDOWS_TOOL.test(unprotect(word))));
    const addWords = (words: readonly string[], cwd: string, paths: SearchPaths, mayRun: boolean, isText = false) => {
      if (hasWindowsTool) words = words.map((word) => word.replace(WINDOWS_OPTION, ""));
      for (const word of new Set(words.flatMap(candidates))) {
        const path = resolve(cwd, word.replace(/[^/]*[*?].*/s, ""));
        // In what echo prints, such as a linker script, `.` and `*` do not mean the current folder.
        if (!isText || path !== cwd) addPath(path);
        if (!word.includes("/")) addProgram(word, cwd, paths, mayRun && /^[\w+-]+$/.test(word));
        else if (mayRun && isExecutable(resolve(cwd, word))) addProgram(resolve(cwd, word), cwd, paths);
      }
    };

    const { config, execDir, format } = test;
    // Outside bash, echo's words are among those observed.
    const unechoed = config.shell === "bash" ? lines : lines.map((line) => line.replace(ECHOED_TEXT, ""));
    const variables = config.layers.flatMap(({ settings }) => Object.entries(settings.environment ?? {}));
    addWords(
      variables.flatMap(([name, value]) => /^(PATH|HOME|TE?MP.*)$/.test(name) ? [] : value ?? []),
      execDir,
      {},
      false,
    );
    addWords(unechoed.flatMap((line) => line.split(/\s+/)), execDir, usual, true);
    for (const path of includedFiles(test.path)) addPath(path);

    for (const { argv, cwd, program, env } of this.#commands) {
      const paths = env ? searchPaths(env, scratch) : usual;
      if (program) addProgram(programs.find(argv[0], paths) === program ? argv[0] : program, cwd, paths);
      addWords(argv.slice(1), cwd, paths, program !== undefined, argv[0] === "echo");
      if (program && INTERPRETER.test(basename(program))) {
        for (const word of argv.slice(1)) addScript(resolve(cwd, word), cwd, paths);
      }
      // A prebuilt test program finds its data in its own folder, without naming it.
      if (program && format.searchExecRoot) addPath(cwd);
    }
    return [...found.values()];
  }
}

/** The files that a script's words could mean, from the current folder or its own, and the words that are no paths. */
function mentionsOf(script: string, cwd: string): { files: string[]; names: string[] } {
  const text = scriptText(script);
  if (text === undefined) return { files: [], names: [] };
  const words = [...new Set(text.replace(/^#!.*/, "").split(SEPARATORS))].filter((word) =>
    word && !word.includes("\0")
  );
  const home = dirname(Deno.realPathSync(script));
  // In `$DIR/tool` or `$(dirname "$0")/../lib/tool`, what comes before the first slash is most often the script's folder.
  const paths = words.flatMap((word) => [
    resolve(cwd, word),
    join(home, word.replace(/^\$\w+/, "")),
    join(home, word + extname(script)),
  ]);
  if (extname(script) === ".py") paths.push(...words.map((word) => join(home, `${word.replaceAll(".", "/")}.py`)));
  return {
    files: [...new Set(paths)].filter((path) => statOf(path)?.isFile),
    names: words.filter((word) => !word.includes("/")),
  };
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
