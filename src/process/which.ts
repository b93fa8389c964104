import { DELIMITER, extname, hasFolder, IS_WINDOWS, isAbsolute, SEPARATOR } from "../text/paths.ts";
import { currentObserver } from "./trace/observer.ts";

const DEFAULT_PATH = IS_WINDOWS ? "C:\\Windows\\System32;C:\\Windows" : "/usr/local/bin:/usr/bin:/bin";

/** Joins without normalising: after a symbolic link, `..` means what the system says it does. */
export function pathFrom(cwd: string, path: string): string {
  return isAbsolute(path) || path === "" ? path : cwd + SEPARATOR + path;
}

export function statOf(path: string): Deno.FileInfo | undefined {
  // Most of the cost of a missing file is the stack of its error.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return Deno.statSync(path);
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) throw error;
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** Remembers where programs are. A failed `stat` costs an exception, which a long PATH would pay many times over. */
const found = new Map<string, string>();

/**
 * The file that a command's name stands for. The result is remembered only for a PATH that is `stable`: one that no test
 * has changed, and so has no folder in which tests build programs.
 */
export function which(name: string, cwd: string, path: string = DEFAULT_PATH, stable = false): string | undefined {
  if (hasFolder(name)) {
    const path = pathFrom(cwd, name);
    // A file that is there but cannot run is given all the same, so that the system says why.
    return (IS_WINDOWS ? spellingsOf(path).find(isProgram) : undefined) ?? (statOf(path) && path);
  }
  stable &&= !currentObserver();
  const key = `${name}\0${path}`;
  if (stable && found.has(key)) return found.get(key);
  const spellings = spellingsOf(name);
  for (const entry of path.split(DELIMITER)) {
    const folder = IS_WINDOWS ? entry.replaceAll('"', "") : entry;
    stable &&= isAbsolute(folder);
    const file = spellings.map((spelling) => pathFrom(cwd, (folder || ".") + SEPARATOR + spelling)).find(isProgram);
    if (!file) continue;
    if (stable) found.set(key, file);
    return file;
  }
}

/** The files that a name may mean. On Windows, one with no extension is no program, but often a script for sh. */
function spellingsOf(name: string): string[] {
  if (!IS_WINDOWS) return [name];
  const extensions = (Deno.env.get("PATHEXT") || ".com;.exe;.bat;.cmd").toLowerCase().split(";").filter(Boolean);
  return [...extname(name) ? [name] : [], ...extensions.map((extension) => name + extension)];
}

function isProgram(path: string): boolean {
  const info = statOf(path);
  return info !== undefined && info.isFile && (IS_WINDOWS || (info.mode! & 0o111) !== 0);
}
