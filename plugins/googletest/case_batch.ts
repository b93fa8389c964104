import { isFailure, type TestResult } from "dlit";
import { type Case, fitsCommandLine } from "./filter.ts";
import type { History } from "./history.ts";
import type { EndedProcess, Program } from "./program.ts";
import { Progress } from "./progress.ts";
import { describeTrouble, failedGlobally, isAccountedFor, reportedVerdict, wasStoppedBySetUp } from "./verdict.ts";

/** Whom a batch tells of its cases. */
export interface BatchListener {
  /** A case was seen to end. Its verdict has to wait for the report. */
  ended(one: Case): void;
  /** Called once for each case, unless time runs out first. */
  report(one: Case, result: TestResult): void;
}

/** Runs cases of one program, in as few processes as still give each case a verdict of its own. */
export class CaseBatch {
  constructor(
    private readonly program: Program,
    private readonly history: History,
    private readonly listener: BatchListener,
  ) {}

  /** Reports on all of `cases`, which are in the program's order. It rejects if time runs out. */
  async settle(cases: readonly Case[]): Promise<void> {
    const isSuspect = ({ name }: Case) => this.history.isSuspect(name);
    const others = cases.filter((one) => !isSuspect(one));
    for (const suspect of cases.filter(isSuspect)) await this.#settleAlone(suspect);

    if (others.length === 0) return;
    if (others.length === 1) await this.#settleAlone(others[0]);
    else if (fitsCommandLine(others)) await this.#settleTogether(others);
    else for (const half of halvesOf(others)) await this.settle(half);
  }

  async #settleAlone(one: Case): Promise<void> {
    const process = await this.#run([one]);
    this.#report(one, this.history.verdictAlone(one.name, process), String(process.progress.log));
  }

  async #settleTogether(cases: readonly Case[]): Promise<void> {
    const process = await this.#run(cases);
    const { report, progress } = process;
    const verdicts = new Map(cases.map((one) => [one, reportedVerdict(one.name, process)]));
    const hasFailed = (one: Case) => verdicts.get(one)?.status === "FAIL";
    const reportEach = (settled: readonly Case[]) => {
      for (const one of settled) {
        this.#report(one, verdicts.get(one)!, progress.ended.get(one.name) ?? report!.of(one.name)!.message);
      }
    };

    reportEach(cases.filter(hasFailed));
    const rest = cases.filter((one) => !hasFailed(one));
    if (rest.length === 0) return;
    if (isAccountedFor(process)) {
      // A program that sets GoogleTest's `fail_fast` flag itself passes over the cases that follow a failure.
      const isLeftOut = (one: Case) =>
        !verdicts.get(one) || (report!.hasFailure && report!.of(one.name)!.ending === "unstarted");
      reportEach(rest.filter((one) => !isLeftOut(one)));
      const leftOut = rest.filter(isLeftOut);
      for (const group of leftOut.length < cases.length ? [leftOut] : halvesOf(leftOut)) await this.settle(group);
    } else if (await this.#isGlobalFailure(rest, process)) {
      for (const one of rest) {
        const result = this.history.verdictUnderGlobalFailure(one.name, process);
        this.#report(one, result, isFailure(result.status) ? String(progress.log) : "");
      }
    } else if (!report && progress.running) {
      // A crash leaves no report, so even the cases that had ended run again.
      const suspect = progress.running.name;
      this.#suspect(suspect, "FAIL", `The program ${describeTrouble(process)}`, progress);
      const hasStarted = ({ name }: Case) => progress.ended.has(name) || name === suspect;
      const groups = [rest.filter(hasStarted), rest.filter((one) => !hasStarted(one))];
      await this.#findCause(groups, process);
    } else if (rest.length < cases.length) await this.settle(rest);
    else await this.#findCause(halvesOf(cases), process);
  }

  /** Whether a process failed in a way that does not depend on which cases it ran. */
  async #isGlobalFailure(cases: readonly Case[], process: EndedProcess): Promise<boolean> {
    if (!failedGlobally(process)) return false;
    if (wasStoppedBySetUp(cases[0].name, process)) return true;
    // One case may be what makes a tear-down fail, so two are tried alone.
    for (const one of new Set([cases[0], cases.at(-1)!])) if (!failedGlobally(await this.#run([one]))) return false;
    return true;
  }

  /** Runs groups of a process's cases apart, to find those behind a failure that its report does not explain. */
  async #findCause(groups: readonly (readonly Case[])[], process: EndedProcess): Promise<void> {
    const cases = groups.flat();
    // If no group fails, the last case is to bear the failure. Its pass is held back until that is known.
    const last = cases.at(-1)!;
    let heldPass: TestResult | undefined;
    let isFound = false;
    const apart = new CaseBatch(this.program, this.history, {
      ended: (one) => this.listener.ended(one),
      report: (one, result) => {
        if (isFailure(result.status)) isFound = true;
        if (one === last && !isFound) heldPass = result;
        else this.listener.report(one, result);
      },
    });
    for (const group of groups) await apart.settle(group);
    if (!heldPass) return;
    if (isFound) return this.listener.report(last, heldPass);
    const together = `when the ${cases.length} cases from ${cases[0].name} to this one run together`;
    const output = `The program ${describeTrouble(process)}, but only ${together}.`;
    this.#report(last, { status: "FAIL", output }, String(process.progress.log));
  }

  /** Starts one process. If time runs out, the core starts new batches with the cases that have no verdict. */
  async #run(cases: readonly Case[]): Promise<EndedProcess> {
    const byName = new Map(cases.map((one) => [one.name, one]));
    const progress = new Progress(new Set(byName.keys()), (name) => this.listener.ended(byName.get(name)!));
    try {
      return await this.program.run(cases, progress);
    } catch (error) {
      const { signal } = this.program.context;
      if (!signal.aborted) throw error;
      const timeout: string = signal.reason.message;
      if (cases.length === 1) this.#report(cases[0], { status: "TIMEOUT", output: timeout }, String(progress.log));
      else {
        for (const name of progress.failed) {
          this.#report(byName.get(name)!, { status: "FAIL" }, progress.ended.get(name)!);
        }
        const suspect = progress.running ?? cases.find(({ name }) => !progress.ended.has(name)) ?? cases.at(-1)!;
        this.#suspect(suspect.name, "TIMEOUT", timeout, progress);
      }
      throw error;
    }
  }

  /** Has a case tried alone. It is to get `status` even if it then passes. */
  #suspect(name: string, status: TestResult["status"], what: string, { log }: Progress): void {
    const output = `${what}, but only in a batch. Alone, the case passes. The batch printed:\n${log}`;
    this.history.suspect(name, { status, output });
  }

  #report(one: Case, result: TestResult, log: string): void {
    const output = [result.output, `$ ${this.program.commandFor(one)}`, log].filter(Boolean).join("\n");
    this.listener.report(one, { ...result, output });
  }
}

function halvesOf(cases: readonly Case[]): Case[][] {
  const middle = cases.length >> 1;
  return [cases.slice(0, middle), cases.slice(middle)];
}
