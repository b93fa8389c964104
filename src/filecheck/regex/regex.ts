import { BoundedCache } from "../bounded_cache.ts";
import type { Haystack } from "../haystack.ts";
import type { Meter } from "../meter.ts";
import { AnchorRules } from "./anchor_rules.ts";
import { backtrack, StepLimit } from "./backtrack.ts";
import { Dfa } from "./dfa.ts";
import { LateStart } from "./late_start.ts";
import { Nfa } from "./nfa.ts";
import { type Node, RegexError } from "./node.ts";
import { Plan, type PlanStep } from "./plan.ts";
import { parseRegex, type RegexDialect, type Syntax } from "./syntax.ts";

/** The steps that one search with a back-reference may take, and how many more for each byte of its range. */
export const STEP_LIMIT = 100_000_000;
const STEPS_PER_BYTE = 20;

const OUTSIDE_WORD: Node = { kind: "assertion", assertion: "outsideWord" };
const cache = new BoundedCache<Regex | RegexError>(100_000);

/** A regex run by automata: in linear time, unless it has a back-reference. */
export class Regex {
  #forward: Dfa | undefined;
  #backward: Dfa | undefined;
  #exact: Nfa | undefined;
  #forgetful: Nfa | undefined;
  #plan: Plan | undefined;
  readonly #splitters: Record<"forward" | "backward", Dfa[]> = { forward: [], backward: [] };
  readonly #anchors: AnchorRules | undefined;
  readonly #lateStart: LateStart | undefined;

  private constructor(private readonly syntax: Syntax) {
    if (syntax.mayStackAnchors) this.#anchors = new AnchorRules(syntax.node, syntax.anchors);
    if (syntax.hasOptionalChoice) this.#lateStart = new LateStart(syntax.node, this.#anchors);
  }

  static compile(source: string, dialect: RegexDialect, wholeWords: boolean, meter: Meter): Regex | RegexError {
    const key = `${Number(dialect.ignoreCase)}${Number(dialect.openBounds)}${Number(wholeWords)}${source}`;
    meter.spend(source.length);
    const known = cache.get(key);
    if (known !== undefined) return known;
    meter.spend(10 * source.length);
    const syntax = parseRegex(source, dialect);
    if (syntax instanceof RegexError) return syntax;
    meter.spend(10 * syntax.size);
    if (wholeWords) syntax.node = { kind: "sequence", nodes: [OUTSIDE_WORD, syntax.node, OUTSIDE_WORD] };
    return cache.set(key, new Regex(syntax), 400 + syntax.size);
  }

  /**
   * The leftmost-longest match in `from..to` that starts at or after `at`. Slots `2g` and `2g + 1` of the result are
   * the edges of group `g`, for each top-level group in `groups` and for the whole match, which is group 0.
   * Throws a {@link StepLimit}.
   */
  search(haystack: Haystack, from: number, to: number, at: number, groups: readonly number[]): number[] | undefined {
    const { node, hasBackreference } = this.syntax;
    const { meter } = haystack;
    const deadline = meter.used + STEP_LIMIT + STEPS_PER_BYTE * (to - from);
    this.#forward ??= new Dfa(node, "forward", meter, this.#anchors);
    const forward = this.#forward;
    while (at <= to) {
      let end = forward.searchEnd(haystack, from, to, at);
      if (end < 0) break;
      if (this.#lateStart?.applies) {
        at = this.#lateStart.find(haystack, from, to, at);
        end = forward.searchEnd(haystack, from, to, at);
      }
      this.#backward ??= new Dfa(node, "backward", meter, this.#anchors);
      const start = this.#backward.longest(haystack, from, to, end, at);
      if (!hasBackreference) {
        return groups.length === 0 ? [start, end] : this.#split(haystack, from, to, start, end, groups);
      }

      // The automata only know what a back-reference could look like, so their match is a candidate.
      const ends: number[] = [];
      forward.longest(haystack, from, to, start, end, ends);
      const slots = this.#confirm(ends, (nfa, ends) => backtrack(nfa, haystack, from, to, start, ends, deadline));
      if (slots !== undefined) return slots;
      if (meter.used > deadline) throw new StepLimit();
      at = start + 1;
    }
    return undefined;
  }

  /**
   * The match that LLVM finds among the candidate `ends`. It need not be the longest: after backtracking into a loop,
   * LLVM leaves it if the pass ends where a later pass, of any loop at that depth, has begun. So `x(a|ab)+b+(c)\2`
   * does not match `xababbcc`. Which passes have been tried depends on the end that is aimed for.
   */
  #confirm(ends: number[], search: (nfa: Nfa, ends: number[]) => number[] | undefined): number[] | undefined {
    const { node, groups, hasGroupLoop } = this.syntax;
    this.#exact ??= new Nfa(node, "exact", { groups });
    const longest = search(this.#exact, ends);
    if (longest === undefined || !hasGroupLoop) return longest;
    this.#forgetful ??= new Nfa(node, "forgetful", { groups });
    for (let i = ends.indexOf(longest[1]); i >= 0; i--) {
      const slots = search(this.#forgetful, [ends[i]]);
      if (slots !== undefined) return slots;
    }
  }

  /** Shares a match among the steps: each takes the most that lets the rest match. */
  #split(
    haystack: Haystack,
    from: number,
    to: number,
    start: number,
    end: number,
    groups: readonly number[],
  ): number[] {
    if (this.#plan === undefined) {
      this.#plan = new Plan();
      this.#plan.addNode(this.syntax.node);
    }
    const { steps, edges } = this.#plan;
    const needed = groups.reduce((last, group) => Math.max(last, edges[2 * group + 1]), 0);
    const offsets = new Array<number>(steps.length + 1).fill(end);
    offsets[0] = start;
    for (let i = 0; i < Math.min(needed, steps.length - 1); i++) {
      const step = steps[i];
      if (step.kind !== "tree" && step.min === step.max) {
        offsets[i + 1] = offsets[i] + step.min + step.text.length;
        continue;
      }
      // The step ends at the last offset that it can reach from the left, and that the rest can reach from the right.
      const ascending: number[] = [];
      const descending: number[] = [];
      const forward = this.#automaton(steps, i, "forward", haystack.meter);
      const longest = forward.longest(haystack, from, to, offsets[i], end, ascending);
      if (ascending.length > 1) {
        const backward = this.#automaton(steps, i, "backward", haystack.meter);
        backward.longest(haystack, from, to, end, ascending[0], descending);
      }
      offsets[i + 1] = descending.find((offset) => {
        while (ascending[ascending.length - 1] > offset) ascending.pop();
        return ascending[ascending.length - 1] === offset;
      }) ?? longest;
    }
    return this.#plan.slots(offsets);
  }

  /** An automaton that reads step `index` forwards, or the steps after it backwards. */
  #automaton(steps: readonly PlanStep[], index: number, direction: "forward" | "backward", meter: Meter): Dfa {
    const known = this.#splitters[direction];
    if (known[index] !== undefined) return known[index];
    const read = direction === "forward" ? [steps[index]] : steps.slice(index + 1);
    const nodes = read.map(({ node, text }): Node => node ?? { kind: "text", text });
    const automaton = new Dfa({ kind: "sequence", nodes }, direction, meter, this.#anchors);
    // Keeping them all would take memory quadratic in the regex.
    if (index < 32) known[index] = automaton;
    return automaton;
  }
}
