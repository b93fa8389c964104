// `umask` and `ulimit`. No way that Deno has to start a process can set them, so small programs do on the way to it.

import type { Environment } from "../model/process.ts";
import { which } from "../process/which.ts";
import { IS_WINDOWS } from "../text/paths.ts";
import { Fatal, type ShellState } from "./state.ts";

/** The unit of sh's `ulimit -f`, in bytes. */
const BLOCK = 512;

/** The variables that a shell may drop: those whose names are no identifiers, and on macOS the dynamic linker's. */
const LOST_IN_SHELL = /^\d|\W|^DYLD_/;

/** The words to put before a program's path, so that it runs under the state's mask and limits. The first is a path. */
export function limitingPrefix({ umask, limits, maxFileBytes, cwd }: ShellState, env: Environment): string[] {
  if (IS_WINDOWS) return [];
  const setup = limits.map((limit) => `ulimit ${limit}`);
  if (umask !== undefined) setup.push(`umask 0${umask.toString(8)}`);

  let exactLimit: string[] = [];
  if (maxFileBytes !== undefined && maxFileBytes % BLOCK === 0) setup.push(`ulimit -f ${maxFileBytes / BLOCK}`);
  else if (maxFileBytes !== undefined) {
    const prlimit = which("prlimit", cwd, undefined, true);
    if (!prlimit) {
      throw new Fatal(
        `ulimit -f ${maxFileBytes}: without prlimit, a size must be a multiple of ${BLOCK}`,
        "UNRESOLVED",
      );
    }
    exactLimit = [prlimit, `--fsize=${maxFileBytes}`, "--"];
  }
  if (setup.length === 0) return exactLimit;

  const lost = Object.keys(env).filter((name) => LOST_IN_SHELL.test(name)).map((name) => `${name}=${env[name]}`);
  const restore = lost.length ? ["/usr/bin/env", "--", ...lost] : [];
  return ["/bin/sh", "-c", `${setup.join(" && ")} && exec "$0" "$@"`, ...restore, ...exactLimit];
}
