// `dlit --run-task`: the far end of an executor's task. It is no command for people.

import type { FoundTest } from "../discovery/test.ts";
import type { RunEvent } from "../model/events.ts";
import { isFailure } from "../model/result.ts";
import { sleep } from "../process/pace.ts";
import type { RunOptions } from "../run/options.ts";
import { TASK_PROTOCOL, type TaskInput, type TaskMessage } from "../run/remote_task.ts";
import { runTests } from "../run/run.ts";
import { attempt, UsageError } from "../text/errors.ts";
import { runOptions } from "./arguments.ts";
import { printNote } from "./display.ts";
import { withTests } from "./embedded.ts";
import { Flags } from "./flags.ts";
import { Interruption } from "./interruption.ts";
import { print } from "./output.ts";
import { RUN_FLAGS } from "./run_flags.ts";

/** The exit status of a program that SIGTERM has ended, and of a shell that passes that on. */
const TERMINATED = 143;

/** How long a signal that was sent to a whole job may take to arrive here, after it has ended a test's program. */
const SIGNAL_DELAY_MS = 250;

/** Runs the tests that the standard input names, and prints their events. */
export async function main(): Promise<number> {
  const text = await new Response(Deno.stdin.readable).text();
  const input: TaskInput | undefined = attempt(() => JSON.parse(text));
  if (input?.protocol !== TASK_PROTOCOL) throw new UsageError("the input is no task from this version of dlit");
  Deno.chdir(input.cwd);
  // The tests have been chosen already.
  for (const { variable } of RUN_FLAGS.Selection) if (variable) Deno.env.delete(variable);

  const flags = new Flags([...input.flags, "--", ...input.files], RUN_FLAGS);
  const interruption = new Interruption();
  const options: RunOptions = {
    ...runOptions(flags),
    assigned: new Map(input.tests.map((selector, place) => [selector, place])),
    keepOutput: input.keepOutput,
    skipTimings: true,
    signal: interruption.signal,
  };
  await withTests(flags, options, () => {}, (files, options) => {
    interruption.orderly = true;
    return runAndTell(files, options, flags);
  });
  return interruption.status ?? 0;
}

/** A test that an interruption has touched gets no result, and so can be run again. */
async function runAndTell(files: readonly FoundTest[], options: RunOptions, flags: Flags): Promise<void> {
  const origin = Date.now();
  const tell = (event: RunEvent) => {
    const message: TaskMessage = { dlitTask: TASK_PROTOCOL, origin, event };
    if (!options.signal!.aborted) print(`\n${JSON.stringify(message)}\n`);
  };
  let left = 0;
  let isInDoubt = false;
  const held: RunEvent[] = [];
  await runTests(files, options, (event) => {
    if (event.type === "start") left = event.selected;
    else if (event.type === "note") printNote(flags, event.level, event.message);
    else if (event.type === "test-start") tell(event);
    else if (event.type === "result") {
      // A scheduler ends a job by signalling all of its processes, and a test's may be the first to die.
      const wasTerminated = isFailure(event.record.status) && event.record.exit?.code === TERMINATED;
      isInDoubt ||= wasTerminated;
      // The last result ends the task, so it waits until the cache is saved.
      if (--left === 0 || wasTerminated) held.push(event);
      else tell(event);
    }
  });
  if (isInDoubt) await sleep(SIGNAL_DELAY_MS);
  held.forEach(tell);
}
