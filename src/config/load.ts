import type { Config, ConfigContext, ConfigLayer, DeclaredParam, Params, ResolvedConfig } from "../model/config.ts";
import type { Plugin, SiteContext } from "../model/plugin.ts";
import { configObserver } from "../process/trace/observer.ts";
import { featureRegistry } from "../script/feature_registry.ts";
import { keywordProblem } from "../script/keywords.ts";
import { describeThrown, placeOfThrow } from "../text/callbacks.ts";
import { describeError, UsageError } from "../text/errors.ts";
import { dirname, relative, toFileUrl } from "../text/paths.ts";
import { configProblem } from "./fields.ts";
import { importConfig } from "./imports/import_config.ts";
import { paramDeclarer, ParamError } from "./parameters.ts";
import { type ConfigBase, resolveConfig } from "./resolve.ts";
import { describe, isRecord } from "./shapes.ts";
import { siteServices } from "./site_services.ts";

/** Loads a root config or, given the settings of the folder above, a local one. It throws a {@link UsageError}. */
export async function loadConfig(file: string, base: ConfigBase, parent?: ResolvedConfig): Promise<ResolvedConfig> {
  const params = parent?.params ?? base.params;
  const own = await readLayer(file, base, { params, parent }, (settings) => configProblem(settings, !parent));
  return await withPlugins(parent?.layers ?? [], [own], base, params);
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
  return config;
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

/** Evaluates one config file, and checks what it gives with `problemOf`. */
export async function readLayer(
  file: string,
  base: ConfigBase,
  { params, parent }: Pick<ConfigContext, "params" | "parent">,
  problemOf: (settings: Record<string, unknown>) => string | undefined,
): Promise<ConfigLayer> {
  const declaredParams: DeclaredParam[] = [];
  const param = paramDeclarer(params, base.params, declaredParams);
  const context: ConfigContext = { params, param, dir: dirname(file), parent };
  let settings: unknown;
  try {
    settings = await configObserver().evaluate(file, async () => {
      const exported = await importConfig(file);
      return await (typeof exported === "function" ? exported(context) : exported);
    });
  } catch (error) {
    throw thrownIn(file, error);
  }
  if (!isRecord(settings)) {
    throw configError(file, `the default export must be an object or give one, found ${describe(settings)}`);
  }
  const problem = problemOf(settings);
  if (problem) throw configError(file, problem);
  return { file, settings, declaredParams };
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
  if (error instanceof ParamError) return configError(file, error.message);
  const place = (error instanceof Error && error.stack || "").split(toFileUrl(file).href)[1]?.match(/^:\d+:\d+/);
  const isElsewhere = !placeOfThrow(error)?.startsWith(`${file}:`);
  return configError(file, prefix + (isElsewhere ? describeThrown(error) : describeError(error)), place?.[0]);
}

export function configError(file: string, problem: string, place: string = ""): UsageError {
  return new UsageError(`${shortPath(file)}${place}: ${problem}`);
}

/** A path from the current folder, if it lies inside it. */
export function shortPath(path: string): string {
  const short = relative(Deno.cwd(), path);
  return short.startsWith("..") ? path : short || ".";
}
