// Every config field: its shape, its default, and how a deeper layer combines with the one above it.

import type { Command } from "../model/command.ts";
import type { Config, Lists } from "../model/config.ts";
import type { Format } from "../model/format.ts";
import type { Plugin } from "../model/plugin.ts";
import { expressions } from "./folder_conditions.ts";
import {
  anyObject,
  anyOf,
  callable,
  count,
  flag,
  listOf,
  objectOf,
  oneOf,
  recordOf,
  type Shape,
  shape,
  text,
} from "./shapes.ts";

export interface Field {
  readonly shape: Shape;
  /** The value where no layer sets one. */
  readonly initial: unknown;
  /** A list that `adds` grows at its end, and one that `leads` at its start. A record that `adds` gains entries. */
  readonly layering: "replaces" | "adds" | "leads";
  /** Only the suite's root config may set it. */
  readonly rootOnly?: boolean;
  /** Its strings are paths, which start at the config's folder. */
  readonly holdsPaths?: boolean;
}

const texts = listOf(text);
const positive = shape("a whole number, 1 or more", (value) => Number.isInteger(value) && +value! > 0);
const conditions = expressions({ allowStar: false });

const substitution = shape("a [pattern, replacement] pair, with a string or RegExp pattern", (value) => {
  if (!Array.isArray(value) || value.length !== 2) return false;
  const [pattern, replacement] = value;
  if (pattern instanceof RegExp) return typeof replacement === "string" || typeof replacement === "function";
  return typeof pattern === "string" && pattern !== "" && typeof replacement === "string";
});

const format = objectOf(
  {
    name: text,
    searchExecRoot: flag,
    matches: callable,
    expand: callable,
    run: callable,
    runBatch: callable,
    command: callable,
  } satisfies Record<keyof Format, Shape>,
  ["name", "matches", "run"],
);

const pluginObject = objectOf(
  {
    name: text,
    formats: listOf(format),
    keywords: listOf(anyObject),
    commands: recordOf(objectOf({ help: text, run: callable } satisfies Record<keyof Command, Shape>, ["run"])),
    diagnosticReaders: listOf(anyObject),
    lintRules: listOf(
      objectOf({ name: text, description: text, offByDefault: flag, check: callable }, [
        "name",
        "description",
        "check",
      ]),
    ),
    updateSchemes: listOf(
      objectOf({ name: text, matches: callable, options: texts, blocks: callable }, ["name", "blocks"]),
    ),
    reporters: listOf(callable),
    replacesDisplay: flag,
    executor: objectOf({ name: text, shards: positive, run: callable }, ["name", "shards", "run"]),
    configure: callable,
    adjustScript: callable,
    scriptFeatures: callable,
  } satisfies Record<keyof Plugin, Shape>,
  ["name"],
);

const plugin: Shape = (value, name) =>
  typeof value === "function"
    ? `"${name}" is a function; call it to make the plugin: ${value.name}()`
    : pluginObject(value, name);

const replaces = (shape: Shape, initial: unknown): Field => ({ shape, initial, layering: "replaces" });
const adds = (shape: Shape, initial: unknown): Field => ({ shape, initial, layering: "adds" });
const leads = (shape: Shape): Field => ({ shape, initial: [], layering: "leads" });

/** The fields that edit inherited lists, and so have no value of their own. */
type ListEdit = "replace" | "remove" | "append";

/** The name of a field that has a value in every folder. */
export type FieldName = Exclude<keyof Config, ListEdit>;

export const FIELDS: Readonly<Record<FieldName, Field>> = {
  name: { ...replaces(text, ""), rootOnly: true },
  sourceRoot: { ...replaces(text, ""), rootOnly: true, holdsPaths: true },
  execRoot: { ...replaces(text, ""), rootOnly: true, holdsPaths: true },
  suffixes: replaces(texts, []),
  excludes: adds(texts, []),
  features: adds((value, name) => (Array.isArray(value) ? texts : recordOf(flag))(value, name), {}),
  strictFeatures: replaces(flag, false),
  limitToFeatures: replaces(texts, []),
  substitutions: leads(listOf(substitution)),
  recursiveExpansionLimit: replaces(count, 0),
  preamble: replaces(texts, []),
  environment: adds(recordOf(shape("a string or null", (value) => value === null || typeof value === "string")), {}),
  path: { ...leads(texts), holdsPaths: true },
  unsupported: replaces(anyOf("true, false, a reason or a list of expressions", flag, text, conditions), false),
  requires: adds(anyOf("an expression or a list of them", shape("false", (v) => v === false), conditions), []),
  xfail: adds(anyOf("true, false, an expression or a list of them", flag, expressions({ allowStar: true })), []),
  shell: replaces(oneOf("lit", "posix", "bash", "posix-or-bash"), "lit"),
  pipefail: replaces(flag, true),
  clean: replaces(flag, false),
  legacyConditions: replaces(flag, false),
  targetTriple: replaces(text, ""),
  timeout: replaces(shape("a number of seconds", (value) => typeof value === "number" && value >= 0), 0),
  retries: replaces(count, 0),
  parallelismGroups: adds(recordOf(positive), {}),
  parallelismGroup: replaces(shape("a name or a function", (v) => ["string", "function"].includes(typeof v)), ""),
  standaloneTests: replaces(flag, false),
  cacheInputs: { ...adds(texts, []), holdsPaths: true },
  resident: replaces(
    anyOf("true, false or a list of program names", flag, texts, shape("null", (v) => v === null)),
    null,
  ),
  resultCodes: adds(recordOf(objectOf({ label: text, fails: flag }, ["fails"])), {}),
  lintRules: adds(recordOf(flag), {}),
  lintAsTest: { ...replaces(flag, false), rootOnly: true },
  values: adds(anyObject, {}),
  plugins: leads(listOf(plugin)),
};

const lists: Record<keyof Lists, Shape> = {
  suffixes: texts,
  excludes: texts,
  path: texts,
  substitutions: listOf(substitution),
};
const pattern = shape("a string or a RegExp", (value) => typeof value === "string" || value instanceof RegExp);
const edits: Record<ListEdit, Shape> = {
  replace: objectOf(lists),
  remove: objectOf({ ...lists, substitutions: listOf(pattern) }),
  append: objectOf(lists),
};

const config = objectOf({
  ...Object.fromEntries(Object.entries(FIELDS).map(([name, field]) => [name, field.shape])),
  ...edits,
});

/** What is wrong with the settings of one layer, if anything. */
export function configProblem(settings: Record<string, unknown>, isRoot: boolean): string | undefined {
  const misplaced = Object.keys(settings).find((name) =>
    !isRoot && settings[name] !== undefined && FIELDS[name as FieldName]?.rootOnly
  );
  return misplaced ? `"${misplaced}" can be set only in the suite's root config` : config(settings, "");
}
