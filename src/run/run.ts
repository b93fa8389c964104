import type { Format } from "../config/plugin.ts";
import type { FoundTest } from "../discovery/test.ts";
import { descriptorLimit } from "../process/process_table.ts";
import { DESCRIPTOR_ADVICE, UsageError } from "../text/errors.ts";
import { type EndEvent, fullName, isFailure, type RunEvent, type TestRecord } from "./events.ts";
import { batchesOf, groupOf } from "./jobs.ts";
import { type Job, Pool } from "./pool.ts";
import { expandFile, type Outcome, runBatch, runTest } from "./run_test.ts";
import { needsWholeList, select, type SelectionOptions } from "./select.ts";
import type { Elsewhere, ExecutionOptions, Session, Tracker } from "./session.ts";
import { Timings } from "./timings.ts";
import { Workspace } from "./workspace.ts";

export interface RunOptions extends SelectionOptions, ExecutionOptions {
  readonly defaultFormat: Format;
  readonly workers: number;
  readonly maxFailures?: number;
  /** Seconds for the whole run. */
  readonly maxTime?: number;
  readonly allowEmpty?: boolean;
  readonly noBatches?: boolean;
  readonly skipTimings?: boolean;
  /** Interrupts the run. The tests that it leaves unfinished are SKIPPED. */
  readonly signal?: AbortSignal;
  readonly tracker?: Tracker;
  readonly elsewhere?: Elsewhere;
}

/** What a test with a pipeline of three programs holds open, and what Deno does. */
const DESCRIPTORS_PER_TEST = 20;
const RESERVED_DESCRIPTORS = 40;

/** Expands, selects and runs tests, and tells `emit` of each step. It throws a {@link UsageError} if none is left. */
export async function runTests(
  files: readonly FoundTest[],
  options: RunOptions,
  emit: (event: RunEvent) => void,
): Promise<EndEvent> {
  const workspace = new Workspace();
  try {
    return await new Run(options, workspace, emit).perform(files);
  } finally {
    workspace.remove();
  }
}

/** The tests in some files, for a listing. Generators run; tests do not. */
export async function expandTests(files: readonly FoundTest[], options: RunOptions): Promise<readonly FoundTest[]> {
  if (!files.some(needsExpanding)) return files;
  const session = { ...options, workspace: new Workspace(), signal: options.signal ?? new AbortController().signal };
  const tests = files.filter((file) => !needsExpanding(file));
  try {
    await new Pool(options.workers).run(expansions(files, session, tests, () => {}));
    return tests;
  } finally {
    session.workspace.remove();
  }
}

function needsExpanding(file: FoundTest): boolean {
  return file.format.expand !== undefined && !file.settled;
}

/** Jobs that add each file's tests to `tests`. The last to finish calls `done`. */
function expansions(files: readonly FoundTest[], session: Session, tests: FoundTest[], done: () => void): Job[] {
  const jobs = files.filter(needsExpanding).map((file) => ({
    async run() {
      for (const test of await expandFile(file, session)) tests.push(test);
      if (--left === 0) done();
    },
  }));
  let left = jobs.length;
  return jobs;
}

class Run {
  #began = performance.now();
  #stop = new AbortController();
  #session: Session;
  #timings = new Timings((message) => this.#note("note", message));
  #workers: number;
  #pool: Pool;
  #isShortOfDescriptors = false;
  #started = new Set<FoundTest>();
  #records = new Map<FoundTest, TestRecord>();
  #failures = 0;
  #guess = 0;
  /** Events from before the start event, which has to wait until every generator has told its tests. */
  #held?: RunEvent[] = [];

  constructor(
    private readonly options: RunOptions,
    workspace: Workspace,
    private readonly deliver: (event: RunEvent) => void,
  ) {
    const signal = options.signal ? AbortSignal.any([options.signal, this.#stop.signal]) : this.#stop.signal;
    this.#session = { ...options, workspace, signal };
    this.#workers = this.#affordableWorkers();
    this.#pool = new Pool(this.#workers);
  }

  async perform(files: readonly FoundTest[]): Promise<EndEvent> {
    const { options } = this;
    const pool = this.#pool;
    const tests = files.filter((file) => !needsExpanding(file));
    let selected: FoundTest[] = [];
    let delegated: Promise<unknown> | undefined;
    const start = () => {
      selected = select(tests, options, this.#timings);
      const away = selected.filter((test) => options.elsewhere?.takes(test));
      const slots = away.length < selected.length ? this.#workers : 0;
      this.#announce(tests, selected, slots + (options.elsewhere?.workers(away) ?? 0));
      if (away.length > 0) delegated = this.#delegate(away, slots);
      return pool.run(this.#jobs(selected.filter((test) => !this.#started.has(test))));
    };

    const clock = options.maxTime && setTimeout(() => this.#halt("reached the time limit"), options.maxTime * 1000);
    try {
      const generators = expansions(files, this.#session, tests, start);
      const mayStart = generators.length > 0 && !needsWholeList(options) && !options.elsewhere;
      const meanwhile = mayStart ? select(tests, options, this.#timings) : [];
      await (generators.length ? pool.run([...generators, ...this.#jobs(meanwhile)]) : start());
      const failure = await delegated;
      if (failure) throw failure;
    } finally {
      if (clock) clearTimeout(clock);
    }

    const interrupted = options.signal?.aborted ?? false;
    for (const test of selected) if (!this.#records.has(test)) this.#finish(test, { status: "SKIPPED", output: "" });
    if (!options.skipTimings && !options.noExecute) this.#timings.save();
    await options.tracker?.save();
    const records = tests.map((test) => this.#records.get(test) ?? recordOf(test, { status: "EXCLUDED", output: "" }));
    const end: EndEvent = { type: "end", records, elapsed: this.#now(), interrupted };
    this.#emit(end);
    return end;
  }

  /** Resolves to the exception that has stopped the run, if there is one. */
  #delegate(tests: readonly FoundTest[], firstSlot: number): Promise<unknown> {
    for (const test of tests) this.#started.add(test);
    return this.options.elsewhere!.run(tests, {
      signal: this.#session.signal,
      firstSlot,
      now: () => this.#now(),
      seconds: (test) => this.#timings.seconds(test),
      emit: (event) => this.#emit(event),
      finish: (test, outcome, timing) => this.#finish(test, outcome, timing),
    }).catch((error) => (this.#stop.abort(), error));
  }

  #announce(tests: readonly FoundTest[], selected: readonly FoundTest[], workers: number): void {
    const { allowEmpty, shard, filter, filterOut, filterFailed } = this.options;
    if (tests.length === 0 && !allowEmpty) throw new UsageError("found no tests");
    const filtered = filter || filterOut || filterFailed;
    if (filtered && !allowEmpty && select(tests, { ...this.options, shard: undefined }, this.#timings).length === 0) {
      throw new UsageError(`the filter matches none of the ${tests.length} tests; --allow-empty-runs permits that`);
    }
    const known = selected.flatMap((test) => this.#timings.seconds(test) ?? []);
    this.#guess = known.length && known.reduce((sum, seconds) => sum + seconds) / known.length;

    const held = this.#held!;
    this.#held = undefined;
    this.#emit({
      type: "start",
      discovered: tests.length,
      selected: selected.length,
      workers: Math.max(1, Math.min(workers, selected.length)),
      expectedSeconds: this.#guess * selected.length,
    });
    if (shard && selected.length === 0) this.#note("warning", `shard ${shard.index} of ${shard.count} has no tests`);
    for (const event of held) this.#emit(event);
  }

  *#jobs(tests: readonly FoundTest[]): Generator<Job> {
    for (const batch of this.options.noBatches ? tests.map((test) => [test]) : batchesOf(tests, this.#workers)) {
      const job: Job = { group: groupOf(batch[0]), run: (worker) => this.#runBatch(batch, worker, job) };
      yield job;
    }
  }

  async #runBatch(batch: readonly FoundTest[], worker: number, job: Job): Promise<void> {
    if (this.#session.signal.aborted) return;
    for (const test of batch) this.#started.add(test);
    const { tracker } = this.options;
    if (tracker) batch = await this.#uncached(batch, tracker);
    const [first] = batch;
    if (!first) return;
    const follower = tracker?.follow(this.#session.workspace.dir);
    const session = follower ? { ...this.#session, observe: follower.observe } : this.#session;
    this.#emit({ type: "test-start", test: { suite: first.suite, name: first.name }, worker });

    let start = this.#now();
    const report = (test: FoundTest, outcome: Outcome, seconds?: number) => {
      const end = seconds === undefined ? this.#now() : start + seconds;
      this.#finish(test, outcome, { start, elapsed: end - start, worker });
      start = end;
    };
    if (batch.length > 1) await runBatch(batch, session, report);
    else {
      const outcome = await runTest(first, session);
      if (!this.#postpone(outcome, worker, job)) report(first, outcome);
    }
    for (const test of follower ? batch : []) {
      if (this.#records.has(test)) await follower!.finished(test, this.#records.get(test)!);
    }
  }

  /** A test that ran out of descriptors beside others runs again later, with one worker fewer. */
  #postpone({ status, output }: Outcome, worker: number, job: Job): boolean {
    if (status !== "UNRESOLVED" || !output.includes(DESCRIPTOR_ADVICE) || !this.#pool.giveUp(worker, job)) return false;
    if (!this.#isShortOfDescriptors) {
      this.#note("warning", `too many open files; running fewer tests at once ("ulimit -n" raises the limit)`);
    }
    return this.#isShortOfDescriptors = true;
  }

  /** Reports the tests that need not run, and returns the others. */
  async #uncached(tests: readonly FoundTest[], tracker: Tracker): Promise<FoundTest[]> {
    const left = [];
    for (const test of tests) {
      if (!test.settled && await tracker.isCached(test)) {
        this.#finish(test, { status: "PASS", output: "", cached: true });
      } else left.push(test);
    }
    return left;
  }

  #finish(test: FoundTest, outcome: Outcome, timing?: Timing): void {
    const record = recordOf(test, outcome, timing);
    this.#records.set(test, record);
    this.#timings.record(test, record);
    this.#emit({ type: "result", record, expectedSeconds: this.#timings.seconds(test) ?? this.#guess });
    if (record.leaks) {
      this.#note("warning", `${fullName(test)} leaked processes, now ended: ${record.leaks.join("; ")}`);
    }
    if (isFailure(record.status) && ++this.#failures === this.options.maxFailures) {
      this.#halt("reached maximum number of test failures");
    }
  }

  #halt(reason: string): void {
    this.#note("warning", `${reason}, skipping remaining tests`);
    this.#stop.abort();
  }

  #affordableWorkers(): number {
    const { workers } = this.options;
    const limit = descriptorLimit() ?? Infinity;
    const affordable = Math.max(1, Math.floor((limit - RESERVED_DESCRIPTORS) / DESCRIPTORS_PER_TEST));
    if (workers <= affordable) return workers;
    this.#note(
      "warning",
      `${workers} workers could have too many open files for the limit of ${limit} file descriptors; ` +
        `using ${affordable} ("ulimit -n" raises the limit)`,
    );
    return affordable;
  }

  #note(level: "note" | "warning", message: string): void {
    this.#emit({ type: "note", level, message });
  }

  #emit(event: RunEvent): void {
    if (this.#held) this.#held.push(event);
    else this.deliver(event);
  }

  #now(): number {
    return (performance.now() - this.#began) / 1000;
  }
}

type Timing = Pick<TestRecord, "start" | "elapsed" | "worker">;

function recordOf(test: FoundTest, outcome: Outcome, timing: Timing = { start: 0, elapsed: 0 }): TestRecord {
  return { suite: test.suite, name: test.name, path: test.selector, ...outcome, ...timing };
}
