// In POSIX any number of anchors can hold at one position. LLVM is stricter:
//
// - It never passes `^` or `$` after a word edge, so `a[[:>:]]$` matches nothing.
// - In a short regex it passes one word edge at most, and no more line anchors than are written, so `(^){2}` matches
//   nothing either.

import { type Assertion, type Node, unroll } from "./node.ts";

/** How many `^` and `$` a regex spells out, before counts and back-references copy them. */
export interface WrittenAnchors {
  lineStart: number;
  lineEnd: number;
}

/** The greatest {@link weightOf} that a short regex has. */
const MAX_SHORT = 62;

/** The anchors that a path has passed since its last byte. */
export interface Passed {
  readonly lineAnchors: number;
  readonly wordEdge: boolean;
}

export const NONE_PASSED: Passed = { lineAnchors: 0, wordEdge: false };

/** Which anchors of one regex may follow which. */
export class AnchorRules {
  readonly #isShort: boolean;

  constructor(node: Node, private readonly written: WrittenAnchors) {
    this.#isShort = weightOf(node) <= MAX_SHORT;
  }

  /** What has been passed after one more anchor, and what else must then hold; or nothing if it cannot be passed. */
  pass(anchor: Assertion, before: Passed, backward: boolean): { passed: Passed; also?: Assertion } | undefined {
    if (anchor === "outsideWord") return { passed: before };
    if (anchor === "wordStart" || anchor === "wordEnd") {
      const isRefused = backward && before.lineAnchors > 0 || this.#isShort && before.wordEdge;
      return isRefused ? undefined : { passed: { ...before, wordEdge: true } };
    }
    if (!backward && before.wordEdge) return;
    const passed = { ...before, lineAnchors: this.#isShort ? before.lineAnchors + 1 : 1 };
    if (passed.lineAnchors <= this.written[anchor]) return { passed };
    // On an empty line the written anchors of both kinds count.
    if (passed.lineAnchors > this.written.lineStart + this.written.lineEnd) return;
    return { passed, also: anchor === "lineStart" ? "lineEnd" : "lineStart" };
  }
}

/** How much of the room in a short regex each construct takes up, as found by padding one until LLVM's answer turns. */
function weightOf(node: Node): number {
  const sum = (nodes: readonly Node[]) =>
    nodes.reduce((total, part) => total > MAX_SHORT ? total : total + weightOf(part), 0);
  switch (node.kind) {
    case "text":
      return node.text.length;
    case "set":
    case "assertion":
      return 1;
    case "sequence":
      return sum(node.nodes);
    case "choice":
      return sum(node.nodes) + 2 * node.nodes.length;
    case "group":
      return weightOf(node.node) + 2;
    case "backreference":
      return weightOf(node.target) + 2;
    case "repeat":
      if (node.min === 0 && (node.max === 1 || node.max === Infinity)) return weightOf(node.node) + 4;
      return node.min === 1 && node.max === Infinity
        ? weightOf(node.node) + 2
        : sum(unroll(node.node, node.min, node.max));
  }
}
