import { isAbsolute, SEPARATOR } from "@std/path";
import type { ResolvedConfig } from "../../config/types.ts";
import type { FoundTest, Suite } from "../../discovery/test.ts";
import { statOf } from "../../process/which.ts";
import { parseScript, readTestFile } from "../../script/directives.ts";
import { expandScript } from "../../script/expand.ts";
import { adjustScript, withCommands } from "../../script/prepare.ts";
import { attempt } from "../../text/errors.ts";
import {
  combined,
  digest,
  type Fingerprint,
  MAX_NAMED_ENTRIES,
  memoized,
  ofEntry,
  ofTree,
  shortened,
  UNKNOWABLE,
} from "./fingerprints.ts";
import { Programs } from "./programs.ts";
import { configSources, configText, extraInputs, OWN_SOURCE } from "./suite_inputs.ts";
import type { Dependency, Trace } from "./trace.ts";

/** What a test depended on when it ran. */
export interface Snapshot {
  readonly dependencies: readonly Dependency[];
  /** Sums them up with the test, its config and its suite. It is empty if one changed during the run, or cannot be read. */
  readonly key: string;
}

export function isSnapshot(value: unknown): boolean {
  const { key, dependencies } = (value ?? {}) as Snapshot;
  const isValid = (one: Dependency) =>
    typeof one === "string" || typeof one?.[0] === "string" && Object(one[1]) === one[1];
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

  constructor(private readonly options: InputsOptions) {}

  async isCurrent(test: FoundTest, snapshot: Snapshot | undefined): Promise<boolean> {
    // Even with no snapshot, this reads the suite before any of its tests has run.
    await this.#config(test.config);
    await this.#suite(test.folder.suite);
    if (!snapshot) return false;
    const prints = await Promise.all(snapshot.dependencies.map((dependency) => this.#print(dependency, test)));
    return snapshot.key === await this.#key(test, linesOf(test), prints, Infinity);
  }

  /** Call it once the test has ended. `scratch` is the run's own folder. */
  async snapshot(test: FoundTest, traces: readonly Trace[], scratch: string, more: string[] = []): Promise<Snapshot> {
    const lines = linesOf(test);
    const since = traces.reduce((first, { startedAt }) => Math.min(first, startedAt), Infinity);
    const named = [...more, ...traces.flatMap((trace) => trace.dependencies(test, lines, this.#programs, scratch))];
    const kept = new Map<string, [Dependency, Fingerprint]>();
    for (const dependency of named) {
      if (dependency === test.path) continue;
      const print = await this.#print(dependency, test);
      const path = typeof dependency === "string" ? dependency : dependency[0];
      const isWritten = typeof dependency === "string" ? mayBeOutput(path, test.config) : isInOutput(path, test.config);
      if (!isWritten || print.settledAt <= since && statOf(path)) {
        kept.set(JSON.stringify(dependency), [dependency, print]);
      } else if (typeof dependency !== "string") {
        // The test built this program, but not the libraries that it loads.
        const files = await this.#programs.filesOf(...dependency);
        if (!files) return { dependencies: [], key: "" };
        for (const file of files) {
          if (!isInOutput(file, test.config)) kept.set(JSON.stringify(file), [file, await this.#print(file, test)]);
        }
      } else if (!isInOutput(path, test.config) && !statOf(path)) kept.set(JSON.stringify(path), [path, print]);
    }
    const entries = [...kept.values()];
    const key = await this.#key(test, lines, entries.map(([, print]) => print), since);
    return { dependencies: entries.map(([dependency]) => dependency), key: key ?? "" };
  }

  async #key(test: FoundTest, lines: string[], prints: Fingerprint[], since: number): Promise<string | undefined> {
    const info = statOf(test.path);
    const file = ofEntry(test.path, info);
    const content = info?.isFile && info.size <= MAX_HASHED_TEST && attempt(() => Deno.readFileSync(test.path));
    const own = !content
      ? file
      : { text: await digest(content), settledAt: isInOutput(test.path, test.config) ? 0 : file.settledAt };
    const all = combined([own, await this.#config(test.config), await this.#suite(test.folder.suite), ...prints]);
    if (all.settledAt === Infinity || all.settledAt > since) return;
    const data = Deno.inspect(test.data, { depth: 20, iterableLimit: Infinity, strAbbreviateSize: Infinity });
    return digest(JSON.stringify([all.text, lines, test.format.name, data, this.options.flagsOf(test)]));
  }

  #config = memoized(async (config: ResolvedConfig): Promise<Fingerprint> => {
    const { files, variables } = configSources(config);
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
    const isOther = (path: string) =>
      tests.has(path) || path.endsWith(".local.cfg.ts") || this.options.ignored.has(path);
    return shortened(ofTree(sourceRoot, Infinity, (path) => path === execRoot || isOther(path)));
  });

  #wholeTree = memoized((path: string) => this.#tree(path, Infinity));
  #namedTree = memoized((path: string) => this.#tree(path, MAX_NAMED_ENTRIES));

  #tree(path: string, limit: number): Promise<Fingerprint> {
    const print = /^\/(proc|sys|dev)(\/|$)/.test(path) && !path.startsWith("/dev/shm/") && statOf(path)
      ? UNKNOWABLE
      : ofTree(path, limit, (inner) => this.options.ignored.has(inner));
    if (print !== UNKNOWABLE) this.paths.add(path);
    return shortened(print);
  }

  async #print(dependency: Dependency, { config }: FoundTest): Promise<Fingerprint> {
    if (typeof dependency === "string") {
      return mayBeOutput(dependency, config)
        ? shortened(ofTree(dependency, MAX_NAMED_ENTRIES))
        : this.#namedTree(dependency);
    }
    const [name, paths] = dependency;
    const program = isAbsolute(name) ? name : this.#programs.find(name, paths);
    const files = program ? await this.#programs.filesOf(program, paths) : [];
    if (!files) return UNKNOWABLE;
    return combined(
      await Promise.all(files.map((file) => isInOutput(file, config) ? ofEntry(file) : this.#namedTree(file))),
    );
  }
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

function isInside(path: string, folder: string): boolean {
  return (path + SEPARATOR).startsWith(folder + SEPARATOR);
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
