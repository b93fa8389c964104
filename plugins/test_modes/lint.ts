// What passes when a test builds and runs in one go, and breaks once all its build lines come before all its run lines.

import type { LintedCommand, LintedTest, LintProblem, LintRule, Step } from "dlit";
import { basename, resolve } from "@std/path";
import { rolesOf, RUN } from "./lines.ts";
import { BUILD_AND_RUN } from "./mode.ts";

export const LINT_RULES: readonly LintRule[] = [{
  name: "binary-written-twice",
  description: "Two build lines that write one binary, so that run-only finds only the second",
  check: sharedBinaries,
}, {
  name: "binary-started-without-run",
  description: "A built binary that a build line starts, without %{run}",
  check: directStarts,
}];

const STOPS_BEFORE_LINKING = /^(?:-[cSE]|-fsyntax-only|-emit-llvm|[-/]c)$/;
const NOT_A_PROGRAM = /\.(?:o|obj|s|ll|bc|spv|i|ii|pch|txt|log|json|yaml|c|cpp|h|hpp|sh|py)$/;

/** The commands of a test's build lines and of its run lines. A test that is never split has none. */
function commandsByRole(test: LintedTest): { builds: LintedCommand[]; runs: LintedCommand[] } {
  const isNeverSplit = test.script.requires.some(({ value }) =>
    value.split("&&").some((name) => name.trim() === BUILD_AND_RUN)
  );
  if (isNeverSplit) return { builds: [], runs: [] };
  const roles = rolesOf(test.script, test.config);
  const { builds = [], runs = [] } = Object.groupBy(
    test.commands,
    ({ step }) => (roles.get(step) ?? "build") === "build" ? "builds" : "runs",
  );
  return { builds, runs };
}

/** The file that a command is told to write, unless it is meant to fail or changes the file in place. */
function outputOf({ words, program }: LintedCommand): string | undefined {
  if (words.slice(0, program).some((word) => /^(?:not|!)$/.test(basename(word || " ")))) return;
  const named = words.map((word, i) =>
    /^(?:-o|--output)$/.test(words[i - 1]) ? word : /^(?:-o=?(?=[./])|--output=|[-/]Fe:?|[-/]out:)(.+)/i.exec(word)?.[1]
  );
  const output = named.findLast(Boolean);
  const isInput = words.some((word, i) => word === output && !named[i]);
  return output === "-" || output?.startsWith("/dev/") || isInput ? undefined : output;
}

function* sharedBinaries(test: LintedTest): Iterable<LintProblem> {
  const { builds, runs } = commandsByRole(test);
  const full = (path: string) => resolve(test.execDir, path);
  const writers = new Map<string, Step>();
  for (const command of builds) {
    const { words, program, step } = command;
    // What has been moved or copied away is safe, and after `cd` a relative name is another file.
    if (["mv", "cp"].includes(words[program])) {
      for (const word of words.slice(program + 1, -1)) writers.delete(full(word));
    }
    if (words[program] === "cd") {
      for (const path of writers.keys()) if (!path.startsWith(test.tempPath)) writers.delete(path);
    }
    const output = outputOf(command);
    if (output === undefined) continue;
    const earlier = writers.get(full(output));
    writers.set(full(output), step);
    if (!earlier || earlier === step || areAlternatives(earlier, step)) continue;
    const isLinked = !NOT_A_PROGRAM.test(output) && !words.some((word) => STOPS_BEFORE_LINKING.test(word));
    if (!isLinked && !runs.some(({ words }) => words.includes(output))) continue;
    const name = written(output, test);
    yield {
      ...test.find(name, step),
      message:
        `line ${earlier.line} writes ${name} too, so after build-only the first binary is gone; give each its own name`,
    };
  }
}

/** Whether two lines each stand under a condition of their own, as for two systems. */
function areAlternatives(a: Step, b: Step): boolean {
  const [first, second] = [a, b].map(({ value }) => /^\s*%if ([^%]*)%\{/.exec(value)?.[1].trim());
  return first !== undefined && second !== undefined && first !== second;
}

function* directStarts(test: LintedTest): Iterable<LintProblem> {
  const { builds } = commandsByRole(test);
  const built = new Set<string>();
  for (const command of builds) {
    const { words, program, step } = command;
    const path = /[\\/]/.test(words[program]) ? resolve(test.execDir, words[program]) : "";
    if (built.has(path) || (path.startsWith(test.tempPath) && !NOT_A_PROGRAM.test(path))) {
      const name = written(words[program], test);
      const place = test.find(new RegExp(`(?<!-o\\s*)${RegExp.escape(name)}`), step);
      const message =
        `${name} is started on a build line, so build-only runs it and run-only does not; did you mean "${RUN} ${name}"?`;
      yield { ...place, message, repair: step.value.includes(name) ? { from: name, to: `${RUN} ${name}` } : undefined };
    }
    const output = outputOf(command);
    if (output !== undefined) built.add(resolve(test.execDir, output));
  }
}

function written(path: string, { tempPath }: LintedTest): string {
  return path.replace(tempPath, "%t");
}
