// What a lint rule is given, and what it gives back.

import type { Test } from "./format.ts";
import type { Script, Step } from "./script.ts";

/** A check that `dlit lint` makes on each test. */
export interface LintRule {
  /** Names the rule in findings, comments and configs, such as `"shared-binary"`. */
  readonly name: string;
  /** One sentence on what it finds. */
  readonly description: string;
  /** Keeps the rule off until a config or `--enable` turns it on. */
  readonly offByDefault?: boolean;
  /** The defects of one test. It is not called for a test whose directives cannot be read. */
  check(test: LintedTest): Iterable<LintProblem>;
}

/** A test as a run would read it. Its conditions are not applied, so it may be one that this machine would skip. */
export interface LintedTest extends Test {
  /** The text of its file. */
  readonly text: string;
  /** Its directives, as written. */
  readonly script: Script;
  /** The commands of its RUN lines after substitution, from both branches of each `%if` and from inside `sh -c`. */
  readonly commands: readonly LintedCommand[];
  /** Where some text first stands in the lines of a step; or, if a substitution brought it in, where the step starts. */
  find(text: string | RegExp, step: Step): { readonly line: number; readonly column: number };
}

/** One command of a RUN line. */
export interface LintedCommand {
  /** The program and its arguments, without quotes. A shell variable stays as `${NAME}`. */
  readonly words: readonly string[];
  /** The index in `words` of the program that does the work, after any `not`, `env` and the like. */
  readonly program: number;
  /** Whether it reads from a pipe. */
  readonly piped: boolean;
  /** The RUN directive that holds it, as written. */
  readonly step: Step;
}

/** A defect at a place in the test's file. */
export interface LintProblem {
  /** Counted from 1. */
  readonly line: number;
  /** Counted from 1; 1 by default. */
  readonly column?: number;
  /** What is wrong and, where known, what was probably meant. */
  readonly message: string;
  /** The likely repair, at this line and column. */
  readonly repair?: LintRepair;
}

/** A change to the text at the place of a {@link LintProblem}. */
export interface LintRepair {
  /** The text that stands there now; empty for an insertion. */
  readonly from: string;
  /** The text to put in its place. A line feed in it becomes the file's own line ending. */
  readonly to: string;
  /** Lets `--fix` apply it. Set this only where nothing else can have been meant. */
  readonly certain?: boolean;
}
