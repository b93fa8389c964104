// Site configs: a build folder's way into a suite whose config and tests are in the source folder.

import type { ConfigLayer, Params, ResolvedConfig, SiteConfig } from "../model/config.ts";
import { statOf } from "../process/which.ts";
import { didYouMean } from "../text/nearest.ts";
import { asStored, dirname, join, resolve } from "../text/paths.ts";
import { configProblem } from "./fields.ts";
import { configError, loadConfig, readConfig, withPlugins } from "./load.ts";
import { type ConfigBase, resolveConfig } from "./resolve.ts";
import { anyOf, flag, listOf, recordOf, shape, text } from "./shapes.ts";

/** A site config that has been read. */
export interface Site {
  /** Its fields but `params`, with `sourceRoot` and `execRoot` absolute. */
  readonly layer: ConfigLayer & { readonly settings: { readonly sourceRoot: string; readonly execRoot: string } };
  /** Its values, with those of `-D` over them. */
  readonly params: Params;
  /** All the suite's layers, if the site was made with `editConfig`. Such a site loads the root config itself. */
  readonly whole?: readonly ConfigLayer[];
  /** The suite is nested in one with such a site. As under lit, it then has its root config alone. */
  readonly isLoose?: boolean;
}

const paramsShape = recordOf(
  anyOf("a string, a number, a boolean or a list of strings", text, flag, shape("", Number.isFinite), listOf(text)),
);

/** It throws a `UsageError` unless the file leads to a root config called `rootName`. */
export async function readSite(file: string, rootName: string, base: ConfigBase): Promise<Site> {
  const { layers, isDraft } = await readConfig(file, { base, params: base.params }, siteProblem);
  if (isDraft || layers.length > 1) {
    const { sourceRoot, execRoot } = resolveConfig(layers, base);
    return { layer: { file, settings: { sourceRoot, execRoot } }, params: base.params, whole: layers };
  }
  const [layer] = layers;
  const { params, ...settings } = layer.settings as Partial<SiteConfig>;
  const [sourceRoot, execRoot] = [settings.sourceRoot, settings.execRoot].map((to) =>
    asStored(resolve(dirname(file), to ?? "."))
  );
  if (!statOf(join(sourceRoot, rootName))) {
    const found = settings.sourceRoot === undefined
      ? "it is not set"
      : `${sourceRoot} ${statOf(sourceRoot) ? "has none" : "does not exist"}`;
    throw configError(file, `"sourceRoot" must be the folder of the suite's ${rootName}, but ${found}`);
  }
  const given = Object.entries(params ?? {}).filter(([, value]) => value !== undefined);
  return {
    layer: { ...layer, settings: { ...settings, sourceRoot, execRoot } },
    params: Object.freeze({ ...Object.fromEntries(given) as Params, ...base.params }),
  };
}

function siteProblem({ params, ...settings }: Record<string, unknown>): string | undefined {
  const slip = Object.keys(settings).find((name) => name === "parameters" || didYouMean(name, ["params"]));
  if (slip) return `unknown field "${slip}"; did you mean "params"?`;
  return configProblem(settings, true) ?? (params === undefined ? undefined : paramsShape(params, "params"));
}

/** The same site, for a suite that has its own root config at `path` within this one. */
export function siteBelow({ layer, params, whole, isLoose }: Site, above: ResolvedConfig, path: string): Site {
  const roots = { sourceRoot: join(above.sourceRoot, path), execRoot: join(above.execRoot, path) };
  const settings = { ...layer.settings, name: undefined, ...roots };
  return { layer: { ...layer, settings }, params, isLoose: isLoose || whole !== undefined };
}

/** Loads the root config that a site leads to. Its plugins already see the site's fields, `execRoot` among them. */
export async function loadThroughSite(site: Site, rootName: string, base: ConfigBase): Promise<ResolvedConfig> {
  const { layer, params, whole, isLoose } = site;
  if (whole) return await withPlugins([], whole, base, params);
  const file = join(Deno.realPathSync(layer.settings.sourceRoot), rootName);
  if (isLoose) return await loadConfig(file, base);
  const { layers } = await readConfig(file, { base, params, site: layer });
  // The site's `sourceRoot` only finds the root config, which may keep its tests somewhere else again.
  const sourceRoot = layers.some(({ settings }) => settings.sourceRoot) ? undefined : layer.settings.sourceRoot;
  return await withPlugins([], [...layers, { ...layer, settings: { ...layer.settings, sourceRoot } }], base, params);
}
