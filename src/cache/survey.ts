// What `--cache` and `--watch` have in common: they record what a test depends on, and later ask whether that has
// changed.
//
// A result has two parts. Its inputs are what the test was seen to use. Its key sums up all else that bears on it: dlit
// itself, the config's settings, and the flags.

import { OWN_SOURCE } from "../config/sources.ts";
import type { FoundTest, Suite } from "../discovery/test.ts";
import type { ResolvedConfig } from "../model/config.ts";
import { Recorder } from "../process/trace/recorder.ts";
import type { Tracer } from "../process/trace/tracer.ts";
import { attempt } from "../text/errors.ts";
import { basename, dirname, join } from "../text/paths.ts";
import type { Configs, ConfigSummary } from "./configs.ts";
import { type Evidence, Footprint } from "./footprint.ts";
import { hashOf } from "./hash.ts";
import { ABSENT, Disk, type Input } from "./inputs.ts";
import type { Places } from "./places.ts";
import { now, type Result, type Results, runsOf } from "./results.ts";
import { realPath, type RootPaths, Roots } from "./roots.ts";

/** Why an earlier result does not hold now. */
export type Change =
  | { readonly cause: "new" | "dlit" | "settings" | "flags" | "moved" }
  | { readonly cause: "config" | "edited"; readonly path: string }
  | { readonly cause: "input"; readonly input: Input; readonly path: string; readonly state: string };

/** What the parts of a key stand for, in order. */
const KEY_PARTS = ["dlit", "settings", "flags"] as const;
const KEY_SEPARATOR = ".";
/** What follows a test's name in its temporary paths: `%t`, bash's script, and the folder of a compile test. */
const OWN_ENDINGS = [".tmp", ".script", ".dir"];

export interface SurveyOptions {
  readonly tracer: Tracer;
  readonly configs: Configs;
  readonly places: Places;
  /** The flags that could change this test's verdict. */
  flagsOf(test: FoundTest): unknown;
}

/** The recording of one job, which may be a test, a batch or the expansion of a file. */
export interface Recording {
  readonly recorder: Recorder;
  readonly footprint: Footprint;
}

/** Make one for each run, since it remembers what it has looked at. */
export class Survey {
  #disks = new Map<Suite, Disk>();
  #summaries = new Map<ResolvedConfig, ConfigSummary>();
  #realFolders = new Map<string, string>();
  #ownCode?: string;
  /** For each table and suite, and each place at which results were made, what has been found of each input. */
  #findings = new Map<Results, Map<Disk, Map<RootPaths, (Change | null)[]>>>();

  constructor(private readonly options: SurveyOptions) {}

  /** Call it before anything else, with every test file of the run. */
  async prepare(files: readonly FoundTest[]): Promise<void> {
    const { configs, places, tracer } = this.options;
    for (const { config, folder: { suite } } of files) {
      if (!this.#disks.has(suite)) {
        const roots = new Roots(config.sourceRoot, config.execRoot, config.environment);
        this.#disks.set(suite, new Disk(roots, places, tracer.stampOf));
      }
      if (!this.#summaries.has(config)) {
        this.#summaries.set(config, await configs.summarize(config, this.#disks.get(suite)!));
      }
    }
  }

  diskOf(test: FoundTest): Disk {
    return this.#disks.get(test.folder.suite)!;
  }

  summaryOf(test: FoundTest): ConfigSummary {
    return this.#summaries.get(test.config)!;
  }

  /** The beginnings of the paths that belong to a test and, if it `holdsParts`, to the tests that it expands into. */
  ownPathsOf({ tempPath }: FoundTest, holdsParts: boolean): string[] {
    const folder = dirname(tempPath);
    if (!this.#realFolders.has(folder)) this.#realFolders.set(folder, realPath(folder));
    const stem = join(this.#realFolders.get(folder)!, basename(tempPath, ".tmp"));
    return [...OWN_ENDINGS, ...holdsParts ? [".parts"] : []].map((ending) => stem + ending);
  }

  record(test: FoundTest, ownPaths: readonly string[]): Recording {
    const footprint = new Footprint(this.diskOf(test), ownPaths);
    const recorder = new Recorder(this.options.tracer, (entry) => footprint.add(entry));
    recorder.note("read", test.path);
    return { recorder, footprint };
  }

  keyOf(test: FoundTest): string {
    const disk = this.diskOf(test);
    this.#ownCode ??= ownCode(disk);
    const data = test.data === undefined ? "" : Deno.inspect(test.data, {
      depth: Infinity,
      iterableLimit: Infinity,
      strAbbreviateSize: Infinity,
      breakLength: Infinity,
    });
    const own = JSON.stringify([test.format.name, test.path, data, this.options.flagsOf(test)]);
    return [this.#ownCode, this.summaryOf(test).settings, hashOf(disk.roots.portableText(own))].join(KEY_SEPARATOR);
  }

  resultOf(test: FoundTest, { inputs, isPinned }: Pick<Evidence, "inputs" | "isPinned">, table: Results): Result {
    return {
      key: this.keyOf(test),
      runs: runsOf(inputs.map((input) => table.numberOf(input))),
      roots: table.shared(this.diskOf(test).roots.paths),
      isPinned,
      usedAt: now(),
    };
  }

  /** The first thing that has changed since a result was made, or nothing if it still holds. */
  changeSince(test: FoundTest, result: Result, table: Results): Change | undefined {
    const disk = this.diskOf(test);
    const isHere = result.roots === table.shared(disk.roots.paths);
    const findings = this.#findingsFor(table, disk, result.roots);
    const { runs } = result;
    let first: Change | undefined;
    // It looks at every input, even after a change. A test that is about to run may overwrite what it left in `%t`, and
    // then its contents have to be on record already.
    for (let at = 0; at < runs.length; at += 2) {
      for (let number = runs[at]; number < runs[at] + runs[at + 1]; number++) {
        if (findings[number] === undefined) {
          findings[number] = changeOf(table.inputs[number], disk, isHere ? undefined : result.roots) ?? null;
        }
        first ??= findings[number] ?? undefined;
      }
    }
    if (first) return first;
    const [parts, earlier] = [this.keyOf(test), result.key].map((key) => key.split(KEY_SEPARATOR));
    const cause = KEY_PARTS.find((_, index) => parts[index] !== earlier[index]);
    if (cause === "settings") return newConfigOf(test, table.inputsOf(result), disk) ?? { cause };
    if (cause) return { cause };
    return result.isPinned && !isHere ? { cause: "moved" } : undefined;
  }

  /** Call it when a test has changed files that others may read. */
  forgetFindings(): void {
    this.#findings.clear();
  }

  save(): void {
    for (const { contents } of this.#disks.values()) contents.save();
  }

  #findingsFor(table: Results, disk: Disk, roots: RootPaths): (Change | null)[] {
    return this.#findings.getOrInsertComputed(table, () => new Map())
      .getOrInsertComputed(disk, () => new Map())
      .getOrInsertComputed(roots, () => new Array(table.inputs.length));
  }
}

/** A config file that a test has now, and that is not among its earlier inputs. */
function newConfigOf({ config }: FoundTest, inputs: readonly Input[], { roots }: Disk): Change | undefined {
  const isKnown = (file: string) => {
    const portable = roots.portable(realPath(file));
    return inputs.some(({ path }) => path === portable);
  };
  const path = config.layers.map(({ file }) => file).find((file) => !isKnown(file));
  return path === undefined ? undefined : { cause: "config", path };
}

/** `there` is where the input was recorded, if that was not here. */
function changeOf(input: Input, disk: Disk, there?: RootPaths): Change | undefined {
  const isPath = input.aspect !== "variable";
  const twins = there && isPath ? disk.roots.twinsOf(input.path, there, input.state === ABSENT) : [];
  for (const path of [disk.roots.local(input.path), ...twins]) {
    const state = disk.current(input, path);
    // A toolchain in the home folder does not move with the checkout.
    if (state === ABSENT && twins.includes(path) && disk.roots.isInstalled(input.path, there!)) continue;
    if (state !== input.state) return { cause: "input", input, path, state };
  }
}

/** A hash of dlit itself, and of what it passes on to every test from the process that it runs in. */
function ownCode(disk: Disk): string {
  const hashesIn = (folder: string): unknown[] =>
    [...Deno.readDirSync(folder)].sort((a, b) => a.name < b.name ? -1 : 1).map(({ name, isDirectory }) => {
      const path = join(folder, name);
      return [name, isDirectory ? hashesIn(path) : disk.contentOf(path, disk.stampOf(path))?.hash];
    });
  const code = OWN_SOURCE.length > 0 ? OWN_SOURCE.map((folder) => attempt(() => hashesIn(folder))) : import.meta.url;
  const process = [attempt(() => Deno.umask()), attempt(() => Deno.uid() === 0)];
  return hashOf(JSON.stringify([code, Deno.version.deno, Deno.build.target, process]));
}
