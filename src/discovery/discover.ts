import { readAhead } from "../config/imports/import_config.ts";
import { shortPath } from "../config/load.ts";
import type { Format } from "../model/format.ts";
import { configObserver } from "../process/trace/observer.ts";
import { statOf } from "../process/which.ts";
import { describeThrown } from "../text/callbacks.ts";
import { attempt, systemReason, UsageError } from "../text/errors.ts";
import { isInside, join, SEPARATOR } from "../text/paths.ts";
import type { SuiteFinder } from "./suites.ts";
import { type Folder, formatFor, FoundTest, type Suite } from "./test.ts";

/** Folders that never hold tests. */
export const SKIPPED_FOLDERS: ReadonlySet<string> = new Set(["Output", ".dlit", ".git", ".svn", "node_modules"]);

/** Once a search has met this many local configs, it is worth finding the others first, to have them read in one go. */
const CONFIGS_FOR_READING_AHEAD = 10;

/** A test of a whole suite, which has no file of its own. */
export type SuiteCheck = Pick<Format, "name" | "run">;

export interface DiscoveryOptions {
  /** Takes the files that no plugin's format does, and any file that the command line names. */
  readonly defaultFormat: Format;
  warn(message: string): void;
  /** The checks to add at the top of a suite. */
  checksOf?(suite: Suite): readonly SuiteCheck[];
  /** Hears of each file that was passed over because no format takes it, or because it is hidden. */
  onOtherFile?(path: string, folder: Folder): void;
}

/** The test files at and below some paths, each once, not yet expanded. It throws a {@link UsageError}. */
export async function discover(
  paths: readonly string[],
  finder: SuiteFinder,
  options: DiscoveryOptions,
): Promise<FoundTest[]> {
  const walk = new Walk(finder, options);
  for (const path of paths) {
    const before = walk.tests.length;
    await walk.input(path);
    if (walk.tests.length === before) options.warn(`${path} holds no tests; check "suffixes" and "excludes"`);
  }
  if (paths.length === 1) return walk.tests;

  const unique = new Map<string, FoundTest>();
  for (const test of walk.tests) {
    const earlier = unique.get(test.selector);
    if (!earlier) unique.set(test.selector, test);
    else earlier.only = earlier.only && test.only && [...earlier.only, ...test.only];
  }
  return [...unique.values()];
}

class Walk {
  readonly tests: FoundTest[] = [];
  #entered = new Set<Suite>();
  /** The folder that the current path names, and how many local configs have been met below it. */
  #search?: { readonly start: Folder; configs: number };

  constructor(private readonly finder: SuiteFinder, private readonly options: DiscoveryOptions) {}

  async input(input: string): Promise<void> {
    const { suite, steps } = await this.finder.locate(input);
    this.#entered = new Set([suite]);
    let folder = await this.finder.top(suite);
    const check = this.#checksAt(folder).find(({ name }) => name === steps.join("/"));
    if (check) {
      this.tests.push(check);
      return;
    }
    for (const [index, step] of steps.entries()) {
      const path = rootsOf(folder).map((dir) => join(dir, step)).find(statOf);
      if (path && statOf(path)!.isDirectory) {
        folder = await this.finder.below(folder, step);
        continue;
      }
      const test = path && new FoundTest(folder, step, path, this.#format(path, folder) ?? this.options.defaultFormat);
      const inside = steps.slice(index + 1).join("/");
      if (!test || inside && !test.format.expand) throw new UsageError(`${input}: no such file or folder`);
      if (inside) test.only = [inside];
      this.tests.push(test);
      return;
    }
    this.#search = { start: folder, configs: 0 };
    await this.#folder(folder);
  }

  async #folder(folder: Folder): Promise<void> {
    const { config, sourceDir } = folder;
    if (folder.prefix === "") this.tests.push(...this.#checksAt(folder));
    if (config.standaloneTests) return;
    const entries = this.#list(folder);
    const excluded = new Set(config.excludes);
    const { localName } = this.finder;
    const pythonLocal = [localName.slice(0, -3), localName.replace(/ts$/, "py")].find((name) => entries.has(name));
    if (pythonLocal && !entries.has(localName)) {
      this.options.warn(
        `${shortPath(join(sourceDir, pythonLocal))} is ignored; "dlit migrate" writes a ${localName} beside it`,
      );
    }

    if (entries.has(localName)) await this.#countConfig();

    for (const [name, { dir, isFolder }] of entries) {
      if (excluded.has(name)) continue;
      if (isFolder) {
        if (!SKIPPED_FOLDERS.has(name)) await this.#subfolder(folder, name);
      } else if (name[0] === ".") {
        if (dir === sourceDir) this.options.onOtherFile?.(dir + SEPARATOR + name, folder);
      } else if (name !== localName && !this.finder.rootNames.includes(name)) {
        const path = dir + SEPARATOR + name;
        const format = this.#format(path, folder);
        if (format?.searchExecRoot && dir === sourceDir && isInBuildFolder(folder)) continue;
        if (format && (dir === sourceDir || format.searchExecRoot)) {
          this.tests.push(new FoundTest(folder, name, path, format));
        } else if (dir === sourceDir) this.options.onOtherFile?.(path, folder);
      }
    }
  }

  async #countConfig(): Promise<void> {
    const search = this.#search!;
    if (++search.configs !== CONFIGS_FOR_READING_AHEAD || configObserver().stampsFiles) return;
    await readAhead(filesBelow(search.start.sourceDir, this.finder.localName, search.start.config.excludes));
  }

  #checksAt(top: Folder): FoundTest[] {
    return (this.options.checksOf?.(top.suite) ?? []).map(({ name, run }) =>
      new FoundTest(top, name, top.sourceDir, { name, matches: () => false, run })
    );
  }

  async #subfolder(parent: Folder, name: string): Promise<void> {
    // As in lit, a config in the build folder comes before one in the source folder.
    for (const dir of new Set([parent.execDir, parent.sourceDir])) {
      const nested = await this.finder.suiteAt(dir + SEPARATOR + name);
      if (!nested) continue;
      if (this.#entered.has(nested)) return;
      this.#entered.add(nested);
      return this.#folder(await this.finder.top(nested));
    }
    return this.#folder(await this.finder.below(parent, name));
  }

  /** What a folder holds, with links followed. One that cannot be read becomes an UNRESOLVED test. */
  #list(folder: Folder): Map<string, Entry> {
    const entries = new Map<string, Entry>();
    for (const dir of rootsOf(folder).reverse()) {
      const [file, subfolder] = [{ dir, isFolder: false }, { dir, isFolder: true }];
      try {
        for (const { name, isDirectory, isSymlink } of Deno.readDirSync(dir)) {
          const isFolder = isSymlink ? statOf(join(dir, name))?.isDirectory : isDirectory;
          if (isFolder && isSymlink && this.#loops(dir, name)) continue;
          entries.set(name, isFolder ? subfolder : file);
        }
      } catch (error) {
        if (error instanceof Deno.errors.NotCapable) throw error;
        if (error instanceof Deno.errors.NotFound) continue;
        const test = new FoundTest(folder, ".", dir, this.options.defaultFormat);
        test.settled = { status: "UNRESOLVED", output: `${dir}: cannot read the folder: ${systemReason(error)}` };
        this.tests.push(test);
      }
    }
    return entries;
  }

  /** Whether a link leads back to a folder on the way to it. */
  #loops(dir: string, name: string): boolean {
    const target = Deno.realPathSync(join(dir, name));
    for (let above = dir; above; above = above.slice(0, Math.max(0, above.lastIndexOf(SEPARATOR)))) {
      if (Deno.realPathSync(above) !== target) continue;
      this.options.warn(`${shortPath(join(dir, name))} is a symlink loop, back to ${shortPath(target)}; skipping it`);
      return true;
    }
    return false;
  }

  #format(path: string, { config }: Folder): Format | undefined {
    try {
      return formatFor(path, config, this.options.defaultFormat);
    } catch (error) {
      throw new UsageError(`${shortPath(path)}: a format's "matches" failed: ${describeThrown(error)}`);
    }
  }
}

interface Entry {
  readonly dir: string;
  readonly isFolder: boolean;
}

/** The files of one name in and below a folder, in the order of a search that skips the `excluded` names. */
function filesBelow(dir: string, wanted: string, excluded: readonly string[]): string[] {
  const entries = attempt(() => [...Deno.readDirSync(dir)]) ?? [];
  const below = entries
    .filter(({ name, isDirectory }) => isDirectory && !SKIPPED_FOLDERS.has(name) && !excluded.includes(name))
    .flatMap(({ name }) => filesBelow(dir + SEPARATOR + name, wanted, excluded));
  return entries.some(({ name }) => name === wanted) ? [dir + SEPARATOR + wanted, ...below] : below;
}

/** Where a folder's tests may be: its source folder, and its build folder too if a format looks there. */
function rootsOf({ config, sourceDir, execDir }: Folder): string[] {
  const both = execDir !== sourceDir && config.plugins.some(({ formats }) => formats?.some((f) => f.searchExecRoot));
  return both ? [sourceDir, execDir] : [sourceDir];
}

/** Whether a source folder lies in an `execRoot` below `sourceRoot`. Its programs are found by way of `execRoot` already. */
function isInBuildFolder({ config: { sourceRoot, execRoot }, sourceDir }: Folder): boolean {
  return execRoot.startsWith(sourceRoot + SEPARATOR) && isInside(sourceDir, execRoot);
}
