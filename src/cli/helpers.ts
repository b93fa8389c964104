// LLVM's small helpers as programs, for bash, `sh -c` and use outside dlit.

import type { Command } from "../model/command.ts";
import type { Environment, Source } from "../model/process.ts";
import { execAlone } from "../process/exec.ts";
import { startInForeground } from "../process/foreground.ts";
import { sinkTo } from "../process/streams.ts";
import { which } from "../process/which.ts";
import { exitOf } from "../process/windows/exit_status.ts";
import { count as countBuiltin } from "../shell/builtins/count.ts";
import { notProgram } from "../shell/builtins/not_program.ts";
import { splitFile as splitFileBuiltin } from "../shell/builtins/split_file.ts";
import { describeError } from "../text/errors.ts";
import { IS_WINDOWS } from "../text/paths.ts";
import { print, printError } from "./output.ts";

const stderr = sinkTo(printError);

export const stdin: Source = {
  async read() {
    const buffer = new Uint8Array(1 << 16);
    const size = await Deno.stdin.read(buffer);
    return size === null ? null : buffer.subarray(0, size);
  },
};

export function count(args: string[]): Promise<number> {
  return runBuiltin("count", countBuiltin, args);
}

export function splitFile(args: string[]): Promise<number> {
  return runBuiltin("split-file", splitFileBuiltin, args);
}

export function not(args: string[]): Promise<number> {
  const run = async ([name, ...rest]: readonly string[], env: Environment) => {
    if (!IS_WINDOWS) return await startInForeground([name, ...rest], env).exited;
    const program = which(name, Deno.cwd(), Deno.env.get("PATH")) ?? name;
    return exitOf((await startInForeground([program, ...rest], env).exited).code);
  };
  return reportingAs("not", () => notProgram(args, Deno.env.toObject(), stderr, run));
}

function runBuiltin(name: string, builtin: Command, args: string[]): Promise<number> {
  return reportingAs(name, async () => {
    const place = { cwd: Deno.cwd(), env: Deno.env.toObject() };
    const result = await builtin.run({
      ...place,
      args,
      stdin,
      stdout: sinkTo(print),
      stderr,
      signal: new AbortController().signal,
      exec: (argv, options) => execAlone(place, argv, options),
    });
    return typeof result === "number" ? result : result.code;
  });
}

function reportingAs(name: string, run: () => Promise<number>): Promise<number> {
  return run().catch((error) => {
    printError(`${name}: ${describeError(error)}\n`);
    return 1;
  });
}
