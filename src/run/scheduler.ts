import type { FoundTest } from "../discovery/test.ts";
import { unobserved } from "../process/trace/observer.ts";
import type { Follower, RunContext, Tracker } from "./context.ts";
import { Expansion, needsExpanding } from "./expansion.ts";
import { batchesOf, groupOf } from "./jobs.ts";
import type { Journal } from "./journal.ts";
import type { RunOptions } from "./options.ts";
import type { Outcome } from "./outcome.ts";
import type { Plan } from "./plan.ts";
import { type Job, Pool } from "./pool.ts";
import { runBatch } from "./run_batch.ts";
import { runTest } from "./run_test.ts";
import { needsWholeList, select } from "./select.ts";

/** Gives the work of one run to a pool of slots and to executors, and tells the journal each verdict. */
export class Scheduler {
  #pool: Pool;
  #started = new Set<FoundTest>();
  #hasWarnedOfDescriptors = false;

  constructor(
    private readonly options: RunOptions,
    private readonly context: RunContext,
    private readonly journal: Journal,
  ) {
    this.#pool = new Pool(options.workers);
    options.tracker?.begin({ workspace: context.workspace.dir, note: (message) => journal.note("note", message) });
  }

  /**
   * The tests in these files. A slot that has no file to expand starts on the tests that any plan will select, so
   * some may be running or over when this resolves.
   */
  async expand(files: readonly FoundTest[]): Promise<readonly FoundTest[]> {
    if (!files.some(needsExpanding)) return files;
    const { options, journal } = this;
    const expansion = new Expansion(files, this.context, options.tracker);
    const mayStartEarly = !needsWholeList(options) && !options.elsewhere;
    const early = mayStartEarly ? select(expansion.tests, options, journal.timings) : [];
    await Promise.race([expansion.done, this.#pool.run([...expansion.jobs, ...this.#jobs(early)])]);
    return expansion.tests;
  }

  /** Resolves when every test of the plan has its verdict, or the run has stopped. */
  async execute(plan: Plan): Promise<void> {
    const delegating = this.#delegate(plan);
    const running = this.#pool.run(this.#jobs(plan.local.filter((test) => !this.#started.has(test))));
    // Even if one part fails, the other has to end its processes first.
    await Promise.allSettled([delegating, running]);
    await Promise.all([delegating, running]);
    await this.#pool.run(this.#jobs(this.context.residence?.takeDue("end") ?? []));
    this.#started.clear();
  }

  async #delegate({ delegated, localWorkers }: Plan): Promise<void> {
    if (delegated.length === 0) return;
    const { journal } = this;
    try {
      await this.options.elsewhere!.run(delegated, {
        signal: journal.signal,
        firstSlot: localWorkers,
        now: () => journal.now(),
        seconds: (test) => journal.timings.seconds(test),
        emit: (event) => journal.emit(event),
        finish: (test, outcome, timing) => journal.finish(test, outcome, timing),
      });
    } catch (error) {
      journal.stop();
      throw error;
    }
  }

  *#jobs(tests: readonly FoundTest[]): Generator<Job> {
    const { wholeFiles, workers } = this.options;
    for (const batch of batchesOf(tests, workers, wholeFiles)) {
      const job: Job = { group: groupOf(batch[0]), run: (worker) => this.#runJob(batch, worker, job) };
      yield job;
      if (this.context.residence) yield* this.#jobs(this.context.residence.takeDue("midway"));
    }
  }

  async #runJob(batch: readonly FoundTest[], worker: number, job: Job): Promise<void> {
    const { context, journal, options: { tracker } } = this;
    if (journal.signal.aborted) return;
    for (const test of batch) this.#started.add(test);
    if (tracker && !this.options.repetition) batch = this.#uncached(batch, tracker);
    const [first] = batch;
    if (!first) return;
    const follower = tracker?.follow(batch);
    const lastSeconds = journal.timings.seconds(first);
    const facts = { ...lastSeconds && { lastSeconds }, ...batch.length > 1 && { batchSize: batch.length } };
    journal.emit({ type: "test-start", test: { suite: first.suite, name: first.name }, worker, ...facts });

    let start = journal.now();
    const report = (test: FoundTest, outcome: Outcome, seconds?: number) => {
      const end = seconds === undefined ? journal.now() : start + seconds;
      const timing = { start, elapsed: end - start, worker };
      const finish = () => journal.finish(test, outcome, timing);
      if (context.residence) context.residence.judge(test, batch, outcome, finish);
      else finish();
      start = end;
    };
    if (batch.length > 1) {
      const work = () => runBatch(batch, context, (...verdict) => unobserved(() => report(...verdict)));
      await (follower ? follower.observe(work) : work());
    } else {
      const outcome = await (follower ? this.#runFollowed(first, follower) : runTest(first, context));
      if (outcome.cause === "out-of-descriptors" && this.#pool.giveUp(worker, job)) this.#warnOfDescriptors();
      else report(first, outcome);
    }
    follower?.finish((test) => journal.recordOf(test));
  }

  /** A test that the tracer may have made fail runs once more without it. */
  async #runFollowed(test: FoundTest, follower: Follower): Promise<Outcome> {
    const outcome = await follower.observe(() => runTest(test, this.context));
    const hasFailed = outcome.status === "FAIL" || outcome.status === "XFAIL";
    return hasFailed && follower.giveUpIfDisturbed() ? await runTest(test, this.context) : outcome;
  }

  #warnOfDescriptors(): void {
    if (this.#hasWarnedOfDescriptors) return;
    this.#hasWarnedOfDescriptors = true;
    this.journal.note("warning", `too many open files; running fewer tests at once ("ulimit -n" raises the limit)`);
  }

  /** Reports the tests that need not run, and returns the others. */
  #uncached(tests: readonly FoundTest[], tracker: Tracker): FoundTest[] {
    const left = [];
    for (const test of tests) {
      if (!test.settled && tracker.isCached(test)) {
        this.journal.finish(test, { status: "PASS", output: "", cached: true });
      } else left.push(test);
    }
    return left;
  }
}
