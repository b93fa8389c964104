// What a test would do, learned by asking its format to run it and then running nothing.

import type { FoundTest } from "../discovery/test.ts";
import type { TestContext } from "../model/format.ts";
import type { TestResult } from "../model/result.ts";
import type { Launch } from "../process/system.ts";
import { Attempt } from "../run/attempt.ts";
import type { RunContext } from "../run/context.ts";
import type { ShellJob } from "../shell/run_lines.ts";
import { UsageError } from "../text/errors.ts";

/** A test runs either scripts or a program. */
export type Intentions =
  & { readonly expectsFailure: boolean }
  & ({ readonly scripts: readonly ShellJob[] } | { readonly launch: Launch });

/**
 * `onScript` may use a script's job while its test lasts. It throws a {@link UsageError} for a test that would run
 * nothing, as an UNSUPPORTED or a malformed one does.
 */
export async function intentionsOf(
  test: FoundTest,
  context: RunContext,
  onScript?: (job: ShellJob) => Promise<void>,
): Promise<Intentions> {
  const scripts: ShellJob[] = [];
  const launches: Launch[] = [];
  const attempt = new Attempt(test, {
    ...context,
    async runLines(job) {
      scripts.push(job);
      await onScript?.(job);
      return { status: "PASS" };
    },
    intercept(launch, start) {
      if (onScript && scripts.length > 0) return start();
      launches.push(launch);
      // What the format does next may depend on the program's output.
      return Promise.reject(new Error("dlit script runs no program"));
    },
  });
  const result = await attempt.perform((attempt) => begin(test, attempt));

  const { expectsFailure } = attempt;
  if (scripts.length > 0) return { scripts, expectsFailure };
  if (launches.length > 0) return { launch: launches[0], expectsFailure };
  const reason = result.output?.split("\n")[0];
  throw new UsageError(`${test.name} is ${result.status}, and runs no command${reason ? `: ${reason}` : ""}`);
}

async function begin(test: FoundTest, attempt: TestContext): Promise<TestResult> {
  const command = test.format.command?.(test);
  if (!command) return await test.format.run(attempt);
  await attempt.exec(command.argv, command);
  return { status: "PASS" };
}
