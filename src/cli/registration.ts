// The work of `registerTests`.

import type { FoundTest } from "../discovery/test.ts";
import { killAllProcesses } from "../process/tree.ts";
import { fullName, isFailure } from "../run/events.ts";
import { expandTests, type RunOptions } from "../run/run.ts";
import { runTest } from "../run/run_test.ts";
import { select } from "../run/select.ts";
import type { Session } from "../run/session.ts";
import { Timings } from "../run/timings.ts";
import { Workspace } from "../run/workspace.ts";
import { UsageError } from "../text/errors.ts";
import type { SuiteOptions, TestPaths } from "./api.ts";
import { withDistribution } from "./arguments.ts";
import { printNote } from "./display.ts";
import { parseCall, withTests } from "./embedded.ts";

export async function register(paths: TestPaths, given: SuiteOptions): Promise<void> {
  const { flags, options } = parseCall(paths, given);
  const unfit = ["slurm", "cache"].find((name) => flags.has(name));
  if (unfit) throw new UsageError(`--${unfit} does not work under "deno test", which runs each test itself`);
  const warn = (message: string) => printNote(flags, "warning", message);
  await withTests(flags, options, warn, async (files) => {
    const { shard } = await withDistribution(files, options, flags, warn);
    const tests = select(await expandTests(files, options), { ...options, shard, order: "lexical" }, new Timings(warn));
    if (tests.length === 0 && !options.allowEmpty && !shard) throw new UsageError("found no tests");
    await declare(tests, options);
  });
}

async function declare(tests: readonly FoundTest[], options: RunOptions): Promise<void> {
  const workspace = new Workspace();
  addEventListener("unload", () => (killAllProcesses(), workspace.remove()));
  const session: Session = { ...options, workspace, signal: options.signal ?? new AbortController().signal };
  for (const test of tests) {
    Deno.test({
      name: fullName(test),
      ignore: await isKnownToBeLeftOut(test, session),
      // What dlit opens for the first test, it keeps for the others.
      sanitizeOps: false,
      sanitizeResources: false,
      fn: (context) => check(test, session, context),
    });
  }
}

/** Deno has to be told before a test starts. Only for a shell test can that be known without running any of it. */
async function isKnownToBeLeftOut(test: FoundTest, session: Session): Promise<boolean> {
  if (test.format !== session.defaultFormat && !test.settled && !test.config.unsupported) return false;
  const { status } = await runTest(test, { ...session, noExecute: true });
  return status === "UNSUPPORTED" || status === "EXCLUDED";
}

async function check(test: FoundTest, session: Session, context: Deno.TestContext): Promise<void> {
  const { status, output } = await runTest(test, session);
  if (isFailure(status) || status === "SKIPPED") {
    const error = new Error(`${status}\n${output}`);
    // The place that matters is in the output. dlit's own frames would only hide it.
    error.stack = `${status}: ${output}`;
    throw error;
  }
  if (status === "UNSUPPORTED" || status === "EXCLUDED") {
    await context.step({ name: output.split("\n")[0] || status, ignore: true, fn() {} });
  }
}
