import type { Environment, Exit, Sink } from "../../model/process.ts";
import { describeExit } from "../../process/signals.ts";
import { IS_WINDOWS } from "../../text/paths.ts";

const QUIET_CRASH = { LLVM_DISABLE_CRASH_REPORT: "1", LLVM_DISABLE_SYMBOLIZATION: "1" };

const SIGNAL_TEXTS: Record<string, string> = {
  SIGABRT: "Aborted",
  SIGBUS: "Bus error",
  SIGFPE: "Floating point exception",
  SIGILL: "Illegal instruction",
  SIGKILL: "Killed",
  SIGSEGV: "Segmentation fault",
  SIGTERM: "Terminated",
  SIGTRAP: "Trace/breakpoint trap",
};

/** `not [--crash] COMMAND...` as LLVM's program has it. */
export async function notProgram(
  args: readonly string[],
  env: Environment,
  stderr: Sink,
  run: (argv: readonly string[], env: Environment, wantsCrash: boolean) => Promise<Exit>,
): Promise<number> {
  const wantsCrash = args[0] === "--crash";
  const argv = args.slice(wantsCrash ? 1 : 0);
  if (argv.length === 0) throw new Error("expected a command");
  const exit = await run(argv, wantsCrash ? { ...QUIET_CRASH, ...env } : env, wantsCrash);
  if (!isCrash(exit, wantsCrash)) return wantsCrash || exit.code === 0 ? 1 : 0;
  await reportCrash(stderr, exit);
  return wantsCrash ? 0 : 1;
}

/** LLVM's `not` also takes 126 and 127 for crashes. On Windows it takes 3, the status of `abort`, if it expects one. */
function isCrash({ signal, code }: Exit, wantsCrash: boolean): boolean {
  return signal !== undefined || (IS_WINDOWS ? wantsCrash && code === 3 : code === 126 || code === 127);
}

/** Tests match this line, so it has LLVM's words. Resolves to the status of a `not` that wanted no crash. */
export async function reportCrash(stderr: Sink, exit: Exit): Promise<number> {
  await stderr.write(`error: ${SIGNAL_TEXTS[exit.signal ?? ""] ?? describeExit(exit)}\n`);
  return 1;
}
