import { DELIMITER, isAbsolute, SEPARATOR } from "../text/paths.ts";

const DEFAULT_PATH = "/usr/local/bin:/usr/bin:/bin";
const EXTENSIONS = Deno.build.os === "windows" ? ["", ".exe", ".cmd", ".bat"] : [""];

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
  if (name.includes("/") || name.includes(SEPARATOR)) return statOf(pathFrom(cwd, name)) && pathFrom(cwd, name);
  const key = `${name}\0${path}`;
  if (stable && found.has(key)) return found.get(key);
  for (const folder of path.split(DELIMITER)) {
    stable &&= isAbsolute(folder);
    for (const extension of EXTENSIONS) {
      const file = pathFrom(cwd, (folder || ".") + SEPARATOR + name + extension);
      const info = statOf(file);
      if (!info?.isFile || Deno.build.os !== "windows" && !(info.mode! & 0o111)) continue;
      if (stable) found.set(key, file);
      return file;
    }
  }
}
