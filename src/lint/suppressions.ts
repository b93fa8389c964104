// `dlit-lint-ignore RULE` for the next line, and `dlit-lint-ignore-file RULE` for all of a file.

import { type LintFinding, type RuleSet, unknownRule } from "./rules.ts";
import type { TextFile } from "./text_file.ts";

const MARK = "dlit-lint-ignore";
/** A reason may follow the names, after `--` or in parentheses. */
const COMMENT = /dlit-lint-ignore(-file)?:?(?![\w-])((?:[ \t,]+[a-z][\w-]*)*)/g;

const MAX_COVERED_LINES = 100;

/** The findings that no comment turns off, and one more for each comment that names no known rule. */
export function withoutSuppressed(
  file: TextFile,
  findings: readonly LintFinding[],
  rules: RuleSet,
): readonly LintFinding[] {
  if (!file.text.includes(MARK)) return findings;
  const known = rules.all.map(({ name }) => name);
  const mistakes: LintFinding[] = [];
  const off = new Set<string>();
  for (const { 1: wholeFile, 2: list, index } of file.text.matchAll(COMMENT)) {
    const place = file.place(index);
    const names = list.split(/[\s,]+/).filter(Boolean);
    for (const name of names.filter((name) => !known.includes(name))) {
      mistakes.push({ file: file.path, ...place, rule: "malformed-directive", message: unknownRule(name, known) });
    }
    for (const line of wholeFile ? ["*"] : linesUnder(file, place.line)) {
      for (const name of names.length ? names : ["*"]) off.add(`${line} ${name}`);
    }
  }
  return [...findings, ...mistakes].filter(({ line, rule }) =>
    rules.has(rule) && [line, "*"].every((where) => !off.has(`${where} ${rule}`) && !off.has(`${where} *`))
  );
}

/** The comment's own line, and the next that is no such comment, with the lines that continue it. */
function linesUnder(file: TextFile, first: number): number[] {
  const lines = [first, first + 1];
  while (lines.length < MAX_COVERED_LINES) {
    const text = file.line(lines.at(-1)!);
    if (!text.endsWith("\\") && !text.includes(MARK)) break;
    lines.push(lines.at(-1)! + 1);
  }
  return lines;
}
