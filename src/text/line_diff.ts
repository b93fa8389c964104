// Differences between two lists of lines, as diff prints them. Lines keep their endings.

import { diffArrays } from "diff/array";

/** Past these, the search for a small diff stops, and all between the first and last difference counts as changed. */
const SEARCH_LIMITS = { maxEditLength: 2000, timeout: 500 };

/** Lines `[a, aEnd)` of the first file became lines `[b, bEnd)` of the second. */
interface Change {
  a: number;
  aEnd: number;
  b: number;
  bEnd: number;
}

/** Changes that lie close together, and the range that they cover with their context. */
interface Hunk extends Change {
  changes: Change[];
}

export function unifiedDiff(nameA: string, a: string[], nameB: string, b: string[], context: number = 3): string {
  const range = (start: number, end: number) =>
    end - start === 1 ? `${end}` : `${end > start ? start + 1 : start},${end - start}`;
  const body = hunksOf(a, b, context).map((hunk) => {
    let text = `@@ -${range(hunk.a, hunk.aEnd)} +${range(hunk.b, hunk.bEnd)} @@\n`;
    let at = hunk.a;
    for (const change of hunk.changes) {
      text += mark(" ", a, at, change.a) + mark("-", a, change.a, change.aEnd) + mark("+", b, change.b, change.bEnd);
      at = change.aEnd;
    }
    return text + mark(" ", a, at, hunk.aEnd);
  });
  return body.length ? `--- ${nameA}\n+++ ${nameB}\n${body.join("")}` : "";
}

export function contextDiff(nameA: string, a: string[], nameB: string, b: string[], context: number = 3): string {
  const range = (start: number, end: number) => end - start > 1 ? `${start + 1},${end}` : `${end}`;
  const side = (lines: string[], hunk: Hunk, from: "a" | "b", alone: string) => {
    const to = `${from}End` as const;
    if (hunk.changes.every((change) => change[from] === change[to])) return "";
    let text = "";
    let at = hunk[from];
    for (const change of hunk.changes) {
      const replaced = change.a < change.aEnd && change.b < change.bEnd;
      text += mark("  ", lines, at, change[from]) + mark(replaced ? "! " : alone, lines, change[from], change[to]);
      at = change[to];
    }
    return text + mark("  ", lines, at, hunk[to]);
  };
  const body = hunksOf(a, b, context).map((hunk) =>
    `***************\n*** ${range(hunk.a, hunk.aEnd)} ****\n${side(a, hunk, "a", "- ")}` +
    `--- ${range(hunk.b, hunk.bEnd)} ----\n${side(b, hunk, "b", "+ ")}`
  );
  return body.length ? `*** ${nameA}\n--- ${nameB}\n${body.join("")}` : "";
}

function mark(prefix: string, lines: string[], start: number, end: number): string {
  return lines.slice(start, end)
    .map((line) => prefix + line + (line.endsWith("\n") ? "" : "\n\\ No newline at end of file\n")).join("");
}

function hunksOf(a: string[], b: string[], context: number): Hunk[] {
  const groups: Change[][] = [];
  for (const change of changesOf(a, b)) {
    const last = groups.at(-1);
    if (last && change.a - last.at(-1)!.aEnd <= 2 * context) last.push(change);
    else groups.push([change]);
  }
  return groups.map((changes) => {
    const [first, last] = [changes[0], changes.at(-1)!];
    const [before, after] = [Math.min(context, first.a), Math.min(context, a.length - last.aEnd)];
    return { changes, a: first.a - before, b: first.b - before, aEnd: last.aEnd + after, bEnd: last.bEnd + after };
  });
}

function changesOf(a: string[], b: string[]): Change[] {
  let start = 0;
  let [aEnd, bEnd] = [a.length, b.length];
  while (start < aEnd && start < bEnd && a[start] === b[start]) start++;
  while (start < aEnd && start < bEnd && a[aEnd - 1] === b[bEnd - 1]) {
    aEnd--;
    bEnd--;
  }
  const runs = diffArrays(a.slice(start, aEnd), b.slice(start, bEnd), SEARCH_LIMITS);
  if (!runs) return [{ a: start, aEnd, b: start, bEnd }];

  const changes: Change[] = [];
  let [i, j] = [start, start];
  for (const { added, removed, count } of runs) {
    const changed = added || removed;
    const last = changes.at(-1);
    if (changed && !(last?.aEnd === i && last.bEnd === j)) changes.push({ a: i, aEnd: i, b: j, bEnd: j });
    if (!added) i += count;
    if (!removed) j += count;
    if (changed) Object.assign(changes.at(-1)!, { aEnd: i, bEnd: j });
  }
  return changes;
}
