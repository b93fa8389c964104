import { isWordByte } from "../byte_string.ts";

/** 256 flags, one for each byte. */
export type ByteSet = Uint8Array;

/** A condition on the bytes either side of a position. `outsideWord` holds anywhere but between two word bytes. */
export type Assertion = "lineStart" | "lineEnd" | "wordStart" | "wordEnd" | "outsideWord";

/** A regex as a tree. When case is ignored, text is in lower case and so is the input. */
export type Node =
  | { kind: "text"; text: string }
  | { kind: "set"; set: ByteSet }
  | { kind: "assertion"; assertion: Assertion }
  | { kind: "sequence"; nodes: Node[] }
  | { kind: "choice"; nodes: Node[] }
  | { kind: "repeat"; node: Node; min: number; max: number }
  | { kind: "group"; node: Node; group: number }
  | { kind: "backreference"; group: number; target: Node };

/** Why a regex is refused. The messages that LLVM also has are spelled as it spells them. */
export class RegexError {
  /** With `isLimit` the regex is well formed, but too large. */
  constructor(readonly message: string, readonly isLimit: boolean = false) {}
}

// What an assertion can see on one side of a position. The edge of the searched range counts as a line's edge and as
// no word, except to `outsideWord`, which looks beyond it.
const LINE_EDGE = 1;
const WORD = 2;
const WORD_IN_INPUT = 4;

/** For each byte, its side: the flags above, which are all that an assertion can tell of it. */
export const SIDES: Uint8Array = new Uint8Array(256).map((_, byte) =>
  byte === 10 ? LINE_EDGE : isWordByte(byte) ? WORD | WORD_IN_INPUT : 0
);

/** The side that the range's edge makes, given the byte beyond it, if any. */
export function edgeSide(beyond: number | undefined): number {
  return LINE_EDGE | (SIDES[beyond ?? 0] & WORD_IN_INPUT);
}

export function holds(assertion: Assertion, before: number, after: number): boolean {
  switch (assertion) {
    case "lineStart":
      return (before & LINE_EDGE) !== 0;
    case "lineEnd":
      return (after & LINE_EDGE) !== 0;
    case "wordStart":
      return (~before & after & WORD) !== 0;
    case "wordEnd":
      return (before & ~after & WORD) !== 0;
    case "outsideWord":
      return (before & after & WORD_IN_INPUT) === 0;
  }
}

export function sideBefore(bytes: Uint8Array, at: number, from: number): number {
  return at > from ? SIDES[bytes[at - 1]] : edgeSide(at > 0 ? bytes[at - 1] : undefined);
}

export function sideAfter(bytes: Uint8Array, at: number, to: number): number {
  return at < to ? SIDES[bytes[at]] : edgeSide(at < bytes.length ? bytes[at] : undefined);
}

/** Whether an assertion holds at `at`, in a search of `from..to`. */
export function holdsAt(assertion: Assertion, bytes: Uint8Array, at: number, from: number, to: number): boolean {
  return holds(assertion, sideBefore(bytes, at, from), sideAfter(bytes, at, to));
}

const singletons: ByteSet[] = [];

/** The set of one byte. */
export function setOf(byte: number): ByteSet {
  singletons[byte] ??= new Uint8Array(256).fill(1, byte, byte + 1);
  return singletons[byte];
}

/**
 * Spells a counted repeat with `?`, `*` and `+` alone. The parts are those that LLVM's choice of submatches shows:
 * `x{2,4}` behaves as `x x? x? x`, and `x{0,2}` as `(x? x)?`.
 */
export function unroll(node: Node, min: number, max: number): Node[] {
  if (max === 0) return [];
  if (min === 0) {
    const body: Node = max === 1 ? node : { kind: "sequence", nodes: unroll(node, 1, max) };
    return [{ kind: "repeat", node: body, min: 0, max: 1 }];
  }
  const required = new Array<Node>(min - 1).fill(node);
  if (max === Infinity) return [...required, { kind: "repeat", node, min: 1, max }];
  return [...required, ...new Array<Node>(max - min).fill({ kind: "repeat", node, min: 0, max: 1 }), node];
}
