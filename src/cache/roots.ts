// A result can serve another checkout because the paths in it are portable: a path in the checkout is written from the
// suite's source root, as `$SOURCE/../include/a.h`, and one in the build folder from its exec root.

import type { Environment } from "../model/process.ts";
import { statOf } from "../process/which.ts";
import { attempt } from "../text/errors.ts";
import {
  basename,
  DELIMITER,
  dirname,
  foldersAbove,
  isAbsolute,
  isInside,
  join,
  relative,
  resolve,
  SEPARATOR,
} from "../text/paths.ts";
import { escapeRegExp } from "../text/regexp.ts";

/** The top of a checkout or of a build folder has one of these. */
const TOP_MARKERS = [".git", ".hg", ".jj", "CMakeCache.txt", "build.ninja"];
const ROOT_NAMES = ["$SOURCE", "$BUILD"];

/** The source root and the exec root of a suite, with no links in them. */
export type RootPaths = readonly [source: string, build: string];

/** Where one suite lies on this machine. */
export class Roots {
  readonly paths: RootPaths;
  /** The tops of the checkout and of the build folder. The paths below them are the portable ones. */
  readonly tops: readonly string[];
  /** Each folder from a root up to its top, with its portable name. A folder comes before those above it. */
  #names: [folder: string, name: string][];
  #mention: RegExp;
  /** The folders of the tests' PATH, and the folder above each `bin`. */
  #prefixes: string[];
  #home?: string;

  constructor(sourceRoot: string, execRoot: string, { PATH = "", HOME }: Environment) {
    this.#prefixes = PATH.split(DELIMITER).filter((folder) => isAbsolute(folder)).map(realPath)
      .flatMap((folder) => basename(folder) === "bin" ? [folder, dirname(folder)] : [folder]);
    this.#home = HOME && realPath(HOME);
    this.paths = [realPath(sourceRoot), realPath(execRoot)];
    const tops = this.paths.map(topOf);
    this.#names = this.paths.flatMap((root, index) =>
      [root, ...foldersAbove(root)].filter((folder) => isInside(folder, tops[index]))
        .map((folder, depth): [string, string] => [folder, ROOT_NAMES[index] + `${SEPARATOR}..`.repeat(depth)])
    );
    // A config may name a root by way of a link.
    this.#names.push([sourceRoot, ROOT_NAMES[0]], [execRoot, ROOT_NAMES[1]]);
    this.#names.sort(([a], [b]) => b.length - a.length);
    const all = [...new Set([...tops, sourceRoot, execRoot])];
    this.tops = all.filter((top) => !all.some((other) => other !== top && isInside(top, other)));
    const folders = this.#names.map(([folder]) => escapeRegExp(folder)).join("|");
    this.#mention = new RegExp(`(?:${folders})(?![\\w.+~-])`, "g");
  }

  portable(path: string): string {
    for (const [folder, name] of this.#names) {
      if (path.startsWith(folder) && isInside(path, folder)) return name + path.slice(folder.length);
    }
    return path;
  }

  /** The same for every path that a text mentions. */
  portableText(text: string): string {
    return text.replace(this.#mention, (folder) => this.portable(folder));
  }

  /** The path on this machine that a portable one stands for. */
  local(path: string): string {
    const index = ROOT_NAMES.findIndex((name) => isInside(path, name));
    return index < 0 ? path : join(this.paths[index], path.slice(ROOT_NAMES[index].length));
  }

  /**
   * A path outside the tops is stored whole, although a test may have reached it from a root, as in `%S/../../a` or by a
   * search through the folders above. These are the other paths that it may mean here, if it was stored beside the
   * roots `there`.
   */
  twinsOf(path: string, there: RootPaths, wasAbsent: boolean): string[] {
    if (ROOT_NAMES.some((name) => isInside(path, name))) return [];
    const twins = there.flatMap((root, index) => {
      const here = this.paths[index];
      const [, outermost = root] = foldersAbove(root).reverse();
      if (isInside(path, outermost)) return [resolve(here, relative(root, path))];
      const newlyAbove = foldersAbove(topOf(here)).filter((folder) => !isInside(root, folder));
      return wasAbsent ? newlyAbove.map((folder) => join(folder, path)) : [];
    });
    return twins.filter((twin) => twin !== path);
  }

  /**
   * Whether a path belongs to installed software, which programs find by PATH and HOME and not from a root: it is in one
   * of the prefixes or in a folder such as `~/.rustup`, and the suite did not lie there too.
   */
  isInstalled(path: string, there: RootPaths): boolean {
    const hidden = [path, ...foldersAbove(path)].filter((folder) =>
      dirname(folder) === this.#home && basename(folder).startsWith(".")
    );
    return [...this.#prefixes, ...hidden].some((folder) =>
      isInside(path, folder) && !there.some((root) => isInside(root, folder))
    );
  }
}

/** With no marker to go by, the top is the root's parent, unless that is a folder such as /tmp or /home. */
function topOf(root: string): string {
  const candidates = [root, ...foldersAbove(root)].slice(0, -1);
  const marked = candidates.find((folder) => TOP_MARKERS.some((name) => statOf(join(folder, name))));
  return marked ?? (candidates.length > 2 ? dirname(root) : root);
}

/** Resolves the links in as much of the path as exists. */
export function realPath(path: string): string {
  if (dirname(path) === path) return path;
  return attempt(() => Deno.realPathSync(path)) ?? join(realPath(dirname(path)), basename(path));
}
