import { basename, DELIMITER, dirname, resolve } from "@std/path";
import { type Environment, withVariables } from "./environment.ts";
import { type Field, FIELDS } from "./fields.ts";
import type { Config, ConfigLayer, Params, ResolvedConfig } from "./types.ts";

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
    let value = base.defaults[name as keyof Config] ?? field.initial;
    for (const { file, settings } of layers) {
      const given = settings[name as keyof Config];
      if (given !== undefined) value = combine(field, value, field.holdsPaths ? absolute(given, dirname(file)) : given);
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

function absolute(paths: unknown, dir: string): unknown {
  return Array.isArray(paths) ? paths.map((path) => resolve(dir, path)) : resolve(dir, paths as string);
}
