// `editConfig`: a config written as steps that change a copy of the inherited settings.

import type {
  AnyValues,
  Config,
  ConfigContext,
  ConfigDraft,
  ConfigExport,
  Lists,
  ResolvedConfig,
} from "../model/config.ts";
import { DELIMITER, isAbsolute } from "../text/paths.ts";
import { deepCopy, strictValues, withoutUnknownNames } from "./values.ts";

/** What the loader gives a draft beyond the public context. */
export interface DraftHost {
  /** The settings before this config. */
  readonly inherited: ResolvedConfig;
  /** Applies `settings` and then the config in `file`, and gives the result. */
  load(settings: Config, file: string): Promise<ResolvedConfig>;
}

/** The key under which a config's context holds its {@link DraftHost}. */
export const DRAFT_HOST: unique symbol = Symbol("draft host");

/** The default exports that `editConfig` has made. */
export const editingConfigs: WeakSet<object> = new WeakSet();

/**
 * Makes a config from a function that changes a draft of the settings, for logic in which order matters.
 *
 * ```ts
 * import { editConfig } from "dlit";
 *
 * export default editConfig((config, { which }) => {
 *   config.suffixes.push(".s");
 *   if (which("gdb")) config.features.add("gdb");
 * });
 * ```
 */
export function editConfig<Values = AnyValues>(
  edit: (config: ConfigDraft<Values>, context: ConfigContext<Values>) => void | Promise<void>,
): ConfigExport {
  const exported = async (context: ConfigContext): Promise<Config> => {
    const host = (context as ConfigContext & { [DRAFT_HOST]: DraftHost })[DRAFT_HOST];
    let base = host.inherited;
    const values = deepCopy(base.values) as AnyValues;
    const strict = strictValues(values);
    // A misspelled field is an error at its own line, whether it is written or read.
    const draft: ConfigDraft = Object.seal(
      {
        ...fieldsOf(base),
        get values() {
          return strict;
        },
        async load(file) {
          base = await host.load(changes(base, draft, values), file);
          Object.assign(draft, fieldsOf(base));
          Object.assign(values, deepCopy(base.values));
        },
      } satisfies ConfigDraft,
    );
    const view = withoutUnknownNames(draft, (name, hint) => new Error(`a config has no field "${name}"${hint}`));
    await edit(view as ConfigDraft<Values>, context as ConfigContext<Values>);
    return changes(base, draft, values);
  };
  editingConfigs.add(exported);
  return exported;
}

type DraftFields = Omit<ConfigDraft, "values" | "load">;

/** The fields whose new value simply becomes the config's field of the same name. */
const PLAIN_FIELDS = [
  "name",
  "sourceRoot",
  "execRoot",
  "suffixes",
  "limitToFeatures",
  "preamble",
  "unsupported",
  "shell",
  "pipefail",
  "timeout",
  "retries",
  "recursiveExpansionLimit",
  "standaloneTests",
  "strictFeatures",
  "parallelismGroup",
  "parallelismGroups",
  "resultCodes",
] as const satisfies readonly (keyof DraftFields)[];

function fieldsOf(config: ResolvedConfig): DraftFields {
  const ifSet = (name: "sourceRoot" | "execRoot") =>
    config.layers.some(({ settings }) => settings[name] !== undefined) ? config[name] : undefined;
  const plain = Object.fromEntries(PLAIN_FIELDS.map((name) => [name, deepCopy(config[name])]));
  return {
    ...plain as Pick<DraftFields, typeof PLAIN_FIELDS[number]>,
    sourceRoot: ifSet("sourceRoot"),
    execRoot: ifSet("execRoot"),
    unsupported: Boolean(config.unsupported),
    excludes: [...config.excludes],
    features: new Set(Object.keys(config.features).filter((name) => config.features[name])),
    substitutions: [...config.substitutions],
    environment: { ...config.environment },
    plugins: [],
  };
}

/** The smallest config that turns `base` into the draft, so that `--show-config` can tell who set what. */
function changes(base: ResolvedConfig, draft: DraftFields, values: AnyValues): Config {
  const before = fieldsOf(base);
  const config: Config = Object.fromEntries(
    PLAIN_FIELDS.filter((name) => !isSame(before[name], draft[name])).map((name) => [name, draft[name]]),
  );
  config.plugins = draft.plugins;
  config.values = changedEntries(base.values, values);
  config.features = Object.fromEntries(
    Array.from(before.features.symmetricDifference(draft.features), (name) => [name, draft.features.has(name)]),
  );

  const { path, rest } = splitPath(draft.environment.PATH ?? "", base);
  const removed = Object.keys(base.environment).filter((name) => !(name in draft.environment));
  config.environment = {
    ...Object.fromEntries(removed.map((name) => [name, null])),
    ...changedEntries({ ...base.environment, PATH: pathAfterFolders(base) }, { ...draft.environment, PATH: rest }),
  };

  editList(config, "path", base.path, path);
  editList(config, "substitutions", base.substitutions, draft.substitutions);
  editList(config, "excludes", base.excludes, draft.excludes);
  return config;
}

function changedEntries<Value>(
  before: Readonly<Record<string, unknown>>,
  after: Record<string, Value>,
): Record<string, Value> {
  return Object.fromEntries(
    Object.entries(after).filter(([name, value]) => !Object.hasOwn(before, name) || !isSame(before[name], value)),
  );
}

/** Whether a value is still what `deepCopy` made of it. */
function isSame(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (!(a instanceof Object && b instanceof Object) || a.constructor !== b.constructor) return false;
  if (a instanceof Set) return isSame([...a], [...b as Set<unknown>]);
  if (a.constructor === Object) return isSame(Object.entries(a), Object.entries(b));
  if (!Array.isArray(a) || !Array.isArray(b)) return false;
  return a.length === b.length && a.every((item, at) => isSame(item, b[at]));
}

/** Sets the fields of `config` that turn the list `before` into `after`. */
function editList<Item>(config: Config, name: keyof Lists, before: readonly Item[], after: readonly Item[]): void {
  // A config's own `excludes` go after the inherited ones, so nothing can be put before those.
  const start = before.length > 0 && name !== "excludes" ? after.indexOf(before[0]) : 0;
  if (start < 0 || before.some((item, index) => after[start + index] !== item)) {
    config.replace = { ...config.replace, [name]: after };
    return;
  }
  if (start > 0) Object.assign(config, { [name]: after.slice(0, start) });
  config.append = { ...config.append, [name]: after.slice(start + before.length) };
}

function pathAfterFolders({ environment, path }: ResolvedConfig): string {
  return (environment.PATH ?? "").split(DELIMITER).slice(path.length).join(DELIMITER);
}

/** Splits a PATH into the folders that configs have put in front, which become `path`, and the rest. */
function splitPath(whole: string, base: ResolvedConfig): { path: string[]; rest: string } {
  const folders = whole.split(DELIMITER);
  const inherited = pathAfterFolders(base).split(DELIMITER);
  let length = folders.length;
  while (length > 0 && folders[length - 1] === inherited.pop()) length--;
  // In PATH a relative folder starts where the test runs, but in `path` it would start at the config.
  const relative = folders.findIndex((folder) => !isAbsolute(folder));
  if (relative >= 0) length = Math.min(length, relative);
  return { path: folders.slice(0, length), rest: folders.slice(length).join(DELIMITER) };
}
