// Runs that have no display: those that code asks for, and an executor's tasks.

import { discover } from "../discovery/discover.ts";
import type { FoundTest } from "../discovery/test.ts";
import type { RunEvent } from "../model/events.ts";
import type { RunOptions } from "../run/options.ts";
import { PluginReporters } from "../run/reporters.ts";
import { runTests } from "../run/run.ts";
import { UsageError } from "../text/errors.ts";
import { fromFileUrl } from "../text/paths.ts";
import type { SuiteOptions, TestPaths } from "./api.ts";
import { runOptions, suiteFinder, withDistribution } from "./arguments.ts";
import { Flags, nameOf } from "./flags.ts";
import { OUTPUT_FLAGS, REPORT_FLAGS, RUN_FLAGS } from "./run_flags.ts";
import { suiteChecks } from "./suite_checks.ts";

/** Discovers the tests at the operands of `flags`, and hands them to `run`, with the cache if that is asked for. */
export async function withTests(
  flags: Flags,
  options: RunOptions,
  warn: (message: string) => void,
  run: (files: readonly FoundTest[], options: RunOptions) => Promise<unknown>,
): Promise<void> {
  const isCached = flags.has("cache") || flags.has("cache-dir");
  const tracking = isCached ? await (await import("./tracking.ts")).startTracking(flags, options) : undefined;
  const finder = suiteFinder(flags, (level, message) => level === "warning" && warn(message));
  const files = await discover(flags.operands, finder, {
    defaultFormat: options.defaultFormat,
    warn,
    checksOf: suiteChecks(finder, options.defaultFormat),
  });
  finder.paramWarnings().forEach((message) => warn(message));
  if (tracking) await tracking.run(files, (files, more) => run(files, { ...options, ...more }).then(() => 0));
  else await run(files, options);
}

/** What a call from code comes to as a command line, and as the options of a run. */
export function parseCall(paths: TestPaths, given: SuiteOptions): { flags: Flags; options: RunOptions } {
  const operands = [paths].flat().map((path) => path instanceof URL ? fromFileUrl(path) : path);
  const params = Object.entries(given.params ?? {}).map(([name, value]) => `--param=${name}=${value}`);
  const flags = new Flags([...given.flags ?? [], ...params, "--", ...operands], RUN_FLAGS);
  const unfit = [...OUTPUT_FLAGS, ...REPORT_FLAGS, ...RUN_FLAGS.Listings].map(nameOf).concat(
    "watch",
    "update-tests",
    "help",
    "version",
  )
    .find((name) => flags.has(name));
  if (unfit) throw new UsageError(`--${unfit} is only for the command line`);

  const options = runOptions(flags);
  // A global or sticky pattern would remember where its last match ended.
  const filter = given.filter ? new RegExp(given.filter, given.filter.flags.replace(/[gy]/g, "")) : options.filter;
  return { flags, options: { ...options, filter, signal: given.signal } };
}

/** The work of `runSuite`. */
export async function* events(paths: TestPaths, given: SuiteOptions): AsyncGenerator<RunEvent> {
  const { flags, options } = parseCall(paths, given);
  const stop = new AbortController();
  const signal = AbortSignal.any([stop.signal, options.signal ?? []].flat());

  const queue: RunEvent[] = [];
  let arrival = Promise.withResolvers<void>();
  let isOver = false;
  const warnings: RunEvent[] = [];
  const warn = (message: string) => warnings.push({ type: "note", level: "warning", message });
  const running = withTests(flags, { ...options, signal, keepOutput: true }, warn, async (files, options) => {
    const reporters = new PluginReporters(files);
    options = { ...options, onPlan: (plan) => reporters.learn(plan) };
    await runTests(files, await withDistribution(files, options, flags, warn), (event) => {
      queue.push(event, ...warnings.splice(0));
      reporters.send(event);
      arrival.resolve();
    });
    await reporters.finish();
  });
  const ended = running.catch(() => {}).then(() => {
    isOver = true;
    arrival.resolve();
  });

  try {
    while (!isOver || queue.length > 0) {
      await arrival.promise;
      if (!isOver) arrival = Promise.withResolvers();
      yield* queue.splice(0);
    }
    await running;
  } finally {
    stop.abort();
    await ended;
  }
}
