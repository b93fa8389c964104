// Finds the stretch of input that is fewest edits from a pattern, and which bytes differ.

import type { Haystack } from "../haystack.ts";
import { type ByteSet, setOf } from "../regex/node.ts";
import type { PlanStep } from "../regex/plan.ts";

/** One byte of a pattern, or with `repeats` any number of them. */
export interface Token {
  set: ByteSet;
  repeats: boolean;
  /** The stretch of the pattern, as shown, that it comes from. */
  shownStart: number;
  shownEnd: number;
}

export interface Alignment {
  /** The stretch of input. */
  start: number;
  end: number;
  edits: number;
  /** Offsets in the input that differ. */
  wrongBytes: number[];
  /** Tokens that differ or are missing, each with the offset in the input at which it was wanted. */
  wrongTokens: [Token, number][];
}

const ANY: ByteSet = new Uint8Array(256).fill(1);

export function textTokens(text: string, shownStart: number): Token[] {
  return Array.from(text, (byte, i) => (
    { set: setOf(byte.charCodeAt(0)), repeats: false, shownStart: shownStart + i, shownEnd: shownStart + i + 1 }
  ));
}

/** Runs of bytes are followed exactly. Anything more intricate stands for any text. */
export function regexTokens(steps: readonly PlanStep[], shownStart: number, shownEnd: number): Token[] {
  const token = (set: ByteSet, repeats: boolean): Token => ({ set, repeats, shownStart, shownEnd });
  return steps.flatMap(({ kind, text, set, min, max }) => {
    if (kind === "text") return Array.from(text, (byte) => token(setOf(byte.charCodeAt(0)), false));
    if (kind === "assertion") return [];
    if (kind !== "run") return [token(ANY, true)];
    return [...Array.from({ length: min }, () => token(set!, false)), ...max > min ? [token(set!, true)] : []];
  });
}

export function anyText(shownStart: number, shownEnd: number): Token {
  return { set: ANY, repeats: true, shownStart, shownEnd };
}

/** Turns the column of edit counts before a byte into the one after it. Entry `i` is for the first `i` tokens. */
function advance(tokens: readonly Token[], before: Int32Array, after: Int32Array, byte: number, skipped: number): void {
  after[0] = skipped;
  for (let i = 0; i < tokens.length; i++) {
    const { set, repeats } = tokens[i];
    const miss = 1 - set[byte];
    after[i + 1] = repeats
      ? Math.min(after[i], before[i + 1] + miss)
      : Math.min(before[i] + miss, before[i + 1] + 1, after[i] + 1);
  }
}

function firstColumn(tokens: readonly Token[]): Int32Array {
  const column = new Int32Array(tokens.length + 1);
  tokens.forEach(({ repeats }, i) => column[i + 1] = column[i] + (repeats ? 0 : 1));
  return column;
}

/** Where, within one line of `from..to`, the stretch that is closest to the tokens ends. The earliest wins a tie. */
export function closestEnd(tokens: readonly Token[], { bytes, meter }: Haystack, from: number, to: number): number {
  meter.spend((to - from) * tokens.length / 2);
  const first = firstColumn(tokens);
  let before: Int32Array = first.slice();
  let after: Int32Array = first.slice();
  let [best, fewest] = [from, Infinity];
  for (let at = from; at < to; at++) {
    if (bytes[at] === 10) after.set(first);
    else advance(tokens, before, after, bytes[at], 0);
    if (after[tokens.length] < fewest && bytes[at] !== 10) [best, fewest] = [at + 1, after[tokens.length]];
    [before, after] = [after, before];
  }
  return best;
}

/** Aligns the tokens with a stretch of `from..to`, or with `whole` with all of it. */
export function align(
  tokens: readonly Token[],
  { bytes, meter }: Haystack,
  from: number,
  to: number,
  whole: boolean,
): Alignment {
  meter.spend((to - from) * (tokens.length + 50));
  const columns = [firstColumn(tokens)];
  let end = from;
  for (let at = from; at < to; at++) {
    const column = new Int32Array(tokens.length + 1);
    advance(tokens, columns[at - from], column, bytes[at], whole ? at - from + 1 : 0);
    columns.push(column);
    // On a tie, a byte that differs says more than one that is missing.
    const [edits, fewest] = [column[tokens.length], columns[end - from][tokens.length]];
    if (whole || edits < fewest || (edits === fewest && end === at && bytes[at] !== 32)) end = at + 1;
  }

  const result: Alignment = {
    start: from,
    end,
    edits: columns[end - from][tokens.length],
    wrongBytes: [],
    wrongTokens: [],
  };
  let at = end;
  for (let i = tokens.length; i > 0 || (whole && at > from);) {
    const token: Token | undefined = tokens[i - 1];
    const edits = columns[at - from][i];
    const before = at > from ? columns[at - from - 1] : undefined;
    const miss = at > from && token !== undefined ? 1 - token.set[bytes[at - 1]] : 1;
    if (token?.repeats && edits === columns[at - from][i - 1]) i--;
    else if (token?.repeats || (token && before && edits === before[i - 1] + miss)) {
      at--;
      if (miss === 1) {
        result.wrongBytes.push(at);
        result.wrongTokens.push([token, at]);
      }
      if (!token.repeats) i--;
    } else if (before && edits === before[i] + 1) result.wrongBytes.push(--at);
    else result.wrongTokens.push([tokens[--i], at]);
  }
  result.start = at;
  return result;
}
