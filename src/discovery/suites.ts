import { configError, loadConfig, shortPath } from "../config/load.ts";
import { misspelledParams } from "../config/parameters.ts";
import type { ConfigBase } from "../config/resolve.ts";
import { loadThroughSite, readSite, type Site, siteBelow } from "../config/site.ts";
import type { ResolvedConfig } from "../model/config.ts";
import { statOf } from "../process/which.ts";
import { quote } from "../script/literal.ts";
import { UsageError } from "../text/errors.ts";
import { asStored, dirname, foldersAbove, join, relative, resolve, SEPARATOR } from "../text/paths.ts";
import type { Folder, Suite } from "./test.ts";

/** Finds the suite and the settings that apply to a path, loading each config once. */
export class SuiteFinder {
  #suites = new Map<string, Suite>();
  #sites = new Map<Suite, Site>();
  #folders = new Map<Folder | Suite, Map<string, Folder>>();
  /** Whether there is a config at a path. The many paths of a long command line lie below the same few folders. */
  #exists = new Map<string, boolean>();

  /** `prefix` is the "lit" in `lit.cfg.ts`. */
  constructor(private readonly base: ConfigBase, private readonly prefix: string = "lit") {}

  /** Every suite loaded so far. */
  get suites(): Suite[] {
    return [...this.#suites.values()];
  }

  /** The names of the files that mark a suite's root, strongest first. */
  get rootNames(): string[] {
    return [`${this.prefix}.site.cfg.ts`, this.#rootName];
  }

  get #rootName(): string {
    return `${this.prefix}.cfg.ts`;
  }

  get localName(): string {
    return `${this.prefix}.local.cfg.ts`;
  }

  /** The suite that holds a path, which need not exist, and the steps from its root to there. */
  async locate(input: string): Promise<{ suite: Suite; steps: string[] }> {
    const path = asStored(resolve(input));
    const info = statOf(path);
    for (const start of info ? new Set([path, Deno.realPathSync(path)]) : [path]) {
      for (const dir of info?.isFile ? foldersAbove(start) : [start, ...foldersAbove(start)]) {
        const suite = await this.suiteAt(dir);
        if (suite) return await this.#innermost(suite, relative(dir, start).split(SEPARATOR).filter(Boolean));
        // The suite further up was not written for these tests.
        if (this.#pythonRootIn(dir)) break;
      }
    }
    throw this.#noSuite(input, path);
  }

  /** A path in a build folder may lead into a nested suite whose config only the source folder has. */
  async #innermost(suite: Suite, steps: string[]): Promise<{ suite: Suite; steps: string[] }> {
    for (let depth = this.#sites.has(suite) ? steps.length : 0; depth > 0; depth--) {
      const nested = await this.#builtAt(join(suite.dir, ...steps.slice(0, depth)));
      if (nested) return { suite: nested, steps: steps.slice(depth) };
    }
    return { suite, steps };
  }

  /** The suite whose root is this very folder, if there is one. */
  async suiteAt(folder: string): Promise<Suite | undefined> {
    const name = this.rootNames.find((name) => this.#hasConfig(folder, name));
    if (!name) return await this.#builtAt(folder);
    const dir = Deno.realPathSync(folder);
    const file = join(dir, name);
    if (this.#suites.has(dir)) return this.#suites.get(dir);
    if (name === this.#rootName) return this.#add(dir, file, await loadConfig(file, this.base));
    return await this.#addSite(dir, await readSite(file, this.#rootName, this.base));
  }

  /** A suite nested in one that has a site config runs in the build folder too, even with no site config of its own. */
  async #builtAt(folder: string): Promise<Suite | undefined> {
    for (const [{ dir, config }, site] of [...this.#sites].reverse()) {
      const root = [config.execRoot, dir].find((root) => folder.startsWith(root + SEPARATOR));
      const path = root && folder.slice(root.length + 1);
      if (!path || !this.#hasConfig(config.sourceRoot + SEPARATOR + path, this.#rootName)) continue;
      return this.#suites.get(join(dir, path)) ?? await this.#addSite(join(dir, path), siteBelow(site, config, path));
    }
  }

  async #addSite(dir: string, site: Site): Promise<Suite> {
    const config = await loadThroughSite(site, this.#rootName, this.base);
    const suite = this.#add(dir, join(site.layer.settings.sourceRoot, this.#rootName), config);
    this.#sites.set(suite, site);
    return suite;
  }

  #add(dir: string, file: string, config: ResolvedConfig): Suite {
    if (!statOf(config.sourceRoot)?.isDirectory) {
      throw configError(file, `"sourceRoot" must be a folder, but ${config.sourceRoot} is none`);
    }
    this.#suites.set(dir, { dir, config });
    return this.#suites.get(dir)!;
  }

  /** A warning for each `-D` name that looks like a slip for one that the configs loaded so far declare. */
  paramWarnings(): string[] {
    const folders = [...this.#folders.values()].flatMap((known) => [...known.values()]);
    const layers = [...new Set(folders.map(({ config }) => config))].flatMap(({ layers }) => layers);
    return misspelledParams(this.base.params, layers.flatMap(({ declaredParams = [] }) => declaredParams));
  }

  /** A suite's top folder. */
  top(suite: Suite): Promise<Folder> {
    const { config } = suite;
    return this.#folder(suite, { suite, config, prefix: "", sourceDir: config.sourceRoot, execDir: config.execRoot });
  }

  /** A folder inside another. */
  below(parent: Folder, name: string): Promise<Folder> {
    return this.#folder(parent, {
      ...parent,
      prefix: `${parent.prefix}${name}/`,
      sourceDir: parent.sourceDir + SEPARATOR + name,
      execDir: parent.execDir + SEPARATOR + name,
    });
  }

  async #folder(owner: Folder | Suite, inherited: Folder): Promise<Folder> {
    const known = this.#folders.get(owner) ?? new Map<string, Folder>();
    this.#folders.set(owner, known);
    if (!known.has(inherited.prefix)) {
      const local = inherited.sourceDir + SEPARATOR + this.localName;
      const config = statOf(local) ? await loadConfig(local, this.base, inherited.config) : inherited.config;
      known.set(inherited.prefix, { ...inherited, config });
    }
    return known.get(inherited.prefix)!;
  }

  #pythonRootIn(dir: string): string | undefined {
    const names = ["cfg.py", "cfg", "site.cfg.py", "site.cfg"].map((end) => `${this.prefix}.${end}`);
    const name = names.find((name) => this.#hasConfig(dir, name));
    return name && join(dir, name);
  }

  #hasConfig(folder: string, name: string): boolean {
    return this.#exists.getOrInsertComputed(folder + SEPARATOR + name, () => statOf(join(folder, name)) !== undefined);
  }

  #noSuite(input: string, path: string): UsageError {
    const wanted = this.#rootName;
    if (!statOf(path)) return new UsageError(`${input}: no such file or folder`);
    const python = [path, ...foldersAbove(path)].map((dir) => this.#pythonRootIn(dir)).find(Boolean);
    if (!python) return new UsageError(`${input}: no ${wanted} here or in a folder above; "dlit init" writes one`);
    return new UsageError(
      `${shortPath(python)}: dlit does not run Python configs. To write a ${wanted} beside it, run\n\n` +
        `  dlit migrate ${quote(shortPath(dirname(python)))}\n`,
    );
  }
}
