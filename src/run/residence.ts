// A run's use of resident copies: which tests they serve, and the confirmation of those tests' failures.

import type { FoundTest } from "../discovery/test.ts";
import type { EndEvent } from "../model/events.ts";
import { fullName, isFailure } from "../model/result.ts";
import { describeObstacle } from "../process/resident/obstacles.ts";
import { openResidents } from "../process/resident/open.ts";
import type { Residents } from "../process/resident/residents.ts";
import type { Shortcut } from "../process/system.ts";
import type { Journal } from "./journal.ts";
import type { RunOptions } from "./options.ts";
import type { Outcome } from "./outcome.ts";

/** In a run with more failures than this, none is confirmed any more. */
const MAX_FAILURES = 20;
/** A failure waits this long for its confirmation, in case the run turns out to have too many. */
const WAIT_SECONDS = 5;
/** How many programs `-v` gives a reason for. */
const MAX_EXPLAINED = 30;

/** A failure that a copy may have caused, and that has not been reported yet. */
interface Suspect {
  readonly outcome: Outcome;
  readonly since: number;
  report(): void;
}

/** Nothing if this run cannot have copies. The journal is then told why. */
export async function openResidence(options: RunOptions, journal: Journal): Promise<Residence | undefined> {
  const residents = options.wrapper ? { reason: "valgrind has to start it" } : await openResidents();
  if (!("reason" in residents)) return new Residence(residents, options, journal);
  journal.note("note", `--resident is off, and each program starts the ordinary way: ${residents.reason}`);
}

export class Residence {
  /** The tests of which a call has been served. */
  #served = new WeakSet<FoundTest>();
  #suspects = new Map<FoundTest, Suspect>();
  /** The suspects that are being run again, with ordinary starts. */
  #confirming = new Map<FoundTest, Suspect>();
  #failures = 0;

  constructor(
    private readonly residents: Residents,
    private readonly options: RunOptions,
    private readonly journal: Journal,
  ) {}

  /** How this test's programs are to be started, if not all in the ordinary way. */
  shortcutFor(test: FoundTest): Shortcut | undefined {
    const setting = test.config.resident ?? this.options.resident;
    if (!setting || this.#confirming.has(test)) return;
    const names = setting === true ? undefined : setting;
    return (launch) => this.residents.serve(launch, names, () => this.#served.add(test));
  }

  /**
   * Calls `report` for a test's outcome: at once, or later if a failure is to be confirmed, or never if a second run
   * replaces it. `batch` has the tests that shared its processes.
   */
  judge(test: FoundTest, batch: readonly FoundTest[], outcome: Outcome, report: () => void): void {
    const suspect = this.#confirming.get(test);
    if (suspect) return this.#conclude(test, suspect, outcome, report);
    if (!isFailure(outcome.status)) return report();

    this.#failures++;
    // `--repeat` is there to show the failures that do not happen every time.
    const isConfirmable = this.#failures <= MAX_FAILURES && !this.options.repetition;
    const wasInTheWay = this.residents.makeWayFor(outcome.output);
    if (isConfirmable && (wasInTheWay || batch.some((test) => this.#served.has(test)))) {
      this.#suspects.set(test, { outcome, since: this.journal.now(), report });
      return;
    }
    if (!isConfirmable) this.#reportAll(this.#suspects);
    report();
  }

  /** The tests that are to run again now. At the `end` of a run, that is all whose failure waits. */
  takeDue(when: "midway" | "end"): FoundTest[] {
    const wait = when === "end" || this.options.maxFailures ? 0 : WAIT_SECONDS;
    const due = [...this.#suspects].filter(([, { since }]) => this.journal.now() - since >= wait);
    for (const [test, suspect] of due) {
      this.#suspects.delete(test);
      this.#confirming.set(test, suspect);
    }
    return due.map(([test]) => test);
  }

  /** Ends the copies, and reports the failures that a stopped run has left unconfirmed. */
  end(): void {
    this.residents.end();
    this.#reportAll(this.#confirming);
    this.#reportAll(this.#suspects);
  }

  /** The counts for the summary. With `-v`, it also notes why each program was passed over. */
  summarize(): EndEvent["resident"] {
    const { calls, served, passedOver } = this.residents.tally();
    // Trouble with the machine, and not with a program, is worth one note even without -v.
    const explained = this.options.verbose
      ? passedOver
      : passedOver.filter(({ obstacle }) => obstacle.cause === "failed").slice(0, 1);
    const note = (message: string) => this.journal.note("note", `--resident passed over ${message}`);
    for (const { path, calls, obstacle } of explained.slice(0, MAX_EXPLAINED)) {
      note(`${path} (${calls} call${calls === 1 ? "" : "s"}): ${describeObstacle(obstacle)}`);
    }
    const more = explained.length - MAX_EXPLAINED;
    if (more > 0) note(`${more} more, none of which was called more often`);
    return { calls, served };
  }

  #conclude(test: FoundTest, suspect: Suspect, outcome: Outcome, report: () => void): void {
    this.#confirming.delete(test);
    if (outcome.status === "SKIPPED") return suspect.report();
    report();
    if (isFailure(outcome.status)) return;
    this.#failures--;
    this.journal.note(
      "warning",
      `${fullName(test)} gave ${suspect.outcome.status} with resident programs and ${outcome.status} with ordinary ` +
        `starts, which counts. Unless it is flaky, opt out with a line "NO_RESIDENT." in the test, or with ` +
        `"resident: false" in its folder's config`,
    );
  }

  #reportAll(suspects: Map<FoundTest, Suspect>): void {
    for (const { report } of suspects.values()) report();
    suspects.clear();
  }
}
