// Sets up `--cache`, and one round of `--watch`.

import { Cache } from "../cache/cache.ts";
import { memoized } from "../cache/fingerprints.ts";
import { Inputs } from "../cache/inputs.ts";
import { Round } from "../cache/rounds.ts";
import { discover } from "../discovery/discover.ts";
import type { SuiteFinder } from "../discovery/suites.ts";
import type { FoundTest, Suite } from "../discovery/test.ts";
import { fullName } from "../model/result.ts";
import { isExpectedToFail } from "../run/attempt.ts";
import type { RunOptions } from "../run/options.ts";
import { attempt } from "../text/errors.ts";
import { join, resolve } from "../text/paths.ts";
import { printNote } from "./display.ts";
import type { Flags } from "./flags.ts";
import { REPORT_FLAGS, ROUND_VARIABLE } from "./run_flags.ts";

/** What a round tells the watcher, in this file in its folder. */
export const ROUND_FILE = "round.json";
export interface RoundReport {
  /** What to watch, and what to leave out of that. */
  readonly paths: string[];
  readonly ignored: string[];
  /** Whether any test was affected. */
  readonly ran: boolean;
}

export async function runTracked(
  files: readonly FoundTest[],
  finder: SuiteFinder,
  options: RunOptions,
  flags: Flags,
  run: (files: readonly FoundTest[], more?: Partial<RunOptions>) => Promise<number>,
): Promise<number> {
  const { defaultFormat, timeout, wrapper, perTestCoverage, excludeXfail, noExecute, filter, filterOut } = options;
  const ignored = ownOutputs(flags);
  const inputs = new Inputs({
    ignored,
    flagsOf: (test) => [timeout, wrapper, excludeXfail, [true, false].map((by) => isExpectedToFail(test, options, by))],
    testsOf: memoized(async ({ dir }: Suite) => {
      // If a config elsewhere in the suite is broken, the tests there count as other files.
      const tests = await discover([dir], finder, { defaultFormat, warn() {} }).catch(() => files);
      return new Set(tests.map(({ path }) => path));
    }),
  });
  // A test that does not run leaves no profile, and one that is not executed has not passed.
  const mayCache = flags.has("cache") && !perTestCoverage && !noExecute;
  const cache = mayCache ? new Cache(inputs, (message) => printNote(flags, "note", message)) : undefined;
  if (!flags.has("watch")) return run(files, { tracker: cache });

  const folder = Deno.env.get(ROUND_VARIABLE)!;
  const isFirst = !attempt(() => Deno.statSync(join(folder, ROUND_FILE)));
  const round = new Round(inputs, folder, cache);
  const isWanted = (file: FoundTest) =>
    file.format.expand || filter?.test(fullName(file)) !== false && !filterOut?.test(fullName(file));
  const affected = await round.affected(files.filter(isWanted));
  const ran = isFirst || affected.length > 0;
  const status = ran
    ? await run(isFirst ? files : affected, { tracker: round, ...!isFirst && { allowEmpty: true } })
    : 0;
  const report: RoundReport = { paths: [...inputs.paths], ignored: [...ignored], ran };
  Deno.writeTextFileSync(join(folder, ROUND_FILE), JSON.stringify(report));
  return status;
}

/** The files that this run writes: its reports, and those that its own output goes to. */
function ownOutputs(flags: Flags): Set<string> {
  const names = REPORT_FLAGS.filter(({ value }) => value).map(({ spellings }) => spellings.at(-1)!.slice(2));
  const streams = [1, 2].flatMap((fd) => attempt(() => Deno.readLinkSync(`/proc/self/fd/${fd}`)) ?? []);
  return new Set([...names.flatMap((name) => flags.all(name)).map((path) => resolve(path)), ...streams]);
}
