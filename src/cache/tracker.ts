// Joins a run to the cache, to a round of `--watch`, or to both.

import type { FoundTest } from "../discovery/test.ts";
import { fullName, isFailure } from "../model/result.ts";
import type { Follower, Tracker, TrackerLink } from "../run/context.ts";
import type { Outcome } from "../run/outcome.ts";
import type { Cache } from "./cache.ts";
import { describeChange, describeObstacle } from "./explanations.ts";
import type { Evidence, Obstacle } from "./footprint.ts";
import type { Places } from "./places.ts";
import type { Round } from "./rounds.ts";
import type { Change, Survey } from "./survey.ts";

export interface TrackerOptions {
  readonly survey: Survey;
  readonly places: Places;
  readonly cache?: Cache;
  readonly round?: Round;
  /** Runs every test, and only adds to the cache. */
  readonly rerunsAll: boolean;
  /** Whether `--clean` removes each test's `%t` files before it runs. */
  readonly cleans?: boolean;
  /** Says of each test that runs why the cache did not serve it. */
  readonly explains: boolean;
  /** What to say, once, when a test starts a program that cannot be traced. */
  readonly untracedNote?: string;
}

/** The verdicts of tests that did not get to run. */
const NOT_RUN = ["SKIPPED", "EXCLUDED", "UNSUPPORTED"];

export class RunTracker implements Tracker {
  #note: TrackerLink["note"] = () => {};
  #untracedNote?: string;
  /** Why each test that is running was not served by the cache. */
  #changes = new Map<FoundTest, Change>();
  /** What each file's expansion rested on. */
  #expansions = new Map<FoundTest, Evidence>();

  constructor(private readonly options: TrackerOptions) {
    this.#untracedNote = options.untracedNote;
  }

  begin({ workspace, note }: TrackerLink): void {
    this.options.places.workspace = workspace;
    this.#note = note;
  }

  isCached(test: FoundTest): boolean {
    const { cache, round, rerunsAll } = this.options;
    const found = rerunsAll || test.isSuiteCheck ? undefined : cache?.lookUp(test);
    if (!found) return false;
    if ("cause" in found) {
      this.#changes.set(test, found);
      return false;
    }
    round?.learn(test, { inputs: found.inputs() }, false);
    return true;
  }

  follow(tests: readonly FoundTest[]): Follower {
    const { survey } = this.options;
    const [first] = tests;
    // A batch runs as the file that holds its tests.
    const owners = first.parent?.path === first.path ? [first.parent, ...tests] : tests;
    const { recorder, footprint } = survey.record(first, owners.flatMap((test) => survey.ownPathsOf(test, false)));
    const cleaned = this.options.cleans || first.config.clean ? tests : [];
    for (const { tempPath } of cleaned) recorder.note("remove", `${tempPath}*`);
    return {
      observe: (work) => recorder.observe(work).finally(() => recorder.finish()),
      giveUpIfDisturbed: () => footprint.giveUpIfDisturbed(),
      finish: (outcomeOf) => {
        if (footprint.answers.length > 0) {
          footprint.add({ action: "opaque", detail: "a program that a plugin starts by itself" });
        }
        const evidence = this.#complete(first, footprint.conclude());
        if (evidence.changed.length > 0) survey.forgetFindings();
        for (const test of tests) this.#finish(test, evidence, outcomeOf(test));
      },
    };
  }

  async expand<T>(file: FoundTest, work: () => Promise<T>): Promise<T> {
    const { survey, round } = this.options;
    const { recorder, footprint } = survey.record(file, survey.ownPathsOf(file, true));
    const tests = await recorder.observe(work).finally(() => recorder.finish());
    const evidence = footprint.conclude();
    this.#expansions.set(file, evidence);
    round?.learn(file, joined([evidence, survey.summaryOf(file).evidence()]), false);
    return tests;
  }

  save(): void {
    this.options.cache?.save(this.#note);
  }

  /** Adds what a test shares with others to what it did itself. */
  #complete(test: FoundTest, own: Evidence): Evidence {
    // A test that has no file of its own is whatever the expansion made of it.
    const expansion = test.parent?.path === test.path ? this.#expansions.get(test.parent) : undefined;
    const parts = [own, this.options.survey.summaryOf(test).evidence()];
    return joined(expansion ? [...parts, { ...expansion, obstacles: [], changed: [], rewritten: [] }] : parts);
  }

  #finish(test: FoundTest, evidence: Evidence, outcome: Outcome | undefined): void {
    const { cache, round, rerunsAll, explains } = this.options;
    const change = this.#changes.get(test);
    this.#changes.delete(test);
    if (!outcome || outcome.status === "SKIPPED") return;
    round?.learn(test, evidence, isFailure(outcome.status));
    if (this.#untracedNote && evidence.obstacles.some(({ cause }) => cause === "untraced")) {
      this.#note(this.#untracedNote);
      this.#untracedNote = undefined;
    }
    if (!cache || NOT_RUN.includes(outcome.status)) return;

    const obstacles = [...evidence.obstacles];
    if (outcome.leaks) obstacles.unshift({ cause: "survivor" });
    if (outcome.custom || outcome.metrics) obstacles.unshift({ cause: "richer-result" });
    if (test.isSuiteCheck) obstacles.unshift({ cause: "suite-check" });
    const hasPassed = outcome.status === "PASS";
    // A result with an unknown input never holds. But it makes the next run hash that leftover before the test starts.
    if (hasPassed && obstacles.every(({ cause }) => cause === "rewrites-leftover")) cache.keep(test, evidence);
    if (rerunsAll && isFailure(outcome.status)) cache.refute(test);
    if (explains) this.#explain(test, outcome, change, hasPassed ? obstacles[0] : undefined);
  }

  #explain(test: FoundTest, { status }: Outcome, change?: Change, obstacle?: Obstacle): void {
    const name = fullName(test);
    if (obstacle) this.#note(`${name} is not cached, because ${describeObstacle(obstacle)}`);
    else if (status !== "PASS" && change?.cause === "new") this.#note(`${name} is not cached, because it is ${status}`);
    else if (change) this.#note(`${name} ran because ${describeChange(change)}`);
  }
}

function joined(parts: readonly Evidence[]): Evidence {
  return {
    inputs: parts.flatMap(({ inputs }) => inputs),
    isPinned: parts.some(({ isPinned }) => isPinned),
    obstacles: parts.flatMap(({ obstacles }) => obstacles),
    changed: parts.flatMap(({ changed }) => changed),
    rewritten: parts.flatMap(({ rewritten }) => rewritten),
  };
}
