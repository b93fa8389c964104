// FileCheck's verdict on a recorded call, with checks that may not be on disk.

import { countUpTo } from "../../diagnostics/source_file.ts";
import { toBytes, toText } from "../../filecheck/byte_string.ts";
import { isError } from "../../filecheck/finding.ts";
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

export interface Verdict {
  readonly passes: boolean;
  /** For each check that matched, by the index of its line: the lines of output that it matched, from 0. */
  readonly matches: ReadonlyMap<number, readonly number[]>;
  /** All of those lines of output. */
  readonly checked: ReadonlySet<number>;
  /** The checks that failed, by the index of their line, and whether each did so by matching what it rules out. */
  readonly failures: readonly { readonly index: number; readonly isExclusion: boolean }[];
  /** What FileCheck would print. */
  report(): string;
}

/** Without `checks`, it uses those that the call saw. The first `padding` lines of them are not counted. */
export function verdictOn(call: CheckCall, checks?: string, options?: Partial<Options>, padding: number = 0): Verdict {
  const run = (more: Partial<Options>) => runOn(call, checks, { ...options, ...more });
  const { status, findings, input } = run({ verbosity: 1, plain: true });
  const matches = new Map<number, number[]>();
  const failures: Verdict["failures"][number][] = [];
  const starts = [0];
  for (let at = input?.bytes.indexOf(10) ?? -1; at >= 0; at = input!.bytes.indexOf(10, at + 1)) starts.push(at + 1);
  for (const finding of findings) {
    const { outcome, directive: { line }, start, end } = finding;
    if (line === undefined) continue;
    const index = line - 1 - padding;
    if (isError(finding)) failures.push({ index, isExclusion: outcome === "excluded" });
    if (outcome !== "found") continue;
    const lines = matches.get(index) ?? [];
    for (let at = countUpTo(starts, start) - 1; at < countUpTo(starts, Math.max(start, end - 1)); at++) lines.push(at);
    matches.set(index, lines);
  }
  const checked = new Set([...matches.values()].flat());
  return { passes: status === 0, matches, checked, failures, report: () => toText(run({ verbosity: 0 }).report) };
}

/** Whether the call passes with the checks that it saw. */
export function passes(call: CheckCall): boolean {
  return runOn(call, undefined, { verbosity: 0, plain: true }).status === 0;
}

function runOn(call: CheckCall, checks: string | undefined, options: Partial<Options>): CheckRun {
  const { command, cwd, input } = call;
  const readFile = (path: string) => {
    if (path === command.checkFile && checks !== undefined) return encode(checks);
    if (path === command.checkFile && call.checks.bytes !== undefined) return toBytes(call.checks.bytes);
    return Deno.readFileSync(pathFrom(cwd, path));
  };
  const quiet = { ...command, dumpInput: "never" as const, color: false };
  return runChecks({ ...quiet, options: { ...command.options, ...options } }, toBytes(input), { readFile });
}
