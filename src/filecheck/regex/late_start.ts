// LLVM's match is not always leftmost. It looks for the start from the last position at which its automaton was in
// its initial states, taking that to mean that no match was under way. In `(x?|a)z` the states after `a` are all
// initial ones, since the choice can be empty, so in `az` it matches only `z`. Captures and verdicts show this.

import type { Haystack } from "../haystack.ts";
import type { AnchorRules } from "./anchor_rules.ts";
import { Nfa, Op } from "./nfa.ts";
import { holdsAt, type Node } from "./node.ts";

/** Whether a node can match nothing without an assertion's help. */
export function isOptional(node: Node): boolean {
  switch (node.kind) {
    case "sequence":
      return node.nodes.every(isOptional);
    case "choice":
      return node.nodes.some(isOptional);
    case "repeat":
      return node.min === 0 || isOptional(node.node);
    case "group":
      return isOptional(node.node);
    case "backreference":
      return isOptional(node.target);
    default:
      return false;
  }
}

/** Finds where LLVM starts to look for a match's start. */
export class LateStart {
  readonly #nfa: Nfa;
  readonly #initial: Set<number>;
  /** Whether a byte can lead back to an initial state. If none can, LLVM's match is leftmost. */
  readonly applies: boolean;

  constructor(node: Node, anchors?: AnchorRules) {
    this.#nfa = new Nfa(node, "marked", { anchors });
    const { ops, next, start } = this.#nfa;
    this.#initial = this.#closure([start], () => false);
    this.applies = ops.some((op, state) => op === Op.byte && this.#initial.has(next[state]));
  }

  /** The last position from `at` at which only initial states are alive, before any match ends. */
  find({ bytes, meter }: Haystack, from: number, to: number, at: number): number {
    const { ops, next, operands, sets, assertions, start } = this.#nfa;
    let latest = at;
    for (let threads: number[] = [];; at++) {
      if (threads.every((state) => this.#initial.has(state))) latest = at;
      const alive = this.#closure(
        [start, ...threads],
        (state) => holdsAt(assertions[operands[state]], bytes, at, from, to),
      );
      meter.spend(10 * alive.size);
      if (alive.has(0) || at === to) return latest;
      threads = [];
      for (const state of alive) {
        if (ops[state] === Op.byte && sets[operands[state]][bytes[at]] === 1) threads.push(next[state]);
      }
    }
  }

  #closure(states: readonly number[], passes: (assertion: number) => boolean): Set<number> {
    const { ops, next, other } = this.#nfa;
    const reached = new Set(states);
    for (const state of reached) {
      if (ops[state] === Op.split) reached.add(next[state]).add(other[state]);
      else if (ops[state] === Op.assert && passes(state)) reached.add(next[state]);
    }
    return reached;
  }
}
