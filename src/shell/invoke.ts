// Runs one command whose words are final: a builtin if there is one by that name, or else a program.

import type { Command, CommandCall } from "../model/command.ts";
import type { Environment, Exit, Sink, Source } from "../model/process.ts";
import { exec, ProgramNotFound } from "../process/exec.ts";
import { killedBy } from "../process/signals.ts";
import { BrokenPipe } from "../process/streams.ts";
import type { ProcessTree } from "../process/tree.ts";
import { statOf, which } from "../process/which.ts";
import { describeThrown } from "../text/callbacks.ts";
import { describeError, errorNumber, systemReason } from "../text/errors.ts";
import { findBuiltin } from "./builtins/table.ts";
import { limitingPrefix } from "./limits.ts";
import { Fatal, type ShellState, Unwind } from "./state.ts";

/** The error for a file that is no program, such as a script without `#!`. */
const ENOEXEC = 8;

/** What stays the same for all the commands of a script. */
export interface Host {
  readonly dialect: "lit" | "posix";
  /** Commands that come before the standard builtins. */
  readonly commands: Readonly<Record<string, Command>>;
  readonly tree: Pick<ProcessTree, "run">;
  readonly signal: AbortSignal;
  /** The PATH that the script started with. */
  readonly initialPath?: string;
  /** A command, such as valgrind, to put before each program. */
  readonly wrapper?: readonly string[];
  /** Hears of each error that the shell turns into a message and an exit status. */
  readonly onError?: (error: unknown) => void;
}

/** The surroundings of one command. */
export interface Frame {
  readonly host: Host;
  readonly state: ShellState;
  readonly env: Environment;
  readonly stdin: Source;
  readonly stdout: Sink;
  readonly stderr: Sink;
  readonly inPipeline: boolean;
}

/** What the standard builtins get beyond what a plugin's commands do. */
export interface ShellCall extends CommandCall, Frame {}

export interface Builtin {
  readonly help: string;
  run(call: ShellCall): number | Exit | Promise<number | Exit>;
}

/** A builtin leaves an option that it lacks to the system's program of the same name, where the dialect allows. */
export class UnknownOption extends Error {
  /** In lit, a `fatal` one fails the test, and any other only the command. */
  constructor(option: string, readonly fatal: boolean) {
    super(`the builtin has no option ${option}, as in lit; give the system's program by its path`);
  }
}

/** A program could not be found or started. */
export class CannotRun extends Fatal {
  constructor(message: string, readonly code: 126 | 127) {
    super(message);
  }
}

export async function invoke(argv: readonly string[], frame: Frame): Promise<Exit> {
  const { host, state: { cwd } } = frame;
  const [name, ...args] = argv;
  host.signal.throwIfAborted();
  const builtin = Object.hasOwn(host.commands, name) ? host.commands[name] : findBuiltin(name, host.dialect);
  if (!builtin) return runProgram(argv, frame);
  try {
    const result = await builtin.run({
      ...frame,
      args,
      cwd,
      signal: host.signal,
      exec: (argv, options) => exec(host.tree, { cwd, env: frame.env }, argv, options),
    });
    if (typeof result === "number") return { code: result };
    if (typeof result?.code !== "number") throw new Error("the command returned no exit status");
    return result;
  } catch (error) {
    if (error instanceof Unwind || host.signal.aborted) throw error;
    host.onError?.(error);
    if (error instanceof BrokenPipe) return killedBy("SIGPIPE");
    if (error instanceof UnknownOption && host.dialect === "posix") return runProgram(argv, frame);
    if (error instanceof UnknownOption && error.fatal) throw new Fatal(`${name}: ${error.message}`);
    await frame.stderr.write(`${name}: ${describeThrown(error)}\n`).catch(() => {});
    return { code: 1 };
  }
}

/** It throws {@link CannotRun} if the program does not start. */
export async function runProgram(argv: readonly string[], frame: Frame): Promise<Exit> {
  const { host, state, env, stdin, stdout, stderr } = frame;
  const find = (name: string) => {
    const path = env.PATH ?? host.initialPath;
    const program = which(name, state.cwd, path, path === host.initialPath);
    if (program) return program;
    const error = new ProgramNotFound(name);
    host.onError?.(error);
    throw new CannotRun(error.message, 127);
  };
  let program = find(argv[0]);
  const name = argv[0];

  if (host.wrapper?.length) [program, argv] = [find(host.wrapper[0]), [...host.wrapper, program, ...argv.slice(1)]];
  const prefix = limitingPrefix(state, env);
  const isServable = state.maxFileBytes === undefined && state.limits.every((limit) => limit === "-c 0");
  const unwrapped = prefix.length > 0 && isServable
    ? { program, argv, umask: state.umask, dumpsNoCore: state.limits.length > 0 }
    : undefined;
  if (prefix.length) [program, argv] = [prefix[0], [...prefix, program, ...argv.slice(1)]];

  try {
    const prefixLength = prefix.length;
    return await host.tree.run({ program, argv, prefixLength, cwd: state.cwd, env, stdin, stdout, stderr, unwrapped });
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) throw new Fatal(describeError(error), "UNRESOLVED");
    if (host.dialect === "posix" && errorNumber(error) === ENOEXEC) {
      return runProgram([which("bash", state.cwd, env.PATH) ?? "/bin/sh", program, ...argv.slice(1)], frame);
    }
    host.onError?.(error);
    const reason = statOf(state.cwd) ? systemReason(error) : `the current folder, ${state.cwd}, does not exist`;
    throw new CannotRun(`cannot run ${name}: ${reason}`, 126);
  }
}
