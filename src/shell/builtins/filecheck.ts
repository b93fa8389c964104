import { type CommandOutput, OverBudget, parseCommand, withResponseFiles } from "../../filecheck/command.ts";
import { currentObserver } from "../../process/trace/observer.ts";
import { pathFrom } from "../../process/which.ts";
import { isOutOfDescriptors } from "../../text/errors.ts";
import type { Builtin, ShellCall } from "../invoke.ts";
import { type CheckJob, runJob } from "./filecheck_job.ts";
import { readInput } from "./input.ts";
import { runInWorker } from "./worker_pool.ts";

/** The work that a check may do on the main thread. A longer one starts again in a worker, which a timeout can end. */
const INLINE_BUDGET = 2e6;
/** Above this, the input is moved to the worker and not copied. */
const MOVE_BYTES = 8 << 20;
const MAX_CHECK_FILE = 256 << 20;

export const fileCheck: Builtin = {
  help: "FileCheck [OPTION]... CHECK-FILE",
  async run(call) {
    const { status, stdout, stderr } = await check(call);
    if (stdout.length) await call.stdout.write(stdout);
    if (stderr.length) await call.stderr.write(stderr);
    return status;
  },
};

async function check(call: ShellCall): Promise<CommandOutput> {
  const args = withResponseFiles(call.args, (path) => Deno.readFileSync(pathFrom(call.cwd, path)));
  const command = parseCommand(args, call.env);
  if ("status" in command) return command;
  const read = async (name: string, limit: number) => {
    try {
      return await readInput(name, call, limit);
    } catch (error) {
      if (isOutOfDescriptors(error)) throw error;
      return error as Error;
    }
  };
  let checks = await read(command.checkFile, MAX_CHECK_FILE);
  if (!(checks instanceof Error) && checks.length > MAX_CHECK_FILE) {
    checks = new Error(`larger than the limit of ${MAX_CHECK_FILE >> 20} MiB`);
  }
  const input = await read(command.inputFile ?? "-", command.maxInputBytes);
  call.signal.throwIfAborted();

  const job: CheckJob = { command, checks, input, cwd: call.cwd };
  const size = input instanceof Error || input.length > command.maxInputBytes ? 0 : input.length;
  try {
    if (size < INLINE_BUDGET) return runJob(job, INLINE_BUDGET);
  } catch (error) {
    if (!(error instanceof OverBudget)) throw error;
  }
  const moved = input instanceof Error || input.length < MOVE_BYTES ? [] : [input.buffer as ArrayBuffer];
  const output = await runInWorker("fileCheck", job, call.signal, moved);
  for (const path of output.included) currentObserver()?.note("read", path);
  return output;
}
