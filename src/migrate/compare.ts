// `dlit migrate --compare`: what differs between the Python configs under lit and their twins under dlit.

import { diffArrays } from "diff/array";
import { pythonRegExp } from "../config/python_regexp.ts";
import { discover, type DiscoveryOptions } from "../discovery/discover.ts";
import type { SuiteFinder } from "../discovery/suites.ts";
import type { ResolvedConfig, Substitution } from "../model/config.ts";
import { which } from "../process/which.ts";
import { unprotect } from "../script/literal.ts";
import { attempt } from "../text/errors.ts";
import { DELIMITER, isAbsolute, resolve } from "../text/paths.ts";
import { askLit, findLit, type LitSettings } from "./ask_lit.ts";

export interface CompareOptions {
  readonly lit?: string;
  /** Each as `NAME=VALUE`. The finder has them already. */
  readonly params: readonly string[];
  readonly discovery: DiscoveryOptions;
}

export interface Difference {
  /** The test, or each of the folders that have this same difference, as `suite :: path`. */
  readonly places: readonly string[];
  readonly text: string;
}

export interface Comparison {
  /** The lit that was asked. */
  readonly lit: string;
  readonly tests: number;
  readonly folders: number;
  readonly differences: readonly Difference[];
}

export async function compareWithLit(
  folder: string,
  finder: SuiteFinder,
  options: CompareOptions,
): Promise<Comparison> {
  const lit = findLit(folder, options.lit);
  const found = await discover([folder], finder, options.discovery);
  const view = await askLit(lit, folder, options.params);
  // dlit names a suite after its folder where lit has no name for it.
  const suites = new Set(Object.keys(view.tests).map((name) => name.split(" :: ")[0]));
  const suiteOf = (name: string) => !suites.has(name) && suites.has("<unnamed>") ? "<unnamed>" : name;
  const own = new Map(found.map((test) => [`${suiteOf(test.suite)} :: ${test.name}`, test]));
  // Where tests end in ".ts", lit also finds the twins.
  const theirs = Object.keys(view.tests).filter((name) => !/[ /]lit\.([\w.]+\.)?cfg\.ts$/.test(name));
  const names = [...new Set([...theirs, ...own.keys()])].sort();

  const differences: Difference[] = [];
  const placesOf = new Map<string, string[]>();
  const folders = new Set<string>();
  for (const name of names) {
    const [test, settings] = [own.get(name), view.settings[view.tests[name]]];
    if (!test || !settings) {
      differences.push({ places: [name], text: `only ${test ? "dlit" : "lit"} finds this test` });
      continue;
    }
    const place = `${test.suite} :: ${test.folder.prefix || "."}`;
    if (folders.has(place)) continue;
    folders.add(place);
    for (const text of settingDifferences(settings, test.config, view.python)) {
      placesOf.set(text, [...placesOf.get(text) ?? [], place]);
    }
  }
  differences.push(...Array.from(placesOf, ([text, places]) => ({ places, text })));
  return { lit, tests: names.length, folders: folders.size, differences };
}

function settingDifferences(lit: LitSettings, config: ResolvedConfig, python: string): string[] {
  // What lit's configs call `sys.executable` is, for dlit, the Python on PATH.
  const ownPython = ["python3", "python"].map((name) => which(name, Deno.cwd(), Deno.env.get("PATH"))).find(Boolean);
  const alike = (text: string) => ownPython ? text.replaceAll(ownPython, python) : text;
  const value = (what: string, theirs: unknown, ours: unknown) => {
    const [a, b] = [theirs, ours].map((given) => JSON.stringify(given) ?? "not set");
    return alike(a) === alike(b) ? [] : [`${what} is ${a} under lit, and ${b} under dlit`];
  };
  const features = new Set(Object.keys(config.features).filter((name) => config.features[name]));
  const variables = new Set([...Object.keys(lit.environment), ...Object.keys(config.environment)]);
  const real = (path: string) => attempt(() => Deno.realPathSync(path)) ?? resolve(path);
  // dlit tidies the folders of PATH, so only where they lead counts.
  const variable = (environment: LitSettings["environment"], name: string) =>
    name === "PATH"
      ? environment.PATH?.split(DELIMITER).map((folder) => isAbsolute(folder) ? real(folder) : folder).join(DELIMITER)
      : environment[name];
  return [
    ...[...features.symmetricDifference(new Set(lit.features))].sort()
      .map((name) => `only ${features.has(name) ? "dlit" : "lit"} has the feature "${name}"`),
    ...substitutionDifferences(
      lit.substitutions.map(fromLit).map(alike),
      config.substitutions.map(fromDlit).map(alike),
    ),
    ...[...variables].sort().flatMap((name) =>
      value(`the variable ${name}`, variable(lit.environment, name), variable(config.environment, name))
    ),
    ...value('"unsupported"', lit.unsupported, Boolean(config.unsupported)),
    ...value('"pipefail"', lit.pipefail, config.pipefail),
    ...lit.external === null ? [] : value("the use of the system's shell", lit.external, config.shell !== "lit"),
    ...value("the folder where tests run", real(lit.execRoot), real(config.execRoot)),
  ];
}

function substitutionDifferences(theirs: string[], ours: string[]): string[] {
  const changes = diffArrays(theirs, ours).flatMap(({ added, removed, value }) =>
    value.flatMap((text) => {
      if (!added && !removed) return [];
      const isMoved = (added ? theirs : ours).includes(text);
      return isMoved
        ? `the substitution ${text} has another place in the order`
        : `only ${added ? "dlit" : "lit"} substitutes ${text}`;
    })
  );
  return [...new Set(changes)];
}

/** Both runners' substitutions are brought to one form: a regex of JavaScript's, and text with `\1` for a group. */
function fromLit([pattern, replacement]: readonly [string, string]): string {
  const controls: Record<string, string> = { "n": "\n", "t": "\t", "r": "\r", "\\": "\\" };
  const text = replacement.replace(
    /\\(?:g<(\w+)>|(.))/gs,
    (whole, group, letter) => group ? `\\${group}` : controls[letter] ?? whole,
  );
  return shown(attempt(() => pythonRegExp(pattern)) ?? pattern, text);
}

function fromDlit([pattern, replacement]: Substitution): string {
  if (typeof replacement !== "string") return shown(pattern, "(a function)");
  const text = typeof pattern === "string" ? replacement : replacement.replace(
    /\$(?:\$|&|0?(\d\d?)|<(\w+)>)/g,
    (whole, number, name) => whole === "$$" ? "$" : `\\${number ?? name ?? 0}`,
  );
  return shown(pattern, unprotect(text));
}

/** A regex that matches one text is shown as that text, and `(\.|\-)` in a look-around as the class `[.-]`. */
function shown(pattern: string | RegExp, replacement: string): string {
  if (typeof pattern === "string") return `${JSON.stringify(pattern)} => ${JSON.stringify(replacement)}`;
  const source = pattern.source.replaceAll("(?=\\n?$)", "$$").replace(
    /(\(\?<?!)(?:\(((?:\\?.\|)*?\\?.)\)|\[((?:\\.|[^\]\\])*)\])\)/g,
    (_, opening, choices, members) =>
      `${opening}[${(choices?.replace(/(\\?.)\|?/g, "$1") ?? members).replace(/\\(.)/g, "$1")}])`,
  );
  const isPlain = !pattern.flags && /^(?:[^\\^$.*+?()[\]|{]|\\\W)*$/.test(source);
  return isPlain
    ? shown(source.replace(/\\(.)/g, "$1"), replacement)
    : `/${source}/${pattern.flags} => ${JSON.stringify(replacement)}`;
}
