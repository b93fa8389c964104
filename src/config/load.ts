import { dirname, relative, toFileUrl } from "@std/path";
import { keywordProblem } from "../script/keywords.ts";
import { describeError, UsageError } from "../text/errors.ts";
import { configProblem } from "./fields.ts";
import type { Plugin, SiteContext } from "./plugin.ts";
import { type ConfigBase, resolveConfig } from "./resolve.ts";
import { describe, isRecord } from "./shapes.ts";
import type { Config, ConfigContext, ConfigLayer, ResolvedConfig } from "./types.ts";

/** Loads a root config or, given the settings of the folder above, a local one. It throws a {@link UsageError}. */
export async function loadConfig(file: string, base: ConfigBase, parent?: ResolvedConfig): Promise<ResolvedConfig> {
  const dir = dirname(file);
  const own = { file, settings: await readConfig(file, { params: base.params, dir, parent }) };
  const above = parent?.layers ?? [];

  // A config beats its plugins, and a plugin beats those listed after it.
  const layers: ConfigLayer[] = [own];
  let config = resolveConfig([...above, ...layers], base);
  for (const plugin of own.settings.plugins ?? []) {
    if (!plugin.configure) continue;
    layers.unshift({ file, plugin: plugin.name, settings: await configure(plugin, file, config) });
    config = resolveConfig([...above, ...layers], base);
  }

  const problem = keywordProblem([...new Set(config.plugins.flatMap((plugin) => plugin.keywords ?? []))]) ??
    groupProblem(config, config.parallelismGroup);
  if (problem) throw configError(file, problem);
  return config;
}

/** What is wrong with naming this parallelism group, if anything. */
export function groupProblem({ parallelismGroups }: ResolvedConfig, group: unknown): string | undefined {
  if (typeof group !== "string" || group === "" || Object.hasOwn(parallelismGroups, group)) return;
  return `the parallelism group "${group}" is not in "parallelismGroups"`;
}

async function readConfig(file: string, context: ConfigContext): Promise<Config> {
  let settings: unknown;
  try {
    const exported = (await import(toFileUrl(file).href)).default;
    settings = await (typeof exported === "function" ? exported(context) : exported);
  } catch (error) {
    throw thrownIn(file, error);
  }
  if (!isRecord(settings)) {
    throw configError(file, `the default export must be an object or give one, found ${describe(settings)}`);
  }
  const problem = configProblem(settings, !context.parent);
  if (problem) throw configError(file, problem);
  return settings;
}

async function configure(plugin: Plugin, file: string, config: ResolvedConfig): Promise<Config> {
  const { siteServices } = await import("../process/site_services.ts");
  const dir = dirname(file);
  const site: SiteContext = { params: config.params, dir, config, ...siteServices(dir, config.environment) };
  let settings: unknown;
  try {
    settings = await plugin.configure!(site) ?? {};
  } catch (error) {
    throw thrownIn(file, error, `plugin "${plugin.name}": `);
  }
  const problem = !isRecord(settings)
    ? `configure must give an object, found ${describe(settings)}`
    : "plugins" in settings
    ? 'configure cannot add "plugins"'
    : configProblem(settings, false);
  if (problem) throw configError(file, `plugin "${plugin.name}": ${problem}`);
  return settings as Config;
}

/** Locates an exception at the config's own line in its stack. */
function thrownIn(file: string, error: unknown, prefix: string = ""): UsageError {
  const place = (error instanceof Error && error.stack || "").split(toFileUrl(file).href)[1]?.match(/^:\d+:\d+/);
  return configError(file, prefix + describeError(error), place?.[0]);
}

export function configError(file: string, problem: string, place: string = ""): UsageError {
  return new UsageError(`${shortPath(file)}${place}: ${problem}`);
}

/** A path from the current folder, if it lies inside it. */
export function shortPath(path: string): string {
  const short = relative(Deno.cwd(), path);
  return short.startsWith("..") ? path : short || ".";
}
