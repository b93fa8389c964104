// The findings that one test gives by itself, and those of a check file once all its readers are known.

import type { LintRule } from "../model/lint.ts";
import { describeError, UsageError } from "../text/errors.ts";
import { type CheckCall, partsOf } from "./calls.ts";
import type { Candidate } from "./candidates.ts";
import { otherReaders } from "./other_readers.ts";
import type { ReadTest } from "./read_test.ts";
import { Reading } from "./reading.ts";
import type { CoreProblem, NamedProblem, RuleSet } from "./rules.ts";
import { checkFileProblems } from "./rules/check_file.ts";
import { checkLineProblems } from "./rules/check_lines.ts";
import { conditionProblems } from "./rules/conditions.ts";
import { expectationProblems } from "./rules/expectations.ts";
import { featureProblems } from "./rules/features.ts";
import { pipeAmpersands, pipesToGrep } from "./rules/fragile.ts";
import { isMeantAsKeyword, keywordProblems } from "./rules/keywords.ts";
import { unlessParked } from "./rules/misspelling.ts";
import { unexpandedVariables } from "./rules/shell_habits.ts";
import type { TextFile } from "./text_file.ts";

/** All of a test's problems except those of its check lines. Those have to wait, since other tests may read them too. */
export function scriptProblems(test: ReadTest, calls: readonly CheckCall[], rules: RuleSet): NamedProblem[] {
  const unparked = (problems: readonly CoreProblem[]) =>
    problems.flatMap((one) => unlessParked(test, one, () => false));
  const slips = unparked(keywordProblems(test, calls));
  if (test.error) {
    const { location: { line, column }, reason } = test.error;
    return [...slips, { line: line || 1, column, rule: "malformed-directive", message: reason }];
  }
  const lacksRun = test.isShellTest && !test.hasRunLines && !slips.some(isMisspelledRun) && !test.config.unsupported;
  return [
    ...slips,
    ...lacksRun ? [{ line: 1, rule: "malformed-directive", message: "this test has no RUN line" }] : [],
    ...conditionProblems(test),
    ...featureProblems(test),
    ...test.isGenerator ? [] : [...unparked(expectationProblems(test, calls.length > 0)), ...unexpandedVariables(test)],
    ...rules.has("pipe-to-grep") ? pipesToGrep(test) : [],
    ...rules.has("pipe-ampersand") ? pipeAmpersands(test) : [],
    ...rules.added.flatMap((rule) => addedProblems(rule, test)),
  ];
}

function isMisspelledRun({ repair }: CoreProblem): boolean {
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

/** The problems of a file's check lines, under all the `calls` that read it. `owner` is set if the file is itself a test. */
export function checkProblems(
  file: TextFile,
  calls: readonly CheckCall[],
  rules: RuleSet,
  owner?: ReadTest,
): CoreProblem[] {
  if (owner?.error || owner?.isGenerator || (calls.length === 0 && file.candidates.length === 0)) return [];
  let others: ((prefix: string) => boolean)[] | undefined;
  const reading = new Reading(file, calls);
  const lines = checkLineProblems(file, reading, {
    owns: (candidate) =>
      owner !== undefined && (isMeantAsKeyword(candidate, owner) || isNested(candidate, owner, calls)),
    mayRead(prefix) {
      // Another format may call FileCheck itself.
      if (owner && !owner.isShellTest && !owner.hasRunLines) return true;
      const tests = new Set([...owner ? [owner] : [], ...calls.map(({ test }) => test)]);
      others ??= [...tests].map((test) => otherReaders(test, file.path));
      return others.some((reads) => reads(prefix));
    },
  });
  const works = (line: number) => reading.readsLine(line);
  const reported = lines.flatMap((one) => one.rule === "misspelled-directive" ? unlessParked(file, one, works) : one);
  const explained = new Set(reported.flatMap(({ explainsPrefix }) => explainsPrefix ?? []));
  // Where FileCheck refuses a misspelled name, the misspelling says it better.
  const misspelledLines = new Set(reported.flatMap(({ rule, line }) => rule === "misspelled-directive" ? line : []));
  const isRepeat = ({ rule, line }: CoreProblem) => rule === "malformed-directive" && misspelledLines.has(line);
  return [...reported, ...checkFileProblems(file, calls, rules, explained).filter((problem) => !isRepeat(problem))];
}

/** Whether a candidate is in a split-file part after `END.` that FileCheck is not given by name, such as a nested test. */
function isNested({ start }: Candidate, owner: ReadTest, calls: readonly CheckCall[]): boolean {
  if (start < owner.scriptEnd) return false;
  const part = partsOf(owner).findLast(({ offset }) => offset <= start);
  return part !== undefined && !calls.some((call) => call.part?.offset === part.offset);
}
