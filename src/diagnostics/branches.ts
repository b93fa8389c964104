// Which `#if` branches the compiler took. Conditions depend on the command line, on headers and on the compiler's
// built-in operators, so the compiler's own preprocessor is asked: it reads copies of the files that define a macro at
// the start of each branch, and prints the definitions that it passes.

import type { Comment, Outline } from "./outline.ts";

/** How often a file, and each of its branches, was read. A count is NaN where it is not known. */
export interface Visits {
  file: number;
  branches: number[];
  /** What the line directives with macros came to, by their `from`. */
  computedLines?: Map<number, { line: number; file: string }>;
}

/** How often the compiler read a comment. */
export function timesRead({ branch, hiddenBy }: Pick<Comment, "branch" | "hiddenBy">, visits: Visits): number {
  let times = branch ? visits.branches[branch.index] : visits.file;
  for (let earlier = hiddenBy; earlier && times !== 0; earlier = earlier.previous) {
    times -= visits.branches[earlier.index];
  }
  return times;
}

/** The visits that follow from `#if 0` and `#if 1` alone. */
export function constantVisits({ branches }: Outline, file: number): Visits {
  const visits: Visits = { file, branches: [] };
  /** For each branch, how often none up to it was taken. */
  const passedOver: number[] = [];
  for (const { index, parent, previous, constant } of branches) {
    const reached = previous ? passedOver[previous.index] : timesRead({ branch: parent }, visits);
    const taken = reached === 0 || constant === false ? 0 : constant ? reached : NaN;
    visits.branches[index] = taken;
    passedOver[index] = reached - taken;
  }
  return visits;
}

/** The file's text with a macro for each branch. `id` tells the files of one run apart. */
export function instrument({ source, branches, lineDirectives }: Outline, id: number): string {
  const insertions = branches.flatMap(({ index, start, end }) => [
    { at: start, text: `#define DLIT_BRANCH_${id}_${index}\n` },
    ...end === undefined ? [] : [{ at: end, text: "" }],
  ]);
  for (const { from, computed } of lineDirectives) {
    if (computed) insertions.push({ at: source.lineStart(from), text: `DLIT_LINE_${id}_${from} __LINE__ __FILE__\n` });
  }
  insertions.sort((a, b) => a.at - b.at);
  const parts = insertions.map(({ at, text }, i) => {
    const before = source.text.slice(insertions[i - 1]?.at ?? 0, at);
    // A condition may test `__LINE__`.
    const renumbering = lineDirectives.length ? "" : `#line ${source.lineAt(at)}\n`;
    return before + (/[\r\n]$/.test(before) ? "" : "\n") + text + renumbering;
  });
  return parts.join("") + source.text.slice(insertions.at(-1)?.at ?? 0);
}

/** Finds what {@link instrument} added in a preprocessor's output. */
export function readMarks({ branches }: Outline, id: number, preprocessed: string): Omit<Visits, "file"> {
  const counts = branches.map(() => 0);
  for (const [, index] of preprocessed.matchAll(new RegExp(`#define DLIT_BRANCH_${id}_(\\d+)`, "g"))) counts[+index]++;
  const lines = preprocessed.matchAll(new RegExp(`DLIT_LINE_${id}_(\\d+) (\\d+) "(.*)"`, "g"));
  return {
    branches: counts,
    computedLines: new Map(lines.map(([, from, line, file]) => [+from, { line: +line, file }])),
  };
}
