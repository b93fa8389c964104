// What --show-used-features prints.

import { shortPath } from "../config/load.ts";
import type { FoundTest } from "../discovery/test.ts";
import { parseScript, readTestFile } from "../script/directives.ts";
import { type FeatureRegistry, featureRegistry } from "../script/feature_registry.ts";
import { type FeatureUse, featureUses, placeOf, useProblem } from "../script/feature_uses.ts";
import { attempt } from "../text/errors.ts";
import { formatLocation } from "../text/location.ts";

interface Tally {
  /** How many test files name it. */
  count: number;
  /** Whether lit's list has it: that leaves out `%if`. */
  listed: boolean;
  /** Where it is first named without being declared, and what may have been meant. */
  problem?: string;
}

/**
 * Every name in REQUIRES, UNSUPPORTED and XFAIL, as lit lists them. `verbose` adds what it takes to tidy a suite's
 * features.
 */
export function usedFeatures(tests: readonly FoundTest[], verbose: boolean = false): string {
  const tallies = new Map<string, Tally>();
  const atoms = new Map<string, FeatureUse["atom"]>();
  const registries = new Set<FeatureRegistry>();
  const unread: string[] = [];
  for (const { path, config } of new Map(tests.map((test) => [test.path, test])).values()) {
    registries.add(featureRegistry(config));
    const script = attempt(() => parseScript(readTestFile(path), path, config));
    if (!script) unread.push(shortPath(path));
    for (const [name, uses] of Map.groupBy(featureUses(script ?? config.conditions), ({ atom }) => atom.text)) {
      const tally = tallies.get(name) ?? { count: 0, listed: false };
      tallies.set(name, tally);
      atoms.set(name, uses[0].atom);
      tally.count++;
      tally.listed ||= uses.some(({ kind }) => kind !== "guards");
      for (const use of verbose && !tally.problem ? uses : []) {
        const problem = useProblem(use, config);
        if (problem) tally.problem ??= describeUse(use, path, problem);
      }
    }
  }

  const used = [...tallies].sort(([a], [b]) => a < b ? -1 : 1);
  const list = `${used.filter(([, { listed }]) => listed).map(([name]) => name).join(" ")}\n`;
  if (!verbose) return list;

  const patterns = [...atoms.values()].flatMap(({ pattern }) => pattern ?? []);
  const unused = [...new Set([...registries].flatMap(({ names }) => names))]
    .filter((name) => !tallies.has(name) && !patterns.some((pattern) => pattern.test(name)));
  const width = used.reduce((most, [name]) => Math.max(most, name.length), 0);
  const row = (name: string, text: string) => `${name.padEnd(Math.min(width, 40))}  ${text}`;
  return list +
    section("Used features", used.map(([name, { count }]) => row(name, `${count} test${count === 1 ? "" : "s"}`))) +
    section("Used but never declared", used.flatMap(([name, { problem }]) => problem ? row(name, problem) : [])) +
    section("Declared but never used", unused.sort()) +
    (unread.length ? section("Not counted, as their directives cannot be read", unread.sort()) : "");
}

function describeUse({ condition, atom }: FeatureUse, path: string, problem: string): string {
  const place = placeOf(condition, path, atom.offset);
  return formatLocation({ ...place, file: shortPath(place.file) }) + (/; did you mean .*/.exec(problem)?.[0] ?? "");
}

function section(title: string, lines: readonly string[]): string {
  return `\n${title} (${lines.length}):\n${lines.map((line) => `  ${line}\n`).join("")}`;
}
