// Which old check each new one replaces.

import { diffArrays } from "diff";

interface Check {
  readonly kind: string;
  readonly pattern: string;
}

/** Past these, checks are simply paired in order. */
const MAX_EDITS = 4000;
const MAX_PAIRS = 40_000;

/** For each new check, the index of the old one whose place it takes, if any. The indexes ascend. */
export function alignChecks(old: readonly Check[], fresh: readonly Check[]): (number | undefined)[] {
  const [a, b] = [old.map(likeness), fresh.map(likeness)];
  const runs = diffArrays(a, b, { maxEditLength: MAX_EDITS });
  if (!runs) return pairChanged(a, b);

  const models: (number | undefined)[] = [];
  let [at, changedFrom] = [0, 0];
  for (const { added, removed, count } of runs) {
    if (added) {
      const pairs = pairChanged(a.slice(changedFrom, at), b.slice(models.length, models.length + count));
      for (const index of pairs) models.push(index === undefined ? index : changedFrom + index);
    } else for (const end = at + count; at < end; at++) if (!removed) models.push(at);
    if (!removed) changedFrom = at;
  }
  return models;
}

/** What is left of a check without its anchors, names and spacing. */
function likeness({ kind, pattern }: Check): string {
  return (kind === "not" ? "!" : " ") +
    pattern.replace(/\{\{[$^]\}\}|\s/g, "").replace(/\[\[\w+(?::.*?)?\]\]/g, "[[]]");
}

/** Pairs checks, none of which is unchanged, so that their resemblance is the greatest in all. */
function pairChanged(a: readonly string[], b: readonly string[]): (number | undefined)[] {
  if (a.length === 0 || a.length * b.length > MAX_PAIRS) return b.map((_, j) => j < a.length ? j : undefined);
  const [piecesA, piecesB] = [a, b].map((texts) => texts.map(pairsOfCharacters));
  const worth = (i: number, j: number) =>
    a[i][0] !== b[j][0] ? -1 : 0.01 + piecesA[i].intersection(piecesB[j]).size / (piecesA[i].size + piecesB[j].size);
  /** The most that the checks from `i` and from `j` on can come to. */
  const best = Array.from({ length: a.length + 1 }, () => new Float64Array(b.length + 1));
  for (let i = a.length - 1; i >= 0; i--) {
    for (let j = b.length - 1; j >= 0; j--) {
      best[i][j] = Math.max(best[i + 1][j], best[i][j + 1], best[i + 1][j + 1] + worth(i, j));
    }
  }
  let i = 0;
  return b.map((_, j) => {
    for (; i < a.length; i++) {
      if (best[i][j] === best[i + 1][j + 1] + worth(i, j)) return i++;
      if (best[i][j] === best[i][j + 1]) break;
    }
  });
}

function pairsOfCharacters(text: string): Set<string> {
  return new Set(Array.from(text.slice(0, 200), (_, i) => text.slice(i, i + 2).toLowerCase()));
}
