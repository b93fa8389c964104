import type { FoundTest } from "../discovery/test.ts";
import type { EndEvent, NoteEvent, RunEvent } from "../model/events.ts";
import { fullName, isFailure, type TestRecord } from "../model/result.ts";
import type { RunOptions } from "./options.ts";
import type { Outcome, Timing } from "./outcome.ts";
import type { Plan } from "./plan.ts";
import { Timings } from "./timings.ts";

/** Keeps the records of one run, and turns what happens into its ordered stream of events. */
export class Journal {
  /** Aborts when the run is interrupted or stopped. */
  readonly signal: AbortSignal;
  readonly timings: Timings = new Timings((message) => this.note("note", message));

  #began = performance.now();
  #stop = new AbortController();
  #records = new Map<FoundTest, TestRecord>();
  #failures = 0;
  #usualSeconds = 0;
  /** The `start` event comes first but needs the plan, so the events before that wait here. */
  #held?: RunEvent[] = [];

  constructor(protected readonly options: RunOptions, private readonly deliver: (event: RunEvent) => void) {
    this.signal = options.signal ? AbortSignal.any([options.signal, this.#stop.signal]) : this.#stop.signal;
  }

  /** Seconds since the run began. */
  now(): number {
    return (performance.now() - this.#began) / 1000;
  }

  emit(event: RunEvent): void {
    if (this.#held) this.#held.push(event);
    else this.deliver(event);
  }

  note(level: NoteEvent["level"], message: string): void {
    this.emit({ type: "note", level, message });
  }

  /** Sends the `start` event, and then those that have waited for it. */
  start({ discovered, selected, workers, usualSeconds }: Plan): void {
    const held = this.#held!;
    this.#held = undefined;
    this.#usualSeconds = usualSeconds;
    const expectedSeconds = usualSeconds * selected.length;
    this.emit({ type: "start", discovered: discovered.length, selected: selected.length, workers, expectedSeconds });
    const { shard } = this.options;
    if (shard && selected.length === 0) this.note("warning", `shard ${shard.index} of ${shard.count} has no tests`);
    for (const event of held) this.emit(event);
  }

  /** Records a test's verdict. */
  finish(test: FoundTest, outcome: Outcome, timing?: Timing): void {
    const record = newRecord(test, outcome, timing);
    this.#records.set(test, record);
    this.timings.record(test, record);
    this.emit({ type: "result", record, expectedSeconds: this.expectedSeconds(test) });
    if (record.leaks) this.note("warning", `${fullName(test)} leaked processes, now ended: ${record.leaks.join("; ")}`);
    if (!isFailure(record.status)) return;
    this.#failures++;
    if (this.#failures === this.options.maxFailures) this.stop("reached maximum number of test failures");
  }

  /** The plan for each round of the run. */
  *rounds(plan: Plan): Generator<Plan> {
    yield plan;
  }

  protected expectedSeconds(test: FoundTest): number {
    return this.timings.seconds(test) ?? this.#usualSeconds;
  }

  recordOf(test: FoundTest): TestRecord | undefined {
    return this.#records.get(test);
  }

  /** Stops the run. The reason, if there is one, is told to the user. */
  stop(reason?: string): void {
    if (reason) this.note("warning", `${reason}, skipping remaining tests`);
    this.#stop.abort();
  }

  /** Makes each selected test that has no verdict SKIPPED. */
  skipRest({ selected }: Plan): void {
    for (const test of selected) if (!this.#records.has(test)) this.finish(test, { status: "SKIPPED", output: "" });
  }

  /** Sends the `end` event, and returns it. */
  end({ discovered }: Plan, resident?: EndEvent["resident"]): EndEvent {
    const records = discovered.map((test) =>
      this.recordOf(test) ?? newRecord(test, { status: "EXCLUDED", output: "" })
    );
    const interrupted = this.options.signal?.aborted ?? false;
    const event: EndEvent = { type: "end", records, elapsed: this.now(), interrupted, ...resident && { resident } };
    this.emit(event);
    return event;
  }
}

export function newRecord(test: FoundTest, outcome: Outcome, timing: Timing = { start: 0, elapsed: 0 }): TestRecord {
  const { suite, name, caseName } = test;
  return { suite, name, ...caseName && { caseName }, path: test.selector, ...outcome, ...timing };
}
