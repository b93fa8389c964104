import { OWN_SOURCE } from "../config/sources.ts";
import type { FoundTest, Suite } from "../discovery/test.ts";
import type { ResolvedConfig } from "../model/config.ts";
import { statOf } from "../process/which.ts";
import { parseScript, readTestFile } from "../script/directives.ts";
import { expandScript } from "../script/expand.ts";
import { adjustScript, withCommands } from "../script/prepare.ts";
import { attempt } from "../text/errors.ts";
import { isAbsolute, isInside, SEPARATOR } from "../text/paths.ts";
import {
  combined,
  digest,
  type Fingerprint,
  isScratch,
  MAX_NAMED_ENTRIES,
  memoized,
  ofEntry,
  ofTree,
  shortened,
  UNKNOWABLE,
} from "./fingerprints.ts";
import { Programs } from "./programs.ts";
import { configInputs, configText, extraInputs } from "./suite_inputs.ts";
import { type Dependency, searchPaths, Trace } from "./trace.ts";

/** What a test depended on when it ran. */
export interface Snapshot {
  readonly dependencies: readonly Dependency[];
  /** Sums them up with the test, its config and its suite. It is empty if one changed during the run, or cannot be read. */
  readonly key: string;
}

export function isSnapshot(value: unknown): boolean {
  const { key, dependencies } = (value ?? {}) as Snapshot;
  const isValid = (one: Dependency) => typeof one === "string" || typeof one?.[0] === "string" && one[1] !== null;
  return typeof key === "string" && Array.isArray(dependencies) && dependencies.every(isValid);
}

export interface InputsOptions {
  /** The paths of all of a suite's tests. */
  testsOf(suite: Suite): Promise<ReadonlySet<string>>;
  /** Files that the run itself writes, such as its reports. */
  readonly ignored: ReadonlySet<string>;
  /** The flags that could change a verdict. */
  flagsOf(test: FoundTest): unknown;
}

/** A test up to this size is compared by its contents, since a generator writes its tests anew in each run. */
const MAX_HASHED_TEST = 8 << 20;

/** Tells whether anything that a test depends on has changed. Make one for each run, as it remembers what it reads. */
export class Inputs {
  /** Every path that a snapshot's key has covered so far, for `--watch`. */
  readonly paths: Set<string> = new Set();
  #programs = new Programs();
  #excludes = new Set<string>();

  constructor(private readonly options: InputsOptions) {}

  /** Call it before the test runs, even with no snapshot: what is read beforehand is known not to be the test's doing. */
  async isCurrent(test: FoundTest, snapshot: Snapshot | undefined): Promise<boolean> {
    const lines = linesOf(test);
    const printsOf = (all: readonly Dependency[]) => Promise.all(all.map((one) => this.#print(one, test)));
    const key = await this.#key(test, lines, await printsOf(snapshot?.dependencies ?? []), Infinity);
    if (snapshot && snapshot.key === key) return true;
    await printsOf(new Trace().dependencies(test, lines, this.#programs));
    return false;
  }

  /** Call it once the test has ended. */
  async snapshot(test: FoundTest, traces: readonly Trace[], more: readonly string[] = []): Promise<Snapshot> {
    const { config } = test;
    const lines = linesOf(test);
    const since = traces.reduce((first, { startedAt }) => Math.min(first, startedAt), Infinity);
    const named = [...more, ...traces.flatMap((trace) => trace.dependencies(test, lines, this.#programs))];
    const kept = new Map<string, [Dependency, Fingerprint]>();
    for (const dependency of named) {
      const isProgram = typeof dependency !== "string";
      const path = isProgram ? dependency[0] : dependency;
      // A file that appears in the suite changes the suite's own fingerprint.
      const isCovered = path === test.path || isInOutput(path, config) || isInside(path, config.sourceRoot);
      if (path === test.path && !isProgram || isCovered && !statOf(path)) continue;

      const print = await this.#print(dependency, test);
      const isOwnWork = print.settledAt > since && (isProgram ? isInOutput : mayBeOutput)(path, config);
      if (!isOwnWork) kept.set(JSON.stringify(dependency), [dependency, print]);
      else if (isProgram) {
        // The test built this program, but not the libraries that it loads.
        const files = await this.#programs.filesOf(path, dependency[1] ?? searchPaths(config.environment));
        if (!files) return { dependencies: [], key: "" };
        named.push(...files.slice(1));
      }
    }
    const entries = [...kept.values()];
    const key = await this.#key(test, lines, entries.map(([, print]) => print), since);
    return { dependencies: entries.map(([dependency]) => dependency), key: key ?? "" };
  }

  async #key(test: FoundTest, lines: string[], prints: Fingerprint[], since: number): Promise<string | undefined> {
    const own = await this.#content(test);
    const all = combined([own, await this.#config(test.config), await this.#suite(test.folder.suite), ...prints]);
    if (all.settledAt === Infinity || all.settledAt > since) return;
    const data = Deno.inspect(test.data, { depth: 20, iterableLimit: Infinity, strAbbreviateSize: Infinity });
    return digest(JSON.stringify([all.text, lines, test.format.name, data, this.options.flagsOf(test)]));
  }

  #content = memoized(async ({ path }: FoundTest): Promise<Fingerprint> => {
    const info = statOf(path);
    const bytes = info?.isFile && info.size <= MAX_HASHED_TEST && attempt(() => Deno.readFileSync(path));
    return bytes ? { text: await digest(bytes), settledAt: 0 } : remembered(ofEntry(path, info));
  });

  #config = memoized(async (config: ResolvedConfig): Promise<Fingerprint> => {
    for (const name of config.excludes) this.#excludes.add(name);
    const { files, variables } = configInputs(config);
    const values = variables.map((name) => Deno.env.get(name));
    const settings = {
      text: JSON.stringify([import.meta.url, Deno.version.deno, configText(config), values]),
      settledAt: 0,
    };
    const paths = [...OWN_SOURCE, ...files, ...await extraInputs(config)];
    return shortened(combined([settings, ...await Promise.all(paths.map(this.#wholeTree))]));
  });

  /** The suite's files that are not tests. */
  #suite = memoized(async (suite: Suite): Promise<Fingerprint> => {
    const { sourceRoot, execRoot } = suite.config;
    const tests = await this.options.testsOf(suite);
    this.paths.add(sourceRoot);
    // A config counts only for the tests below it.
    const isOther = (path: string) => tests.has(path) || path.endsWith(".local.cfg.ts") || this.#isIgnored(path);
    return remembered(ofTree(sourceRoot, Infinity, (path) => path === execRoot || isOther(path)));
  });

  /** A folder called Output inside one that holds no tests, such as Inputs, is not dlit's. */
  #isIgnored(path: string): boolean {
    if (!isScratch(path)) return this.options.ignored.has(path);
    const [name, ...above] = path.split(SEPARATOR).reverse();
    const holder = above.find((folder) => folder === "Output" || this.#excludes.has(folder));
    return name !== "Output" || holder === undefined || holder === "Output";
  }

  #wholeTree = memoized((path: string) => this.#tree(path, Infinity));
  #namedTree = memoized((path: string) => this.#tree(path, MAX_NAMED_ENTRIES));

  #tree(path: string, limit: number): Promise<Fingerprint> {
    const print = /^\/(proc|sys|dev)(\/|$)/.test(path) && !path.startsWith("/dev/shm/") && statOf(path)
      ? UNKNOWABLE
      : ofTree(path, limit, (inner) => this.#isIgnored(inner));
    if (print !== UNKNOWABLE) this.paths.add(path);
    return remembered(print);
  }

  async #print(dependency: Dependency, { config }: FoundTest): Promise<Fingerprint> {
    if (typeof dependency === "string") {
      return mayBeOutput(dependency, config)
        ? shortened(ofTree(dependency, MAX_NAMED_ENTRIES))
        : this.#namedTree(dependency);
    }
    const [name, paths = searchPaths(config.environment)] = dependency;
    const program = isAbsolute(name) ? name : this.#programs.find(name, paths);
    const files = program ? await this.#programs.filesOf(program, paths) : [];
    if (!files) return UNKNOWABLE;
    return combined(
      await Promise.all(files.map((file) => isInOutput(file, config) ? ofEntry(file) : this.#namedTree(file))),
    );
  }
}

/** For a fingerprint that is kept for the whole run: a later test saw this state or a newer one, which will not match. */
function remembered(print: Fingerprint): Promise<Fingerprint> {
  return shortened(
    print.settledAt === Infinity ? print : { ...print, settledAt: Math.min(print.settledAt, Date.now()) },
  );
}

/** The test's RUN lines, expanded; none if it has no such thing. */
function linesOf(test: FoundTest): string[] {
  if (test.format.searchExecRoot) return [];
  return attempt(() => {
    const own = parseScript(readTestFile(test.path), test.path, test.config);
    const script = adjustScript(withCommands(own, test.config), test);
    return "status" in script ? [script.status] : expandScript(script, test).map(({ value }) => value);
  }) ?? [];
}

function isInOutput(path: string, { execRoot }: ResolvedConfig): boolean {
  return isInside(path, execRoot) && path.slice(execRoot.length).split(SEPARATOR).includes("Output");
}

/** Whether a file that changed while a test ran is likely to be that test's work. */
function mayBeOutput(path: string, config: ResolvedConfig): boolean {
  const { execRoot, sourceRoot } = config;
  return isInOutput(path, config) ||
    isInside(path, execRoot) && !(isInside(path, sourceRoot) && isInside(sourceRoot, execRoot));
}
