import type { Test } from "./format.ts";
import type { Plugin } from "./plugin.ts";
import type { ExecOptions, ExecResult } from "./process.ts";
import type { Conditions } from "./script.ts";

/** The values of `-D NAME=VALUE`, over a site config's `params` as it wrote them. `-D NAME` gives an empty string. */
export type Params = Readonly<Record<string, string>>;

/** The value of a typed parameter. */
export type ParamValue = string | boolean | number | readonly string[];

/** What a parameter may be. */
export interface ParamSpec<Value = ParamValue> {
  /** By default, the type of `default` or of `choices`; or else a string. */
  readonly type?: "string" | "boolean" | "number" | "list";
  /** The valid values, or the valid items of a list. */
  readonly choices?: readonly (string | number)[];
  /** The value if none is given. Without one, a value must be. */
  readonly default?: Value;
  /** One line, for `--show-config` and for errors. */
  readonly help?: string;
}

/** Declares a parameter and returns its value. A wrong value stops the run with the valid ones. */
export interface DeclareParam {
  /** `true`, `yes`, `on` or `1`, or their opposites, in any letter case. */
  (name: string, spec: ParamSpec<boolean> & ({ type: "boolean" } | { default: boolean })): boolean;
  /** A number. */
  (name: string, spec: ParamSpec<number> & ({ type: "number" } | { default: number } | { choices: number[] })): number;
  /** Items between commas or semicolons. */
  (name: string, spec: ParamSpec<readonly string[]> & ({ type: "list" } | { default: readonly string[] })): string[];
  /** One of some strings. */
  <const Choice extends string>(
    name: string,
    spec: ParamSpec<NoInfer<Choice>> & { choices: readonly Choice[] },
  ): Choice;
  /** Any text. */
  (name: string, spec?: ParamSpec<string>): string;
}

/** A parameter that a config or a plugin has declared. */
export interface DeclaredParam extends ParamSpec {
  /** What follows `-D`. */
  readonly name: string;
  /** Its value in this run. */
  readonly value: ParamValue;
  /** Where the value came from. */
  readonly source: "-D" | "site config" | "default";
}

/**
 * Text to replace in RUN lines. A string pattern and its replacement are literal. A RegExp's replacement may use `$1`,
 * or be a function of the match and its groups.
 */
export type Substitution =
  | readonly [pattern: string, replacement: string]
  | readonly [pattern: RegExp, replacement: string | ((match: string, ...groups: string[]) => string)];

/**
 * The language of RUN lines: lit's own, dlit's POSIX subset, or whatever bash accepts. `"posix-or-bash"` means what bash
 * does, but runs a test in dlit's POSIX shell unless it needs more.
 */
export type Dialect = "lit" | "posix" | "bash" | "posix-or-bash";

/** A project's own values, by name, where it has declared no type for them. */
// deno-lint-ignore no-explicit-any
export type AnyValues = Record<string, any>;

/** The lists that a config can edit with `append`, `remove` and `replace`. */
export type Lists = Pick<Settings, "suffixes" | "excludes" | "path" | "substitutions">;

/** What a root config, a local config or a site plugin may set. Relative paths start at the config's folder. */
export interface Settings {
  /** Endings of the files that are shell tests. */
  suffixes?: readonly string[];
  /** File and folder names to skip. */
  excludes?: readonly string[];
  /** The features that are on, or a record of name → on or off. A name such as `arch-*` declares an open family. */
  features?: readonly string[] | Readonly<Record<string, boolean>>;
  /** Makes a test that names an undeclared feature UNRESOLVED. */
  strictFeatures?: boolean;
  /** Runs only the tests that need one of these features. */
  limitToFeatures?: readonly string[];
  /** Applied in order, before the built-in ones. */
  substitutions?: readonly Substitution[];
  /** Repeats the substitutions until a line stops changing, at most this many times. */
  recursiveExpansionLimit?: number;
  /** Commands to run before each test's RUN lines. */
  preamble?: readonly string[];
  /** Variables over those that pass through from the caller; `null` removes one. */
  environment?: Readonly<Record<string, string | null>>;
  /** Folders to put before PATH. */
  path?: readonly string[];
  /** `true`, or a reason, marks every test UNSUPPORTED. A list adds its expressions to every test's UNSUPPORTED. */
  unsupported?: boolean | string | readonly string[];
  /** Expressions to add to every test's REQUIRES. `false` lifts those of the folders above. */
  requires?: false | string | readonly string[];
  /** Expressions to add to every test's XFAIL; `true` is `*`. `false` lifts those of the folders above. */
  xfail?: boolean | string | readonly string[];
  /** The language of RUN lines; `"lit"` by default. */
  shell?: Dialect;
  /** Whether a pipeline fails when any of its commands does; true by default. */
  pipefail?: boolean;
  /** Removes the `%t` files of earlier runs before each test, as `--clean` does. */
  clean?: boolean;
  /** Counts `REQUIRES-ANY`, and matches words in XFAIL and UNSUPPORTED against parts of `targetTriple`. */
  legacyConditions?: boolean;
  /** The triple for `legacyConditions`. */
  targetTriple?: string;
  /** Seconds that one attempt at a test may take; 0 for no limit. */
  timeout?: number;
  /** Extra attempts for a test that fails. */
  retries?: number;
  /** How many tests of each named group may run at once. */
  parallelismGroups?: Readonly<Record<string, number>>;
  /** The group of these tests, or a function that picks one for each. */
  parallelismGroup?: string | ((test: Test) => string | undefined);
  /** Runs a file only when the command line names it, whatever its suffix. */
  standaloneTests?: boolean;
  /** Globs of further files that results depend on, for `--cache` and `--watch`. */
  cacheInputs?: readonly string[];
  /** Starts each tool once and forks it for each call: `true`, `false`, or the names of the programs. `null` leaves it to `--resident`. */
  resident?: boolean | readonly string[] | null;
  /** The project's own result codes, by name, such as `NOEXE`. A format gives one as a result's `resultCode`. */
  resultCodes?: Readonly<Record<string, { readonly label?: string; readonly fails: boolean }>>;
  /** Turns rules of `dlit lint` on or off, by name. */
  lintRules?: Readonly<Record<string, boolean>>;
  /** The project's own values. They go from the site config to the root config, and on down the folders. */
  values?: Readonly<Record<string, unknown>>;
  /** Lists that stand in place of the inherited ones. */
  replace?: Lists;
  /** Items to take out of the inherited lists. A substitution is named by its pattern. */
  remove?: Omit<Lists, "substitutions"> & { readonly substitutions?: readonly (string | RegExp)[] };
  /** Items that go after the inherited ones. */
  append?: Lists;
}

/** The contents of a `lit.cfg.ts` or `lit.local.cfg.ts`. */
export interface Config extends Settings {
  /** The suite's name in reports; by default its folder's. Not for local configs. */
  name?: string;
  /** Where the tests are; by default the config's folder. Not for local configs. */
  sourceRoot?: string;
  /** Where tests run and write; by default the config's folder. Not for local configs. */
  execRoot?: string;
  /** Adds the test `dlit-lint`, which fails if `dlit lint` finds anything in the suite. Not for local configs. */
  lintAsTest?: boolean;
  /** Formats, site settings and other extensions. */
  plugins?: readonly Plugin[];
}

/** The contents of a `lit.site.cfg.ts`, which a build writes into its own folder. Its fields win over the root config's. */
export interface SiteConfig extends Config {
  /** The folder of the suite's `lit.cfg.ts`. */
  sourceRoot: string;
  /** Values for the suite's parameters. `-D` wins over them. */
  params?: Readonly<Record<string, ParamValue>>;
}

/** What a config's default export receives, if it is a function. */
export interface ConfigContext<Values = AnyValues> {
  /** The `-D` values. */
  readonly params: Params;
  /** Declares a typed parameter, and returns its value. */
  readonly param: DeclareParam;
  /** The folder of this config. */
  readonly dir: string;
  /** In a local config, the settings of the folder above. */
  readonly parent?: ResolvedConfig;
  /** The `values` of the site config and of the folders above. Reading one that is not set throws. */
  readonly values: Readonly<Values>;
  /** The PATH that tests get if this config's `path` is `folders`, before any plugin adds to it. */
  finalPath(folders?: readonly string[]): string;
  /** Runs a program in `dir`, with the inherited environment. It rejects if the program cannot start. */
  exec(argv: readonly string[], options?: ExecOptions): Promise<ExecResult>;
  /** The path of a program on the inherited PATH, or in `folders` if they are given. */
  which(name: string, folders?: readonly string[]): string | undefined;
  /** Prints a note, after the config's name. */
  note(message: string): void;
  /** Prints a warning, after the config's name. */
  warn(message: string): void;
}

/** A copy of the inherited settings, which the function given to `editConfig` changes step by step. */
export interface ConfigDraft<Values = AnyValues> extends
  Required<
    Pick<
      Config,
      | "name"
      | "shell"
      | "pipefail"
      | "timeout"
      | "retries"
      | "recursiveExpansionLimit"
      | "standaloneTests"
      | "strictFeatures"
      | "parallelismGroup"
    >
  > {
  /** Where the tests are, if a config has said so. */
  sourceRoot: string | undefined;
  /** Where tests run and write, if a config has said so. */
  execRoot: string | undefined;
  /** Endings of the files that are shell tests. */
  suffixes: string[];
  /** File and folder names to skip. */
  excludes: string[];
  /** The features that are on. */
  features: Set<string>;
  /** Runs only the tests that need one of these features. */
  limitToFeatures: string[];
  /** All the substitutions, in the order in which they apply. */
  substitutions: Substitution[];
  /** Commands to run before each test's RUN lines. */
  preamble: string[];
  /** The whole environment of a test, PATH included. */
  environment: Record<string, string>;
  /** Whether every test is UNSUPPORTED. */
  unsupported: boolean;
  /** How many tests of each named group may run at once. */
  parallelismGroups: Record<string, number>;
  /** The project's own result codes. */
  resultCodes: Record<string, { label?: string; fails: boolean }>;
  /** The plugins that this config adds. They are configured after its function has returned. */
  plugins: Plugin[];
  /** The project's own values. Reading one that is not set throws. */
  readonly values: Values;
  /** Runs another config file on the settings so far, and takes over what it changes. */
  load(file: string): Promise<void>;
}

/** The default export of a config file. */
export type ConfigExport = Config | ((context: ConfigContext) => Config | Promise<Config>);

/** One source of settings: a config file, or a plugin that one lists. */
export interface ConfigLayer {
  /** The config file. */
  readonly file: string;
  /** The plugin's name, if a plugin gave these settings. */
  readonly plugin?: string;
  /** What it set. */
  readonly settings: Config;
  /** The parameters that it declared. */
  readonly declaredParams?: readonly DeclaredParam[];
}

/** The settings that apply in one folder, with defaults filled in and paths made absolute. It is frozen. */
export interface ResolvedConfig extends
  Readonly<
    Required<
      Omit<
        Config,
        "features" | "environment" | "requires" | "unsupported" | "xfail" | "replace" | "remove" | "append"
      >
    >
  > {
  /** `true`, or a reason, if every test is UNSUPPORTED whatever its features. */
  readonly unsupported: boolean | string;
  /** The expressions that the configs add to every test. */
  readonly conditions: Conditions;
  /** Every declared feature, and whether it is on. */
  readonly features: Readonly<Record<string, boolean>>;
  /** The whole environment of a test, with `path` already in PATH. */
  readonly environment: Readonly<Record<string, string>>;
  /** The `-D` values. */
  readonly params: Params;
  /** Where the settings came from, weakest first. */
  readonly layers: readonly ConfigLayer[];
}
