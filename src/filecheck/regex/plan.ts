// LLVM chooses submatches thus: the match is leftmost, then longest; then each top-level part of the regex, from left
// to right, takes the most that still lets the rest match. Parentheses around a sequence do not make it one part.
// A plan lists those parts as steps, and says between which steps each group lies.

import type { Dfa } from "./dfa.ts";
import { type ByteSet, type Node, setOf, unroll } from "./node.ts";

/**
 * - `text`: literal bytes.
 * - `run`: from `min` to `max` bytes of `set`.
 * - `assertion`: a condition that takes no bytes.
 * - `reuse`: what steps `min` up to `max` matched.
 * - `tree`: anything else.
 */
export type PlanStepKind = "text" | "run" | "assertion" | "reuse" | "tree";

/** Stands for no upper bound. Unlike infinity, it keeps the arithmetic in integers. */
export const UNBOUNDED = 0x3fffffff;

export class PlanStep {
  text = "";
  /** The first byte of `text`, or -1. */
  firstByte = -1;
  set: ByteSet | undefined = undefined;
  min = 0;
  max = 0;
  crossesLines = false;
  /** For a tree: how often it has been tried, and the automaton that it gets once that is often. */
  tries = 0;
  automaton: Dfa | undefined = undefined;

  constructor(readonly kind: PlanStepKind, readonly node: Node | undefined) {}

  static text(text: string): PlanStep {
    const step = new PlanStep("text", undefined);
    step.setText(text);
    return step;
  }

  static of(node: Node): PlanStep {
    if (node.kind === "text") return PlanStep.text(node.text);
    if (node.kind === "assertion") return new PlanStep("assertion", node);
    const set = oneByte(node.kind === "repeat" ? node.node : node);
    const step = new PlanStep(set === undefined ? "tree" : "run", node);
    step.crossesLines = canMatchNewline(node);
    if (set !== undefined) {
      step.set = set;
      step.min = node.kind === "repeat" ? node.min : 1;
      step.max = node.kind === "repeat" ? Math.min(node.max, UNBOUNDED) : 1;
    }
    return step;
  }

  setText(text: string): void {
    this.text = text;
    this.firstByte = text === "" ? -1 : text.charCodeAt(0);
    this.crossesLines = text.includes("\n");
  }

  /** The bytes with which a run or a tree can start. Undefined if it can match nothing, or is neither. */
  firstBytes(): ByteSet | undefined {
    if (this.kind === "tree" && this.set === undefined) {
      this.set = new Uint8Array(256);
      this.min = addFirstBytes(this.node!, this.set) ? 0 : 1;
    }
    return this.kind === "reuse" || this.min === 0 ? undefined : this.set;
  }
}

export class Plan {
  readonly steps: PlanStep[] = [];
  /** For group `g`, the index of its first step at `2g`, and that of the step after its last at `2g + 1`. */
  readonly edges: number[] = [0, 0];
  /** Text is not joined to a step before this index, since a group's edge lies between them. */
  #sealed = 0;

  addText(text: string): void {
    if (text === "") return;
    const last = this.steps.length - 1;
    if (last >= this.#sealed && this.steps[last].kind === "text") {
      this.steps[last].setText(this.steps[last].text + text);
    } else this.steps.push(PlanStep.text(text));
  }

  /** Adds a text step that is joined to no other, so that its text can be set before each search. */
  addHole(): PlanStep {
    const step = new PlanStep("text", undefined);
    this.steps.push(step);
    this.#sealed = this.steps.length;
    return step;
  }

  addSteps(steps: readonly PlanStep[]): void {
    for (let i = 0; i < steps.length; i++) {
      if (steps[i].kind === "text") this.addText(steps[i].text);
      else this.steps.push(steps[i]);
    }
  }

  addNode(node: Node): void {
    if (node.kind === "text") this.addText(node.text);
    else if (node.kind === "sequence") node.nodes.forEach((part) => this.addNode(part));
    else if (node.kind === "group") {
      this.open(node.group);
      this.addNode(node.node);
      this.close(node.group);
    } else if (node.kind === "repeat" && node.min > 0 && !isPlus(node) && oneByte(node.node) === undefined) {
      unroll(node.node, node.min, node.max).forEach((part) => this.addNode(part));
    } else this.steps.push(PlanStep.of(node));
  }

  addReuse(group: number): void {
    const step = new PlanStep("reuse", undefined);
    step.min = this.edges[2 * group];
    step.max = this.edges[2 * group + 1];
    this.steps.push(step);
  }

  open(group: number): void {
    this.#sealed = this.steps.length;
    this.edges[2 * group] = this.#sealed;
  }

  close(group: number): void {
    this.#sealed = this.steps.length;
    this.edges[2 * group + 1] = this.#sealed;
  }

  /** Turns the offset at which each step starts, then the match's end, into the offsets of the groups' edges. */
  slots(offsets: ArrayLike<number>): number[] {
    const slots = this.edges.slice();
    slots[1] = this.steps.length;
    for (let slot = 0; slot < slots.length; slot++) slots[slot] = offsets[slots[slot] ?? 0];
    return slots;
  }
}

function isPlus({ min, max }: { min: number; max: number }): boolean {
  return min === 1 && max === Infinity;
}

/** The set that a node matches, if it always matches one byte. */
function oneByte(node: Node): ByteSet | undefined {
  if (node.kind === "set") return node.set;
  if (node.kind === "text") return node.text.length === 1 ? setOf(node.text.charCodeAt(0)) : undefined;
  if (node.kind === "group") return oneByte(node.node);
  if (node.kind !== "choice" || !node.nodes.every(oneByte)) return undefined;
  const set = new Uint8Array(256);
  addFirstBytes(node, set);
  return set;
}

/** Adds the bytes with which a node can start to `first`, and returns whether it may match nothing. */
function addFirstBytes(node: Node, first: ByteSet): boolean {
  switch (node.kind) {
    case "text":
      first[node.text.charCodeAt(0)] = 1;
      return false;
    case "set":
      for (let byte = 0; byte < 256; byte++) first[byte] |= node.set[byte];
      return false;
    case "assertion":
      return true;
    case "sequence":
      return node.nodes.every((part) => addFirstBytes(part, first));
    case "choice":
      return node.nodes.map((branch) => addFirstBytes(branch, first)).includes(true);
    case "repeat":
      return addFirstBytes(node.node, first) || node.min === 0;
    case "group":
      return addFirstBytes(node.node, first);
    case "backreference":
      first.fill(1);
      return true;
  }
}

function canMatchNewline(node: Node): boolean {
  if (node.kind === "text") return node.text.includes("\n");
  if (node.kind === "set") return node.set[10] === 1;
  if ("nodes" in node) return node.nodes.some(canMatchNewline);
  return "node" in node && canMatchNewline(node.node);
}
