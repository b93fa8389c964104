// The scheme for any tool: every line of the output, whole and in order, and nothing else.

import type { GeneratedCheck, UpdateScheme } from "../../model/update.ts";
import { consecutiveChecks, LINE_END, LINE_START, lineFilter, outputLines } from "./lines.ts";

const NOTHING: GeneratedCheck = { kind: "NOT", pattern: [{ regex: "." }] };

export const plain: UpdateScheme = {
  name: "plain",
  blocks(output, context) {
    const all = outputLines(output);
    const lines = all.slice(all.findIndex(Boolean), all.findLastIndex(Boolean) + 1);
    if (lines.length === 0) return [{ name: "the output", checks: [NOTHING] }];

    const isChecked = lineFilter(context);
    const patternOf = (line: string) =>
      !isChecked(line) ? undefined : context.matchFullLines && line.trim() ? [line] : [LINE_START, line, LINE_END];
    const checks = consecutiveChecks(lines, patternOf, false);
    const edge = (line: string) => isChecked(line) ? [NOTHING] : [];
    return checks.length
      ? [{ name: "the output", checks: [...edge(lines[0]), ...checks, ...edge(lines.at(-1)!)] }]
      : [];
  },
};
