import type { TestContext, TestResult } from "dlit";
import { dirname } from "@std/path";
import { describeExit } from "../executable/programs.ts";
import { type CaseResult, parseJsonReport, Transcript } from "./output.ts";

/** Variables by which GoogleTest would run other cases than those asked for, or report them otherwise. */
export const PLAIN_ENVIRONMENT: Readonly<Record<string, null>> = Object.fromEntries(
  ["FILTER", "TOTAL_SHARDS", "SHARD_INDEX", "BRIEF", "COLOR", "FAIL_FAST", "OUTPUT", "LIST_TESTS"]
    .map((name) => [`GTEST_${name}`, null]),
);

/** Linux allows 128 KiB in one argument, and Windows 32 KiB in all. */
const MAX_FILTER = Deno.build.os === "windows" ? 24_000 : 100_000;

/** A filter has no escapes, so a wildcard stands in for each character that means something in one. */
function filterFor(name: string): string {
  return name.replace(/[-:*]/g, "?");
}

/** Runs cases of one program, in as few processes as still give each case a verdict of its own. */
export class CaseBatch {
  readonly #commandText: string;

  /**
   * `ended` hears as each case ends. `report` hears of a failure at once, and may hear of it again; a pass has to wait
   * until the program has exited well.
   */
  constructor(
    private readonly context: TestContext,
    private readonly command: readonly string[],
    private readonly report: (name: string, result: TestResult) => void,
    private readonly ended: (name: string) => void = () => {},
  ) {
    this.#commandText = `cd ${quote(dirname(context.path))} && ${command.map(quote).join(" ")}`;
  }

  /** Reports on all of `names`, given in the program's order, unless time runs out. Says whether one failed. */
  async settle(names: readonly string[]): Promise<boolean> {
    let failed = false;
    for (let left = names; left.length;) {
      let length = 0;
      const fitting = left.filter((name, i) => (length += name.length + 1) <= MAX_FILTER || i === 0);
      const round = await this.#run(fitting);
      failed ||= round.failed;
      left = [...round.left, ...left.slice(fitting.length)];
    }
    return failed;
  }

  /** Starts one process. `left` are the cases that a crash kept from running. */
  async #run(names: readonly string[], withJson = false): Promise<{ failed: boolean; left: readonly string[] }> {
    const transcript = new Transcript(new Set(names), (name, outcome) => {
      this.ended(name);
      if (outcome.status === "FAIL") this.#reportAll(new Map([[name, outcome]]));
    });
    const jsonPath = withJson ? await Deno.makeTempFile({ prefix: "dlit-gtest-", suffix: ".json" }) : undefined;
    let exit;
    let { outcomes } = transcript;
    try {
      const flags = [
        `--gtest_filter=${names.map(filterFor).join(":")}`,
        "--gtest_color=no",
        ...jsonPath ? [`--gtest_output=json:${jsonPath}`] : [],
      ];
      exit = await this.context.exec([...this.command, ...flags], {
        cwd: dirname(this.context.path),
        env: PLAIN_ENVIRONMENT,
        mergeOutput: true,
        quiet: true,
        onStdout: (bytes) => transcript.add(bytes),
      });
      this.context.signal.throwIfAborted();
      if (jsonPath) outcomes = await Deno.readTextFile(jsonPath).then(parseJsonReport).catch(() => outcomes);
    } catch (error) {
      if (this.context.signal.aborted) this.#reportHang(transcript, names);
      throw error;
    } finally {
      if (jsonPath) await Deno.remove(jsonPath).catch(() => {});
    }
    transcript.end();

    const { running } = transcript;
    if (running) {
      if (transcript.failedOutside) outcomes.clear();
      outcomes.delete(running.name);
      this.#reportAll(outcomes);
      this.#fail(running.name, "FAIL", `The program ${describeExit(exit)} during this case.`, running.log);
      return { failed: true, left: names.filter((name) => name !== running.name && !outcomes.has(name)) };
    }
    if (outcomes.size === 0 && !withJson) return await this.#run(names, true);

    const failed = [...outcomes.values()].some(({ status }) => status === "FAIL");
    // GoogleTest exits with 1. Another status, such as a leak checker's, may be the fault of a case that passed.
    const isUsualFailure = !exit.signal && (exit.code === 1 || names.length === 1);
    const explained = exit.code === 0 ||
      (failed && isUsualFailure && (transcript.finished || withJson) && !transcript.failedOutside);
    if (explained && names.every((name) => outcomes.has(name))) {
      this.#reportAll(outcomes);
      return { failed, left: [] };
    }
    const trouble = explained ? "did not run this case" : `${describeExit(exit)}, outside any case`;
    if (names.length > 1) return { failed: await this.#bisect(names, trouble, transcript), left: [] };
    this.#fail(names[0], explained ? "UNRESOLVED" : "FAIL", `The program ${trouble}.`, transcript.log);
    return { failed: true, left: [] };
  }

  /** Finds the cases behind a failure in a set-up, a tear-down or the program's exit, such as a leak report. */
  async #bisect(names: readonly string[], trouble: string, transcript: Transcript): Promise<true> {
    const last = names.at(-1)!;
    const half = names.length >> 1;
    let lastResult: TestResult | undefined;
    const holdLast: typeof this.report = (name, result) =>
      name === last ? lastResult = result : this.report(name, result);
    const halves = new CaseBatch(this.context, this.command, holdLast, this.ended);
    try {
      const failures = [await halves.settle(names.slice(0, half)), await halves.settle(names.slice(half))];
      if (failures.includes(true)) return true;
      lastResult = undefined;
      const reason = `The program ${trouble}, but only when the ${names.length} cases from ${
        names[0]
      } to this one run together.`;
      this.#fail(last, "FAIL", reason, transcript.log);
      return true;
    } finally {
      if (lastResult) this.report(last, lastResult);
    }
  }

  /** Where the program's output does not show how far it got, the core is left to run the cases alone. */
  #reportHang(transcript: Transcript, names: readonly string[]): void {
    transcript.end();
    const { running, outcomes, started } = transcript;
    if (names.length === 1) this.context.log(`${this.#rerun(names[0])}${transcript.log}`);
    if (!started) return;
    const next = names.find((name) => !outcomes.has(name));
    const culprit = running?.name ?? next ?? names.at(-1)!;
    if (transcript.failedOutside) outcomes.clear();
    outcomes.delete(culprit);
    this.#reportAll(outcomes);
    const when = running ? "" : next ? ", just before this case" : ", after this case, the last of its batch";
    this.#fail(culprit, "TIMEOUT", this.context.signal.reason.message + when, running?.log ?? transcript.log);
  }

  #reportAll(outcomes: Map<string, CaseResult>): void {
    for (const [name, { status, output }] of outcomes) {
      this.report(name, { status, output: this.#rerun(name) + output });
    }
  }

  #fail(name: string, status: TestResult["status"], reason: string, log: object): void {
    this.report(name, { status, output: `${reason}\n${this.#rerun(name)}${log}` });
  }

  /** The command that runs one case alone. */
  #rerun(name: string): string {
    return `$ ${this.#commandText} --gtest_filter=${quote(filterFor(name))}\n`;
  }
}

function quote(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}
