// What all the tests under a config depend on.
//
// A config counts through its settings and its modules. If the settings are plain data, that is all. But a function
// among them, as any plugin has, may hold on to whatever the config found out while it loaded. So then the files,
// variables and programs that it consulted count as well.

import type { ResolvedConfig } from "../model/config.ts";
import type { Access, Incident } from "../process/trace/access.ts";
import type { ConfigObserver } from "../process/trace/observer.ts";
import { Recorder } from "../process/trace/recorder.ts";
import { kindOf } from "../process/trace/stamps.ts";
import type { Tracer } from "../process/trace/tracer.ts";
import { isOpaqueModule } from "../process/trace/wrappers.ts";
import { statOf } from "../process/which.ts";
import { attempt } from "../text/errors.ts";
import { fromFileUrl, isInside, join } from "../text/paths.ts";
import { type Evidence, Footprint } from "./footprint.ts";
import { hashOf } from "./hash.ts";
import type { Disk } from "./inputs.ts";
import { type Module, ModuleGraph } from "./modules.ts";

type Entry = Access | Incident;

/** Unless a config sets one of these, the run gives it a value of its own. */
const TEMP_VARIABLE = /^(?:TMPDIR|TMP|TEMP|TEMPDIR)$/;

/** What a config comes to. */
export interface ConfigSummary {
  /** A hash of all that is no input. */
  readonly settings: string;
  /** The paths whose change may alter the config, whether or not they are inputs. */
  readonly consulted: readonly Access[];
  /** The config's inputs, with the modules that it has imported by now. */
  evidence(): Evidence;
}

/** Watches every config that this process loads. */
export class Configs implements ConfigObserver {
  readonly stampsFiles = true;
  #graph: ModuleGraph;
  /** For each config file, what its own code did, and what each of its plugins did. */
  #loads = new Map<string, Entry[][]>();

  constructor(private readonly tracer: Tracer) {
    this.#graph = new ModuleGraph(tracer.stampOf);
  }

  willImport(): void {
    this.#graph.listen();
  }

  async evaluate<T>(file: string, work: () => Promise<T>): Promise<T> {
    this.#graph.modulesOf(file);
    const entries: Entry[] = [];
    this.#loads.getOrInsertComputed(file, () => []).push(entries);
    const recorder = new Recorder(this.tracer, (entry) => entries.push(entry));
    try {
      return await recorder.observeLoading(work);
    } finally {
      await recorder.finish();
    }
  }

  /** Every file that a config has imported or consulted so far, even if it then failed to load. */
  everyAccess(): Access[] {
    const files = [...this.#loads.keys()];
    return [...accessesOf(this.#modulesOf(files)), ...[...this.#loads.values()].flat(2)].filter(isAccess);
  }

  async summarize(config: ResolvedConfig, disk: Disk): Promise<ConfigSummary> {
    const { roots } = disk;
    const files = [...new Set(config.layers.map(({ file }) => file))];
    const modules = this.#modulesOf(files);
    const { text, hasCode } = settingsText(config);
    const extra = await this.#cacheInputs(config);
    const loads = hasCode ? this.#loadsBehind(modules) : [];
    const consulted = loads.flatMap((entries) => withoutProbes(entries, roots.paths[1]));
    const inherited = inheritedVariables(config).map((detail): Entry => ({ action: "variable", detail }));

    const names = modules.map(({ url }) => url.startsWith("file:") ? fromFileUrl(url) : url).sort();
    const answers = consulted.filter(({ action }) => action === "answer").map(({ detail }) => detail).sort();
    let known: { version: number; evidence: Evidence } | undefined;
    const evidence = () => {
      const { version } = this.#graph;
      if (known?.version !== version) {
        known = {
          version,
          evidence: evidenceOf(disk, this.#modulesOf(files), [...consulted, ...inherited, ...extra.reads], hasCode),
        };
      }
      return known.evidence;
    };
    return {
      settings: hashOf(roots.portableText(JSON.stringify([text, names, answers, extra.paths]))),
      consulted: extra.searched,
      evidence,
    };
  }

  #modulesOf(files: readonly string[]): Module[] {
    return [...new Set(files.flatMap((file) => this.#graph.modulesOf(file)))];
  }

  /**
   * A module runs once, while the first config that imports it loads. So configs that share one share what they did.
   */
  #loadsBehind(modules: readonly Module[]): Entry[][] {
    const own = new Set(modules.filter(({ visits }) => visits.length > 0));
    return [...this.#loads].filter(([file]) => this.#graph.modulesOf(file).some((module) => own.has(module)))
      .flatMap(([, loads]) => loads);
  }

  /** The paths that the config's `cacheInputs` match, the search for them, and a read of all that they hold. */
  async #cacheInputs(
    { cacheInputs }: ResolvedConfig,
  ): Promise<{ paths: string[]; searched: Access[]; reads: Entry[] }> {
    if (cacheInputs.length === 0) return { paths: [], searched: [], reads: [] };
    const { expandGlobSync } = await import("@std/fs");
    const searched: Entry[] = [];
    const matches = (glob: string) => statOf(glob) ? glob : Array.from(expandGlobSync(glob), ({ path }) => path).sort();
    const paths = new Recorder(this.tracer, (entry) => searched.push(entry)).observe(() =>
      cacheInputs.flatMap(matches)
    );
    return { paths, searched: searched.filter(isAccess), reads: paths.flatMap((path) => readTree(this.tracer, path)) };
  }
}

/** The accesses that reading a file would be, or a folder with all that it holds but what `skips` names. */
export function readTree(tracer: Tracer, root: string, skips = (_path: string) => false): Access[] {
  const accesses: Access[] = [];
  const recorder = new Recorder(tracer, (entry) => accesses.push(entry as Access));
  const entered = new Set<string>();
  const pending = [root];
  for (const path of pending) {
    recorder.note("stat", path);
    const { path: real, stamp } = accesses.at(-1)!;
    if (kindOf(stamp) !== "folder" || entered.has(real)) continue;
    entered.add(real);
    recorder.note("list", real);
    for (const { name } of attempt(() => [...Deno.readDirSync(real)]) ?? []) {
      if (!/^(?:Output|\.dlit|\.git)$/.test(name) && !skips(join(real, name))) pending.push(join(real, name));
    }
  }
  return accesses;
}

function isAccess(entry: Entry): entry is Access {
  return "path" in entry;
}

/**
 * A plugin may keep the answers to its probes in one of dlit's own folders. It then runs its programs in
 * some runs only, so their answers count through the settings alone.
 */
function withoutProbes(entries: readonly Entry[], execRoot: string): readonly Entry[] {
  const folders = ["Output", ".dlit"].map((name) => join(execRoot, name));
  const isKept = (entry: Entry) => isAccess(entry) && folders.some((folder) => isInside(entry.path, folder));
  return entries.some(isKept) ? entries.filter((entry) => !isKept(entry) && entry.action !== "answer") : entries;
}

function accessesOf(modules: readonly Module[]): Access[] {
  return modules.flatMap(({ visits }) => visits.map((visit) => ({ ...visit, program: "/import" })));
}

function evidenceOf(disk: Disk, modules: readonly Module[], entries: readonly Entry[], hasCode: boolean): Evidence {
  const footprint = new Footprint(disk, []);
  for (const entry of [...accessesOf(modules), ...entries]) footprint.add(entry);
  for (const { url, isComplete } of hasCode ? modules : []) {
    if (isOpaqueModule(url)) footprint.add({ action: "opaque", detail: `a config that imports ${url}` });
    else if (!isComplete) footprint.add({ action: "opaque", detail: `the imports of ${fromFileUrl(url)}` });
  }
  const evidence = footprint.conclude();
  // A config runs in every run, so it may write what it likes.
  return { ...evidence, obstacles: evidence.obstacles.filter(({ cause }) => cause !== "writes-outside") };
}

function setsVariable({ layers }: ResolvedConfig, name: string): boolean {
  return layers.some(({ settings }) => settings.environment?.[name] !== undefined);
}

/** The variables of a config's environment that can bear on its tests. */
function variablesOf(config: ResolvedConfig): [name: string, value: string][] {
  const reachesTests = (name: string) =>
    !TEMP_VARIABLE.test(name) || Deno.env.has("LIT_PRESERVES_TMP") || setsVariable(config, name);
  // The agent's socket has a new name in each session. A test that connects to it is not cached.
  return Object.entries(config.environment).filter(([name]) => reachesTests(name) && name !== "SSH_AUTH_SOCK");
}

/** The variables that tests get from dlit's caller. They are settings, but as inputs they can be named when they change. */
function inheritedVariables(config: ResolvedConfig): string[] {
  const isInherited = ([name, value]: [string, string]) =>
    !setsVariable(config, name) && Deno.env.has(name) && value.endsWith(Deno.env.get(name)!);
  return variablesOf(config).filter(isInherited).map(([name]) => name);
}

/** The settings as text, with the source of each function, and whether there is any. */
function settingsText(config: ResolvedConfig): { text: string; hasCode: boolean } {
  const { layers: _layers, params, environment: _environment, ...settings } = config;
  const variables = variablesOf(config);

  let hasCode = config.plugins.length > 0;
  const seen = new Set<unknown>();
  const text = JSON.stringify([settings, variables], (_, value) => {
    hasCode ||= typeof value === "function";
    if (["function", "bigint"].includes(typeof value) || value instanceof RegExp) return `${value}`;
    // A plugin may be any object, even one that refers to itself.
    const isInstance = typeof value === "object" && value !== null && !Array.isArray(value);
    if (!isInstance) return value;
    if (seen.has(value)) return `object ${[...seen].indexOf(value)}`;
    seen.add(value);
    return value instanceof Map || value instanceof Set ? [...value] : value;
  });
  return { text: hasCode ? text + JSON.stringify(params) : text, hasCode };
}
