import { type Directive, variablesOf } from "./directive.ts";
import { checkDagBlocks } from "./extensions/blocks.ts";
import { type Match, Unsearchable } from "./matcher.ts";
import type { CheckContext } from "./section.ts";
import { type Claim, Taken } from "./taken.ts";

/** Checks consecutive DAGs. Returns what they matched, in their order, or undefined on failure. */
export function checkDagGroup(
  group: readonly Directive[],
  context: CheckContext,
  from: number,
  to: number,
): Claim[] | undefined {
  return group.some(({ block }) => block !== undefined)
    ? checkDagBlocks(group, context, from, to)
    : new DagSearch(context, from, to).claimAll(group);
}

class DagSearch {
  readonly #taken = new Taken();
  /**
   * For each pattern, an offset before which all of its matches are known to be claimed. Without this, each of many
   * equal DAGs would have to step over the claims of all those before it.
   */
  readonly #resumptions = new Map<string, number>();

  constructor(private readonly context: CheckContext, private readonly from: number, private readonly to: number) {}

  claimAll(group: readonly Directive[]): Claim[] | undefined {
    const claims: Claim[] = [];
    for (const directive of group) {
      const match = this.#findUntaken(directive);
      if (match === undefined) return undefined;
      const claim = { start: match[0], end: match[1], directive };
      if (!this.context.matcher.options.allowDagOverlap) this.#taken.add(claim);
      claims.push(claim);
    }
    return claims;
  }

  #findUntaken(directive: Directive): Match | undefined {
    const { matcher, recorder } = this.context;
    let claim: Claim | undefined;
    /** The pattern's key in `#resumptions`. It is dropped once a later search for the pattern might take another course. */
    let key: string | undefined;
    for (let at = this.from;;) {
      const match = matcher.match(directive, at, this.to);
      if (match === undefined || match instanceof Unsearchable) {
        recorder.failed(directive, match, at, this.to, 1, claim);
        return undefined;
      }
      const isFirst = claim === undefined;
      claim = this.#taken.overlap(match[0], match[1]);
      if (claim === undefined) {
        recorder.found(directive, match);
        return match;
      }
      recorder.discarded(directive, match, claim);
      if (isFirst && recorder.verbosity < 2) key = this.#keyOf(directive);
      // A later claim could come between the start of this match and this claim, and send the search another way.
      if (claim.start > match[0]) key = undefined;
      const resumption = key === undefined ? 0 : this.#resumptions.get(key) ?? 0;
      if (key !== undefined && at > resumption) this.#resumptions.set(key, at);
      at = Math.max(claim.end, resumption);
    }
  }

  /** Equal for directives that find the same matches. Undefined if a match changes what the pattern stands for. */
  #keyOf(directive: Directive): string | undefined {
    const mentions = variablesOf(directive);
    const defined = new Set(mentions.filter(({ defines }) => defines).map(({ name }) => name));
    if (mentions.some(({ name, defines }) => !defines && defined.has(name))) return undefined;
    return `${directive.literal} ${directive.wholeWords} ${this.context.matcher.patterns.regexOf(directive)}`;
  }
}
