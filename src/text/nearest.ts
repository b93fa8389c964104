/** Edits between two words. Swapping two neighbours, the commonest slip, counts as one. */
export function editDistance(a: string, b: string): number {
  let older: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) row[j] = Math.min(row[j], older[j - 2] + 1);
    }
    [older, above] = [above, row];
  }
  return above[b.length];
}

/** The candidate closest to `word`, ignoring case, unless even that one is more than `limit` edits away. */
export function nearest(
  word: string,
  candidates: Iterable<string>,
  limit: number = Math.max(2, word.length / 3),
): string | undefined {
  let best: string | undefined;
  let bestDistance = Math.floor(Math.min(limit, 1e6)) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) >= bestDistance) continue;
    const distance = editDistance(word.toLowerCase(), candidate.toLowerCase());
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  return best;
}

/** `; did you mean "x"?` for the end of a message, or nothing if no candidate is near. */
export function didYouMean(word: string, candidates: Iterable<string>, limit?: number): string {
  const best = nearest(word, candidates, limit);
  return best === undefined ? "" : `; did you mean "${best}"?`;
}
