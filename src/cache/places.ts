// Which paths are no inputs of a test, whatever it does with them.

import { denoFolder } from "../run/workspace.ts";
import { basename, dirname, isInside, join, SEPARATOR } from "../text/paths.ts";
import { realPath } from "./roots.ts";

/** What the system makes up afresh for each process, or tells of the machine's size and load. */
const HARMLESS = new RegExp(
  "^/(?:" + [
    "dev/(?:null|zero|full|tty|u?random|ptmx|pts|fd|std(?:in|out|err))",
    "proc/(?:\\d+|self|thread-self|cpuinfo|meminfo|stat|loadavg|mounts|filesystems|cgroups|sys/(?:vm|crypto))",
    "sys/(?:devices/system/(?:cpu|node)|fs/(?:cgroup|selinux)|kernel/mm)",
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

/** The places of one run. */
export class Places {
  #ignored: string[];
  #deno?: string;
  #workspace?: string;

  /** `ignored` are the files and folders that the run itself writes, such as its reports. */
  constructor(ignored: readonly string[]) {
    this.#ignored = ignored.map(realPath);
    const deno = denoFolder();
    this.#deno = deno && realPath(deno);
  }

  set workspace(folder: string) {
    this.#workspace = realPath(folder);
  }

  of(path: string): Place {
    if (/^\/(?:proc|sys|dev)(?:\/|$)/.test(path)) {
      if (HARMLESS.test(path) || path === "/proc") return "ignored";
      if (!path.startsWith("/dev")) return "kernel";
    }
    if (this.#workspace && isInside(path, this.#workspace)) {
      return path.startsWith(join(this.#workspace, "tmp") + SEPARATOR) ? "scratch" : "ignored";
    }
    if (this.#deno && isInside(path, this.#deno)) {
      // Deno keeps what it has compiled here, under hashes of the sources. Only the packages are sources themselves.
      return /^.(?:npm|remote)\b/.test(path.slice(this.#deno.length)) ? "ordinary" : "ignored";
    }
    const isOwn = /[\\/]\.dlit(?:[\\/]|$)/.test(path) || this.#ignored.some((ignored) => isInside(path, ignored));
    return isOwn ? "ignored" : "ordinary";
  }

  /** Whether a name is left out when a folder's listing is judged. Runs make and fill these while tests look on. */
  isHidden(path: string, execRoot: string): boolean {
    return basename(path) === "Output" && isInside(dirname(path), execRoot) || this.of(path) === "ignored";
  }
}
