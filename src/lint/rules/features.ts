// Names in REQUIRES, UNSUPPORTED, XFAIL and `%if` that no config declares.

import { configSources, OWN_SOURCE } from "../../config/sources.ts";
import type { ResolvedConfig } from "../../model/config.ts";
import type { Condition } from "../../model/script.ts";
import { featureRegistry } from "../../script/feature_registry.ts";
import { type FeatureUse, featureUses, useProblem } from "../../script/feature_uses.ts";
import { editDistance, nearest } from "../../text/nearest.ts";
import { isParkingFeature, mayBeParked } from "../parking.ts";
import type { ReadTest } from "../read_test.ts";
import type { CoreProblem } from "../rules.ts";
import { COMMON_FEATURES, isCommonFeature, TRIPLE_WORDS } from "./common_features.ts";

export const SWITCH_OFF = 'to switch a test off, write "UNSUPPORTED: true"';

export function featureProblems(test: ReadTest): CoreProblem[] {
  const { config, script } = test;
  const areDeclared = (conditions: readonly Condition[] = []) =>
    conditions.every(({ value }) => Object.hasOwn(config.features, value));
  if ([script.requires, script.unsupported, script.xfail, script.guards].every(areDeclared)) return [];
  return featureUses(script).flatMap((use): CoreProblem[] => {
    const { atom, condition, kind } = use;
    const unknown = condition.line > 0 && useProblem(use, config);
    if (!unknown || (!config.strictFeatures && isTakenAsOff(use, config))) return [];
    const start = { line: condition.line, column: condition.column + atom.offset };
    // In a condition that goes on over several lines, the offset does not give the place.
    const isAtStart = test.text.startsWith(atom.text, test.lineStart(start.line) + start.column - 1);
    const place = isAtStart ? start : test.search(atom.text, condition, condition.line + 20) ?? start;
    if (atom.pattern) return [{ ...place, rule: "unknown-feature", message: unknown }];

    const isTriple = (kind === "unsupported" || kind === "xfail") && isPieceOfTriple(atom.text);
    const meant = intendedFeature(atom.text, config, isTriple) ?? intendedMember(atom.text, config);
    const stopsTest = kind === "requires" && condition.value === atom.text;
    // A made-up feature with a remark to say why is how many suites park a test.
    const isParked = isParkingFeature(atom.text) || mayBeParked(test, test.lineStart(condition.line));
    if (isParked && kind === "requires" && !meant && !config.strictFeatures) return [];
    const advice = meant
      ? `did you mean "${meant}"?`
      : `declare it in the config${stopsTest ? ` or, ${SWITCH_OFF}` : ", or remove it"}`;
    return [{
      ...place,
      rule: "unknown-feature",
      message: `unknown feature "${atom.text}"${stopsTest ? ", so this test never runs" : ""}; ${advice}`,
      repair: meant ? { from: atom.text, to: meant } : undefined,
    }];
  });
}

/** Whether an undeclared feature may be one that the config declares on other machines, and so is merely off here. */
function isTakenAsOff({ atom: { text, pattern }, kind }: FeatureUse, config: ResolvedConfig): boolean {
  const { names } = featureRegistry(config);
  if (pattern) return /^(?:\{\{)?[\w-]*=/.test(text) || [...COMMON_FEATURES].some((name) => pattern.test(name));
  if (config.legacyConditions && (kind === "xfail" || kind === "unsupported")) {
    return isPieceOfTriple(text) || COMMON_FEATURES.has(text) || intendedFeature(text, config) === undefined;
  }
  if (isNamedInConfigs(text, config)) return true;
  if (namesOffFeatures(config)) return false;
  // Beside `system-linux` or `x86-registered-target`, a bare `linux` or `x86` is a habit from older versions of lit.
  if (!text.includes("-") && modernName(text, names)) return false;
  if (/^[\w-]+=/.test(text)) {
    return names.some((name) => name.startsWith(text.split("=")[0] + "=")) || !isNearFamily(text, names);
  }
  return isCommonFeature(text) || isNextVersion(text, names);
}

/** Whether the root config gives its features as a record, in which it has a place for those that are off. */
function namesOffFeatures({ layers }: ResolvedConfig): boolean {
  const features = layers.find(({ plugin }) => plugin === undefined)?.settings.features;
  return features !== undefined && !Array.isArray(features);
}

/** `c++23` beside a declared `c++20`. */
function isNextVersion(text: string, names: readonly string[]): boolean {
  const shape = (name: string) => name.replace(/\d[\d.]*[a-z]?\b|\d+/g, "0");
  return /^[^A-Z]*\d[^A-Z]*$/.test(text.slice(0, 200)) && names.some((name) => shape(name) === shape(text));
}

/** Whether what stands before the `=` is one slip from the name of a family. */
function isNearFamily(text: string, names: readonly string[]): boolean {
  const family = text.split("=")[0];
  return ["target", ...names.flatMap((name) => name.includes("=") ? [name.split("=")[0]] : [])]
    .some((known) => known !== family && editDistance(known, family) === 1);
}

/** What a name from an older version of lit is called in a config that uses today's names. */
function modernName(text: string, declared: readonly string[]): string | undefined {
  const isStyle = (modern: RegExp, bare: (name: string) => boolean) =>
    declared.some((name) => modern.test(name)) && !declared.some(bare);
  const hasSystem = (name: string) => COMMON_FEATURES.has(`system-${name}`);
  const hasTarget = (name: string) => COMMON_FEATURES.has(`${name}-registered-target`);
  if (hasSystem(text) && isStyle(/^system-/, hasSystem)) return `system-${text}`;
  if (hasTarget(text) && isStyle(/-registered-target$/, hasTarget)) return `${text}-registered-target`;
  return TRIPLE_WORDS.includes(text) && isStyle(/^target=/, (name) => TRIPLE_WORDS.includes(name))
    ? `target={{.*${text}.*}}`
    : undefined;
}

function intendedFeature(text: string, config: ResolvedConfig, isTriple: boolean = false): string | undefined {
  const { names } = featureRegistry(config);
  const word = text.slice(0, 200);
  const limit = word.length < 4 ? 0 : word.length < 6 ? 1 : word.length < 16 ? 2 : 3;
  if (isTriple && !nearest(word, names, 0) && !COMMON_FEATURES.has(`system-${word}`)) return `target={{.*${word}.*}}`;
  return nearest(word, names, 0) ?? modernName(word, names) ??
    nearest(
      word,
      config.strictFeatures ? names : [...names, ...COMMON_FEATURES].filter((name) => name !== word),
      limit,
    );
}

/** `target=arm` for `taget=arm`, where the config declares the open family `target=`. */
function intendedMember(text: string, config: ResolvedConfig): string | undefined {
  const equals = text.indexOf("=");
  const families = featureRegistry(config).families.filter((family) => family.endsWith("="));
  const family = equals > 0 ? nearest(text.slice(0, equals + 1), families, 2) : undefined;
  return family && family + text.slice(equals + 1);
}

/** Whether a word is one that older versions of lit would have looked for in the triple. */
function isPieceOfTriple(text: string): boolean {
  const isPiece = (piece: string) =>
    TRIPLE_WORDS.includes(piece) ||
    /^(?:$|pc$|apple$|unknown$|gnu|(?:arm|thumb|mips|aarch64|x86|ppc|powerpc|sparc)\w*$)/.test(piece);
  return text.split("-").every(isPiece);
}

/** The words in the strings of a folder's config files and of what they import. */
interface ConfigWords {
  /** As in `features: hasGpu ? ["gpu"] : []`. */
  readonly whole: ReadonlySet<string>;
  /** The starts and the ends of the names that the config puts together, as in `"gpu-" + model` and `model + "-gpu"`. */
  readonly starts: readonly string[];
  readonly ends: readonly string[];
}

const configWords = new WeakMap<ResolvedConfig, ConfigWords>();

function isNamedInConfigs(name: string, config: ResolvedConfig): boolean {
  if (!configWords.has(config)) configWords.set(config, wordsOfConfigs(config));
  const { whole, starts, ends } = configWords.get(config)!;
  return whole.has(name) || starts.some((start) => name.startsWith(start)) || ends.some((end) => name.endsWith(end));
}

function wordsOfConfigs(config: ResolvedConfig): ConfigWords {
  const isOwn = (file: string) => OWN_SOURCE.some((own) => file.startsWith(own));
  const texts = [...configSources(config)].flatMap(([file, text]) => isOwn(file) ? [] : text);
  const code = texts.join("\n").replace(/^\s*\/\/.*/gm, "");
  const strings = code.match(/"[^"\n]*"|'[^'\n]*'|`[^`]*`/g) ?? [];
  // LLVM's configs build the names of all systems and targets so, and a slip in one of those is still worth finding.
  const piecesOf = (form: RegExp) =>
    Array.from(code.matchAll(form), (match) => match[1] ?? match[2])
      .filter((piece) => piece !== "system-" && piece !== "-registered-target");
  return {
    whole: new Set(strings.flatMap((text) => text.slice(1, -1).split(/[\s,]+/))),
    starts: piecesOf(/`([\w=-]{3,})\$\{|["']([\w=-]{3,})["'] ?\+/g),
    ends: piecesOf(/\}([\w-]{3,})`|\+ ?["']([\w-]{3,})["']/g),
  };
}
