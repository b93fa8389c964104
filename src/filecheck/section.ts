import { checkDagGroup } from "./dag_group.ts";
import type { Directive } from "./directive.ts";
import { checkNotBlock } from "./extensions/blocks.ts";
import { isOnItsLine, nextLine } from "./lines.ts";
import { type Match, type Matcher, Unsearchable } from "./matcher.ts";
import type { Recorder } from "./recorder.ts";

/** The directives between two labels, and the input that they are confined to. */
export interface Section {
  directives: readonly Directive[];
  /** The label that starts the section, unless the file does. */
  opener: Directive | undefined;
  /** The label that ends it, unless the input does. */
  closer: Directive | undefined;
  /** The end of the opener's match. */
  from: number;
  /** The end of the closer's match. As in LLVM, that label is matched again as the section's last check. */
  to: number;
}

/** What every part of a check shares. */
export interface CheckContext {
  matcher: Matcher;
  recorder: Recorder;
  implicit: readonly Directive[];
  eof: Directive;
}

/** A walk through the directives of one section. Each method returns whether the check still passes. */
export class SectionWalk {
  /** The directive to check next. One past the last stands for the closing label or the end of the input. */
  index = 0;
  /** Where the last match ended. */
  at: number;
  /** The NOTs that wait for the next match to end their range. */
  pending: readonly Directive[];

  constructor(readonly section: Section, readonly context: CheckContext) {
    this.at = section.from;
    this.pending = context.implicit;
  }

  get done(): boolean {
    return this.index > this.section.directives.length;
  }

  /** Checks the rest. `counts` says how often to match each repeat that has a choice. */
  finish(counts?: ReadonlyMap<Directive, number>): boolean {
    while (!this.done) if (!this.step(counts)) return false;
    return true;
  }

  /** Checks one directive, one run of NOTs or one group of DAGs. */
  step(counts?: ReadonlyMap<Directive, number>): boolean {
    const { directives, closer, to } = this.section;
    const first = this.index;
    this.index++;
    if (first === directives.length) {
      const implied = this.pending.length > 0 || directives.at(-1)?.kind === "dag";
      return closer === undefined && !implied ? true : this.matchOnce(closer ?? this.context.eof, 1);
    }
    const directive = directives[first];
    if (directive.kind !== "not" && directive.kind !== "dag") {
      const count = counts?.get(directive) ?? directive.min;
      return count === 1 ? this.matchOnce(directive, 1) : this.#matchCount(directive, count);
    }

    while (this.index < directives.length && directives[this.index].kind === directive.kind) this.index++;
    const run = directives.slice(first, this.index);
    if (directive.kind === "not") {
      this.pending = this.pending.length === 0 ? run : this.pending.concat(run);
      return true;
    }
    const claims = checkDagGroup(run, this.context, this.at, to);
    if (claims === undefined) return false;
    if (!this.#checkPending(claims.reduce((least, { start }) => Math.min(least, start), to))) return false;
    this.pending = NONE;
    this.at = claims.reduce((most, { end }) => Math.max(most, end), this.at);
    return true;
  }

  /** Checks match number `ordinal` of a directive. */
  matchOnce(directive: Directive, ordinal: number): boolean {
    const match = this.#find(directive, this.at, ordinal);
    if (match === undefined || !this.#isPlaced(directive, match, this.at)) return false;
    if (ordinal === 1 && !this.#checkPending(match[0])) return false;
    this.pending = this.context.implicit;
    this.at = match[1];
    return true;
  }

  /** As in LLVM, all the matches are found before the NOTs that wait for the first are checked. */
  #matchCount(directive: Directive, count: number): boolean {
    if (count === 0) return true;
    let start = 0;
    let end = this.at;
    for (let ordinal = 1; ordinal <= count; ordinal++) {
      const match = this.#find(directive, end, ordinal);
      if (match === undefined || !this.#isPlaced(directive, match, end)) return false;
      if (ordinal === 1) start = match[0];
      // An empty match would only be found again and again.
      if (match[1] === end && ordinal > MAX_EMPTY_MATCHES) break;
      end = match[1];
    }
    if (!this.#checkPending(start)) return false;
    this.pending = this.context.implicit;
    this.at = end;
    return true;
  }

  #find(directive: Directive, from: number, ordinal: number): Match | undefined {
    const { matcher, recorder } = this.context;
    const { to } = this.section;
    // A repeated NEXT skips the rest of the line, so that `{{.*}}` takes one line each time.
    const skips = directive.kind === "next" && (directive.min !== 1 || directive.max !== 1);
    const at = skips ? Math.max(from, nextLine(matcher.haystack.bytes, from, to)) : from;
    const match = matcher.match(directive, from, to, at);
    if (match === undefined || match instanceof Unsearchable) {
      recorder.failed(directive, match, from, to, ordinal);
      return undefined;
    }
    recorder.found(directive, match, ordinal);
    return match;
  }

  #isPlaced(directive: Directive, match: Match, previousEnd: number): boolean {
    if (isOnItsLine(directive, this.context.matcher.haystack.bytes, previousEnd, match[0])) return true;
    this.context.recorder.misplaced(directive, match, previousEnd);
    return false;
  }

  /** Runs every waiting NOT up to `to`, so that all that fail are reported. */
  #checkPending(to: number): boolean {
    const { matcher, recorder } = this.context;
    let passed = true;
    for (let i = 0; i < this.pending.length; i++) {
      const directive = this.pending[i];
      if (directive.block !== undefined) {
        passed = checkNotBlock(directive, this.context, this.at, to) && passed;
        continue;
      }
      const match = matcher.match(directive, this.at, to);
      if (match === undefined) recorder.absent(directive, this.at, to);
      else if (match instanceof Unsearchable) recorder.failed(directive, match, this.at, to);
      else recorder.excluded(directive, match);
      passed &&= match === undefined;
    }
    return passed;
  }
}

const NONE: readonly Directive[] = [];
const MAX_EMPTY_MATCHES = 1000;
