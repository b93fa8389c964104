// POSIX extended regexes, with the back-references and word edges that LLVM adds.

import { isDigit, lowerCase } from "../byte_string.ts";
import type { WrittenAnchors } from "./anchor_rules.ts";
import { parseBracket } from "./bracket.ts";
import { isOptional } from "./late_start.ts";
import { type Assertion, type Node, RegexError } from "./node.ts";

export interface RegexDialect {
  ignoreCase: boolean;
  /** Whether `x{,m}` is a repeat. To LLVM it is plain text. */
  openBounds: boolean;
}

export interface Syntax {
  node: Node;
  groups: number;
  hasBackreference: boolean;
  hasAssertion: boolean;
  /** Whether it has a word edge, or an anchor that is copied. Only then can LLVM's rules for anchors matter. */
  mayStackAnchors: boolean;
  anchors: WrittenAnchors;
  /** Whether a group or a back-reference is repeated without bound. */
  hasGroupLoop: boolean;
  /** Whether it has a choice that can match nothing, which may make LLVM start its match late. */
  hasOptionalChoice: boolean;
  /** About how many states its automaton has. */
  size: number;
}

/** Starts a back-reference to any group: the mark, the number, the mark. No byte string can contain it. */
export const REFERENCE_MARK = "\u0100";

const MAX_COUNT = 255;
const MAX_DEPTH = 250;
/** How many states repeats and back-references may add to those that the regex spells out. */
const MAX_GROWTH = 1_000_000;

const ANY: Node = { kind: "set", set: new Uint8Array(256).fill(1).fill(0, 10, 11) };
const NOTHING: Node = { kind: "sequence", nodes: [] };
const SPECIAL = /[()^$|*+?.[\]\\{}\0]/g;

const ORDINARY = new Uint8Array(257).fill(1, 0, 256);
for (const special of "()^$|*+?.[\\{") ORDINARY[special.charCodeAt(0)] = 0;

/** A regex that matches exactly `text`. */
export function escapeRegex(text: string): string {
  return text.replace(SPECIAL, "\\$&");
}

export function parseRegex(source: string, dialect: RegexDialect): Syntax | RegexError {
  try {
    return new RegexParser(source, dialect).parse();
  } catch (error) {
    if (error instanceof RegexError) return error;
    throw error;
  }
}

class RegexParser {
  #at = 0;
  #groups = 0;
  #size = 0;
  #hasBackreference = false;
  #assertions = 0;
  #mayStackAnchors = false;
  readonly #anchors = { lineStart: 0, lineEnd: 0 };
  #hasGroupLoop = false;
  #hasOptionalChoice = false;
  /** The groups that have been closed, by number. */
  readonly #closed: { node: Node; size: number }[] = [];

  constructor(private readonly source: string, private readonly dialect: RegexDialect) {}

  parse(): Syntax {
    const node = this.#choice(0);
    return {
      node,
      groups: this.#groups,
      hasBackreference: this.#hasBackreference,
      hasAssertion: this.#assertions > 0,
      mayStackAnchors: this.#mayStackAnchors,
      anchors: this.#anchors,
      hasGroupLoop: this.#hasGroupLoop,
      hasOptionalChoice: this.#hasOptionalChoice,
      size: this.#size,
    };
  }

  #choice(depth: number): Node {
    if (depth > MAX_DEPTH) throw new RegexError(`parentheses nested more than ${MAX_DEPTH} deep`, true);
    const first = this.#sequence(depth);
    if (this.source[this.#at] !== "|") return first;
    const nodes = [first];
    while (this.#take("|")) nodes.push(this.#sequence(depth));
    this.#hasOptionalChoice ||= nodes.some(isOptional);
    return { kind: "choice", nodes: nodes.slice() };
  }

  #sequence(depth: number): Node {
    const { source } = this;
    const nodes: Node[] = [];
    let solid = false;
    while (this.#at < source.length && source[this.#at] !== "|" && (depth === 0 || source[this.#at] !== ")")) {
      const node = this.#repeated(depth);
      const previous = nodes.length > 0 ? nodes[nodes.length - 1] : undefined;
      if (node.kind === "text" && previous?.kind === "text") previous.text += node.text;
      else nodes.push(node);
      solid ||= node !== NOTHING;
    }
    // LLVM drops `x{0}` before it looks for an empty branch.
    if (!solid) throw new RegexError("empty (sub)expression");
    // An array that has been pushed to keeps spare room. Thousands of trees are cached, so they get an exact copy.
    return nodes.length === 1 ? nodes[0] : { kind: "sequence", nodes: nodes.slice() };
  }

  #repeated(depth: number): Node {
    const sizeBefore = this.#size;
    this.#size++;
    const assertionsBefore = this.#assertions;
    const isCaret = this.source[this.#at] === "^";
    if (this.#seesRepeat()) throw new RegexError("repetition-operator operand invalid");
    const node = this.#atom(depth);
    if (!this.#seesRepeat()) return node;
    if (isCaret) throw new RegexError("repetition-operator operand invalid");
    const [min, max] = this.#bounds();
    if (this.#seesRepeat()) throw new RegexError("repetition-operator operand invalid");
    this.#hasGroupLoop ||= max === Infinity && (node.kind === "group" || node.kind === "backreference");
    this.#mayStackAnchors ||= min > 1 && this.#assertions > assertionsBefore;
    this.#grow((this.#size - sizeBefore) * Math.max(0, (max === Infinity ? min : max) - 1));
    return max === 0 ? NOTHING : { kind: "repeat", node, min, max };
  }

  #atom(depth: number): Node {
    const character = this.source[this.#at++];
    switch (character) {
      case "(":
        return this.#group(depth);
      case ")":
        throw new RegexError("parentheses not balanced");
      case "^":
        return this.#anchor("lineStart");
      case "$":
        return this.#anchor("lineEnd");
      case ".":
        return ANY;
      case "[":
        return this.#bracket();
      case REFERENCE_MARK: {
        const group = this.#number();
        this.#at++;
        return this.#backreference(group);
      }
      case "\\": {
        const escaped = this.source[this.#at++];
        if (escaped === undefined) throw new RegexError("trailing backslash (\\)");
        return escaped >= "1" && escaped <= "9" ? this.#backreference(Number(escaped)) : this.#text(escaped);
      }
      default:
        return this.#plainText();
    }
  }

  /** Reads on from an ordinary byte over the next ones, but leaves any that a repeat applies to. */
  #plainText(): Node {
    const { source } = this;
    const start = this.#at - 1;
    while (this.#at < source.length && ORDINARY[source.charCodeAt(this.#at)] === 1) this.#at++;
    if (this.#at - start > 1 && this.#seesRepeat()) this.#at--;
    this.#size += this.#at - start - 1;
    return this.#text(source.slice(start, this.#at));
  }

  #anchor(assertion: Assertion): Node {
    this.#assertions++;
    if (assertion === "lineStart" || assertion === "lineEnd") this.#anchors[assertion]++;
    else this.#mayStackAnchors = true;
    return { kind: "assertion", assertion };
  }

  #text(text: string): Node {
    return { kind: "text", text: this.dialect.ignoreCase ? lowerCase(text) : text };
  }

  #group(depth: number): Node {
    if (this.#at === this.source.length) throw new RegexError("parentheses not balanced");
    this.#groups++;
    const group = this.#groups;
    const sizeBefore = this.#size;
    const node = this.source[this.#at] === ")" ? NOTHING : this.#choice(depth + 1);
    if (!this.#take(")")) throw new RegexError("parentheses not balanced");
    this.#closed[group] = { node, size: this.#size - sizeBefore };
    return { kind: "group", node, group };
  }

  #backreference(group: number): Node {
    const target = this.#closed[group];
    if (target === undefined) throw new RegexError("invalid backreference number");
    this.#hasBackreference = true;
    this.#mayStackAnchors ||= this.#assertions > 0;
    this.#grow(target.size);
    return { kind: "backreference", group, target: target.node };
  }

  #bracket(): Node {
    if (this.#take("[:<:]]")) return this.#anchor("wordStart");
    if (this.#take("[:>:]]")) return this.#anchor("wordEnd");
    const { set, end } = parseBracket(this.source, this.#at, this.dialect.ignoreCase);
    this.#at = end;
    return { kind: "set", set };
  }

  #seesRepeat(): boolean {
    const character = this.source[this.#at];
    if (character !== "{") return character === "*" || character === "+" || character === "?";
    const skip = this.dialect.openBounds && this.source[this.#at + 1] === "," ? 2 : 1;
    return isDigit(this.source.charCodeAt(this.#at + skip));
  }

  #bounds(): [min: number, max: number] {
    const operator = this.source[this.#at++];
    if (operator !== "{") return [operator === "+" ? 1 : 0, operator === "?" ? 1 : Infinity];
    const min = this.#number();
    let max = min;
    if (this.#take(",")) max = isDigit(this.source.charCodeAt(this.#at)) ? this.#number() : Infinity;
    if (min > max || (max === Infinity ? min : max) > MAX_COUNT) throw new RegexError("invalid repetition count(s)");
    if (this.#take("}")) return [min, max];
    throw new RegexError(this.source.includes("}", this.#at) ? "invalid repetition count(s)" : "braces not balanced");
  }

  #number(): number {
    let value = 0;
    for (; isDigit(this.source.charCodeAt(this.#at)); this.#at++) {
      value = Math.min(1e9, value * 10 + this.source.charCodeAt(this.#at) - 48);
    }
    return value;
  }

  #grow(states: number): void {
    this.#size += states;
    if (this.#size > this.source.length + MAX_GROWTH) {
      throw new RegexError(`repeats make it larger than ${MAX_GROWTH} states`, true);
    }
  }

  #take(text: string): boolean {
    if (!this.source.startsWith(text, this.#at)) return false;
    this.#at += text.length;
    return true;
  }
}
