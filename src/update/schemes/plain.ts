// The scheme for any tool: every line of the output, whole and in order, and nothing else.

import { consecutiveChecks, LINE_END, LINE_START, type LineRange, outputLines, withoutIncidentals } from "./lines.ts";
import type { Block, Check, Context, Scheme } from "./scheme.ts";

const NOTHING: Check = { kind: "NOT", pattern: [{ regex: "." }] };
/** The lines of IR and assembly in which a compiler gives its version. */
const SIGNED = /^(?:!\d+ = |\s*\.ident\s)/;

export const plain: Scheme = {
  name: "plain",
  blocks(output, context) {
    const lines = outputLines(output);
    if (!lines.some(Boolean)) return [{ name: "the output", checks: [NOTHING] }];
    return plainBlocks(lines, { from: 0, to: lines.length }, context);
  },
  couldWrite: ({ kind, text }) => kind === "not" ? text.trim() === "{{.}}" : kind !== "dag" && kind !== "count",
};

/** The block for some of the lines, unless the options let none of them through. */
export function plainBlocks(lines: readonly string[], { from, to }: LineRange, context: Context): Block[] {
  while (from < to && lines[from] === "") from++;
  while (from < to && lines[to - 1] === "") to--;
  const checks = consecutiveChecks(lines, { from, to }, context, false, (line) => {
    const pieces = SIGNED.test(line) ? withoutIncidentals(line) : [line];
    return { pattern: context.matchFullLines && line.trim() ? pieces : [LINE_START, ...pieces, LINE_END] };
  });
  if (checks.length === 0) return [];
  const edge = (check: Check, line: number) => check.line === line ? [NOTHING] : [];
  return [{ name: "the output", checks: [...edge(checks[0], from), ...checks, ...edge(checks.at(-1)!, to - 1)] }];
}
