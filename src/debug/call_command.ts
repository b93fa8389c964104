// A script from `dlit script` calls dlit for each command that exists only inside it: a builtin, or a plugin's command.

import type { FoundTest } from "../discovery/test.ts";
import { ProcessTree } from "../process/tree.ts";
import type { RunContext } from "../run/context.ts";
import { type Frame, type Host, invoke } from "../shell/invoke.ts";
import { Fatal, newState } from "../shell/state.ts";
import { UsageError } from "../text/errors.ts";
import { intentionsOf } from "./intentions.ts";

/** The exit status of a command that fails the test, whatever `not` or `||` surrounds it. */
export const FATAL_STATUS = 125;

/** Where a command runs, and its streams. */
export type Surroundings = Pick<Frame, "env" | "stdin" | "stdout" | "stderr"> & { readonly cwd: string };

/** Runs a builtin of lit's dialect, and returns its exit status. */
export async function callBuiltin(argv: readonly string[], around: Surroundings, signal: AbortSignal): Promise<number> {
  const tree = new ProcessTree();
  try {
    return await call(argv, { dialect: "lit", commands: {}, tree, signal }, around);
  } finally {
    await tree.end();
  }
}

/** Runs a command that a test's format or plugins give it. It throws a {@link UsageError} if there is none such. */
export async function callOwnCommand(
  argv: readonly string[],
  around: Surroundings,
  test: FoundTest,
  context: RunContext,
): Promise<number> {
  let status: number | undefined;
  await intentionsOf(test, context, async (job) => {
    if (status !== undefined || !Object.hasOwn(job.commands, argv[0])) return;
    status = await call(argv, { ...job, dialect: job.dialect === "lit" ? "lit" : "posix" }, around);
  });
  if (status === undefined) throw new UsageError(`${test.name} has no command ${argv[0]}`);
  return status;
}

async function call(argv: readonly string[], host: Host, { cwd, ...around }: Surroundings): Promise<number> {
  try {
    return (await invoke(argv, { ...around, host, state: newState(cwd, around.env, true), inPipeline: false })).code;
  } catch (error) {
    if (!(error instanceof Fatal)) throw error;
    await around.stderr.write(`${error.message}\n`);
    return FATAL_STATUS;
  }
}
