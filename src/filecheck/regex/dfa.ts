import type { Haystack } from "../haystack.ts";
import type { Meter } from "../meter.ts";
import type { AnchorRules } from "./anchor_rules.ts";
import { Nfa, Op } from "./nfa.ts";
import { holds, type Node, sideAfter, sideBefore, SIDES } from "./node.ts";

/** Ends a cohort in a list of threads. */
const BREAK = -1;
const UNKNOWN = -1;
/** Row 0 of the table is the state with no threads left. */
const DEAD = 0;
/** How many table cells and threads one automaton may keep before it forgets them all. */
const MAX_WEIGHT = 1 << 18;
/** A full table is worth starting again if each of its states served this many bytes. */
const BYTES_PER_STATE = 10;

/**
 * NFA states that are alive at one position. Threads that started at the same position form a cohort, and earlier
 * cohorts come first. Once a cohort matches, later ones cannot be leftmost, and are dropped.
 */
interface State {
  threads: number[];
  /** What an assertion sees of the byte that was read last; one of {@link SIDES}. */
  side: number;
  /** Whether a new cohort still starts at each position. */
  seeding: boolean;
}

/** A DFA that is built as the input asks for it, so reading a byte costs at most one pass over the NFA. */
export class Dfa {
  readonly #nfa: Nfa;
  readonly #backward: boolean;
  /** Bytes that no state tells apart share a column of the table. */
  readonly #columns = new Uint8Array(256);
  readonly #width: number;
  /** A cell holds twice the next row's offset, plus 1 if a match ends just before the byte. */
  #table: Int32Array;
  #states: State[] = [];
  #rows = new Map<string, number>();
  /** Rows of the first state, by side and by whether it seeds. */
  #firstRows: number[] = [];
  #weight = 0;
  /** Bytes read through the table since it was last emptied. */
  #read = 0;
  readonly #visited: Float64Array;
  #visit = 0;
  /** Whether the last call of `#advance` met a match. */
  #matched = false;

  constructor(node: Node, direction: "forward" | "backward", meter: Meter, anchors?: AnchorRules) {
    this.#nfa = new Nfa(node, direction, { anchors });
    this.#backward = direction === "backward";
    this.#visited = new Float64Array(this.#nfa.ops.length);
    meter.spend(12 * this.#nfa.ops.length + 256 * this.#nfa.sets.length + 500);
    this.#width = this.#assignColumns();
    this.#table = new Int32Array(16 * this.#width);
    this.#forget();
  }

  /** Where the leftmost-longest match that starts in `at..to` ends, or -1. `from..to` is the range being searched. */
  searchEnd(haystack: Haystack, from: number, to: number, at: number): number {
    return this.#run(haystack, from, to, at, to, true, undefined);
  }

  /** Reads from `at` towards `stop`, and returns where the longest match ends, or -1. Adds every end to `ends`. */
  longest(haystack: Haystack, from: number, to: number, at: number, stop: number, ends?: number[]): number {
    return this.#run(haystack, from, to, at, stop, false, ends);
  }

  #run(
    { bytes, meter }: Haystack,
    from: number,
    to: number,
    start: number,
    stop: number,
    seeding: boolean,
    ends: number[] | undefined,
  ): number {
    const backward = this.#backward;
    const step = backward ? -1 : 1;
    const ahead = backward ? -1 : 0;
    const columns = this.#columns;
    let row = this.#firstRow(backward ? sideAfter(bytes, start, to) : sideBefore(bytes, start, from), seeding);
    let table = this.#table;
    let end = -1;
    let at = start;
    for (; at !== stop && row !== DEAD; at += step) {
      let cell = table[row + columns[bytes[at + ahead]]];
      if (cell === UNKNOWN) {
        if (this.#weight > MAX_WEIGHT) {
          if (this.#read + Math.abs(at - start) < BYTES_PER_STATE * this.#states.length) break;
          const state = this.#states[row / this.#width];
          this.#forget();
          this.#read = -Math.abs(at - start);
          row = this.#rowOf(state);
        }
        cell = this.#fill(row, bytes[at + ahead], meter);
        table = this.#table;
      }
      if ((cell & 1) !== 0) {
        end = at;
        ends?.push(at);
      }
      row = cell >> 1;
    }
    meter.spend(Math.abs(at - start) + 2 + 2 * (ends?.length ?? 0));
    this.#read += Math.abs(at - start);
    if (row === DEAD) return end;

    // The end of the range is read without the table. So is the rest of it, for a regex with too many states to keep.
    let state = this.#states[row / this.#width];
    if (this.#weight > MAX_WEIGHT) this.#forget();
    for (;; at += step) {
      const side = backward ? sideBefore(bytes, at, from) : sideAfter(bytes, at, to);
      state = this.#advance(state, side, at === stop ? 0 : bytes[at + ahead], meter);
      if (this.#matched) {
        end = at;
        ends?.push(at);
      }
      if (at === stop || isDead(state)) return end;
    }
  }

  #firstRow(side: number, seeding: boolean): number {
    const threads = seeding ? [] : [this.#nfa.start, BREAK];
    const index = 2 * side + Number(seeding);
    this.#firstRows[index] ??= this.#rowOf({ threads, side, seeding });
    return this.#firstRows[index];
  }

  #fill(row: number, byte: number, meter: Meter): number {
    const next = this.#advance(this.#states[row / this.#width], SIDES[byte], byte, meter);
    meter.spend(100 + 10 * next.threads.length);
    const cell = 2 * this.#rowOf(next) + Number(this.#matched);
    this.#table[row + this.#columns[byte]] = cell;
    return cell;
  }

  /** The state after `byte`, which makes the side `side`. */
  #advance(state: State, side: number, byte: number, meter: Meter): State {
    const { ops, next, other, operands, sets, assertions, start } = this.#nfa;
    const visited = this.#visited;
    this.#visit++;
    const visit = this.#visit;
    const before = this.#backward ? side : state.side;
    const after = this.#backward ? state.side : side;
    const old = state.threads;
    const threads: number[] = [];
    const pending: number[] = [];
    let matched = false;
    let work = 4;
    for (let i = 0; i < old.length + (state.seeding ? 2 : 0); i++) {
      const thread = i < old.length ? old[i] : i === old.length ? start : BREAK;
      if (thread === BREAK) {
        if (threads.length > 0 && threads[threads.length - 1] !== BREAK) threads.push(BREAK);
        if (matched) break;
        continue;
      }
      for (let current = thread; current >= 0; work++) {
        let following = -1;
        if (visited[current] !== visit) {
          visited[current] = visit;
          const op = ops[current];
          if (op === Op.byte) {
            if (sets[operands[current]][byte] === 1) threads.push(next[current]);
          } else if (op === Op.split) {
            pending.push(other[current]);
            following = next[current];
          } else if (op === Op.accept) matched = true;
          else if (holds(assertions[operands[current]], before, after)) following = next[current];
        }
        current = following >= 0 ? following : pending.pop() ?? -1;
      }
    }
    meter.spend(2 * work);
    this.#matched = matched;
    return { threads, side, seeding: state.seeding && !matched };
  }

  #rowOf(state: State): number {
    if (isDead(state)) return DEAD;
    const key = `${this.#nfa.assertions.length > 0 ? state.side : 0}${state.seeding ? "+" : " "}${state.threads}`;
    let row = this.#rows.get(key);
    if (row !== undefined) return row;
    row = this.#states.length * this.#width;
    this.#states.push(state);
    this.#rows.set(key, row);
    this.#weight += this.#width + 2 * state.threads.length + 16;
    if (row + this.#width > this.#table.length) {
      const table = new Int32Array(2 * this.#table.length);
      table.set(this.#table);
      this.#table = table;
    }
    this.#table.fill(UNKNOWN, row, row + this.#width);
    return row;
  }

  #forget(): void {
    this.#states = [{ threads: [], side: 0, seeding: false }];
    this.#rows = new Map();
    this.#firstRows = [];
    this.#weight = 0;
    this.#read = 0;
  }

  /** Gives two bytes the same column if every set of the NFA has both or neither. Returns how many columns that takes. */
  #assignColumns(): number {
    const columns = this.#columns;
    let width = 1;
    if (this.#nfa.assertions.length > 0) {
      for (let byte = 0; byte < 256; byte++) columns[byte] = Math.min(SIDES[byte], 2);
      width = 3;
    }
    for (const set of this.#nfa.sets) {
      renamed.fill(-1, 0, 2 * width);
      width = 0;
      for (let byte = 0; byte < 256; byte++) {
        const half = 2 * columns[byte] + set[byte];
        if (renamed[half] < 0) {
          renamed[half] = width;
          width++;
        }
        columns[byte] = renamed[half];
      }
    }
    return width;
  }
}

const renamed = new Int16Array(512);

function isDead(state: State): boolean {
  return state.threads.length === 0 && !state.seeding;
}
