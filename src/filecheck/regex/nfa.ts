import { type AnchorRules, NONE_PASSED, type Passed } from "./anchor_rules.ts";
import { type Assertion, type ByteSet, type Node, setOf, unroll } from "./node.ts";

/** What a state does before it moves to `next`. `split` may move to `other` instead, and prefers not to. */
export const Op = { accept: 0, byte: 1, split: 2, assert: 3, save: 4, backreference: 5, loop: 6, note: 7 } as const;

/**
 * What an automaton is for, which decides how it is built.
 *
 * - `forward` and `backward` find where a match ends and where it starts. They ignore groups, and take a back-reference
 *   for another copy of its group's regex, so they may accept too much.
 * - `exact` is for backtracking. It saves where each group, and each pass of a loop, starts.
 * - `forgetful` is `exact` with a fault of LLVM's backtracker: loops at one depth share the slot for where a pass
 *   started, and that slot is set by a `note` state, which backtracking does not undo.
 * - `marked` is for late_start.ts. It is `forward` with an extra, empty state after each group, each optional part, and
 *   each alternative but the last, since LLVM's answers depend on there being a state at those places.
 */
export type Purpose = "forward" | "backward" | "exact" | "forgetful" | "marked";

/** What an automaton may have to know of the whole regex. */
export interface NfaOptions {
  readonly groups?: number;
  /** LLVM's limits on anchors at one position. They apply only to an automaton that does not backtrack. */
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

  constructor(node: Node, private readonly purpose: Purpose, { groups = 0, anchors }: NfaOptions = {}) {
    this.#firstLoopSlot = 2 * groups + 2;
    this.slots = this.#firstLoopSlot;
    this.start = this.#compile(node, 0);
    if (anchors) this.#restrict(anchors);
  }

  /**
   * Makes the automaton obey the rules for anchors. Whether an anchor may be passed depends on those passed since the
   * last byte, so the states between an anchor and the next byte are copied, once for each such history.
   */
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
    this.assertions.push(assertion);
    return this.#add(Op.assert, next, this.assertions.length - 1);
  }

  #add(op: number, next: number, operand: number = 0, other: number = 0): number {
    this.next.push(next);
    this.other.push(other);
    this.operands.push(operand);
    this.ops.push(op);
    return this.ops.length - 1;
  }

  #mark(next: number): number {
    return this.purpose === "marked" ? this.#add(Op.split, next, 0, next) : next;
  }

  #byte(set: ByteSet, next: number): number {
    let index = this.#setIndexes.get(set);
    if (index === undefined) {
      index = this.sets.length;
      this.sets.push(set);
      this.#setIndexes.set(set, index);
    }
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
    const pass = guarded ? this.#add(forgetful ? Op.note : Op.save, body, slot) : body;
    this.next[again] = pass;
    return pass;
  }

  #sequence(nodes: readonly Node[], next: number): number {
    return this.#chain(nodes.length, next, (i, after) => this.#compile(nodes[i], after));
  }

  #chain(length: number, next: number, link: (index: number, next: number) => number): number {
    for (let i = 0; i < length; i++) next = link(this.purpose === "backward" ? i : length - 1 - i, next);
    return next;
  }
}
