// Finds the Python configs that belong to a source folder or a build folder.

import { SKIPPED_FOLDERS } from "../discovery/discover.ts";
import { statOf } from "../process/which.ts";
import { decodeFile } from "../text/encoding.ts";
import { attempt, LocatedError, systemReason, UsageError } from "../text/errors.ts";
import { basename, dirname, foldersAbove, join, resolve } from "../text/paths.ts";
import { type Known, leadsOf } from "./constants.ts";
import { parsePython } from "./parse.ts";
import type { Source } from "./translate/unit.ts";

/** `lit.cfg`, `lit.local.cfg.py`, `lit.site.cfg.py.in`, `lit.common.cfg.py`, `lit.common.configured` and so on. */
const CONFIG_NAME = /^lit\.(?:(.+)\.)?(?:cfg|configured)(?:\.py)?(\.in)?$/;

/** The TypeScript file that stands beside a Python config. */
export function twinOf(path: string): string {
  return path.replace(/(?:\.py)?(\.in)?$/, ".ts$1");
}

export interface Findings {
  /** Sites first, then roots from the top down, then the rest: the order in which values flow. */
  readonly sources: readonly Source[];
  /** The files that cannot be read, and the site configs whose root config cannot be found. */
  readonly failures: readonly LocatedError[];
}

/** The configs in and below a folder, and those that they load. It throws a {@link UsageError} if there is none. */
export function findSources(input: string): Findings {
  if (!statOf(input)) throw new UsageError(`${input}: no such file or folder`);
  const path = Deno.realPathSync(input);
  const start = statOf(path)!.isDirectory ? path : dirname(path);
  const isSuite = (folder: string) => configsIn(folder).some((file) => /^(site|root)$/.test(roleOf(file)));
  const search = new Search();
  // A folder within a suite stands for that suite, as it does for lit.
  search.walk([start, ...foldersAbove(start)].find(isSuite) ?? start, []);
  if (search.sources.size + search.failures.length === 0) {
    throw new UsageError(`${input}: found no lit.cfg.py, lit.cfg or lit.site.cfg.py here, above or below`);
  }
  const rank = ({ role }: Source) => ["site", "shared", "root", "local"].indexOf(role);
  const sources = [...search.sources.values()].filter((source) => source !== undefined);
  return { sources: sources.sort((a, b) => rank(a) - rank(b) || depthOf(a) - depthOf(b)), failures: search.failures };
}

function depthOf({ path }: Source): number {
  return foldersAbove(path).length;
}

function roleOf(path: string): Source["role"] {
  const match = CONFIG_NAME.exec(basename(path));
  if (!match || path.includes(".configured")) return "shared";
  return match[1] === undefined ? "root" : match[1] === "site" || match[1] === "local" ? match[1] : "shared";
}

/** Of `lit.cfg` and `lit.cfg.py`, lit takes only the second. */
function configsIn(folder: string): string[] {
  const names = attempt(() => Array.from(Deno.readDirSync(folder), ({ name }) => name)) ?? [];
  const isOutranked = (name: string) => !name.includes(".py") && names.includes(name.replace(/(\.in)?$/, ".py$1"));
  return names.filter((name) => CONFIG_NAME.test(name) && !isOutranked(name))
    .map((name) => join(folder, name)).sort();
}

class Search {
  /** A file that cannot be read has no source. */
  readonly sources = new Map<string, Source | undefined>();
  readonly failures: LocatedError[] = [];
  #walked = new Set<string>();
  #excludes = new Map<string, readonly string[]>();

  /** `excludes` are the names that the folder above keeps lit from entering. */
  walk(folder: string, excludes: readonly string[]): void {
    const real = attempt(() => Deno.realPathSync(folder));
    if (!real || this.#walked.has(real)) return;
    this.#walked.add(real);
    const files = configsIn(folder);
    // A site config comes first, since the root config may need its values to tell where the tests are.
    for (const file of files.toSorted((a, b) => Number(roleOf(b) === "site") - Number(roleOf(a) === "site"))) {
      this.#add(file, new Map());
    }
    const skipped = files.map((file) => this.#excludes.get(file)).findLast(Boolean) ?? excludes;

    let entries: Deno.DirEntry[];
    try {
      entries = [...Deno.readDirSync(folder)];
    } catch (error) {
      this.failures.push(new LocatedError({ file: folder, line: 1 }, `cannot read the folder: ${systemReason(error)}`));
      return;
    }
    for (const { name, isFile } of entries.sort((a, b) => a.name < b.name ? -1 : 1)) {
      if (isFile || SKIPPED_FOLDERS.has(name) || skipped.includes(name) || name === "node_modules") continue;
      if (statOf(join(folder, name))?.isDirectory) this.walk(join(folder, name), skipped);
    }
  }

  #add(file: string, known: Known): void {
    if (this.sources.has(file)) return;
    const source = this.#read(file);
    this.sources.set(file, source);
    if (!source) return;
    const { loads, excludes } = leadsOf(file, source.python, known);
    if (excludes) this.#excludes.set(file, excludes);
    const isBuilt = source.role === "site" && !source.isTemplate;

    for (const { line, path } of loads) {
      if (path && statOf(path)?.isFile) {
        const loaded = join(Deno.realPathSync(dirname(path)), basename(path));
        this.#add(loaded, known);
        if (roleOf(loaded) === "root" || isBuilt) this.walk(dirname(loaded), []);
      } else if (isBuilt) {
        const problem = path
          ? `it loads ${path}, which does not exist`
          : "cannot tell which file it loads without running it";
        this.failures.push(new LocatedError({ file, line }, `${problem}; run dlit migrate on the source folder too`));
      }
    }
    const tests = known.get("config.test_source_root");
    if (tests && source.role === "root" && resolve(tests) !== dirname(file)) this.walk(resolve(tests), excludes ?? []);
  }

  #read(file: string): Source | undefined {
    try {
      const isTemplate = file.endsWith(".in");
      if (!statOf(file)?.isFile) throw new Error("it is not a regular file");
      return {
        path: file,
        role: roleOf(file),
        isTemplate,
        python: parsePython(decodeFile(Deno.readFileSync(file)), isTemplate),
      };
    } catch (error) {
      this.failures.push(new LocatedError({ file, line: 1 }, `cannot read it: ${systemReason(error)}`));
    }
  }
}
