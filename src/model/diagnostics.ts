/** How serious a diagnostic is. A fatal error is an error. */
export type Severity = "error" | "warning" | "note" | "remark";

/** An edit that a compiler proposes. Lines and columns start at 1, and the end is exclusive. */
export interface FixIt {
  /** The line where the replaced text starts. */
  line: number;
  /** The column where the replaced text starts. */
  column: number;
  /** The line where the replaced text ends. */
  endLine: number;
  /** The column just after the replaced text. */
  endColumn: number;
  /** The replacement. */
  text: string;
}

/** One message from a compiler. */
export interface Diagnostic {
  /** How serious it is. */
  severity: Severity;
  /** The text, without location, severity, error code or flag. It may have several lines. */
  message: string;
  /** The path as printed, or nothing for a diagnostic about no file. */
  file?: string;
  /** The line as printed, from 1. */
  line?: number;
  /** The column as printed, from 1. */
  column?: number;
  /** A longer form of the message that an expectation may match instead, such as one with the error code. */
  fullMessage?: string;
  /** The edits that the compiler proposes. */
  fixIts?: FixIt[];
  /** True for advice that a test may expect but need not. */
  optional?: boolean;
  /** The quoted line of source, which tells apart two lines that a line directive gave one number. */
  sourceLine?: string;
  /** The diagnostic's group, for Swift's `{{group-name=…}}`. */
  group?: string;
  /** The pages that explain it, sorted and joined by commas, for Swift's `{{documentation-file=…}}`. */
  documentationFile?: string;
}

/** What a reader found in a compiler's output. */
export interface Reading {
  /** The diagnostics, in the order printed. */
  diagnostics: Diagnostic[];
  /** Whether this output would have shown fix-its, had there been any. If not, expected ones cannot be checked. */
  showsFixIts?: boolean;
  /** The headers that the compiler read, once for each time it did. */
  includes?: string[];
  /** The folders in which the compiler looks for `#include "…"`, in its order. They resolve `@name:line`. */
  searchFolders?: string[];
  /** A sentence for the user, if output of this kind may lack some diagnostics. */
  caveat?: string;
  /** The output without the parts meant for machines, where it has any. */
  readable?: string;
}

/** Reads the diagnostics of one compiler. */
export interface DiagnosticReader {
  /** The name for `--reader`. */
  name: string;
  /** Matches the file name of the compiler's program. */
  program: RegExp;
  /** Matches what the compiler prints for `--version`, to know it under another name. */
  version?: RegExp;
  /** Matches the compiler's diagnostics, to know them when another program prints them. */
  output?: RegExp;
  /** Matches what the compiler prints when it breaks, whatever its exit status. */
  crash?: RegExp;
  /** Set if the compiler prints diagnostics only there. By default both streams are read. */
  stream?: "stderr";
  /** Variables that the compiler needs in order to print what `read` understands. */
  environment?: Readonly<Record<string, string>>;
  /** Arguments to add to a command so that it prints what `read` understands. */
  addArguments?(command: readonly string[], wanted: { columns: boolean }): string[];
  /** Reads the output, from which colours and carriage returns are already gone. */
  read(output: string): Reading;
}

/** A stretch of a source file. Offsets count UTF-16 units of its text, after any byte-order mark. */
export interface SourceRange {
  /** An absolute path. */
  file: string;
  /** The line of `start`, from 1. */
  line: number;
  /** The column of `start`, from 1. */
  column: number;
  /** The offset of the first character. */
  start: number;
  /** The offset after the last character. */
  end: number;
}

/** One `expected-…` directive. */
export interface Expectation {
  /** The word before the severity, usually "expected". */
  prefix: string;
  /** The severity that it expects. */
  severity: Severity;
  /** The text between the braces, as written. */
  text: string;
  /** Whether it has `-re`. */
  regex: boolean;
  /** The fewest diagnostics that it must match. */
  min: number;
  /** The most diagnostics that it takes; may be infinite. */
  max: number;
  /** The absolute path where it expects them, or nothing for any file. */
  file?: string;
  /** The physical line where it expects them, or nothing for any line. */
  line?: number;
  /** The column where it expects them, or nothing for any column. */
  column?: number;
  /** The expected fix-its. One of each inner list must be there. */
  fixIts: FixIt[][];
  /** Whether `{{none}}` forbids other fix-its. */
  noOtherFixIts: boolean;
  /** From `{{group-name=…}}`. */
  group?: string;
  /** From `{{documentation-file=…}}`, or from its older name, `{{educational-notes=…}}`. */
  documentationFile?: string;
  /** The directive, from its prefix to its last brace. */
  range: SourceRange;
  /** The text between the message's braces. */
  textRange: SourceRange;
  /** The comment that holds the directive, with its delimiters. */
  commentRange: SourceRange;
}

/** A fault other than a difference between expectations and diagnostics. */
export interface VerifyProblem {
  /**
   * `directive`: one is malformed, or asks for what this compiler's output does not show. `no-expectations`: there is
   * none. `compiler`: it broke, or did not say why it failed.
   */
  kind: "directive" | "no-expectations" | "compiler";
  /** What is wrong. */
  message: string;
  /** Where, if a place in a file is to blame. */
  range?: SourceRange;
}

/** An expectation, with the diagnostics that it took. */
export interface ExpectationMatch {
  /** The directive. */
  expectation: Expectation;
  /** What it took: fewer than `expectation.min` if it is missing. */
  diagnostics: Diagnostic[];
  /** How those differ from the expected fix-its, group or documentation file. */
  differences: string[];
}

/**
 * The comparison of a file's expectations with a compiler's diagnostics. Here a diagnostic's `file` is absolute and its
 * `line` is physical.
 */
export interface Verification {
  /** PASS; FAIL for a mismatch or a file with no expectation; UNRESOLVED for any other of the `problems`. */
  status: "PASS" | "FAIL" | "UNRESOLVED";
  /** The absolute path of the verified file. */
  file: string;
  /** The command, with the arguments that its reader added, except those that name temporary files. */
  command: string[];
  /** Whether a reader knew the compiler, or at least found a diagnostic with a location in its output. */
  recognized: boolean;
  /** Whether the compiler crashed or could not start. */
  crashed: boolean;
  /** Whether swiftc compiled the file. It needs no expectation then, and the command's other sources are verified too. */
  bySwiftc: boolean;
  /** The prefixes that counted. */
  prefixes: string[];
  /** What is wrong, apart from `missing`, `unexpected` and the differences of `matches`. */
  problems: VerifyProblem[];
  /** Every expectation that counts, in order. */
  matches: ExpectationMatch[];
  /** The matches that took too few diagnostics. */
  missing: ExpectationMatch[];
  /** The diagnostics that nothing took and nothing excuses. */
  unexpected: Diagnostic[];
  /** The errors that are excused as swiftc excuses them, for being in no verified file. */
  elsewhere: Diagnostic[];
  /** All the diagnostics. */
  diagnostics: Diagnostic[];
  /** The `expected-no-diagnostics` directives. */
  noDiagnostics: { range: SourceRange; commentRange: SourceRange }[];
  /** How many expectations have fix-its that this compiler's output cannot confirm. */
  uncheckedFixIts: number;
  /** The reader's warning that the output may have lacked some diagnostics. */
  caveat?: string;
  /** The compiler's diagnostics as a person would read them. */
  output: string;
  /** What else the compiler wrote to standard output. */
  stdout: string;
}

/** How a compiler ended, and what it printed. */
export interface CompilerRun {
  /** The exit status. */
  code: number;
  /** The signal that killed it, if one did. */
  signal?: string;
  /** Its standard output. */
  stdout: string;
  /** Its standard error. */
  stderr: string;
}

/** What a compiler's run came to. */
export interface CompilerOutcome {
  /** What it printed. */
  diagnostics: Diagnostic[];
  /** How it crashed or failed to start, if it did. */
  crash?: string;
}

/** What `dlit verify` prints and returns, and why. */
export interface VerifyOutcome extends CompilerRun {
  /** The comparison, unless the arguments were wrong or asked for help. */
  verification?: Verification;
}

/** Where a compiler runs. */
export interface CompilerHost {
  /** The folder where commands start. */
  cwd: string;
  /** Runs a command to its end, with `environment` added to the usual one. It rejects if that cannot start. */
  run(command: string[], environment: Readonly<Record<string, string>>): Promise<CompilerRun>;
  /** Readers to try before the built-in ones. */
  readers?: readonly DiagnosticReader[];
}

/** What to verify. */
export interface VerifyRequest {
  /** The source file. */
  file: string;
  /** The command that compiles it. */
  command: readonly string[];
  /** The prefixes that count. `-verify` flags in the command add theirs. With none at all, "expected" counts. */
  prefixes?: readonly string[];
  /** Severities that need no expectation. */
  ignoreUnexpected?: readonly Severity[];
  /** Whether diagnostics with no location need no expectation. */
  ignoreUnlocated?: boolean;
  /** Whether an expectation may pass although this compiler's output cannot confirm its fix-its. */
  allowUncheckedFixIts?: boolean;
  /** Other files whose expectations count. */
  additionalFiles?: readonly string[];
  /** The name of the reader. By default it is told from the command, or else from the output. */
  reader?: string;
}
