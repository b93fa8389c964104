import type { ResolvedConfig } from "../model/config.ts";
import type { Format, SubTest, Test } from "../model/format.ts";
import type { TestResult } from "../model/result.ts";
import { immediate } from "../text/callbacks.ts";
import { join, SEPARATOR } from "../text/paths.ts";

/** A tree of tests under one root config. */
export interface Suite {
  /** The folder of that config. Paths on the command line start here. */
  readonly dir: string;
  readonly config: ResolvedConfig;
}

/** One folder of a suite, which its tests share. */
export interface Folder {
  readonly suite: Suite;
  readonly config: ResolvedConfig;
  /** The path within the suite, with a slash at its end unless it is empty. */
  readonly prefix: string;
  readonly sourceDir: string;
  readonly execDir: string;
}

/** A test with all that the core knows of it. A suite may have a million, so it derives what it can. */
export class FoundTest implements Test {
  /** The names within this file that the command line asked for, if not all. */
  only?: string[];
  /** A result that discovery or expansion has already decided. */
  settled?: TestResult;

  constructor(
    readonly folder: Folder,
    /** The name within the folder. */
    readonly leaf: string,
    readonly path: string,
    readonly format: Format,
    /** The file that was expanded into this test. */
    readonly parent?: FoundTest,
    readonly data?: unknown,
  ) {}

  get suite(): string {
    return this.folder.config.name;
  }

  get name(): string {
    return this.folder.prefix + this.leaf;
  }

  /** Its name within the file that was expanded into it, unless it has a file of its own. */
  get caseName(): string | undefined {
    return this.parent?.path === this.path ? this.leaf.slice(this.parent.leaf.length + 1) : undefined;
  }

  get config(): ResolvedConfig {
    return this.folder.config;
  }

  get execDir(): string {
    return this.folder.execDir;
  }

  get tempPath(): string {
    const output = `${this.execDir}${SEPARATOR}Output${SEPARATOR}`;
    if (!this.parent) return `${output}${this.leaf}.tmp`;
    return join(`${output}${this.parent.leaf}.parts`, `${this.leaf.slice(this.parent.leaf.length + 1)}.tmp`);
  }

  /** Whether it is a test of the whole suite, which has no file of its own. */
  get isSuiteCheck(): boolean {
    return this.path === this.folder.sourceDir;
  }

  /** The path that selects this test on the command line. */
  get selector(): string {
    return this.folder.suite.dir + SEPARATOR + this.name;
  }

  child({ name, path, data }: SubTest, format: Format): FoundTest {
    return new FoundTest(this.folder, `${this.leaf}/${name}`, path ?? this.path, format, this, data);
  }
}

/** The first format of the config's plugins that takes this file, or else `fallback` if that does. */
export function formatFor(path: string, config: ResolvedConfig, fallback?: Format): Format | undefined {
  for (const { formats = [] } of config.plugins) {
    for (const format of formats) {
      if (immediate(format.matches(path, config), `the format "${format.name}"`)) return format;
    }
  }
  return fallback?.matches(path, config) ? fallback : undefined;
}

/** Orders tests by suite and then by name, as every machine does alike. */
export function byName(a: { suite: string; name: string }, b: { suite: string; name: string }): number {
  const [x, y] = a.suite === b.suite ? [a.name, b.name] : [a.suite, b.suite];
  return x < y ? -1 : x > y ? 1 : 0;
}
