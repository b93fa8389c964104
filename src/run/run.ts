// A run from end to end: expand the files into tests, make a plan, and execute it.

import type { FoundTest } from "../discovery/test.ts";
import type { EndEvent, RunEvent } from "../model/events.ts";
import { after } from "../process/pace.ts";
import { descriptorLimit } from "../process/process_table.ts";
import { lazily } from "../text/lazy.ts";
import { Expansion, needsExpanding } from "./expansion.ts";
import { Journal } from "./journal.ts";
import type { RunOptions } from "./options.ts";
import { makePlan } from "./plan.ts";
import { Pool } from "./pool.ts";
import { RepeatingJournal } from "./repeats.ts";
import type { Residence } from "./residence.ts";
import { Scheduler } from "./scheduler.ts";
import { Workspace } from "./workspace.ts";

/** The descriptors that a test with a pipeline of three programs holds open, and those that Deno itself does. */
const DESCRIPTORS_PER_TEST = 20;
const RESERVED_DESCRIPTORS = 40;

/** Runs the tests in some files, and tells `emit` of each step. It throws a `UsageError` if none is selected. */
export async function runTests(
  files: readonly FoundTest[],
  asked: RunOptions,
  emit: (event: RunEvent) => void,
): Promise<EndEvent> {
  const journal = asked.repetition ? new RepeatingJournal(asked, asked.repetition, emit) : new Journal(asked, emit);
  const options = { ...asked, workers: affordableWorkers(asked.workers, journal) };
  const residence = await residenceFor(files, options, journal);
  const workspace = new Workspace();
  const warn = (message: string) => journal.note("warning", message);
  const scheduler = new Scheduler(options, { ...options, workspace, residence, signal: journal.signal, warn }, journal);
  const stopClock = options.maxTime
    ? after(options.maxTime * 1000, () => journal.stop("reached the time limit"))
    : undefined;
  try {
    const plan = makePlan(await scheduler.expand(files), options, journal.timings);
    options.onPlan?.(plan);
    journal.start(plan);
    for (const round of journal.rounds(plan)) await scheduler.execute(round);
    stopClock?.();
    residence?.end();
    journal.skipRest(plan);
    if (!options.skipTimings && !options.noExecute) journal.timings.save();
    options.tracker?.save();
    return journal.end(plan, residence?.summarize());
  } finally {
    stopClock?.();
    residence?.end();
    workspace.remove();
  }
}

/** The tests in some files, for a listing. Generators run; tests do not. */
export async function expandTests(files: readonly FoundTest[], options: RunOptions): Promise<readonly FoundTest[]> {
  if (!files.some(needsExpanding)) return files;
  const workspace = new Workspace();
  try {
    const signal = options.signal ?? new AbortController().signal;
    const expansion = new Expansion(files, { ...options, workspace, signal });
    await new Pool(options.workers).run(expansion.jobs);
    return expansion.tests;
  } finally {
    workspace.remove();
  }
}

/** The keeper of resident programs, if the flag or some config asks for them. */
async function residenceFor(
  files: readonly FoundTest[],
  options: RunOptions,
  journal: Journal,
): Promise<Residence | undefined> {
  if (!(options.resident ?? files.some(({ config }) => config.resident))) return;
  const { openResidence } = await lazily<typeof import("./residence.ts")>(import.meta, "./residence.ts");
  return await openResidence(options, journal);
}

/** As many of the workers asked for as the limit on open files allows. */
function affordableWorkers(workers: number, journal: Journal): number {
  const limit = descriptorLimit() ?? Infinity;
  const affordable = Math.max(1, Math.floor((limit - RESERVED_DESCRIPTORS) / DESCRIPTORS_PER_TEST));
  if (workers <= affordable) return workers;
  journal.note(
    "warning",
    `${workers} workers could have too many open files for the limit of ${limit} file descriptors; ` +
      `using ${affordable} ("ulimit -n" raises the limit)`,
  );
  return affordable;
}
