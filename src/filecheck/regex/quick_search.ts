// Nearly every check is a few literals with simple regexes between them, and is run once. Building an automaton would
// cost more than the search. So look for a literal first, try the steps directly around it, and give up in favour of
// an automaton as soon as that has cost more than a constant for each byte passed.

import type { Haystack } from "../haystack.ts";
import { Dfa } from "./dfa.ts";
import { holdsAt, type Node } from "./node.ts";
import { type Plan, type PlanStep, UNBOUNDED } from "./plan.ts";

const MAX_STEPS = 1000;
const FAR = 4096;
const FIRST_ALLOWANCE = 4000;
const ALLOWANCE_PER_BYTE = 3;
const TRIES_PER_AUTOMATON = 200;

/** Searches one haystack, for one plan at a time. */
export class QuickSearch {
  readonly #bytes: Uint8Array;
  /** Where each step starts on the path being tried, and on the best that has matched. */
  readonly #offsets: number[] = [];
  #best: number[] | undefined = undefined;

  // The search under way.
  #steps: readonly PlanStep[] = [];
  #from = 0;
  #to = 0;
  /** With only text, runs and assertions, the first match in greedy order is also the longest. */
  #firstIsLongest = true;
  #reuses = false;
  #work = 0;
  #allowed = 0;
  /** The first offset at which the match may start, and the work that is allowed there. Each later byte allows more. */
  #first = 0;
  #firstAllowance = 0;

  constructor(private readonly haystack: Haystack) {
    this.#bytes = haystack.bytes;
  }

  /**
   * The slots of the leftmost-longest match in `from..to` that starts at or after `at`, or undefined if there is none.
   * If it gives up, it returns an offset before which no match starts.
   */
  search(plan: Plan, from: number, to: number, at: number): number[] | number | undefined {
    if (plan.steps.length > MAX_STEPS) return at;
    while (this.#offsets.length <= plan.steps.length) this.#offsets.push(0);
    this.#steps = plan.steps;
    this.#from = from;
    this.#to = to;
    this.#first = at;
    this.#work = 0;
    this.#best = undefined;
    const longest = this.#survey();
    const rarest = to - at > FAR && this.haystack.rescanned ? this.#rarestText() : undefined;
    const result = longest < 0
      ? this.#tryStarts(at, to)
      : this.#searchAround(rarest?.[0] ?? longest, rarest?.[1] ?? plan.steps[longest].text);
    this.haystack.meter.spend(this.#work + 2 * plan.steps.length);
    return typeof result === "object" ? plan.slots(result) : result;
  }

  /** Notes what kinds of step there are. Returns the index of the step with the longest text, or -1. */
  #survey(): number {
    const steps = this.#steps;
    let longest = -1;
    this.#firstIsLongest = true;
    this.#reuses = false;
    this.#firstAllowance = FIRST_ALLOWANCE;
    for (let i = 0; i < steps.length; i++) {
      const { kind, text } = steps[i];
      if (kind === "tree" || kind === "reuse") this.#firstIsLongest = false;
      if (kind === "reuse") this.#reuses = true;
      this.#firstAllowance += text.length;
      if (text.length > (longest < 0 ? 0 : steps[longest].text.length)) longest = i;
    }
    return longest;
  }

  /** Of the stretches of adjacent text steps, the one that is rarest in the input. It takes an index of the input to tell. */
  #rarestText(): [index: number, text: string] | undefined {
    const steps = this.#steps;
    let rarest: [number, string] | undefined;
    let fewest = Infinity;
    for (let first = 0, end = 0; first < steps.length; first = end + 1) {
      let text = "";
      for (end = first; end < steps.length && steps[end].kind === "text"; end++) text += steps[end].text;
      const count = this.haystack.indexFor(text)?.rarest(text).count ?? Infinity;
      if (count >= fewest) continue;
      rarest = [first, text];
      fewest = count;
    }
    return rarest;
  }

  /** Finds each occurrence of `text`, which is what the step `pivot` matches, and tries the starts that could lead there. */
  #searchAround(pivot: number, text: string): number[] | number | undefined {
    const steps = this.#steps;
    const bytes = this.#bytes;
    // How far before the pivot a match can start.
    let least = 0;
    let most = 0;
    let crossesLines = false;
    for (let i = 0; i < pivot; i++) {
      const step = steps[i];
      const vague = step.kind === "tree" || step.kind === "reuse";
      least += vague ? 0 : step.min + step.text.length;
      most = Math.min(UNBOUNDED, vague ? UNBOUNDED : most + step.max + step.text.length);
      crossesLines ||= step.crossesLines;
    }
    for (let start = this.#first;;) {
      const found = this.haystack.find(text, start + least, this.#to);
      if (found < 0) return undefined;
      const earliest = most < UNBOUNDED && most < found - start ? found - most : start;
      let first = crossesLines ? earliest : found - least;
      while (first > earliest && bytes[first - 1] !== 10) first--;
      const result = this.#tryStarts(first, found - least);
      if (result !== undefined) return result;
      start = found - least + 1;
    }
  }

  #tryStarts(first: number, last: number): number[] | number | undefined {
    const bytes = this.#bytes;
    const firstByte = this.#steps.length > 0 ? this.#steps[0].firstByte : -1;
    const firstBytes = this.#steps.length > 0 ? this.#steps[0].firstBytes() : undefined;
    let start = first;
    let gaveUp = false;
    for (; start <= last; start++) {
      if (firstByte >= 0) { while (start < last && bytes[start] !== firstByte) start++; }
      else if (firstBytes !== undefined) { while (start < last && firstBytes[bytes[start]] === 0) start++; }
      this.#allowed = this.#firstAllowance + ALLOWANCE_PER_BYTE * (start - this.#first);
      this.#try(0, start);
      gaveUp = this.#work > this.#allowed;
      if (gaveUp || this.#best !== undefined) break;
    }
    this.haystack.meter.spend(start - first);
    return gaveUp ? start : this.#best;
  }

  /** Tries the steps from `index` on at offset `at`, and returns whether to stop trying. */
  #try(index: number, at: number): boolean {
    const steps = this.#steps;
    const to = this.#to;
    const bytes = this.#bytes;
    const offsets = this.#offsets;
    for (; index < steps.length; index++) {
      this.#work++;
      if (this.#work > this.#allowed) return true;
      const step = steps[index];
      offsets[index] = at;
      if (step.kind === "text") {
        const { text } = step;
        if (at + text.length > to) return false;
        let same = 0;
        while (same < text.length && bytes[at + same] === text.charCodeAt(same)) same++;
        this.#work += same;
        if (same < text.length) return false;
        at += same;
      } else if (step.kind === "run") {
        const set = step.set!;
        const shortest = at + step.min;
        const limit = step.max < UNBOUNDED && step.max < to - at ? at + step.max : to;
        let end = at;
        while (end < limit && set[bytes[end]] === 1) end++;
        this.#work += end - at;
        if (end < shortest) return false;
        const following = index + 1 < steps.length ? steps[index + 1].firstByte : -1;
        // If what follows cannot start inside the run, the run has only one place to end.
        if (following < 0 || set[following] === 1) {
          for (; end > shortest; end--) {
            if ((following < 0 || (end < to && bytes[end] === following)) && this.#try(index + 1, end)) return true;
          }
        }
        at = end;
      } else if (step.kind === "reuse") {
        const { original } = this.haystack;
        if (at + offsets[step.max] - offsets[step.min] > to) return false;
        for (let source = offsets[step.min]; source < offsets[step.max]; source++) {
          if (original[source] !== original[at]) return false;
          at++;
          this.#work++;
        }
      } else if (step.node?.kind === "assertion") {
        if (!holdsAt(step.node.assertion, bytes, at, this.#from, to)) return false;
      } else {
        const ends = this.#treeEnds(step, at);
        // With a reuse, LLVM prefers the first alternative to the longest. Only the backtracker knows which that is.
        if (this.#reuses && ends.length > 1) this.#work = this.#allowed + 1;
        for (let i = ends.length - 1; i >= 0; i--) if (this.#try(index + 1, ends[i])) return true;
        return this.#work > this.#allowed;
      }
    }
    offsets[index] = at;
    if (this.#firstIsLongest) this.#best = offsets;
    else if (this.#best === undefined || at > this.#best[index]) this.#best = offsets.slice(0, index + 1);
    if (this.#firstIsLongest) return true;
    this.#work++;
    return this.#work > this.#allowed;
  }

  #treeEnds(step: PlanStep, at: number): number[] {
    const { haystack } = this;
    step.tries++;
    if (step.tries < TRIES_PER_AUTOMATON) return this.#ends(step.node!, [at]);
    const ends: number[] = [];
    const before = haystack.meter.used;
    step.automaton ??= new Dfa(step.node!, "forward", haystack.meter);
    step.automaton.longest(haystack, this.#from, this.#to, at, this.#to, ends);
    this.#work += haystack.meter.used - before;
    return ends;
  }

  /** Every offset at which `node` can end if it starts at one of `starts`. Both lists ascend. */
  #ends(node: Node, starts: number[]): number[] {
    this.#work += 2 + starts.length;
    if (starts.length === 0 || this.#work > this.#allowed) return [];
    const { haystack } = this;
    const to = this.#to;
    let ends: number[] = [];
    switch (node.kind) {
      case "text":
        this.#work += starts.length * (node.text.length >> 3);
        for (const at of starts) {
          if (at + node.text.length <= to && haystack.has(node.text, at)) ends.push(at + node.text.length);
        }
        return ends;
      case "set":
        for (const at of starts) if (at < to && node.set[this.#bytes[at]] === 1) ends.push(at + 1);
        return ends;
      case "assertion":
        return starts.filter((at) => holdsAt(node.assertion, this.#bytes, at, this.#from, to));
      case "group":
        return this.#ends(node.node, starts);
      case "sequence":
        return node.nodes.reduce((reached, part) => this.#ends(part, reached), starts);
      case "choice":
        for (const branch of node.nodes) ends = this.#union(ends, this.#ends(branch, starts));
        return ends;
      case "repeat":
        for (let count = 0; starts.length > 0; count++) {
          if (count >= node.min) {
            const known = ends.length;
            ends = this.#union(ends, starts);
            if (ends.length === known || count === node.max) break;
          }
          starts = this.#ends(node.node, starts);
        }
        return ends;
      case "backreference":
        this.#work = this.#allowed + 1;
        return ends;
    }
  }

  /** May change and return `mine`. */
  #union(mine: number[], others: readonly number[]): number[] {
    if (others.length === 0) return mine;
    if (mine.length === 0 || mine[mine.length - 1] < others[0]) {
      for (const at of others) mine.push(at);
      return mine;
    }
    const merged: number[] = [];
    let i = 0;
    for (const at of others) {
      while (i < mine.length && mine[i] < at) merged.push(mine[i++]);
      if (i === mine.length || mine[i] !== at) merged.push(at);
    }
    while (i < mine.length) merged.push(mine[i++]);
    this.#work += merged.length;
    return merged;
  }
}
