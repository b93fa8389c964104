// Pairs the items of two lists, in order, so that the pairs are worth the most in all.

/** An index in the first list, and one in the second. */
export type Pair = readonly [number, number];

/** The items from `from` up to, but not including, `to`. */
interface Span {
  readonly from: number;
  readonly to: number;
}

export interface Alignment {
  readonly a: Span;
  readonly b: Span;
  /** What it is worth to pair two items. They are never paired if that is 0. */
  worth(i: number, j: number): number;
  /** Ways to tell items apart, the finest first. Each has a number for every item of both lists. */
  readonly keys?: readonly (readonly [readonly number[], readonly number[]])[];
}

/** The exact method fills a table with a cell for each possible pair. Longer lists are taken in pieces. */
const MAX_CELLS = 250_000;
const WINDOW = Math.sqrt(MAX_CELLS);

/** The pairs, in ascending order. */
export function align(problem: Alignment): Pair[] {
  const { a, b, keys = [] } = problem;
  if ((a.to - a.from) * (b.to - b.from) <= MAX_CELLS) return alignExactly(problem);
  if (keys.length === 0) return alignByWindows(problem);

  // An item that is the only one of its kind in both lists is taken as a sure pair, and splits the problem in two.
  const anchors = uniquePairs(a, b, keys[0]);
  const pairs: Pair[] = [];
  let [i, j] = [a.from, b.from];
  for (const anchor of [...anchors, undefined]) {
    const [endA, endB] = anchor ?? [a.to, b.to];
    const between = { ...problem, a: { from: i, to: endA }, b: { from: j, to: endB }, keys: keys.slice(1) };
    for (const pair of align(between)) pairs.push(pair);
    if (anchor) pairs.push(anchor);
    [i, j] = [endA + 1, endB + 1];
  }
  return pairs;
}

/** How many pairs on either side of a doubtful one are made anew with it. */
const REACH = 100;

/** Aligns once more the stretches around the pairs that are in doubt, and keeps the other pairs. */
export function realign(problem: Alignment, pairs: readonly Pair[], isDoubtful: (pair: Pair) => boolean): Pair[] {
  const isLoose = new Uint8Array(pairs.length);
  for (const [n, pair] of pairs.entries()) if (isDoubtful(pair)) isLoose.fill(1, Math.max(0, n - REACH), n + REACH + 1);
  const { a, b } = problem;
  const result: Pair[] = [];
  for (let n = 0; n <= pairs.length; n++) {
    if (isLoose[n]) continue;
    if (isLoose[n - 1]) {
      const [i, j] = result.at(-1) ?? [a.from - 1, b.from - 1];
      const [endA, endB] = pairs[n] ?? [a.to, b.to];
      const stretch = { ...problem, a: { from: i + 1, to: endA }, b: { from: j + 1, to: endB } };
      for (const pair of align(stretch)) result.push(pair);
    }
    if (n < pairs.length) result.push(pairs[n]);
  }
  return result;
}

function alignExactly({ a, b, worth }: Alignment): Pair[] {
  const [rows, columns] = [a.to - a.from, b.to - b.from];
  if (rows === 0 || columns === 0) return [];
  const width = columns + 1;
  /** At `i * width + j`: the most that the items from `i` and from `j` on can come to. */
  const best = new Float64Array((rows + 1) * width);
  for (let i = rows - 1; i >= 0; i--) {
    for (let j = columns - 1; j >= 0; j--) {
      const at = i * width + j;
      best[at] = Math.max(best[at + width], best[at + 1], best[at + width + 1] + worth(a.from + i, b.from + j));
    }
  }
  const pairs: Pair[] = [];
  for (let i = 0, j = 0; i < rows && j < columns;) {
    const at = i * width + j;
    const gain = worth(a.from + i, b.from + j);
    if (gain > 0 && best[at] === best[at + width + 1] + gain) pairs.push([a.from + i++, b.from + j++]);
    else if (best[at] === best[at + 1]) j++;
    else i++;
  }
  return pairs;
}

/** Aligns the first items of both lists exactly, settles the first half of those, and goes on from there. */
function alignByWindows(problem: Alignment): Pair[] {
  const { a, b } = problem;
  const pairs: Pair[] = [];
  for (let [i, j] = [a.from, b.from]; i < a.to && j < b.to;) {
    // The list that has less left gives less, so that lines which repeat do not lead the windows astray.
    const longer = Math.max(a.to - i, b.to - j);
    const endOf = (from: number, to: number) =>
      Math.min(to, from + Math.ceil(WINDOW * Math.max((to - from) / longer, 0.5)));
    const window = { a: { from: i, to: endOf(i, a.to) }, b: { from: j, to: endOf(j, b.to) } };
    const found = alignExactly({ ...problem, ...window });
    const isLast = window.a.to === a.to && window.b.to === b.to;
    const settled = isLast ? found : found.filter(([x, y], n) => n === 0 || Math.max(x - i, y - j) < WINDOW / 2);
    pairs.push(...settled);
    if (isLast) break;
    // Where nothing pairs, the list that has more left gives way.
    const skipsA = a.to - i > b.to - j;
    const [lastA, lastB] = settled.at(-1) ?? (skipsA ? [i + WINDOW / 2, j - 1] : [i - 1, j + WINDOW / 2]);
    [i, j] = [lastA + 1, lastB + 1];
  }
  return pairs;
}

/** As many pairs as can be in order, of the items whose key occurs once in each span. */
function uniquePairs(a: Span, b: Span, [keysA, keysB]: readonly [readonly number[], readonly number[]]): Pair[] {
  const places = ({ from, to }: Span, keys: readonly number[]) => {
    const found = new Map<number, number>();
    for (let i = from; i < to; i++) found.set(keys[i], found.has(keys[i]) ? -1 : i);
    return found;
  };
  const inB = places(b, keysB);
  const pairs = [...places(a, keysA)].flatMap(([key, i]): Pair[] => {
    const j = inB.get(key) ?? -1;
    return i >= 0 && j >= 0 ? [[i, j]] : [];
  });
  return ascendingRun(pairs.map(([, j]) => j)).map((index) => pairs[index]);
}

/** The indexes of as many of the numbers as can be taken without one being less than the one before. */
export function ascendingRun(numbers: readonly (number | undefined)[]): number[] {
  /** For each length, the index that ends the lowest run of that length. */
  const ends: number[] = [];
  const before: (number | undefined)[] = [];
  for (const [i, number] of numbers.entries()) {
    if (number === undefined) continue;
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (numbers[ends[middle]]! <= number) low = middle + 1;
      else high = middle;
    }
    before[i] = ends[low - 1];
    ends[low] = i;
  }
  const run: number[] = [];
  for (let i = ends.at(-1); i !== undefined; i = before[i]) run.push(i);
  return run.reverse();
}
