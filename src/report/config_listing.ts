// What --show-config prints: the settings at a path, each with the file or plugin that set it.

import { type FieldName, FIELDS } from "../config/fields.ts";
import { shortPath } from "../config/load.ts";
import { expectation } from "../config/parameters.ts";
import { itemsOf } from "../config/resolve.ts";
import type { Folder, FoundTest } from "../discovery/test.ts";
import type { ConfigLayer, ResolvedConfig } from "../model/config.ts";
import { familyPrefix } from "../script/feature_registry.ts";
import { toShellText } from "../script/literal.ts";
import { DELIMITER } from "../text/paths.ts";
import { printable } from "./statuses.ts";

/** A line of the listing, and where its value came from. */
type Row = readonly [text: string, source?: string];

/** Sources line up at this column, unless a value reaches past it. */
const SOURCE_COLUMN = 60;

/** A RegExp that is a plain word between look-arounds, which reads better without them. */
const WHOLE_WORD = /^(?:\(\?<![^()]*\))?((?:[-%\w]|\\[+.])+)\(\?![^()]*\)$/;

/** The settings of a folder, or of one test in it. */
export function configListing({ config, prefix }: Folder, test?: FoundTest): string {
  const rows: Row[] = [
    [`-- Settings of ${config.name} :: ${test?.name ?? (prefix || ".")} --`],
    ...test ? [[`file: ${test.path}`], [`format: ${test.format.name}`], [`%t: ${test.tempPath}`]] as const : [],
    ...group(
      "configs",
      [...new Set(config.layers.filter(({ plugin }) => !plugin).map(sourceOf))].map((file) => [file]),
    ),
    ...group("parameters", parameterRows(config)),
    ...(Object.keys(FIELDS) as FieldName[]).flatMap((name) => fieldRows(name, config)),
  ];
  return rows.map(([text, source]) => printable(source ? `${text.padEnd(SOURCE_COLUMN)}  # ${source}` : text) + "\n")
    .join("");
}

function sourceOf({ file, plugin }: ConfigLayer): string {
  return plugin ? `plugin ${plugin}, in ${shortPath(file)}` : shortPath(file);
}

function group(title: string, rows: readonly Row[]): Row[] {
  return rows.length ? [[`${title}:`], ...rows.map(([text, source]): Row => [`  ${text}`, source])] : [];
}

function parameterRows({ layers, params }: ResolvedConfig): Row[] {
  const declared = new Map(
    layers.flatMap((layer) => layer.declaredParams?.map((one) => [one.name, { ...one, layer }]) ?? []),
  );
  const undeclared = Object.keys(params).filter((name) => !declared.has(name));
  return [
    ...[...declared.values()].flatMap((param): Row[] => [
      [`${param.name} = ${show(param.value)}`, `${param.source}; declared by ${sourceOf(param.layer)}`],
      ...param.help ? [[`    ${param.help}`] as const] : [],
      ...param.choices || param.type !== "string" ? [[`    Takes ${expectation(param.type!, param)}`] as const] : [],
    ]),
    ...undeclared.map((name): Row => [`${name} = ${show(params[name])}`, "given, and not declared"]),
  ];
}

function fieldRows(name: FieldName, config: ResolvedConfig): Row[] {
  const setters = config.layers.filter(({ settings }) =>
    [settings, settings.replace, settings.remove, settings.append].some((part) => Object(part)[name] !== undefined)
  );
  switch (name) {
    case "requires":
    case "xfail":
      return conditionRows(name, config);
    case "unsupported": {
      const setter = setters.findLast(({ settings }) => !Array.isArray(settings.unsupported));
      return [[`unsupported: ${show(config.unsupported)}`, origin(setter)], ...conditionRows(name, config)];
    }
  }
  const { layering, initial } = FIELDS[name];
  if (layering === "replaces") {
    const source = setters.length || show(config[name]) === show(initial) || FIELDS[name].rootOnly
      ? origin(setters.at(-1))
      : "command line";
    return [[`${name}: ${show(config[name])}`, source]];
  }
  if (!Array.isArray(initial)) return group(name, entryRows(name, setters, config));

  const items = config[name] as readonly unknown[];
  const sources = new Map(
    config.layers.toReversed().flatMap((layer) => itemsOf(name, layer).map((item) => [item, sourceOf(layer)])),
  );
  return group(name, items.map((item) => [showItem(name, item), sources.get(item) ?? "command line"]));
}

function origin(layer?: ConfigLayer): string {
  return layer ? sourceOf(layer) : "default";
}

function conditionRows(name: "requires" | "unsupported" | "xfail", { conditions, layers }: ResolvedConfig): Row[] {
  const rows = conditions[name].map(({ value, config }): Row => {
    const layer = layers.findLast(({ file, settings }) => file === config && String(settings[name]).includes(value));
    return [value, layer ? sourceOf(layer) : shortPath(config!)];
  });
  return group(`${name.toUpperCase()} of every test`, rows);
}

function entryRows(
  name: FieldName & keyof ResolvedConfig,
  setters: readonly ConfigLayer[],
  config: ResolvedConfig,
): Row[] {
  const sources = new Map<string, string>();
  for (const layer of setters) {
    const given = layer.settings[name]!;
    for (const key of Array.isArray(given) ? given : Object.keys(given)) sources.set(key, sourceOf(layer));
  }
  const values = config[name] as Readonly<Record<string, unknown>>;
  return [...new Set([...Object.keys(values), ...sources.keys()])].sort().map((key): Row => {
    const value = values[key];
    if (name === "features") {
      const state = familyPrefix(key) !== undefined ? "open family" : value ? "on" : "off";
      return [`${key}: ${state}`, sources.get(key) ?? "command line"];
    }
    const source = sources.get(key) ?? "inherited";
    if (name !== "environment" || key !== "PATH" || config.path.length === 0) {
      return [value === undefined ? `${key} is removed` : `${key} = ${show(value)}`, source];
    }
    return [
      `PATH = path, then ${show(String(value).split(DELIMITER).slice(config.path.length).join(DELIMITER))}`,
      source,
    ];
  });
}

function showItem(name: FieldName, item: unknown): string {
  if (name === "plugins") return (item as { name: string }).name;
  if (name !== "substitutions") return show(item);
  const [pattern, replacement] = item as [string | RegExp, unknown];
  const word = pattern instanceof RegExp && WHOLE_WORD.exec(pattern.source)?.[1].replaceAll("\\", "");
  return `${word ? `${word} (whole word)` : pattern} => ${
    typeof replacement === "string" ? toShellText(replacement) : show(replacement)
  }`;
}

function show(value: unknown): string {
  return typeof value === "function" ? "a function" : JSON.stringify(value instanceof Set ? [...value] : value);
}
