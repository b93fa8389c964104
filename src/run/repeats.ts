// `--repeat` and `--until-fail`. The selected tests run in rounds, since two runs of one test would share its `%t`.

import type { FoundTest } from "../discovery/test.ts";
import type { RunEvent } from "../model/events.ts";
import { isFailure, type TestRecord } from "../model/result.ts";
import { Journal, newRecord } from "./journal.ts";
import { ONLY_ONCE_HINT, withHint } from "./leftovers.ts";
import type { RunOptions } from "./options.ts";
import type { Outcome, Timing } from "./outcome.ts";
import type { Plan } from "./plan.ts";

/** How many rounds a run has. */
export interface Repetition {
  /** The most rounds; it may be `Infinity`. */
  readonly rounds: number;
  /** Whether the first failure ends the run. */
  readonly untilFail: boolean;
}

/** The runs of one test so far. */
interface Tally {
  readonly made: number;
  readonly failed: number;
  readonly passedFirst: boolean;
  /** The run that the reports keep: the first of the worst. */
  readonly outcome: Outcome;
  readonly timing?: Timing;
}

/** A journal that holds each test's verdict back until its last run, so that a test still gets one record. */
export class RepeatingJournal extends Journal {
  #tallies = new Map<FoundTest, Tally>();
  #failingTests = 0;
  #repetition: Repetition;
  #maxFailures?: number;

  constructor(options: RunOptions, repetition: Repetition, deliver: (event: RunEvent) => void) {
    // A test counts toward --max-failures from its first failing run, which only this class sees.
    super({ ...options, maxFailures: undefined }, deliver);
    this.#repetition = repetition;
    this.#maxFailures = repetition.untilFail ? 1 : options.maxFailures;
  }

  override finish(test: FoundTest, outcome: Outcome, timing?: Timing): void {
    const earlier = this.#tallies.get(test);
    if (!hasRun(outcome) || test.settled) {
      if (earlier) this.#conclude(test, earlier);
      else super.finish(test, outcome, timing);
      return;
    }

    const tally = withRun(earlier, outcome, timing);
    this.#tallies.set(test, tally);
    const isFirstFailure = isFailure(outcome.status) && tally.failed === 1;
    if (isFirstFailure) this.#failingTests++;
    const endsRun = isFirstFailure && this.#failingTests === this.#maxFailures;
    if (endsRun || tally.made >= this.#repetition.rounds) this.#conclude(test, tally);
    else {
      const record: TestRecord = { ...newRecord(test, outcome, timing), runs: countsOf(tally) };
      this.emit({ type: "repeat", record, expectedSeconds: this.expectedSeconds(test) });
    }
    if (endsRun) this.stop(this.#repetition.untilFail ? undefined : "reached maximum number of test failures");
  }

  /** Each round after the first has the tests that have no verdict yet. */
  override *rounds(plan: Plan): Generator<Plan> {
    const isOpen = (test: FoundTest) => !this.recordOf(test);
    yield plan;
    while (!this.signal.aborted && plan.selected.some(isOpen)) {
      yield { ...plan, local: plan.local.filter(isOpen), delegated: plan.delegated.filter(isOpen) };
    }
  }

  override emit(event: RunEvent): void {
    const { rounds } = this.#repetition;
    super.emit(event.type === "start" ? { ...event, rounds: Number.isFinite(rounds) ? rounds : 0 } : event);
  }

  #conclude(test: FoundTest, tally: Tally): void {
    const { made, failed, passedFirst, outcome, timing } = tally;
    const passesOnlyOnce = passedFirst && failed === made - 1 && failed > 0;
    const isCleaned = this.options.clean || test.config.clean;
    const hinted = passesOnlyOnce && !isCleaned &&
      { output: withHint(outcome.output, ONLY_ONCE_HINT), brief: withHint(outcome.brief ?? "", ONLY_ONCE_HINT) };
    super.finish(test, { ...outcome, ...hinted, runs: countsOf(tally) }, timing);
  }
}

/** Whether a verdict comes from running the test, so that another run could end differently. */
function hasRun({ status }: Outcome): boolean {
  return status !== "UNSUPPORTED" && status !== "EXCLUDED" && status !== "SKIPPED";
}

function withRun(earlier: Tally | undefined, outcome: Outcome, timing?: Timing): Tally {
  const failed = Number(isFailure(outcome.status));
  if (!earlier) return { made: 1, failed, passedFirst: !failed, outcome, timing };
  const counts = { made: earlier.made + 1, failed: earlier.failed + failed };
  return badness(outcome) > badness(earlier.outcome)
    ? { ...earlier, ...counts, outcome, timing }
    : { ...earlier, ...counts };
}

function badness({ status }: Outcome): number {
  if (isFailure(status)) return 2;
  return status === "FLAKYPASS" ? 1 : 0;
}

function countsOf({ made, failed }: Tally): TestRecord["runs"] {
  return { made, failed };
}
