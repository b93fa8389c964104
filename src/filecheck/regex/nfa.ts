import { type AnchorRules, NONE_PASSED, type Passed } from "./anchor_rules.ts";
import { type Assertion, type ByteSet, type Node, setOf, unroll } from "./node.ts";

/** What a state does before it moves to `next`. `split` may move to `other` instead, and prefers not to. */
export const Op = { accept: 0, byte: 1, split: 2, assert: 3, save: 4, backreference: 5, loop: 6, note: 7 } as const;

/**
 * - `forward` and `backward` automata ignore groups, and read a back-reference as another copy of its group's regex.
 * - An `exact` one is for backtracking: it saves where groups and passes of a loop start.
 * - A `forgetful` one is `exact`, but loops at one depth share a slot, and a `note` in it is not undone by backtracking.
 * - A `marked` one is `forward`, with an idle state after each group, optional part and alternative but the last.
 */
export type Purpose = "forward" | "backward" | "exact" | "forgetful" | "marked";

/** What an automaton may have to know of the whole regex. */
export interface Setting {
  readonly groups?: number;
  /** For one that does not backtrack. Without them, any anchors can hold at one position. */
  readonly anchors?: AnchorRules;
}

/** A Thompson automaton, as parallel arrays. State 0 accepts. */
export class Nfa {
  readonly ops: number[] = [Op.accept];
  readonly next: number[] = [0];
  readonly other: number[] = [0];
  /** For `byte` an index in `sets`, for `assert` one in `assertions`, for `backreference` a group; else a slot. */
  readonly operands: number[] = [0];
  readonly sets: ByteSet[] = [];
  readonly assertions: Assertion[] = [];
  readonly start: number;
  /** Group `g` saves its edges in slots `2g` and `2g + 1`. Loops use the slots after those. */
  slots: number;
  readonly #setIndexes = new Map<ByteSet, number>();
  readonly #firstLoopSlot: number;
  #depth = 0;

  constructor(node: Node, private readonly purpose: Purpose, { groups = 0, anchors }: Setting = {}) {
    this.slots = this.#firstLoopSlot = 2 * groups + 2;
    this.start = this.#compile(node, 0);
    if (anchors) this.#restrict(anchors);
  }

  /** Has each anchor lead on to copies of the states up to the next byte, in which later anchors obey the rules. */
  #restrict(rules: AnchorRules): void {
    const { ops, next, other, operands, assertions } = this;
    const written = next.slice();
    const copies = new Map<string, number>();
    const unlinked = written.map((_, state) => ({ state, copy: state, passed: NONE_PASSED }));
    const copyOf = (state: number, passed: Passed): number => {
      if (ops[state] !== Op.split && ops[state] !== Op.assert || passed === NONE_PASSED) return state;
      const key = `${state} ${passed.lineAnchors} ${passed.wordEdge}`;
      if (!copies.has(key)) {
        copies.set(key, this.#add(ops[state], 0, operands[state]));
        unlinked.push({ state, copy: copies.get(key)!, passed });
      }
      return copies.get(key)!;
    };
    const deadEnd = this.#byte(new Uint8Array(256), 0);
    for (const { state, copy, passed } of unlinked) {
      if (ops[state] === Op.split) {
        next[copy] = copyOf(written[state], passed);
        other[copy] = copyOf(other[state], passed);
      } else if (ops[state] === Op.assert) {
        const step = rules.pass(assertions[operands[state]], passed, this.purpose === "backward");
        const after = step ? copyOf(written[state], step.passed) : deadEnd;
        next[copy] = step?.also ? this.#assert(step.also, after) : after;
      }
    }
  }

  #assert(assertion: Assertion, next: number): number {
    return this.#add(Op.assert, next, this.assertions.push(assertion) - 1);
  }

  #add(op: number, next: number, operand: number = 0, other: number = 0): number {
    this.next.push(next);
    this.other.push(other);
    this.operands.push(operand);
    return this.ops.push(op) - 1;
  }

  #mark(next: number): number {
    return this.purpose === "marked" ? this.#add(Op.split, next, 0, next) : next;
  }

  #byte(set: ByteSet, next: number): number {
    let index = this.#setIndexes.get(set);
    if (index === undefined) this.#setIndexes.set(set, index = this.sets.push(set) - 1);
    return this.#add(Op.byte, next, index);
  }

  /** Returns the state that matches `node` and then goes on to `next`. */
  #compile(node: Node, next: number): number {
    const exact = this.purpose === "exact" || this.purpose === "forgetful";
    switch (node.kind) {
      case "text":
        return this.#chain(node.text.length, next, (i, after) => this.#byte(setOf(node.text.charCodeAt(i)), after));
      case "set":
        return this.#byte(node.set, next);
      case "assertion":
        return this.#assert(node.assertion, next);
      case "sequence":
        return this.#sequence(node.nodes, next);
      case "choice":
        return node.nodes.map((branch, i) => this.#compile(branch, i < node.nodes.length - 1 ? this.#mark(next) : next))
          .reduceRight((later, branch) => this.#add(Op.split, branch, 0, later));
      case "group": {
        if (!exact) return this.#compile(node.node, this.#mark(next));
        const body = this.#compile(node.node, this.#add(Op.save, next, 2 * node.group + 1));
        return this.#add(Op.save, body, 2 * node.group);
      }
      case "backreference":
        return exact ? this.#add(Op.backreference, next, node.group) : this.#compile(node.target, this.#mark(next));
      case "repeat":
        if (node.min === 0 && node.max === 1) {
          return this.#add(Op.split, this.#compile(node.node, this.#mark(next)), 0, next);
        }
        if (node.min > 1 || node.max < Infinity) return this.#sequence(unroll(node.node, node.min, node.max), next);
        return node.min === 0 ? this.#add(Op.split, this.#loop(node.node, next), 0, next) : this.#loop(node.node, next);
    }
  }

  /** One or more passes. A `loop` state is a `split` that leaves once a pass has matched nothing. */
  #loop(node: Node, next: number): number {
    const forgetful = this.purpose === "forgetful";
    const guarded = forgetful || this.purpose === "exact" && node.kind !== "set" && node.kind !== "text";
    const slot = forgetful ? this.#firstLoopSlot + this.#depth : this.slots;
    if (guarded) this.slots = Math.max(this.slots, slot + 1);
    const again = this.#add(guarded ? Op.loop : Op.split, 0, slot, next);
    this.#depth++;
    const body = this.#compile(node, again);
    this.#depth--;
    return this.next[again] = guarded ? this.#add(forgetful ? Op.note : Op.save, body, slot) : body;
  }

  #sequence(nodes: readonly Node[], next: number): number {
    return this.#chain(nodes.length, next, (i, after) => this.#compile(nodes[i], after));
  }

  #chain(length: number, next: number, link: (index: number, next: number) => number): number {
    for (let i = 0; i < length; i++) next = link(this.purpose === "backward" ? i : length - 1 - i, next);
    return next;
  }
}
