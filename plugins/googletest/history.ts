import type { TestResult } from "dlit";
import type { EndedProcess } from "./program.ts";
import { describeTrouble, soleVerdict, wasStoppedBySetUp } from "./verdict.ts";

/** What the processes of one program have shown so far in a run. The program's batches share it. */
export class History {
  /** The case that stands for a failure of the whole program. */
  #bearer?: string;
  readonly #suspicions = new Map<string, TestResult>();

  /** Notes that a case seemed to be running when its batch crashed or hung, and what it gets if that is borne out. */
  suspect(name: string, result: TestResult): void {
    this.#suspicions.set(name, result);
  }

  isSuspect(name: string): boolean {
    return this.#suspicions.has(name);
  }

  /** The verdict of a case that had a process to itself. */
  verdictAlone(name: string, process: EndedProcess): TestResult {
    const suspicion = this.#suspicions.get(name);
    this.#suspicions.delete(name);
    if (wasStoppedBySetUp(name, process)) return this.verdictUnderGlobalFailure(name, process);
    const verdict = soleVerdict(name, process);
    // A case that hides the program's output seems to run for ever, and so was suspected for nothing.
    const isSuspicionSound = process.progress.ended.has(name);
    const isWell = verdict.status === "PASS" || verdict.status === "SKIPPED";
    return suspicion && isSuspicionSound && isWell ? suspicion : verdict;
  }

  /**
   * The first case to meet a failure of the whole program reports it, and the others are SKIPPED. It is UNRESOLVED and
   * not FAIL, because an XFAIL or a retry of that one case must not make the failure vanish.
   */
  verdictUnderGlobalFailure(name: string, process: EndedProcess): TestResult {
    this.#bearer ??= name;
    const trouble = `The program ${describeTrouble(process)}`;
    if (name !== this.#bearer) return { status: "SKIPPED", skipReason: `${trouble}; see ${this.#bearer}` };
    const explanation = `${trouble}. That is reported here for all of its cases, and the others are SKIPPED.`;
    return { status: "UNRESOLVED", output: `${explanation}\n${process.report?.globalFailure ?? ""}`.trim() };
  }
}
