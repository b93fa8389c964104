// FileCheck's verdict on a recorded call, with checks that may not be on disk.

import { countUpTo } from "../../diagnostics/source_file.ts";
import { toBytes, toText } from "../../filecheck/byte_string.ts";
import { isError } from "../../filecheck/finding.ts";
import { Meter } from "../../filecheck/meter.ts";
import { checkInput, type CheckRun, parseCheckFile, prefixMistake, runChecks } from "../../filecheck/mod.ts";
import type { Options } from "../../filecheck/options.ts";
import { canonicalize, Source } from "../../filecheck/source.ts";
import { pathFrom } from "../../process/which.ts";
import { encode } from "../../text/encoding.ts";
import { attempt } from "../../text/errors.ts";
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
  const { status, findings, input } = findingsOn(call, checks, {
    ...call.command.options,
    ...options,
    verbosity: 1,
    plain: true,
  });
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
  return {
    passes: status === 0,
    matches,
    checked,
    failures,
    report: () => toText(runOn(call, checks, { ...options, verbosity: 0 }).report),
  };
}

/** Whether the call passes with the checks that it saw. */
export function passes(call: CheckCall): boolean {
  return runOn(call, undefined, { verbosity: 0, plain: true }).status === 0;
}

/** As {@link runOn}, but without the report, which for a list of all matches would cost more than finding them. */
function findingsOn(
  call: CheckCall,
  checks: string | undefined,
  options: Options,
): Pick<CheckRun, "status" | "findings" | "input"> {
  const { checkFile, maxInputBytes } = call.command;
  const readFile = readerFor(call, checks);
  const bytes = prefixMistake(options) === undefined ? attempt(() => readFile(checkFile)) : undefined;
  const file = bytes && parseCheckFile(checkFile, bytes, options, { readFile });
  const isOrdinary = call.input.length > 0 && call.input.length <= maxInputBytes && !options.checkWord &&
    options.modes.length + options.defines.length === 0;
  // Whatever FileCheck may refuse to start on is left to FileCheck.
  if (!file || file.errors.length > 0 || !isOrdinary) return runOn(call, checks, options);
  const input = new Source("", canonicalize(toBytes(call.input), options.strictWhitespace));
  return { ...checkInput(file, input, options, new Meter()), input };
}

function runOn(call: CheckCall, checks: string | undefined, options: Partial<Options>): CheckRun {
  const { command, input } = call;
  const quiet = { ...command, dumpInput: "never" as const, color: false, options: { ...command.options, ...options } };
  return runChecks(quiet, toBytes(input), { readFile: readerFor(call, checks) });
}

function readerFor(
  { command, cwd, checks: seen }: CheckCall,
  checks: string | undefined,
): (path: string) => Uint8Array {
  return (path) => {
    if (path === command.checkFile && checks !== undefined) return encode(checks);
    if (path === command.checkFile && seen.bytes !== undefined) return toBytes(seen.bytes);
    return Deno.readFileSync(pathFrom(cwd, path));
  };
}
