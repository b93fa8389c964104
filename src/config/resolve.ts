import type { ConfigLayer, Lists, Params, ResolvedConfig, Substitution } from "../model/config.ts";
import type { Environment } from "../model/process.ts";
import { withVariables } from "../process/environment.ts";
import { familyPrefix } from "../script/feature_registry.ts";
import { asStored, basename, DELIMITER, dirname, resolve } from "../text/paths.ts";
import { type Field, type FieldName, FIELDS } from "./fields.ts";
import { folderConditions } from "./folder_conditions.ts";

/** What a run brings to every config. */
export interface ConfigBase {
  readonly params: Params;
  readonly environment: Environment;
  /** What flags such as `--path` set, in place of a field's usual default. */
  readonly defaults: Partial<ResolvedConfig>;
  /** Receives the notes and warnings that come up while configs load. */
  report?(level: "note" | "warning", message: string): void;
}

/** Folds layers, weakest first, into the settings of one folder. */
export function resolveConfig(layers: readonly ConfigLayer[], base: ConfigBase): ResolvedConfig {
  const values: Record<string, unknown> = {};
  for (const [name, field] of Object.entries(FIELDS)) {
    if (name === "requires" || name === "xfail") continue;
    let value = base.defaults[name as keyof ResolvedConfig] ?? field.initial;
    for (const layer of layers) value = withLayer(name as FieldName, value, layer);
    values[name] = Object.freeze(value);
  }

  const config = values as unknown as ResolvedConfig;
  // A plugin's layer comes first, even if a config that the first one has loaded lists that plugin.
  const root = dirname((layers.find(({ plugin }) => plugin === undefined) ?? layers[0]).file);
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

/** The value of one field after a layer: first its `replace` and `remove`, then the field itself, then its `append`. */
function withLayer(name: FieldName, above: unknown, { file, settings }: ConfigLayer): unknown {
  const edits = [settings.replace, settings.remove, settings.append].map((edit) => edit?.[name as keyof Lists]);
  if (settings[name] === undefined && !edits.some(Boolean)) return above;
  const field = FIELDS[name];
  const read = (given: unknown) => given !== undefined && field.holdsPaths ? absolute(given, dirname(file)) : given;
  const [replacement, removed, appended] = edits.map(read) as (unknown[] | undefined)[];
  const given = read(settings[name]);

  let value = replacement ? [...replacement] : above;
  if (removed) value = (value as Item[]).filter((item) => !removed.some((name) => isNamedBy(item, name as Name)));
  if (given !== undefined && !(name === "unsupported" && Array.isArray(given))) value = combine(field, value, given);
  return appended ? (value as unknown[]).concat(appended) : value;
}

type Item = string | Substitution;
type Name = string | RegExp;

/** Whether an entry of `remove` names an item of a list. */
export function isNamedBy(item: Item, name: Name): boolean {
  const own = typeof item === "string" ? item : item[0];
  return typeof own === typeof name && String(own) === String(name);
}

/** The items that one layer puts into a list field, whether by the field itself, `replace` or `append`. */
export function itemsOf(name: FieldName, layer: ConfigLayer): readonly unknown[] {
  return withLayer(name, [], layer) as unknown[];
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
  const whole = (path: string) => asStored(resolve(dir, path));
  return Array.isArray(paths) ? paths.map(whole) : whole(paths as string);
}
