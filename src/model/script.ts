import type { Exit } from "./process.ts";
import type { TestResult } from "./result.ts";

/** A directive that a plugin or a format adds beside `RUN:`. */
export type Keyword =
  | {
    /** The text to look for. A tag ends in `.`, and every other kind in `:`. */
    readonly name: string;
    /**
     * How its values are read. `tag`: `true` if nothing follows it. `command`: a line, continued after `\`. `list`:
     * items between commas. `space-list`: items between spaces. `expression`: boolean expressions between commas.
     * `integer`: a number.
     */
    readonly kind: "tag" | "command" | "list" | "space-list" | "expression" | "integer";
    /** Also accepts `NAME(expression):`, which counts only where the expression of features is true. */
    readonly conditional?: boolean;
  }
  | {
    /** The text to look for, ending in `:`. */
    readonly name: string;
    /** Its values are what `parse` returns. */
    readonly kind: "custom";
    /** Also accepts `NAME(expression):`, which counts only where the expression of features is true. */
    readonly conditional?: boolean;
    /** Reads the rest of one line. An exception makes the test UNRESOLVED at that line. */
    parse(text: string, line: number): unknown;
  };

/** A value in a directive, and where it stands. */
export interface Located<T> {
  /** The value. */
  readonly value: T;
  /** Counted from 1; 0 for something that the test's file does not hold. */
  readonly line: number;
  /** Counted from 1. */
  readonly column: number;
}

/**
 * Features that are on, off or, as `undefined`, unknown. One that is absent is off, unless it belongs to an unknown family
 * such as `"arch-*"`.
 */
export type FeatureValues = Readonly<Record<string, boolean | undefined>>;

/** A boolean expression of features. */
export interface Condition extends Located<string> {
  /** The config file that gives it to every test in a folder. Its `line` is then 0. */
  readonly config?: string;
}

/** What decides whether a test runs, and whether it is to pass. */
export interface Conditions {
  /** Boolean expressions that must all be true. */
  readonly requires: readonly Condition[];
  /** Boolean expressions that must all be false. */
  readonly unsupported: readonly Condition[];
  /** Boolean expressions, or `*`, any of which makes failure the expected result. */
  readonly xfail: readonly Condition[];
  /** Stands in for the config's features. An expression that is unknown neither rules the test out nor expects failure. */
  readonly features?: FeatureValues;
}

/** A RUN, DEFINE or REDEFINE directive, with its continuation lines joined. */
export interface Step extends Located<string> {
  /** Which directive. */
  readonly kind: "RUN" | "DEFINE" | "REDEFINE";
  /** The last line that it covers. */
  readonly endLine: number;
  /** The substitution that a DEFINE or REDEFINE sets, such as `%{flags}`. */
  readonly name?: string;
  /** Features that differ from the config's for the `%if`s of this line. */
  readonly features?: Readonly<Record<string, boolean>>;
  /**
   * Literal substitutions for this line alone. They go just before the first definition of any of their names, which they
   * can therefore wrap, or last if there is none.
   */
  readonly substitutions?: readonly (readonly [name: string, replacement: string])[];
  /** Tells copies of one line apart in the log, as `device gpu` does. */
  readonly label?: string;
  /**
   * For a line that a format adds: decides in place of the exit status. A result ends the script, and nothing lets it go
   * on. `log` holds the line's commands and their output. bash cannot stop to ask, so the POSIX shell stands in for it.
   */
  readonly judge?: (exit: Exit, log: string) => TestResult | undefined | Promise<TestResult | undefined>;
}

/** The directives of one test. Its conditions include those of its folder. */
export interface Script extends Conditions {
  /** The file that they were read from. */
  readonly file: string;
  /** RUN, DEFINE and REDEFINE directives, in order. */
  readonly steps: readonly Step[];
  /** The expressions of its `%if`s and of keywords written as `NAME(expression):`. */
  readonly guards?: readonly Condition[];
  /** Whether its standard output is data for its format, as a generator's is, so that no line can be left out. */
  readonly feedsFormat?: boolean;
  /** The number after ALLOW_RETRIES. */
  readonly retries?: number;
  /** Whether it has `NO_RESIDENT.`, so that each of its programs starts the ordinary way. */
  readonly noResident?: boolean;
  /** The values of each added keyword, by its name. */
  readonly keywords: Readonly<Record<string, readonly Located<unknown>[]>>;
}
