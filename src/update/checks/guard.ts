// The last guard against an update that weakens a test: output that had a check, is still there, and would have none.

import type { LineRange } from "../schemes/lines.ts";
import type { WrittenCheck } from "./document.ts";
import type { Verdict } from "./judging.ts";
import { loosened } from "./pairing.ts";
import { wordsIn } from "./patterns.ts";
import type { Reader } from "./reader.ts";
import type { Dropped } from "./repair.ts";

export interface Loss {
  readonly check: WrittenCheck;
  /** The line of output, from 0, and its text. */
  readonly line: number;
  readonly text: string;
}

/** The first line that a dropped check still matches, among the lines between its old neighbours that `after` leaves unchecked. */
export function lossAmong(dropped: readonly Dropped[], reader: Reader, after: Verdict): Loss | undefined {
  for (const [between, group] of Map.groupBy(dropped, ({ between }) => between)) {
    const loss = lossWithin([between], group.map(({ check }) => check), reader, after);
    if (loss) return loss;
  }
}

/**
 * The same for the checks of functions that seem to be gone. If one matches a line outside all blocks, the function is
 * still there in a form that the scheme does not know.
 */
export function lossOutsideBlocks(checks: readonly WrittenCheck[], reader: Reader, after: Verdict): Loss | undefined {
  if (checks.length === 0) return;
  const blocks = [...reader.targets.map(({ block }) => block), ...reader.generation.leftAlone];
  const extents = blocks.map((block) => block.checks.flatMap(({ line }) => line ?? []))
    .filter((lines) => lines.length > 0).sort((a, b) => a[0] - b[0]);
  const gaps = [...extents, [reader.output.lineCount]].map(([to], i) => ({
    from: (extents[i - 1]?.at(-1) ?? -1) + 1,
    to,
  }));
  // What stands between any two functions, such as a directive or a bare comment, shows nothing.
  const code = checks.filter(({ kind, text }) =>
    kind !== "label" && kind !== "same" && !/^\s*[.#;@/]|:\s*$/.test(text)
  );
  return lossWithin(gaps, code, reader, after);
}

function lossWithin(
  ranges: readonly LineRange[],
  checks: readonly WrittenCheck[],
  { output }: Reader,
  after: Verdict,
): Loss | undefined {
  // A pattern that has no word, only variables and regexes, matches too much to show what it was for.
  const telling = checks.filter(({ kind, text }) => kind !== "not" && wordsIn(text).length > 0);
  const byWord = Map.groupBy(telling, ({ text }) => wordsIn(text)[0]);
  for (const { from, to } of telling.length > 0 ? ranges : []) {
    for (let line = from; line < to; line++) {
      if (after.checked.has(line)) continue;
      const text = output.slice(output.startOf(line), output.endOf(line));
      // Directives such as `.p2align` recur between functions, so one counts only where it goes on from checked code.
      if (/^\s*\./.test(text) && !after.checked.has(line - 1)) continue;
      const start = output.startOf(line) + text.search(/\S|$/);
      const candidates = [...new Set(wordsIn(text))].flatMap((word) => byWord.get(word) ?? []);
      const check = candidates.find((one) => (output.findOnLine(loosened(one), line)?.start ?? Infinity) <= start);
      if (check) return { check, line, text: text.trim() };
    }
  }
}

/**
 * The lines that FileCheck matched with the old checks, and that `after` leaves unchecked. A label has not lost its line
 * if it matched a mention of its function, such as `.globl f`, and the function still has a label.
 */
export function lostMatches({ output, verdict, setting, targets }: Reader, after: Verdict): Loss[] {
  const heads = targets.flatMap(({ block }) => block.checks.find(({ kind }) => kind === "LABEL")?.line ?? []);
  const isMoved = (check: WrittenCheck) =>
    check.kind === "label" && heads.some((line) => after.checked.has(line) && output.findOnLine(check, line));
  return setting.document.checks.flatMap((check) =>
    (verdict.matches.get(check.index) ?? []).filter((line) => !after.checked.has(line)).flatMap((line) => {
      const text = output.slice(output.startOf(line), output.endOf(line)).trim();
      return /\w/.test(text) && !isMoved(check) ? [{ check, line, text }] : [];
    })
  );
}
