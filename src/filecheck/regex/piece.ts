import { BoundedCache } from "../bounded_cache.ts";
import type { Meter } from "../meter.ts";
import { RegexError } from "./node.ts";
import { Plan, type PlanStep } from "./plan.ts";
import { parseRegex, type RegexDialect } from "./syntax.ts";

/** One regex of a pattern, such as the text between `{{` and `}}`, checked and ready to join a plan. */
export interface Piece {
  source: string;
  groups: number;
  steps: readonly PlanStep[];
  /** Whether its meaning depends on the rest of the pattern: `\1` counts groups, and anchors may meet others. */
  entangled: boolean;
  hasAssertion: boolean;
  hasGroupLoop: boolean;
  hasOptionalChoice: boolean;
}

const caches = Array.from({ length: 4 }, () => new BoundedCache<Piece>(50_000));

export function compilePiece(source: string, dialect: RegexDialect, meter: Meter): Piece | RegexError {
  const cache = caches[(dialect.ignoreCase ? 1 : 0) + (dialect.openBounds ? 2 : 0)];
  const known = cache.get(source);
  if (known !== undefined) return known;
  meter.spend(100 + 40 * source.length);
  // A string cut from a check file would keep the whole file alive in the cache, so work on a copy.
  if (source.length > 12) source = ` ${source}`.slice(1);
  const syntax = parseRegex(source, dialect);
  if (syntax instanceof RegexError) return syntax;
  meter.spend(40 * syntax.size);
  const plan = new Plan();
  plan.addNode(syntax.node);
  return cache.set(source, {
    source,
    groups: syntax.groups,
    steps: plan.steps.slice(),
    entangled: syntax.hasBackreference || syntax.mayStackAnchors,
    hasAssertion: syntax.hasAssertion,
    hasGroupLoop: syntax.hasGroupLoop,
    hasOptionalChoice: syntax.hasOptionalChoice,
  }, 20 + syntax.size);
}
