import { dim, green, red, yellow } from "@std/fmt/colors";
import type { RunEvent, StartEvent } from "../model/events.ts";
import { isFailure, type TestRecord } from "../model/result.ts";
import { fitEnd, fitStart } from "./columns.ts";
import { duration, type RunningTest, RunningTests } from "./running.ts";
import { printable } from "./statuses.ts";

const BAR_WIDTH = 24;
/** The columns that the bar leaves for the counts and times beside it. */
const FACTS_WIDTH = 50;
const MAX_TESTS_SHOWN = 8;

/** A test is slow once it has taken this many times as long as it did before, and this many seconds more. */
const SLOW_FACTOR = 3;
const SLOW_MARGIN = 2;

/** Follows a run's events, and draws its state: a bar with counts and times, and below it the running tests. */
export class Progress {
  #running: RunningTests;
  #start?: StartEvent;
  #began = 0;
  /** The runs of tests that have ended; with `--repeat`, a test has several. */
  #done = 0;
  /** The runs that are not to be, as their test has its verdict early. */
  #dropped = 0;
  #secondsDone = 0;
  #expectedDone = 0;
  #round = 1;
  #failed = new Set<string>();

  /** `now` is a clock in seconds. */
  constructor(private readonly now: () => number) {
    this.#running = new RunningTests(now);
  }

  follow(event: RunEvent): void {
    this.#running.follow(event);
    if (event.type === "start") {
      this.#start = event;
      this.#began = this.now();
    } else if (event.type === "repeat") this.#count(event.record, event.expectedSeconds ?? 0, 0);
    else if (event.type === "result") {
      const runsLeft = Math.max(0, (this.#start?.rounds ?? 1) - (event.record.runs?.made ?? 1));
      this.#count(event.record, event.expectedSeconds ?? 0, runsLeft);
    }
  }

  /** The lines to show. They leave the last column free, where terminals differ in when they wrap. */
  lines({ columns, rows }: { columns: number; rows: number }): string[] {
    const tests = this.#running.list();
    const room = Math.max(0, Math.min(MAX_TESTS_SHOWN, Math.floor(rows / 2) - 1));
    const shown = tests.length > room ? tests.slice(0, Math.max(0, room - 1)) : tests;
    const hidden = tests.length - shown.length;
    return [
      this.#headline(tests, columns - 1),
      ...shown.map((test) => testLine(test, columns - 1)),
      ...hidden > 0 && room > 0 ? [dim(fitStart(`${" ".repeat(9)}and ${hidden} more`, columns - 1))] : [],
    ];
  }

  #count(record: TestRecord, expectedSeconds: number, dropped: number): void {
    this.#done++;
    this.#dropped += dropped;
    this.#secondsDone += record.elapsed;
    this.#expectedDone += expectedSeconds * (1 + dropped);
    this.#round = Math.max(this.#round, record.runs?.made ?? 1);
    if (isFailure(record.status)) this.#failed.add(record.path);
  }

  #headline(tests: readonly RunningTest[], columns: number): string {
    const { selected = 0, expectedSeconds = 0, rounds = 1 } = this.#start ?? {};
    const spent = this.now() - this.#began;
    const failed = this.#failed.size > 0 ? `${this.#failed.size} failed` : "";
    if (rounds === 0) {
      return fitStart(facts(`Round ${this.#round}`, `${this.#done} runs`, failed, duration(spent)), columns);
    }

    // Slow tests run first, so the last run's times say more than the count does.
    const total = selected * rounds - this.#dropped;
    const share = Math.min(
      1,
      expectedSeconds ? this.#expectedDone / expectedSeconds / rounds : this.#done / (total || 1),
    );
    const left = this.#secondsLeft(spent, share, tests);
    const width = Math.max(0, Math.min(BAR_WIDTH, columns - FACTS_WIDTH));
    const filled = Math.floor(share * width);
    const bar = (failed ? red : green)("━".repeat(filled)) + dim("─".repeat(width - filled));
    const count = `${this.#done}/${total}${rounds > 1 ? " runs" : ""}`;
    const text = facts(count, failed, duration(spent), left ? `about ${roundedUp(left)} left` : "");
    return `${bar} ${fitStart(text, columns - width - 1)}`;
  }

  /** An estimate. There is none while it would rest on a test that is overdue, since that test may never end. */
  #secondsLeft(spent: number, share: number, tests: readonly RunningTest[]): number | undefined {
    if (share === 0 || spent < 1) return undefined;
    const left = spent * (1 - share) / share;
    const mean = this.#secondsDone / this.#done;
    const isInDoubt = (test: RunningTest) => {
      const usual = test.lastSeconds ?? mean;
      return test.seconds > usual && (test.seconds > left || isFarLonger(test.seconds, usual));
    };
    if (tests.some(isInDoubt)) return undefined;
    return Math.max(left, ...tests.map(({ seconds, lastSeconds = 0 }) => lastSeconds - seconds));
  }
}

function testLine({ name, seconds, lastSeconds }: RunningTest, columns: number): string {
  const isSlow = lastSeconds !== undefined && isFarLonger(seconds, lastSeconds);
  const time = `${duration(seconds).padStart(7)}  `;
  const mark = isSlow ? `  slow: ${duration(lastSeconds)} last time` : "";
  const line = time + fitEnd(printable(name), Math.max(12, columns - time.length - mark.length)) + mark;
  return (isSlow ? yellow : dim)(fitStart(line, columns));
}

function isFarLonger(seconds: number, usual: number): boolean {
  return seconds > Math.max(SLOW_FACTOR * usual, usual + SLOW_MARGIN);
}

function facts(...parts: string[]): string {
  return parts.filter(Boolean).join("  ");
}

function roundedUp(seconds: number): string {
  return duration(Math.ceil(seconds)).replace(".0s", "s");
}
