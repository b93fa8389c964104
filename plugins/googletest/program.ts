// Starts a GoogleTest program, and reads the file that it leaves.

import { encodeText, type ExecOptions, type ExecResult, type Exit, type TestContext } from "dlit";
import { dirname, resolve } from "@std/path";
import { statOf } from "../shared/stat.ts";
import { type Case, filterFor } from "./filter.ts";
import { Progress } from "./progress.ts";
import { type Listing, parseListing, RunReport } from "./reports.ts";

/** Variables by which GoogleTest would leave out some of the cases asked for, or print less of them. */
const OVERRULED = ["GTEST_TOTAL_SHARDS", "GTEST_SHARD_INDEX", "GTEST_FAIL_FAST", "GTEST_BRIEF"];
/** The flags that do the same. */
const OVERRULED_FLAG = /^--gtest_(?:fail_fast|brief)(?:=|$)/;

/** What is known of a process once it has ended. */
export interface EndedProcess {
  readonly exit: Exit;
  /** Absent if the program did not get as far as writing it. */
  readonly report?: RunReport;
  readonly progress: Progress;
}

/** One program, as one attempt may start it. */
export class Program {
  readonly #command: readonly string[];
  readonly #shellCommand: string;

  constructor(readonly context: TestContext, command: readonly string[]) {
    this.#command = command.filter((word) => !OVERRULED_FLAG.test(word));
    this.#shellCommand = `cd ${quote(dirname(context.path))} && ${this.#command.map(quote).join(" ")}`;
  }

  /** Asks for the cases. A `GTEST_FILTER` or `--gtest_filter` of the user's applies here, and is overridden later. */
  async list(): Promise<{ exit: Exit; listing?: Listing }> {
    const { result, bytes } = await this.#start(["--gtest_list_tests"], "json", {});
    return { exit: result, listing: parseListing(bytes) };
  }

  /** Runs one case, with its command and output in the test's log. */
  async runLogged(one: Case): Promise<EndedProcess> {
    const { result, bytes } = await this.#start(flagsFor([one]), "xml", { mergeOutput: true });
    const progress = new Progress(new Set([one.name]));
    progress.add(encodeText(result.stdout));
    progress.close();
    return { exit: result, report: RunReport.parse(bytes), progress };
  }

  /** Runs cases. Their output goes to `progress`, which the caller still has if time runs out and this rejects. */
  async run(cases: readonly Case[], progress: Progress): Promise<EndedProcess> {
    try {
      const options = { mergeOutput: true, quiet: true, onStdout: (bytes: Uint8Array) => progress.add(bytes) };
      const { result, bytes } = await this.#start(flagsFor(cases), "xml", options);
      return { exit: result, report: RunReport.parse(bytes), progress };
    } finally {
      progress.close();
    }
  }

  /** A shell command that runs one case alone. */
  commandFor(one: Case): string {
    return `${this.#shellCommand} --gtest_filter=${quote(filterFor([one]))}`;
  }

  /** Whether the program is told to run its `DISABLED_` cases. A flag beats the variable, and the last flag wins. */
  runsDisabledCases(): boolean {
    const flags = this.#command.flatMap((word) => this.#flagsIn(word));
    const flag = flags.findLast((word) => /^--gtest_also_run_disabled_tests(?:=|$)/.test(word));
    if (flag) return !/^[^=]*=[0fF]/.test(flag);
    return (this.context.config.environment.GTEST_ALSO_RUN_DISABLED_TESTS ?? "0") !== "0";
  }

  /** The flags that a word stands for: the lines of the file if it is `--gtest_flagfile`, and otherwise itself. */
  #flagsIn(word: string): string[] {
    const file = /^--gtest_flagfile=(.+)/.exec(word)?.[1];
    return file ? Deno.readTextFileSync(resolve(dirname(this.context.path), file)).split(/\r?\n/) : [word];
  }

  async #start(
    flags: readonly string[],
    format: "json" | "xml",
    options: ExecOptions,
  ): Promise<{ result: ExecResult; bytes: Uint8Array }> {
    const { context } = this;
    const overruled = OVERRULED.filter((name) => name in context.config.environment);
    const env = Object.fromEntries(overruled.map((name) => [name, null]));
    const path = Deno.makeTempFileSync({ prefix: "dlit-gtest-", suffix: `.${format}` });
    try {
      const argv = [...this.#command, ...flags, `--gtest_output=${format}:${path}`];
      const result = await context.exec(argv, { ...options, cwd: dirname(context.path), env });
      context.signal.throwIfAborted();
      return { result, bytes: statOf(path) ? Deno.readFileSync(path) : new Uint8Array() };
    } finally {
      if (statOf(path)) Deno.removeSync(path);
    }
  }
}

function flagsFor(cases: readonly Case[]): string[] {
  return [`--gtest_filter=${filterFor(cases)}`, "--gtest_color=no"];
}

function quote(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}
