// The work of `registerTests`.

import type { FoundTest } from "../discovery/test.ts";
import { fullName, isFailure } from "../model/result.ts";
import { killAllProcesses } from "../process/tree.ts";
import type { RunContext } from "../run/context.ts";
import type { RunOptions } from "../run/options.ts";
import { expandTests } from "../run/run.ts";
import { runTest } from "../run/run_test.ts";
import { select } from "../run/select.ts";
import { Timings } from "../run/timings.ts";
import { Workspace } from "../run/workspace.ts";
import { UsageError } from "../text/errors.ts";
import type { SuiteOptions, TestPaths } from "./api.ts";
import { withDistribution } from "./arguments.ts";
import { printNote } from "./display.ts";
import { parseCall, withTests } from "./embedded.ts";

export async function register(paths: TestPaths, given: SuiteOptions): Promise<void> {
  const { flags, options } = parseCall(paths, given);
  const unfit = ["slurm", "cache", "cache-dir"].find((name) => flags.has(name));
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
  addEventListener("unload", () => {
    killAllProcesses();
    workspace.remove();
  });
  const context: RunContext = { ...options, workspace, signal: options.signal ?? new AbortController().signal };
  for (const test of tests) {
    Deno.test({
      name: fullName(test),
      ignore: await isKnownToBeLeftOut(test, context),
      // What dlit opens for the first test, it keeps for the others.
      sanitizeOps: false,
      sanitizeResources: false,
      fn: (denoTest) => check(test, context, denoTest),
    });
  }
}

/** Deno has to be told before a test starts. Only for a shell test can that be known without running any of it. */
async function isKnownToBeLeftOut(test: FoundTest, context: RunContext): Promise<boolean> {
  if (test.format !== context.defaultFormat && !test.settled && !test.config.unsupported) return false;
  const { status } = await runTest(test, { ...context, noExecute: true });
  return status === "UNSUPPORTED" || status === "EXCLUDED";
}

async function check(test: FoundTest, context: RunContext, denoTest: Deno.TestContext): Promise<void> {
  const { status, output } = await runTest(test, context);
  if (isFailure(status) || status === "SKIPPED") {
    const error = new Error(`${status}\n${output}`);
    // The place that matters is in the output. dlit's own frames would only hide it.
    error.stack = `${status}: ${output}`;
    throw error;
  }
  if (status === "UNSUPPORTED" || status === "EXCLUDED") {
    await denoTest.step({ name: output.split("\n")[0] || status, ignore: true, fn() {} });
  }
}
