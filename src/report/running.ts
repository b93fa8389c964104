import type { RunEvent } from "../model/events.ts";
import { fullName, type TestId, type TestRecord } from "../model/result.ts";

const NOTICE_SECONDS = 60;

/** A test that has started and has no verdict yet. */
export interface RunningTest {
  /** Its full name, and the name within its suite. For a batch, they describe all that is left of it. */
  readonly fullName: string;
  readonly name: string;
  /** Seconds since it started. */
  readonly seconds: number;
  /** Seconds that it took last time. */
  readonly lastSeconds?: number;
}

/** What one worker is busy with. */
interface Slot {
  readonly test: TestId;
  readonly since: number;
  readonly lastSeconds?: number;
  /** How many results are still to come from it. */
  readonly left: number;
  /** How many notices it has had. */
  notices: number;
}

/** Follows a run's events, and knows which tests are running. `now` is a clock in seconds. */
export class RunningTests {
  #slots = new Map<number, Slot>();

  constructor(private readonly now: () => number) {}

  follow(event: RunEvent): void {
    if (event.type === "test-start") {
      const { test, worker, lastSeconds, batchSize = 1 } = event;
      // The verdicts of a batch may all come at its end, so the time is not the first test's alone.
      const subject = batchSize > 1
        ? { test: { ...test, name: `${test.name} and ${batchSize - 1} more` } }
        : { test, lastSeconds };
      this.#slots.set(worker, { ...subject, since: this.now(), left: batchSize, notices: 0 });
    } else if (event.type === "result" || event.type === "repeat") this.#finish(event.record);
    else if (event.type === "end") this.#slots.clear();
  }

  /** The longest first. */
  list(): RunningTest[] {
    return [...this.#slots.values()].map((slot) => this.#describe(slot)).sort((a, b) => b.seconds - a.seconds);
  }

  /** A line for each test that has run for another minute since the last call. */
  notices(): string[] {
    const lines: string[] = [];
    for (const slot of this.#slots.values()) {
      const { fullName, seconds, lastSeconds } = this.#describe(slot);
      const minutes = Math.floor(seconds / NOTICE_SECONDS);
      if (minutes === slot.notices) continue;
      slot.notices = minutes;
      const before = lastSeconds ? `; it took ${duration(lastSeconds)} last time` : "";
      lines.push(`${fullName} is still running after ${minutes} ${minutes > 1 ? "minutes" : "minute"}${before}`);
    }
    return lines;
  }

  #finish({ worker, suite, name, caseName }: TestRecord): void {
    const slot = worker === undefined ? undefined : this.#slots.get(worker);
    if (!slot) return;
    if (slot.left === 1) this.#slots.delete(worker!);
    else {
      // A format runs a batch in an order of its own, so the next case has no name until it ends.
      const test = { suite, name: `${name.slice(0, name.length - (caseName?.length ?? 0))}…` };
      this.#slots.set(worker!, { test, since: this.now(), left: slot.left - 1, notices: 0 });
    }
  }

  #describe({ test, since, lastSeconds }: Slot): RunningTest {
    return { fullName: fullName(test), name: test.name, seconds: this.now() - since, lastSeconds };
  }
}

/** Such as `0.4s`, `12s`, `3m 5s` or `1h 20m`. */
export function duration(seconds: number): string {
  if (seconds < 9.95) return `${Math.max(0.1, seconds).toFixed(1)}s`;
  const whole = Math.round(seconds);
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  if (hours) return `${hours}h ${minutes}m`;
  return minutes ? `${minutes}m ${whole % 60}s` : `${whole}s`;
}
