import type { Haystack } from "../haystack.ts";
import { type Nfa, Op } from "./nfa.ts";
import { holdsAt } from "./node.ts";

/** Thrown when a regex with a back-reference has used up its steps. */
export class StepLimit {}

/** After this many steps from one start, paths that meet again are noticed and followed only once. */
const REMEMBER_AFTER = 20_000;
const MAX_REMEMBERED = 1_000_000;
const MAX_STACK = 50_000_000;

/**
 * Finds the longest match from `start` that ends at one of `ends`, which ascend, and returns its slots. Among equally
 * long matches it takes the first in backtracking order, as LLVM does. `deadline` is a reading of the meter.
 */
export function backtrack(
  nfa: Nfa,
  haystack: Haystack,
  from: number,
  to: number,
  start: number,
  ends: readonly number[],
  deadline: number,
): number[] | undefined {
  const { ops, next, other, operands, sets, assertions } = nfa;
  const { bytes, original, meter } = haystack;
  const limit = ends[ends.length - 1];
  const slots = new Array<number>(nfa.slots).fill(-1);
  let best: number[] | undefined;
  let paths: Paths | undefined;
  /**
   * What to do on backtracking, as pairs of numbers. A pair is either a state and a position to go on from, or `~slot`,
   * which is negative, and the value that the slot has to get back.
   */
  const stack = [nfa.start, start];
  let steps = 0;
  let total = 0;
  while (stack.length > 0) {
    let at = stack.pop()!;
    let state = stack.pop()!;
    if (state < 0) {
      slots[~state] = at;
      continue;
    }
    for (let alive = true; alive; state = next[state]) {
      steps++;
      if (steps > 1000) {
        meter.spend(2 * steps);
        total += steps;
        steps = 0;
        if (meter.used > deadline || stack.length > MAX_STACK) throw new StepLimit();
        if (total > REMEMBER_AFTER) paths ??= new Paths(nfa);
      }
      const operand = operands[state];
      switch (ops[state]) {
        case Op.byte:
          alive = at < limit && sets[operand][bytes[at]] === 1;
          at++;
          break;
        case Op.split:
          stack.push(other[state], at);
          break;
        case Op.loop:
          stack.push(other[state], at);
          alive = slots[operand] !== at;
          if (alive && paths !== undefined) {
            steps += 20;
            alive = paths.isNew(state, at, slots);
          }
          break;
        case Op.assert:
          alive = holdsAt(assertions[operand], bytes, at, from, to);
          // When LLVM backtracks, no line starts after the newline that ends the range.
          if (assertions[operand] === "lineStart" && at === to && at > start) alive = false;
          break;
        case Op.save:
          stack.push(~operand, slots[operand]);
          slots[operand] = at;
          break;
        case Op.note:
          slots[operand] = at;
          break;
        case Op.backreference: {
          // LLVM compares the reused text exactly, even when it ignores case elsewhere.
          const end = slots[2 * operand + 1];
          let source = slots[2 * operand];
          alive = source >= 0 && source <= end && at + end - source <= limit;
          for (; alive && source < end; source++) {
            alive = original[source] === original[at];
            at++;
            steps++;
          }
          break;
        }
        default:
          alive = false;
          if (at > (best?.[1] ?? -1) && includes(ends, at)) {
            best = slots.slice();
            best[0] = start;
            best[1] = at;
            if (at === limit) stack.length = 0;
          }
      }
    }
  }
  meter.spend(2 * steps + nfa.slots + 50);
  return best;
}

/** The passes of loops that have been tried. What can follow one depends only on the slots that are read later. */
class Paths {
  readonly #tried = new Set<string>();
  readonly #slots: number[];

  constructor({ ops, operands }: Nfa) {
    const groups = new Set(operands.filter((_, state) => ops[state] === Op.backreference));
    this.#slots = [...groups].flatMap((group) => [2 * group, 2 * group + 1]);
  }

  isNew(state: number, at: number, slots: readonly number[]): boolean {
    let key = `${state} ${at}`;
    for (const slot of this.#slots) key += ` ${slots[slot]}`;
    if (this.#tried.has(key)) return false;
    if (this.#tried.size < MAX_REMEMBERED) this.#tried.add(key);
    return true;
  }
}

function includes(ascending: readonly number[], value: number): boolean {
  let low = 0;
  for (let high = ascending.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (ascending[middle] < value) low = middle + 1;
    else high = middle;
  }
  return ascending[low] === value;
}
