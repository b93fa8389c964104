// The feature registry: which names exist in a folder. `config.features` says which of them are on.

import type { ResolvedConfig } from "../model/config.ts";
import { didYouMean } from "../text/nearest.ts";
import type { Atom } from "./boolean_expression.ts";

type Features = ResolvedConfig["features"];

/** What a test may name without any config's saying so. `--vg` turns the last two on. */
const BUILT_IN: readonly string[] = ["true", "false", "valgrind", "vg_leak"];

/** Nobody can list every triple, so declaring one target declares them all. */
const TARGET_FAMILY = "target=";

/** The start of every name in an open family, if `name` declares one, as `arch-*` does. */
export function familyPrefix(name: string): string | undefined {
  return name.endsWith("*") ? name.slice(0, -1) : undefined;
}

/** The features that the configs and plugins of one folder declare. */
export class FeatureRegistry {
  /** The declared names, on or off, without the open families. */
  readonly names: readonly string[];
  /** The prefix of each open family. */
  readonly families: readonly string[];

  constructor(private readonly features: Features) {
    const keys = Object.keys(features);
    this.names = keys.filter((name) => familyPrefix(name) === undefined);
    const hasTarget = keys.some((name) => name.startsWith(TARGET_FAMILY));
    this.families = [
      ...new Set([...keys.flatMap((name) => familyPrefix(name) ?? []), ...hasTarget ? [TARGET_FAMILY] : []]),
    ];
  }

  /** Whether a name is declared or in an open family. One with `{{regex}}` pieces must match a name, or start a family's. */
  declares({ text, pattern }: Pick<Atom, "text" | "pattern">): boolean {
    const start = text.replace(/^\{\{/, "");
    if (this.families.some((prefix) => start.startsWith(prefix))) return true;
    if (pattern) return pattern.test("true") || this.names.some((name) => pattern.test(name));
    return Object.hasOwn(this.features, text) || BUILT_IN.includes(text);
  }

  /** What to say of a name that is not declared, with the nearest one that is. */
  problemWith(atom: Pick<Atom, "text" | "pattern">): string | undefined {
    if (this.declares(atom)) return;
    // A slip in a family's prefix leaves the rest of the name as it was meant.
    const equals = atom.text.indexOf("=");
    const members = this.families.map((prefix) =>
      prefix + atom.text.slice(prefix.endsWith("=") && equals >= 0 ? equals + 1 : prefix.length)
    );
    const word = atom.text.slice(0, 200);
    if (atom.pattern) return `"${word}" matches no declared feature${didYouMean(word, members, 2)}`;
    const hint = didYouMean(word, [...this.names, "true"]) || didYouMean(word, members, 2);
    return `unknown feature "${word}"${hint}`;
  }
}

const registries = new WeakMap<Features, FeatureRegistry>();

/** The registry of a folder. */
export function featureRegistry({ features }: Pick<ResolvedConfig, "features">): FeatureRegistry {
  if (!registries.has(features)) registries.set(features, new FeatureRegistry(features));
  return registries.get(features)!;
}
