// Which paths are no inputs of a test, whatever it does with them.

import { denoFolder } from "../run/workspace.ts";
import { dirname, isInside, join, SEPARATOR } from "../text/paths.ts";
import { RESULT_FILE } from "./folder.ts";
import { realPath } from "./roots.ts";

/**
 * What the system makes up afresh for each process, or tells of the machine's size and load. Each JVM keeps
 * its counters in /tmp, whatever TMPDIR says, and looks at those of the others.
 */
const HARMLESS = new RegExp(
  "^/(?:" + [
    "dev/(?:null|zero|full|tty|u?random|ptmx|pts|fd|std(?:in|out|err))",
    "proc/(?:\\d+|self|thread-self|cpuinfo|meminfo|stat|loadavg|mounts|filesystems|cgroups|sys/(?:vm|crypto))",
    "sys/(?:devices/system/(?:cpu|node)|fs/(?:cgroup|selinux)|kernel/mm)",
    "tmp/hsperfdata_[^/]+",
  ].join("|") + ")(?:/|$)",
);

export type Place =
  /** dlit's own files, and the harmless ones of the system. */
  | "ignored"
  /** The run's TMPDIR, which starts empty. */
  | "scratch"
  /** The files that the kernel makes up when they are read. Their stamps say nothing. */
  | "kernel"
  | "ordinary";

/** What Deno has compiled, which it keeps under the hashes of the sources. The packages beside it are sources. */
const DENO_PRODUCT = /^(?:$|(?:gen|location_data|latest\.txt)\b|\w+_cache_v\d)/;

/** The places of one run. */
export class Places {
  #outputs: Set<string>;
  #deno?: string;
  #workspace?: string;
  /** The `.dlit` folder of each suite. */
  #stateFolders = new Set<string>();

  /** `outputs` are the files and folders that the run itself writes, such as its reports and a shared cache. */
  constructor(outputs: readonly string[]) {
    this.#outputs = new Set(outputs.map(realPath));
    const deno = denoFolder();
    this.#deno = deno && realPath(deno);
  }

  set workspace(folder: string) {
    this.#workspace = realPath(folder);
  }

  addExecRoot(folder: string): void {
    this.#stateFolders.add(join(folder, ".dlit"));
  }

  of(path: string): Place {
    if (HARMLESS.test(path) || path === "/proc") return "ignored";
    if (/^\/(?:proc|sys)(?:\/|$)/.test(path)) return "kernel";
    if (this.#workspace && isInside(path, this.#workspace)) {
      return path.startsWith(join(this.#workspace, "tmp") + SEPARATOR) ? "scratch" : "ignored";
    }
    if (this.#deno && isInside(path, this.#deno) && DENO_PRODUCT.test(path.slice(this.#deno.length + 1))) {
      return "ignored";
    }
    if (path.includes(".dlit") && this.#stateFolders.values().some((folder) => isInside(path, folder))) {
      return "ignored";
    }
    return RESULT_FILE.test(path) && this.#outputs.has(dirname(path)) ? "ignored" : "ordinary";
  }

  /**
   * Whether the run writes to a path as it goes. That is no change to the folder that holds it, and starts no round.
   */
  isOutput(path: string): boolean {
    return this.#outputs.has(path) || this.of(path) === "ignored";
  }
}
