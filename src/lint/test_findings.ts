// The findings that one test gives by itself, and those of a check file once all its readers are known.

import type { LintProblem, LintRule } from "../model/lint.ts";
import { describeError, UsageError } from "../text/errors.ts";
import { type CheckCall, partsOf } from "./calls.ts";
import type { Head } from "./heads.ts";
import { otherReaders } from "./other_readers.ts";
import type { ReadTest } from "./read_test.ts";
import type { Problem, RuleSet } from "./rules.ts";
import { checkFileProblems } from "./rules/check_file.ts";
import { checkLineProblems } from "./rules/check_lines.ts";
import { conditionProblems } from "./rules/conditions.ts";
import { expectationProblems } from "./rules/expectations.ts";
import { featureProblems } from "./rules/features.ts";
import { pipeAmpersands, pipesToGrep } from "./rules/fragile.ts";
import { isMeantAsKeyword, keywordProblems } from "./rules/keywords.ts";
import type { TextFile } from "./text_file.ts";

export type NamedProblem = LintProblem & { readonly rule: string };

/** Everything but what concerns the test's check lines, which other tests may read too. */
export function scriptProblems(test: ReadTest, calls: readonly CheckCall[], rules: RuleSet): NamedProblem[] {
  const keywords = keywordProblems(test, calls);
  if (test.error) {
    const { location: { line, column }, reason } = test.error;
    return [...keywords, { line: line || 1, column, rule: "malformed-directive", message: reason }];
  }
  const problems: NamedProblem[] = keywords;
  const add = (more: readonly NamedProblem[]) => more.forEach((problem) => problems.push(problem));
  if (test.isShellTest && !test.hasRunLines && !keywords.some(isMisspelledRun) && !test.config.unsupported) {
    problems.push({ line: 1, rule: "malformed-directive", message: "this test has no RUN line" });
  }
  add(conditionProblems(test));
  add(featureProblems(test));
  if (!test.isGenerator) add(expectationProblems(test, calls.length > 0));
  if (rules.has("pipe-to-grep")) add(pipesToGrep(test));
  if (rules.has("pipe-ampersand")) add(pipeAmpersands(test));
  for (const rule of rules.added) add(addedProblems(rule, test));
  return problems;
}

function isMisspelledRun({ repair }: Problem): boolean {
  return repair?.to === "RUN:";
}

function addedProblems(rule: LintRule, test: ReadTest): NamedProblem[] {
  try {
    return [...rule.check(test)].map(({ line, column, message, repair }) => {
      if (!Number.isInteger(line) || typeof message !== "string") {
        throw new Error("a problem needs a line and a message");
      }
      return { line: Math.max(1, line), column, message, repair, rule: rule.name };
    });
  } catch (error) {
    throw new UsageError(`${test.path}: the lint rule "${rule.name}" failed: ${describeError(error)}`);
  }
}

/** `owner` is the test that the file itself is, if it is one. */
export function checkProblems(
  file: TextFile,
  calls: readonly CheckCall[],
  rules: RuleSet,
  owner?: ReadTest,
): Problem[] {
  if (owner?.error || owner?.isGenerator || (calls.length === 0 && file.heads.length === 0)) return [];
  let others: ((prefix: string) => boolean)[] | undefined;
  const lines = checkLineProblems(file, {
    calls,
    isForeign: (head) => owner !== undefined && (isMeantAsKeyword(head, owner) || isNested(head, owner, calls)),
    mayRead(prefix) {
      // Another format may call FileCheck itself.
      if (owner && !owner.isShellTest && !owner.hasRunLines) return true;
      const tests = new Set([...owner ? [owner] : [], ...calls.map(({ test }) => test)]);
      others ??= [...tests].map((test) => otherReaders(test, file.path));
      return others.some((reads) => reads(prefix));
    },
  });
  // A prefix is missing when its only line is misspelled, and that says it better.
  const isExplained = ({ rule, message }: Problem) =>
    rule === "missing-prefix" &&
    lines.some(({ repair }) => repair && message.includes(` ${repair.to.trim().replace(/(?:-[A-Z]+)?:$/, "")}`));
  return [...lines, ...checkFileProblems(file, calls, rules).filter((problem) => !isExplained(problem))];
}

/** Whether a head is in a split-file part after `END.` that FileCheck is not given by name, such as a nested test. */
function isNested({ start }: Head, owner: ReadTest, calls: readonly CheckCall[]): boolean {
  if (start < owner.scriptEnd) return false;
  const part = partsOf(owner).findLast(({ offset }) => offset <= start);
  return part !== undefined && !calls.some((call) => call.part?.offset === part.offset);
}
