// The options after UTC_ARGS. Users store them, so later releases must read what this writes.

import type { UpdateScheme } from "../model/update.ts";
import { nearest } from "../text/nearest.ts";
import { MARKER } from "./comments.ts";

export interface Option {
  /** With its dashes, and under dlit's name where LLVM's scripts have another. */
  readonly name: string;
  readonly values: readonly string[];
  /** As it was written. */
  readonly text: string;
}

/** The values of the options in force, by name. */
export type Settings = Readonly<Record<string, readonly string[]>>;

/** A mistake in options. */
export class OptionError extends Error {}

/** How many values each takes: `many` is all up to the next option. */
const ARITY: Readonly<Record<string, "none" | "one" | "many">> = {
  "--enable": "none",
  "--disable": "none",
  "--scheme": "one",
  "--keep-lines": "one",
  "--drop-lines": "one",
  "--replace-value-regex": "many",
  "--function-signature": "none",
  "--no-function-signature": "none",
  "--check-attributes": "none",
  "--check-globals": "many",
  "--include-generated-funcs": "none",
  "--scrub-attributes": "none",
  "--function": "one",
  "--filter-out-after": "one",
  "--print-fixed-stack": "none",
  // These shape only the dialects of LLVM's scripts.
  "--tool": "one",
  "--version": "one",
  "--preserve-names": "none",
  "--prefix-filecheck-ir-name": "one",
  "--check-inst-comments": "none",
  "--global-value-regex": "many",
  "--global-hex-value-regex": "many",
  "--x86_scrub_rip": "none",
  "--no_x86_scrub_rip": "none",
  "--x86_scrub_sp": "none",
  "--no_x86_scrub_sp": "none",
  "--no_x86_scrub_mem_shuffle": "none",
  // These only tell a script how to run.
  "--extra_scrub": "none",
  "--force-update": "none",
  "--verbose": "none",
  "--default-march": "one",
};
const ALIASES: Readonly<Record<string, string>> = {
  "--filter": "--keep-lines",
  "--filter-out": "--drop-lines",
  "-p": "--preserve-names",
  "--replace-function-regex": "--replace-value-regex",
  "--turn-on": "--enable",
  "--turn-off": "--disable",
};
const OPPOSITES = [["--enable", "--disable"], ["--function-signature", "--no-function-signature"]];
const REGEX_LISTS = [
  "--keep-lines",
  "--drop-lines",
  "--filter-out-after",
  "--replace-value-regex",
  "--global-value-regex",
  "--global-hex-value-regex",
];

const WORD = /(?:[^\s"']|"(?:[^"\\]|\\.)*"|'[^']*')+/g;
const OPTIONS_COMMENT = new RegExp(String.raw`(?:^|${MARKER}|^\S+\s)\s*UTC_ARGS:(.*?)(?:\*\/|-->)?\s*$`);

/** Whether LLVM's scripts would accept an option in a NOTE line. */
export function isForScripts({ name }: Option): boolean {
  return Object.hasOwn(ARITY, name) && name !== "--scheme" && name !== "--no-function-signature";
}

/** Whether some option asks that part of the output go unchecked. */
export function leavesOutputOut(settings: Settings): boolean {
  return ["--keep-lines", "--drop-lines", "--filter-out-after", "--global-value-regex"].some((name) =>
    name in settings
  ) ||
    ["none", "smart"].includes(settings["--check-globals"]?.at(-1) ?? "");
}

export function newOption(name: string, value?: string): Option {
  if (value === undefined) return { name, values: [], text: name };
  const quoted = /^[\w.,:=/+-]+$/.test(value) ? value : `'${value.replaceAll("'", `'"'"'`)}'`;
  return { name, values: [value], text: `${name}=${quoted}` };
}

export function parseOptions(text: string): Option[] {
  if (text.replace(WORD, "").trim()) throw new OptionError("a quote after UTC_ARGS: is not closed");
  const options: { name: string; values: string[]; text: string }[] = [];
  for (const [written] of text.matchAll(WORD)) {
    const word = written.replace(
      /"((?:[^"\\]|\\.)*)"|'([^']*)'/g,
      (_, double, single) => single ?? double.replace(/\\(["\\])/g, "$1"),
    );
    const last = options.at(-1);
    const arity = last && ARITY[last.name];
    if (
      arity === "one" && last!.values.length === 0 || last && arity !== "one" && arity !== "none" && written[0] !== "-"
    ) {
      last!.values.push(word);
      last!.text += ` ${written}`;
    } else if (written[0] === "-") {
      const [name, value] = word.split(/=(.*)/s);
      options.push({ name: ALIASES[name] ?? name, values: value === undefined ? [] : [value], text: written });
    } else if (last?.name === "--enable" || last?.name === "--disable") break; // The rest says why.
    else throw new OptionError(`expected an option after UTC_ARGS:, found "${word}"`);
  }
  return options;
}

/** Throws for an option that is surely a mistake, and returns the names of those that will have no effect. */
export function checkOptions(options: readonly Option[], schemes: readonly UpdateScheme[]): string[] {
  const known = [...Object.keys(ARITY), ...schemes.flatMap((scheme) => scheme.options ?? [])];
  return options.flatMap(({ name, values }) => {
    if (ARITY[name] === "one" && values.length === 0) throw new OptionError(`${name} needs a value`);
    if (name === "--version" && !/^[1-9]\d*$/.test(values[0])) {
      throw new OptionError(`--version needs a number, found "${values[0]}"`);
    }
    if (name === "--scheme" && !schemes.some((scheme) => scheme.name === values[0])) {
      const names = [...new Set(schemes.map((scheme) => scheme.name))].sort().join(", ");
      throw new OptionError(`no scheme is called "${values[0]}"; there are ${names}`);
    }
    for (const source of REGEX_LISTS.includes(name) ? values : []) {
      try {
        new RegExp(source);
      } catch (error) {
        throw new OptionError(`${name}: ${(error as Error).message}`);
      }
    }
    if (known.includes(name)) return [];
    // A misspelled --disable would expose the checks that it was meant to protect.
    const meant = name.length > 3 && nearest(name, known, 2);
    if (meant) throw new OptionError(`unknown option ${name}; did you mean ${meant}?`);
    return [name];
  });
}

/** `later` over `earlier`: a regex joins those before it, and any other option replaces its like. */
export function addOptions(earlier: readonly Option[], later: readonly Option[]): Option[] {
  const options = [...earlier];
  for (const option of later) {
    const family = OPPOSITES.find((names) => names.includes(option.name)) ?? [option.name];
    const isSame = ({ name, values }: Option) => name === option.name && values.join("\0") === option.values.join("\0");
    if (options.some(isSame)) continue;
    const at = REGEX_LISTS.includes(option.name) ? -1 : options.findIndex(({ name }) => family.includes(name));
    options[at < 0 ? options.length : at] = option;
  }
  return options;
}

export function settingsOf(options: readonly Option[]): Settings {
  const settings: Record<string, string[]> = {};
  for (const { name, values } of addOptions([], options)) {
    (settings[name] ??= []).push(...values.length ? values : [""]);
  }
  return settings;
}

/** The options of a `UTC_ARGS:` comment, if the line is one. */
export function optionsComment(line: string): Option[] | undefined {
  const text = line.includes("UTC_ARGS:") && !/RUN:|NOTE: Assertions/.test(line)
    ? OPTIONS_COMMENT.exec(line)?.[1]
    : undefined;
  return text === undefined ? undefined : parseOptions(text);
}
