// The library's way into FileCheck. The engine is loaded by the first call, so importing this costs nothing.

import { lazily } from "../text/lazy.ts";

/** Flags of the command line, under the names of their meanings. */
export interface FileCheckOptions {
  /** The prefixes of the directives to apply. The default is `CHECK`. */
  prefixes?: readonly string[];
  /** Variables to start with, as `-D` sets them: a string, or a number for use in `[[#...]]`. */
  variables?: Readonly<Record<string, string | number | bigint>>;
  /** Patterns that must not appear wherever no directive matched them. */
  implicitCheckNot?: readonly string[];
  /** Whether each positive match must cover a whole line. */
  matchFullLines?: boolean;
  /** Whether tabs and runs of spaces differ from one space. */
  strictWhitespace?: boolean;
  /** Whether letters match in either case. */
  ignoreCase?: boolean;
  /** Whether an empty input is accepted. */
  allowEmpty?: boolean;
  /** Whether dlit's extensions are on. */
  extensions?: boolean;
  /** The check file's path: its name in messages, and where its includes start. The default is `<checks>`. */
  checkFile?: string;
  /** Any other flags of `dlit filecheck`, such as `--enable-var-scope`. */
  flags?: readonly string[];
}

/** A place in the checks or in the input. Columns count bytes, after whitespace has been made canonical. */
export interface FileCheckLocation {
  /** The file's name. */
  file: string;
  /** From 1. */
  line: number;
  /** From 1. */
  column: number;
}

/** One reason why a check did not pass. */
export interface FileCheckFailure {
  /**
   * `missing`: an expected pattern was not found. `excluded`: a NOT was found. `misplaced`: a NEXT, SAME or EMPTY was
   * found on the wrong line. `invalid`: a mistake in the checks or the options, such as an undefined variable.
   */
  kind: "missing" | "excluded" | "misplaced" | "invalid";
  /** The first line of the error, without its place. */
  message: string;
  /** The directive's name, such as `CHECK-NEXT`, if matching had begun. */
  directive?: string;
  /** Where the pattern or the mistake is. */
  check?: FileCheckLocation;
  /** Where the bad match is, or where the search began. */
  input?: FileCheckLocation;
  /** The values of the variables and expressions that the pattern used. */
  variables: Record<string, string>;
  /** Explanations, such as why a near miss did not count, and the places that they speak of. */
  hints: { message: string; input?: FileCheckLocation }[];
}

/** What {@link fileCheck} found. */
export interface FileCheckResult {
  /** Whether the input passed. */
  ok: boolean;
  /** FileCheck's exit status: 0 for a pass, 1 for a mismatch, 2 if the input could not be checked. */
  status: number;
  /** Empty on a pass. */
  failures: FileCheckFailure[];
  /** The variables' values at the end. */
  variables: Record<string, string | bigint>;
  /** What the command would have printed. */
  report: string;
}

/**
 * Checks `input` against the FileCheck directives in `checks`. A mismatch or a mistake in the checks is in the result.
 * It rejects only for flags that cannot be read.
 *
 * ```ts
 * import { fileCheck } from "dlit";
 *
 * const { ok, variables } = await fileCheck("CHECK: r[[#N:]] = add", "r7 = add r1, r2\n");
 * console.log(ok, variables.N); // true 7n
 * ```
 */
export async function fileCheck(
  checks: string | Uint8Array,
  input: string | Uint8Array,
  options: FileCheckOptions = {},
): Promise<FileCheckResult> {
  const { checkForLibrary } = await lazily<typeof import("./library.ts")>(import.meta, "./library.ts");
  return checkForLibrary(checks, input, options, Deno.readFileSync);
}

/**
 * Like {@link fileCheck}, but rejects with an `AssertionError` that holds FileCheck's report unless the input passes.
 *
 * ```ts
 * import { assertFileCheck } from "dlit";
 *
 * Deno.test("greets, then stops", async () => {
 *   await assertFileCheck("CHECK: hello\nCHECK-NOT: error", "hello, world\n");
 * });
 * ```
 */
export async function assertFileCheck(
  checks: string | Uint8Array,
  input: string | Uint8Array,
  options: FileCheckOptions = {},
): Promise<FileCheckResult> {
  const result = await fileCheck(checks, input, options);
  if (result.ok) return result;
  const { AssertionError } = await import("@std/assert");
  throw new AssertionError(`FileCheck failed:\n${result.report}`);
}
