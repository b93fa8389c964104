import type { Config, ConfigLayer, Params, ResolvedConfig } from "../model/config.ts";
import type { Environment } from "../model/process.ts";
import { withVariables } from "../process/environment.ts";
import { familyPrefix } from "../script/feature_registry.ts";
import { basename, DELIMITER, dirname, resolve } from "../text/paths.ts";
import { type Field, FIELDS } from "./fields.ts";
import { folderConditions } from "./folder_conditions.ts";

/** What a run brings to every config. */
export interface ConfigBase {
  readonly params: Params;
  readonly environment: Environment;
  /** What flags such as `--path` set, in place of a field's usual default. */
  readonly defaults: Partial<ResolvedConfig>;
}

/** Folds layers, weakest first, into the settings of one folder. */
export function resolveConfig(layers: readonly ConfigLayer[], base: ConfigBase): ResolvedConfig {
  const values: Record<string, unknown> = {};
  for (const [name, field] of Object.entries(FIELDS)) {
    if (name === "requires" || name === "xfail") continue;
    let value = base.defaults[name as keyof ResolvedConfig] ?? field.initial;
    for (const { file, settings } of layers) {
      const given = settings[name as keyof Config];
      if (given === undefined || name === "unsupported" && Array.isArray(given)) continue;
      value = combine(field, value, field.holdsPaths ? absolute(given, dirname(file)) : given);
    }
    values[name] = Object.freeze(value);
  }

  const config = values as unknown as ResolvedConfig;
  const root = dirname(layers[0].file);
  const environment = withVariables(base.environment, config.environment);
  const PATH = [...config.path, environment.PATH].filter(Boolean).join(DELIMITER);
  return Object.freeze({
    ...config,
    name: config.name || basename(config.sourceRoot || root),
    sourceRoot: config.sourceRoot || root,
    execRoot: config.execRoot || root,
    environment: Object.freeze(PATH ? { ...environment, PATH } : environment),
    features: Object.freeze(withFamiliesOff(config.features)),
    conditions: folderConditions(layers),
    params: base.params,
    layers: Object.freeze([...layers]),
  });
}

function combine({ layering }: Field, above: unknown, given: unknown): unknown {
  if (layering === "replaces") return Array.isArray(given) ? [...given] : given;
  if (Array.isArray(above)) return layering === "adds" ? above.concat(given) : (given as unknown[]).concat(above);
  const entries = Array.isArray(given) ? Object.fromEntries(given.map((name) => [name, true])) : given;
  return { ...above as object, ...entries as object };
}

/** An open family is no feature itself, even in a list of the features that are on. */
function withFamiliesOff(features: ResolvedConfig["features"]): ResolvedConfig["features"] {
  return Object.fromEntries(
    Object.entries(features).map(([name, on]) => [name, on && familyPrefix(name) === undefined]),
  );
}

function absolute(paths: unknown, dir: string): unknown {
  return Array.isArray(paths) ? paths.map((path) => resolve(dir, path)) : resolve(dir, paths as string);
}
