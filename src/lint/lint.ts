// Paths in, findings out. It runs no test.

import { basename, dirname, SEPARATOR } from "@std/path";
import { discover } from "../discovery/discover.ts";
import type { SuiteFinder } from "../discovery/suites.ts";
import { type Folder, formatFor, type FoundTest, type Suite } from "../discovery/test.ts";
import type { ResolvedConfig } from "../model/config.ts";
import type { Format } from "../model/format.ts";
import { readTestFile } from "../script/directives.ts";
import { LocatedError } from "../text/errors.ts";
import { type CheckCall, checkCalls } from "./calls.ts";
import { ReadTest } from "./read_test.ts";
import { textIfAny } from "./read_text.ts";
import { CORE_RULES, type LintFinding, type NamedProblem, type RuleInfo, RuleSet } from "./rules.ts";
import { lostTestProblems, mayBeLostTest } from "./rules/not_a_test.ts";
import { withoutSuppressed } from "./suppressions.ts";
import { checkProblems, scriptProblems } from "./test_findings.ts";
import { TextFile } from "./text_file.ts";

export interface LintOptions {
  readonly defaultFormat: Format;
  /** Rules to turn on or off, whatever the configs say. */
  readonly overrides?: Readonly<Record<string, boolean>>;
  warn?(message: string): void;
  /** Called now and then, for a caller that has other work to keep going. */
  pause?(): Promise<void>;
}

export interface LintReport {
  /** Sorted by file, line and column. */
  readonly findings: readonly LintFinding[];
  /** How many tests and other files were read. */
  readonly files: number;
  /** Every rule that some folder has, on or not. */
  readonly rules: readonly RuleInfo[];
}

/** How many tests outside the given paths are searched, nearest first, for RUN lines that read a file with a finding. */
const MAX_NEIGHBOURS = 5000;

const TESTS_BETWEEN_PAUSES = 100;

/** It throws a UsageError for a wrong path or config. */
export function lint(paths: readonly string[], finder: SuiteFinder, options: LintOptions): Promise<LintReport> {
  return new Linter(finder, options).run(paths);
}

/** A file whose check lines have to wait until every test that may read them has been seen. */
interface Pending {
  readonly folder: Folder;
  /** Set if the file is itself a test. */
  readonly test?: FoundTest;
  /** The problems that it has by its own RUN lines. They are reported as they are if no other test reads the file. */
  readonly alone?: { readonly test: ReadTest; readonly problems: readonly NamedProblem[] };
}

/** A file that has RUN lines, and that no format takes. */
interface LostFile {
  readonly name: string;
  /** Matches where a test names it as a file. */
  readonly mention: RegExp;
  report(): void;
}

class Linter {
  readonly #ruleSets = new Map<ResolvedConfig, RuleSet>();
  readonly #findings: LintFinding[] = [];
  /** The calls that read each file from another test. */
  readonly #outsideCalls = new Map<string, CheckCall[]>();
  readonly #pending = new Map<string, Pending>();
  readonly #tests = new Map<string, FoundTest>();
  /** For each folder, those of its lost files that no test has named so far. */
  readonly #lost = new Map<Folder, Set<LostFile>>();
  /** The suites of which every test is linted. */
  readonly #wholeSuites = new Set<Suite>();

  constructor(private readonly finder: SuiteFinder, private readonly options: LintOptions) {}

  async run(paths: readonly string[]): Promise<LintReport> {
    const others = new Map<string, Folder>();
    const onOtherFile = (path: string, folder: Folder) => others.set(path, folder);
    const found = await discover(paths, this.finder, { warn: () => {}, ...this.options, onOtherFile });
    for (const { settled } of found) if (settled?.output) this.options.warn?.(settled.output);
    for (const test of found.filter(hasText)) {
      // Discovery takes any file that the command line names for a test, but a run of its folder would not.
      const isTaken = test.config.standaloneTests || test.format !== this.options.defaultFormat ||
        formatFor(test.path, test.config, this.options.defaultFormat);
      const isExcluded = test.config.excludes.some((name) =>
        test.name.includes(name) && test.name.split("/").includes(name)
      );
      if (isTaken && !isExcluded) this.#tests.set(test.path, test);
      else others.set(test.path, test.folder);
    }
    for (const path of paths) {
      const { suite, steps } = await this.finder.locate(path);
      this.#rules(suite.config);
      if (steps.length === 0) this.#wholeSuites.add(suite);
    }

    for (const [path, folder] of others) this.#lintOther(path, folder);
    for (const [index, test] of [...this.#tests.values()].entries()) {
      this.#lintTest(test);
      if (index % TESTS_BETWEEN_PAUSES === 0) await this.options.pause?.();
    }
    for (const lost of this.#lost.values()) for (const { report } of lost) report();
    await this.#lintSharedChecks(others);

    const rules = [...CORE_RULES, ...[...this.#ruleSets.values()].flatMap(({ all }) => all)];
    return {
      findings: sorted(this.#findings),
      files: this.#tests.size + others.size,
      rules: [...new Map(rules.map((rule) => [rule.name, rule])).values()],
    };
  }

  #lintTest(found: FoundTest): void {
    const rules = this.#rules(found.config);
    const test = read(found);
    if (test instanceof LocatedError) {
      const problem = { line: 1, rule: "malformed-directive", message: test.reason };
      return this.#report(new TextFile(found.path, ""), [problem], rules);
    }
    if (!test) return;
    this.#noteInputs(test, found.folder);
    const calls = this.#noteCalls(test, found.folder);
    this.#report(test, scriptProblems(test, calls, rules), rules);
    const own = calls.filter(({ file }) => file === test.path);
    const problems = checkProblems(test, own, rules, test);
    if (problems.length) this.#pending.set(test.path, { folder: found.folder, test: found, alone: { test, problems } });
  }

  /** Returns a test's calls of FileCheck, and notes those that read some other file, which is linted at the end. */
  #noteCalls(test: ReadTest, folder?: Folder): CheckCall[] {
    const calls = checkCalls(test);
    for (const call of calls) {
      if (call.file === test.path) continue;
      if (!this.#outsideCalls.has(call.file)) this.#outsideCalls.set(call.file, []);
      this.#outsideCalls.get(call.file)!.push(call);
      if (folder && !call.derived && !this.#pending.has(call.file)) {
        this.#pending.set(call.file, { folder, test: this.#tests.get(call.file) });
      }
    }
    return calls;
  }

  #lintOther(path: string, folder: Folder): void {
    const rules = this.#rules(folder.config);
    const text = mayBeLostTest(path, folder, this.options.defaultFormat) && textIfAny(path);
    if (!text) return;
    const file = new TextFile(path, text);
    const problems = lostTestProblems(file, folder);
    if (problems.length === 0) return;
    const name = basename(path);
    const mention = new RegExp(`(?:%\\/?[Sp]\\/\\S*?|["<](?:\\./)?)(?<![\\w.-])${RegExp.escape(name)}(?![\\w.-])`);
    if (!this.#lost.has(folder)) this.#lost.set(folder, new Set());
    this.#lost.get(folder)!.add({ name, mention, report: () => this.#report(file, problems, rules) });
  }

  /** A file that a test beside it names, as in a RUN line or an `#include`, is that test's input, whatever it holds. */
  #noteInputs({ text }: ReadTest, folder: Folder): void {
    const lost = this.#lost.get(folder);
    for (const file of lost ?? []) if (text.includes(file.name) && file.mention.test(text)) lost!.delete(file);
  }

  async #lintSharedChecks(others: ReadonlyMap<string, Folder>): Promise<void> {
    const elsewhere = new Map<string, FoundTest>();
    for (const suite of new Set([...this.#pending.values()].map(({ folder }) => folder.suite))) {
      for (const test of await this.#unlintedTests(suite)) elsewhere.set(test.path, test);
    }
    this.#searchNeighbours([...elsewhere.values()]);

    for (const [path, { folder, test: found, alone }] of this.#pending) {
      if (alone && !this.#outsideCalls.has(path)) {
        this.#report(alone.test, alone.problems, this.#rules(folder.config));
        continue;
      }
      // A test that was not asked for is not reported on, and neither is a file outside the suite.
      if (elsewhere.has(path) || (!found && !path.startsWith(folder.config.sourceRoot + SEPARATOR))) continue;
      const owner = found && read(found);
      const text = owner ? undefined : textIfAny(path);
      // A file with RUN lines of its own is a test that this config does not pick up, and uses its own prefixes.
      if (owner instanceof LocatedError || (!owner && (text === undefined || text.includes("RUN:")))) continue;
      const file = owner ?? new TextFile(path, text!);
      const own = owner ? checkCalls(owner).filter((call) => call.file === path) : [];
      const rules = this.#rules((found ?? others.get(path) ?? folder).config);
      this.#report(file, checkProblems(file, [...own, ...this.#outsideCalls.get(path) ?? []], rules, owner), rules);
    }
  }

  /** A suite's other tests. A mistake in a config that the given paths do not need is no concern here. */
  async #unlintedTests(suite: Suite): Promise<FoundTest[]> {
    if (this.#wholeSuites.has(suite)) return [];
    const options = { defaultFormat: this.options.defaultFormat, warn: () => {} };
    const all = await discover([suite.dir], this.finder, options).catch(() => []);
    return all.filter((test) => hasText(test) && !this.#tests.has(test.path));
  }

  #searchNeighbours(tests: readonly FoundTest[]): void {
    if (tests.length === 0) return;
    const paths = [...this.#pending.keys()];
    const names = new RegExp(paths.map((path) => RegExp.escape(basename(path))).join("|"));
    const folders = new Set(paths.flatMap((path) => [dirname(path), path.replace(/[\\/]Inputs[\\/].*/, "")]));
    const isNear = ({ folder }: FoundTest) => Number(folders.has(folder.sourceDir));
    for (const found of tests.toSorted((a, b) => isNear(b) - isNear(a)).slice(0, MAX_NEIGHBOURS)) {
      const text = textIfAny(found.path);
      if (text && names.test(text)) this.#noteCalls(new ReadTest(found, text));
    }
  }

  #report(file: TextFile, problems: readonly NamedProblem[], rules: RuleSet): void {
    const findings = problems.filter(({ rule }) => rules.has(rule))
      .map((problem) => ({ ...problem, file: file.path, column: problem.column || 1 }));
    for (const finding of withoutSuppressed(file, findings, rules)) this.#findings.push(finding);
  }

  #rules(config: ResolvedConfig): RuleSet {
    if (!this.#ruleSets.has(config)) this.#ruleSets.set(config, new RuleSet(config, this.options.overrides ?? {}));
    return this.#ruleSets.get(config)!;
  }
}

/** Whether a test may have directives, which a built program and the lint test itself have not. */
function hasText({ format, settled }: FoundTest): boolean {
  return !settled && !format.searchExecRoot;
}

function read(found: FoundTest): ReadTest | LocatedError | undefined {
  try {
    const text = found.format.name === "shell" ? readTestFile(found.path) : textIfAny(found.path);
    return text === undefined ? undefined : new ReadTest(found, text);
  } catch (error) {
    if (error instanceof LocatedError) return error;
    throw error;
  }
}

/** Sorts findings by their place. Where several calls of FileCheck meet the same mistake, it keeps the first. */
function sorted(findings: readonly LintFinding[]): LintFinding[] {
  const compare = (a: string, b: string) => a < b ? -1 : a > b ? 1 : 0;
  const unique = new Map<string, LintFinding>();
  for (const finding of findings) {
    const { file, line, column, rule, message, mistake = message } = finding;
    const key = [file, line, column, rule, mistake].join("\0");
    if (!unique.has(key)) unique.set(key, finding);
  }
  return [...unique.values()]
    .sort((a, b) => compare(a.file, b.file) || a.line - b.line || a.column - b.column || compare(a.rule, b.rule));
}
