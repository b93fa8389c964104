import type {
  Config,
  ConfigContext,
  ConfigLayer,
  DeclaredParam,
  Lists,
  Params,
  ResolvedConfig,
  Substitution,
} from "../model/config.ts";
import type { Plugin, SiteContext } from "../model/plugin.ts";
import { configObserver } from "../process/trace/observer.ts";
import { statOf } from "../process/which.ts";
import { featureRegistry } from "../script/feature_registry.ts";
import { keywordProblem } from "../script/keywords.ts";
import { describeThrown, placeOfThrow } from "../text/callbacks.ts";
import { describeError, UsageError } from "../text/errors.ts";
import { DELIMITER, dirname, relative, resolve, toFileUrl } from "../text/paths.ts";
import { DRAFT_HOST, type DraftHost, editingConfigs } from "./draft.ts";
import { configProblem } from "./fields.ts";
import { importConfig } from "./imports/import_config.ts";
import { correctStack } from "./imports/twins.ts";
import { paramDeclarer, ParamError } from "./parameters.ts";
import { type ConfigBase, isNamedBy, itemsOf, resolveConfig } from "./resolve.ts";
import { describe, isRecord } from "./shapes.ts";
import { siteServices } from "./site_services.ts";
import { strictValues } from "./values.ts";

/** A config that loads itself, or two that load each other, reach this depth. */
const MAX_LOAD_DEPTH = 16;

/** Loads a root config or, given the settings of the folder above, a local one. It throws a {@link UsageError}. */
export async function loadConfig(file: string, base: ConfigBase, parent?: ResolvedConfig): Promise<ResolvedConfig> {
  const params = parent?.params ?? base.params;
  const { layers } = await readConfig(file, { base, params, parent });
  return await withPlugins(parent?.layers ?? [], layers, base, params);
}

/** Configures the plugins that the `own` layers list, and folds all the layers. Each list is weakest first. */
export async function withPlugins(
  above: readonly ConfigLayer[],
  own: readonly ConfigLayer[],
  base: ConfigBase,
  params: Params,
): Promise<ResolvedConfig> {
  // A config beats its plugins, and a plugin beats those listed after it.
  const layers = [...own];
  const fold = () => resolveConfig([...above, ...layers], { ...base, params });
  let config = fold();
  for (const { file, settings } of own.toReversed()) {
    for (const plugin of settings.plugins ?? []) {
      if (!plugin.configure) continue;
      layers.unshift(await configure(plugin, file, config, base));
      config = fold();
    }
  }

  const problem = keywordProblem([...new Set(config.plugins.flatMap((plugin) => plugin.keywords ?? []))]) ??
    groupProblem(config, config.parallelismGroup) ?? limitProblem(config);
  if (problem) throw configError(own[0].file, problem);
  warnOfSlips(layers, above, base, params);
  return config;
}

/** Warns of settings that are valid, but cannot be what was meant. */
function warnOfSlips(
  own: readonly ConfigLayer[],
  above: readonly ConfigLayer[],
  base: ConfigBase,
  params: Params,
): void {
  const known = new Set(base.environment.PATH?.split(DELIMITER));
  for (const [index, layer] of own.entries()) {
    const warn = (problem: string) => base.report?.("warning", `${shortPath(layer.file)}: ${problem}`);
    const inherited = (name: keyof Lists) => {
      const layers = [...above, ...own.slice(0, index), { file: layer.file, settings: {} }];
      return resolveConfig(layers, { ...base, params })[name] as readonly (string | Substitution)[];
    };
    for (const folder of itemsOf("path", layer) as string[]) {
      if (known.has(folder) || statOf(folder)?.isDirectory || inherited("path").includes(folder)) continue;
      known.add(folder);
      warn(`"path" names ${shortPath(folder)}, which is no folder, so tests get their tools from elsewhere on PATH`);
    }
    for (const pattern of layer.settings.remove?.substitutions ?? []) {
      if (inherited("substitutions").some((item) => isNamedBy(item, pattern))) continue;
      warn(`"remove" names the substitution ${describe(pattern)}, which is not inherited`);
    }
  }
}

function limitProblem(config: ResolvedConfig): string | undefined {
  if (!config.strictFeatures) return;
  const problem = config.limitToFeatures.map((text) => featureRegistry(config).problemWith({ text })).find(Boolean);
  return problem && `"limitToFeatures": ${problem}`;
}

/** What is wrong with naming this parallelism group, if anything. */
export function groupProblem({ parallelismGroups }: ResolvedConfig, group: unknown): string | undefined {
  if (typeof group !== "string" || group === "" || Object.hasOwn(parallelismGroups, group)) return;
  return `the parallelism group "${group}" is not in "parallelismGroups"`;
}

/** Where a config file stands among the others. */
export interface Place {
  readonly base: ConfigBase;
  readonly params: Params;
  /** The settings of the folder above, for a local config. */
  readonly parent?: ResolvedConfig;
  /** The layers so far of the configs that are loading this one. */
  readonly loaders?: readonly ConfigLayer[];
  /** The site config whose fields will go over this one's. */
  readonly site?: ConfigLayer;
  /** How many configs are loading this one. */
  readonly depth?: number;
}

/** What one config file gave. */
export interface ConfigFile {
  /** Its settings and those of the files that it loaded, weakest first. The last layer is always its own. */
  readonly layers: readonly ConfigLayer[];
  /** Whether it was made with `editConfig`. */
  readonly isDraft: boolean;
}

/** Evaluates one config file, and checks what it gives with `problemOf`. */
export async function readConfig(
  file: string,
  place: Place,
  problemOf = (settings: Record<string, unknown>) => configProblem(settings, !place.parent),
): Promise<ConfigFile> {
  const layers: ConfigLayer[] = [];
  const declaredParams: DeclaredParam[] = [];
  const add = (settings: unknown) => {
    if (!isRecord(settings)) {
      throw configError(file, `the default export must be an object or give one, found ${describe(settings)}`);
    }
    const problem = problemOf(settings);
    if (problem) throw configError(file, problem);
    layers.push({ file, settings, declaredParams: declaredParams.splice(0) });
  };
  const load = async (settings: Config, other: string) => {
    const { depth = 0, loaders = [] } = place;
    const path = resolve(dirname(file), other);
    if (depth === MAX_LOAD_DEPTH) throw new Error(`configs load each other without end, by way of ${shortPath(path)}`);
    if (!statOf(path)) throw new Error(`cannot load ${shortPath(path)}: no such file`);
    add(settings);
    layers.push(...(await readConfig(path, { ...place, loaders: [...loaders, ...layers], depth: depth + 1 })).layers);
    return foldAt(place, layers);
  };

  let exported: unknown;
  let settings: unknown;
  try {
    settings = await configObserver().evaluate(file, async () => {
      exported = await importConfig(file);
      return await (typeof exported === "function" ? exported(contextAt(file, place, declaredParams, load)) : exported);
    });
  } catch (error) {
    correctStack(error, file);
    throw thrownIn(file, error);
  }
  add(settings);
  return { layers, isDraft: editingConfigs.has(exported as object) };
}

/** The settings that result if a config's layers are `own`. */
function foldAt(
  { base, params, parent, loaders = [], site }: Place,
  own: readonly ConfigLayer[],
): ResolvedConfig {
  return resolveConfig([...parent?.layers ?? [], ...loaders, ...own, ...site ? [site] : []], { ...base, params });
}

function contextAt(
  file: string,
  place: Place,
  declaredParams: DeclaredParam[],
  load: DraftHost["load"],
): ConfigContext & { [DRAFT_HOST]: DraftHost } {
  const { base, params, parent, loaders } = place;
  const dir = dirname(file);
  const inherited = parent && !loaders ? parent : foldAt(place, [{ file, settings: {} }]);
  return {
    params,
    param: paramDeclarer(params, base.params, declaredParams),
    dir,
    parent,
    values: strictValues(inherited.values),
    finalPath: (path = []) => foldAt(place, [{ file, settings: { path } }]).environment.PATH ?? "",
    ...siteServices(dir, inherited.environment),
    note: (message) => base.report?.("note", `${shortPath(file)}: ${message}`),
    warn: (message) => base.report?.("warning", `${shortPath(file)}: ${message}`),
    [DRAFT_HOST]: { inherited, load },
  };
}

async function configure(plugin: Plugin, file: string, config: ResolvedConfig, base: ConfigBase): Promise<ConfigLayer> {
  const dir = dirname(file);
  const declaredParams: DeclaredParam[] = [];
  const param = paramDeclarer(config.params, base.params, declaredParams);
  const site: SiteContext = { params: config.params, param, dir, config, ...siteServices(dir, config.environment) };
  let settings: unknown;
  try {
    settings = await configObserver().evaluate(file, async () => await plugin.configure!(site)) ?? {};
  } catch (error) {
    throw thrownIn(file, error, `plugin "${plugin.name}": `);
  }
  const problem = !isRecord(settings)
    ? `configure must give an object, found ${describe(settings)}`
    : "plugins" in settings
    ? 'configure cannot add "plugins"'
    : configProblem(settings, false);
  if (problem) throw configError(file, `plugin "${plugin.name}": ${problem}`);
  return { file, plugin: plugin.name, settings: settings as Config, declaredParams };
}

/** Locates an exception at the config's own line in its stack. */
function thrownIn(file: string, error: unknown, prefix: string = ""): UsageError {
  if (error instanceof ConfigError) return error;
  if (error instanceof ParamError) return configError(file, error.message);
  const place = (error instanceof Error && error.stack || "").split(toFileUrl(file).href)[1]?.match(/^:\d+:\d+/);
  const isElsewhere = !placeOfThrow(error)?.startsWith(`${file}:`);
  return configError(file, prefix + (isElsewhere ? describeThrown(error) : describeError(error)), place?.[0]);
}

/** A mistake whose message already names its config. */
class ConfigError extends UsageError {}

export function configError(file: string, problem: string, place: string = ""): UsageError {
  return new ConfigError(`${shortPath(file)}${place}: ${problem}`);
}

/** A path from the current folder, if it lies inside it. */
export function shortPath(path: string): string {
  const short = relative(Deno.cwd(), path);
  return short.startsWith("..") ? path : short || ".";
}
