import type { Directive } from "./directive.ts";
import { checkDagBlocks } from "./extensions/blocks.ts";
import { type Match, Unsearchable } from "./matcher.ts";
import type { Context } from "./section.ts";
import { type Claim, Taken } from "./taken.ts";

/** Checks consecutive DAGs. Returns what they matched, in their order, or undefined on failure. */
export function checkDagGroup(
  group: readonly Directive[],
  context: Context,
  from: number,
  to: number,
): Claim[] | undefined {
  return group.some(({ block }) => block !== undefined)
    ? checkDagBlocks(group, context, from, to)
    : new DagSearch(context, from, to).claimAll(group);
}

class DagSearch {
  readonly #taken = new Taken();
  /** By pattern, so that a thousand equal DAGs do not each step over all the earlier ones' matches. */
  #skipped: Map<string, Claim> | undefined;

  constructor(private readonly context: Context, private readonly from: number, private readonly to: number) {}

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
    let previous: Claim | undefined;
    // A pattern's search repeats itself exactly only if no variable, and no later claim, can send it another way.
    let repeatable = recorder.verbosity < 2 &&
      !directive.pattern.parts.some(({ kind }) => kind === "use" || kind === "number");
    let key: string | undefined;
    for (let at = this.from;; at = previous.end) {
      const match = matcher.match(directive, at, this.to);
      if (match === undefined || match instanceof Unsearchable) {
        recorder.failed(directive, match, at, this.to, 1, previous);
        return undefined;
      }
      previous = this.#taken.overlap(match[0], match[1]);
      if (previous === undefined) {
        recorder.found(directive, match);
        return match;
      }
      recorder.discarded(directive, match, previous);
      repeatable &&= previous.start <= match[0];
      if (!repeatable) continue;
      this.#skipped ??= new Map();
      if (key === undefined) {
        key = `${directive.literal} ${directive.wholeWords} ${
          directive.source.text.slice(directive.start, directive.end)
        }`;
        previous = this.#skipped.get(key) ?? previous;
      }
      this.#skipped.set(key, previous);
    }
  }
}
