import type { Variables } from "../declarations.ts";
import { type Directive, variablesOf } from "../directive.ts";
import { askedLine } from "../lines.ts";
import { type Match, type Matcher, Unsearchable } from "../matcher.ts";
import type { Claim, Taken } from "../taken.ts";

/** The line of a block at which a search got stuck, after getting further than on any other try. */
export interface DeadEnd {
  depth: number;
  directive: Directive;
  from: number;
  variables: Variables;
  /** Set if the pattern could not be searched for, which ends the search. */
  reason?: Unsearchable;
  /** The last claim that was in the way. */
  claim?: Claim;
}

/** The search for one line of the sequence. */
interface Frame {
  /** Where the line before it ended. */
  from: number;
  /** Where its next occurrence is looked for, and up to where. */
  at: number;
  to: number;
  variables: Variables;
  /** How many sequences had been found when it began. */
  foundBefore: number;
  claim?: Claim;
}

/** Finds each way in which the lines of a block match in order, trying every occurrence of each in turn. */
export class SequenceSearch {
  /** Set once a line has found nothing. */
  deadEnd: DeadEnd | undefined;
  readonly #frames: Frame[] = [];
  readonly #matches: Match[] = [];
  #found = 0;
  /**
   * The earliest offset from which the rest of the block is known not to match. The key is the first line of that rest,
   * with the values of the variables that it uses. A search from a later offset cannot do better, and is skipped.
   */
  readonly #hopeless = new Map<string, number>();
  readonly #uses: { name: string; numeric: boolean; last: number }[];
  readonly #captures: boolean;

  constructor(
    private readonly lines: readonly Directive[],
    private readonly matcher: Matcher,
    from: number,
    private readonly to: number,
    private readonly taken: Taken | undefined,
  ) {
    const mentions = lines.flatMap((line, last) => variablesOf(line).map((mention) => ({ ...mention, last })));
    const defined = new Set(mentions.filter(({ defines }) => defines).map(({ name }) => name));
    this.#uses = mentions.filter(({ name, defines }) => !defines && defined.has(name));
    this.#captures = defined.size > 0;
    this.#enter(from);
  }

  /**
   * The matches of the next sequence, with its captures left in the matcher. Undefined if there is no more, or if the
   * meter has passed `deadline`.
   */
  next(deadline: number): readonly Match[] | undefined {
    const frames = this.#frames;
    while (frames.length > 0 && this.deadEnd?.reason === undefined && this.matcher.haystack.meter.used < deadline) {
      const depth = frames.length - 1;
      const match = this.#nextOccurrence(depth, frames[depth]);
      if (match === undefined) this.#leave();
      else {
        this.#matches[depth] = match;
        if (frames.length < this.lines.length) this.#enter(match[1]);
        else {
          this.#found++;
          return this.#matches;
        }
      }
    }
    return undefined;
  }

  get exhausted(): boolean {
    return this.#frames.length === 0;
  }

  #enter(from: number): void {
    const { variables, haystack } = this.matcher;
    const depth = this.#frames.length;
    const line = this.lines[depth];
    let [at, to] = [from, this.to];
    if (!isFree(line)) {
      [at, to] = askedLine(line, haystack.bytes, from, to) ?? [to + 1, to];
      haystack.meter.spend(to - from);
    } else if (from >= (this.#hopeless.get(this.#key(depth, variables)) ?? Infinity)) at = to + 1;
    this.#frames.push({ from, at, to, variables, foundBefore: this.#found });
  }

  #leave(): void {
    const { from, variables, foundBefore, claim } = this.#frames.pop()!;
    const depth = this.#frames.length;
    const directive = this.lines[depth];
    if (depth > (this.deadEnd?.depth ?? -1)) this.deadEnd = { depth, directive, from, variables, claim };
    if (!isFree(directive) || foundBefore < this.#found) return;
    const key = this.#key(depth, variables);
    this.#hopeless.set(key, Math.min(from, this.#hopeless.get(key) ?? from));
  }

  #nextOccurrence(depth: number, frame: Frame): Match | undefined {
    const { matcher } = this;
    const directive = this.lines[depth];
    while (frame.at <= frame.to) {
      matcher.haystack.meter.spend(this.#captures ? 50 + 10 * frame.variables.size : 20);
      matcher.variables = this.#captures ? frame.variables.copy() : frame.variables;
      if (directive.kind === "empty") {
        const isEmpty = frame.at === frame.to;
        frame.at = frame.to + 1;
        return isEmpty ? [frame.to, frame.to] : undefined;
      }
      const match = matcher.match(directive, frame.from, frame.to, frame.at);
      if (match instanceof Unsearchable) {
        this.deadEnd = { depth: Infinity, directive, from: frame.from, variables: frame.variables, reason: match };
      }
      if (match === undefined || match instanceof Unsearchable) break;
      const claim = this.taken?.overlap(match[0], match[1]);
      frame.at = claim?.end ?? Math.max(match[1], match[0] + 1);
      if (claim === undefined) return match;
      frame.claim = claim;
    }
    return undefined;
  }

  #key(depth: number, { strings, numbers }: Variables): string {
    let key = String(depth);
    for (const { name, numeric, last } of this.#uses) {
      if (last >= depth) key += `\u0100${(numeric ? numbers : strings).get(name)}`;
    }
    return key;
  }
}

/** Whether a line may match anywhere after the one before it. */
function isFree({ kind }: Directive): boolean {
  return kind === "plain" || kind === "dag";
}
