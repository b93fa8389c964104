/**
 * The features and substitutions of the Swift compiler's test suite.
 *
 * ```ts
 * import swift from "dlit/plugins/swift";
 *
 * export default {
 *   suffixes: [".swift", ".sil"],
 *   plugins: [swift({ featuresDef: "../include/swift/Basic/Features.def", asserts: true })],
 * };
 * ```
 *
 * @module
 */

import { checkOptions, type Plugin, type Script, type Settings, shapes, type SiteContext, type Test } from "dlit";
import { globToRegExp, resolve } from "@std/path";
import { ADDITIONAL_COMPILE_FLAGS, additionalFlags, madeStep } from "./compile/substitutions.ts";
import { toCommandText, type Words, wordsOf } from "./compile/words.ts";
import { FEATURE_PREFIX, readFeaturesDef } from "./swift/features_def.ts";
import { LINT_OPTIONS, type LintOptions, swiftLintRules } from "./swift/lint.ts";
import { SANITIZING_FILECHECK, sanitizingFileCheck } from "./swift/sanitize.ts";
import { FILE_FLAGS, keepUnknownNames, swiftSubstitutions, type Toolchain } from "./swift/substitutions.ts";
import { defaultTriple, parseTarget } from "./swift/target.ts";

export type { LintOptions, Toolchain, Words };

/** The options of {@link swift}. Relative paths in them start at the config's folder. */
export interface Options extends Toolchain {
  /** The compiler's `Features.def`. Each entry declares `swift_feature_NAME`. */
  featuresDef?: string;
  /** Whether the compiler has assertions; by default, whether the config has the feature `asserts`. */
  asserts?: boolean;
  /** The triple to compile for; by default the config's `targetTriple`, or else the compiler's own. */
  target?: string;
  /** Another name for `target`. */
  targetTriple?: string;
  /** Flags for some tests: by a glob of the path in the suite, or of the name if it has no slash; or from a function. */
  extraFlags?: Readonly<Record<string, Words>> | ((test: Test) => Words | undefined);
  /** Exemptions and the table of modules, for `dlit lint`. */
  lint?: LintOptions;
}

const { anyOf, callable, flag, listOf, recordOf, shape, text } = shapes;
const words = anyOf("a string or a list of words", text, listOf(text));
const TRIPLE = /^\w+-\w+-[\w.-]+$/;
const triple = shape('a triple such as "x86_64-unknown-linux-gnu"', (value) => TRIPLE.test(String(value)));

const OPTIONS = {
  featuresDef: text,
  asserts: flag,
  target: triple,
  targetTriple: triple,
  swiftc: words,
  frontend: words,
  silOpt: words,
  run: words,
  sdk: text,
  swiftVersion: anyOf("a version", text, shape("a number", Number.isFinite)),
  flags: words,
  frontendFlags: words,
  driverFlags: words,
  sanitize: recordOf(text),
  extraFlags: anyOf("a record of glob → flags, or a function", recordOf(words), callable),
  lint: LINT_OPTIONS,
};

/** Declares `swift_feature_NAME` for each feature of the compiler, and adds the `%target-…` substitutions. */
export default function swift(options: Options = {}): Plugin {
  checkOptions("swift", options, OPTIONS);
  const flagsFor = flagLookup(options.extraFlags);
  let dir: string;
  return {
    name: "swift",
    keywords: [ADDITIONAL_COMPILE_FLAGS],
    lintRules: swiftLintRules(options),
    commands: { [SANITIZING_FILECHECK]: sanitizingFileCheck },
    configure(site) {
      dir = site.dir;
      return configure(options, site);
    },
    adjustScript(script, test) {
      const flags = flagsFor(test).flatMap((given) => wordsOf(given, dir));
      return withFileFlags(keepUnknownNames(script, test.config.substitutions), flags);
    },
  };
}

async function configure(options: Options, site: SiteContext): Promise<Settings> {
  const { dir, config } = site;
  const frontend = frontendOf(options, site);
  const asserts = options.asserts ?? config.features.asserts === true;
  const written = options.target ?? options.targetTriple ??
    (config.targetTriple || await defaultTriple(frontend, site));
  const problem = triple(written, "targetTriple");
  if (problem) throw new Error(problem);
  const target = parseTarget(written);
  const path = options.featuresDef === undefined ? undefined : resolve(dir, options.featuresDef);
  const entries = path ? readFeaturesDef(path) : [];
  const facts = { OS: target.os, CPU: target.cpu, VENDOR: target.vendor, PTRSIZE: target.pointerSize };
  return {
    features: Object.fromEntries([
      ...entries.map(({ name, inProduction }) => [FEATURE_PREFIX + name, inProduction || asserts]),
      ...Object.entries(facts).flatMap(([name, value]) => [[`${name}=*`, false], [`${name}=${value}`, true]]),
      ["asserts", asserts],
      ["no_asserts", !asserts],
      ["executable_test", true],
    ]),
    substitutions: swiftSubstitutions({ ...options, frontend }, target, dir),
  };
}

/** Some systems install the driver alone on the PATH. */
function frontendOf({ frontend, swiftc }: Toolchain, { dir, which }: SiteContext): string[] {
  if (frontend) return wordsOf(frontend, dir);
  if (!swiftc && (which("swift-frontend") || !which("swiftc"))) return ["swift-frontend"];
  return [...wordsOf(swiftc ?? "swiftc", dir), "-frontend"];
}

function flagLookup(extraFlags: Options["extraFlags"] = {}): (test: Test) => (Words | undefined)[] {
  if (typeof extraFlags === "function") return (test) => [extraFlags(test)];
  const rules = Object.entries(extraFlags).map(([glob, flags]) => ({
    pattern: globToRegExp(glob.includes("/") ? glob : `**/${glob}`),
    flags,
  }));
  return ({ name }) => rules.filter(({ pattern }) => pattern.test(name)).map(({ flags }) => flags);
}

function withFileFlags(script: Script, fromOptions: readonly string[]): Script {
  const flags = [toCommandText(fromOptions), ...additionalFlags(script)].join(" ").trim();
  return flags ? { ...script, steps: [madeStep("REDEFINE", flags, { name: FILE_FLAGS }), ...script.steps] } : script;
}
