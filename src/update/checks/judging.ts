// FileCheck's verdict on a recorded call, with checks that may not be on disk.

import { toBytes } from "../../filecheck/byte_string.ts";
import { type CheckRun, runChecks } from "../../filecheck/mod.ts";
import type { Options } from "../../filecheck/options.ts";
import { pathFrom } from "../../process/which.ts";
import { encode } from "../../text/encoding.ts";
import type { CheckCall } from "../stand_in.ts";

export function prefixesOf({ command }: CheckCall): readonly string[] {
  return command.options.checkPrefixes.length ? command.options.checkPrefixes : ["CHECK"];
}

export function commentPrefixesOf({ command }: CheckCall): readonly string[] {
  return command.options.commentPrefixes.length ? command.options.commentPrefixes : ["COM", "RUN"];
}

/** Without `checks`, it uses those that the call saw. */
export function judge(call: CheckCall, checks?: string, options?: Partial<Options>): CheckRun {
  const { command, cwd, input } = call;
  const readFile = (path: string) => {
    if (path === command.checkFile && checks !== undefined) return encode(checks);
    if (path === command.checkFile && call.checks.bytes !== undefined) return toBytes(call.checks.bytes);
    return Deno.readFileSync(pathFrom(cwd, path));
  };
  const quiet = { ...command, dumpInput: "never" as const, color: false };
  return runChecks({ ...quiet, options: { ...command.options, verbosity: 0, ...options } }, toBytes(input), {
    readFile,
  });
}
