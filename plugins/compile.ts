/**
 * Tests that are C, C++ or Objective-C++ programs, named as libc++ names them: `x.pass.cpp`, `x.compile.fail.cpp` and so on.
 *
 * ```ts
 * import compile from "dlit/plugins/compile";
 *
 * export default { plugins: [compile({ cxx: "g++", flags: ["-std=c++20"], compileFlags: ["-I../include"] })] };
 * ```
 *
 * @module
 */

import { checkOptions, type Plugin, type Settings, shapes, type SiteContext } from "dlit";
import { extensions, IS_WINDOWS, libraryPath } from "./compile/host.ts";
import { buildCommand, kindOf, stepsFor } from "./compile/kinds.ts";
import { KEYWORDS, runInOwnFolder } from "./compile/own_folder.ts";
import { judgeLine } from "./compile/own_lines.ts";
import { Prober, type Probes } from "./compile/probes.ts";
import { applyAll, defineDefault, withOwnDefinitions } from "./compile/substitutions.ts";
import { toCommandText, WORDS, type Words, wordsOf } from "./compile/words.ts";

export type { Probes, Words };

/** The options of {@link compile}. Relative paths in them start at the config's folder. */
export interface Options {
  /** The compiler; `c++` by default. */
  cxx?: Words;
  /** Flags for both compiling and linking. */
  flags?: Words;
  /** Flags for compiling. */
  compileFlags?: Words;
  /** Flags for linking. */
  linkFlags?: Words;
  /** A command that runs a built program, such as an emulator. */
  exec?: Words;
  /** Asks the compiler questions, and adds features and flags by the answers. */
  probe?(compiler: Probes): Findings | Promise<Findings>;
}

/** What {@link Options.probe} adds to the config. */
export interface Findings {
  /** Features, and whether each is on. Promises are awaited together, so that their probes run in parallel. */
  features?: Readonly<Record<string, boolean | Promise<boolean>>>;
  /** More flags for both compiling and linking. */
  flags?: Words;
  /** More flags for compiling. */
  compileFlags?: Words;
  /** More flags for linking. */
  linkFlags?: Words;
}

const NAMES = {
  cxx: "%{cxx}",
  flags: "%{flags}",
  compileFlags: "%{compile_flags}",
  linkFlags: "%{link_flags}",
  exec: "%{exec}",
} as const;

const FLAG_OPTIONS = { flags: WORDS, compileFlags: WORDS, linkFlags: WORDS };
const FEATURE = shapes.anyOf(
  "true, false or a promise of one",
  shapes.flag,
  shapes.shape("", (value) => value instanceof Promise),
);

const RUN = "%{exec} %t.exe";

/** Builds, and perhaps runs, each file whose name says how it should fare. */
export default function compile(options: Options = {}): Plugin {
  checkOptions("compile", options, { cxx: WORDS, ...FLAG_OPTIONS, exec: WORDS, probe: shapes.callable });
  return {
    name: "compile",
    keywords: KEYWORDS,
    configure: (site) => configure(options, site),
    adjustScript: (script, { path, config }) =>
      withOwnDefinitions(script, config, { "%{build}": buildCommand(path), "%{run}": RUN }),
    formats: [{
      name: "compile",
      matches: (path) => kindOf(path) !== undefined,
      run: (test) => runInOwnFolder(test, stepsFor(test.path), { judgeLine }),
    }],
  };
}

async function configure(options: Options, site: SiteContext): Promise<Settings> {
  const { config, dir } = site;
  const words = {
    cxx: wordsOf(options.cxx || "c++", dir),
    flags: wordsOf(options.flags, dir),
    compileFlags: wordsOf(options.compileFlags, dir),
    linkFlags: wordsOf(options.linkFlags, dir),
    exec: wordsOf(options.exec, dir),
  };
  const keys = Object.keys(NAMES) as (keyof typeof NAMES)[];
  const features: Record<string, boolean> = IS_WINDOWS ? { "system-windows": true } : {};

  if (options.probe) {
    // Probes see what tests will: the config's own definitions, where it has them.
    const tools = { ...words };
    const expand = (text: string, otherwise: () => string[]) => {
      const expanded = applyAll(config.substitutions, text);
      return expanded === text ? otherwise() : wordsOf(expanded, dir);
    };
    for (const key of keys) {
      tools[key] = expand(NAMES[key], () => words[key].flatMap((word) => expand(word, () => [word])));
    }
    const prober = new Prober(site, tools);
    const findings = await options.probe(prober) ?? {};
    checkOptions("probe", findings, { features: shapes.recordOf(FEATURE), ...FLAG_OPTIONS });
    const answers = await Promise.all(Object.values(findings.features ?? {}));
    for (const [i, name] of Object.keys(findings.features ?? {}).entries()) features[name] = answers[i];
    for (const key of ["flags", "compileFlags", "linkFlags"] as const) words[key].push(...wordsOf(findings[key], dir));
    await prober.save();
  }

  const substitutions = [
    defineDefault("%{build}", buildCommand(""), config),
    defineDefault("%{run}", RUN, config),
    ...keys.map((key) => defineDefault(NAMES[key], toCommandText(words[key]), config)),
    // libc++ has this name for the test's folder since lit dropped %T.
    defineDefault("%{temp}", "%T", config),
    ...extensions(config),
  ];
  return { features, substitutions, path: libraryPath([...words.flags, ...words.linkFlags]) };
}
