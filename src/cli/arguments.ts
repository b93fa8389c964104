// From flags to the options of discovery and of a run.

import { shellFormat } from "../../plugins/shell.ts";
import { inheritedEnvironment } from "../config/environment.ts";
import type { ConfigBase } from "../config/resolve.ts";
import { SuiteFinder } from "../discovery/suites.ts";
import type { FoundTest } from "../discovery/test.ts";
import type { RunOptions } from "../run/options.ts";
import { decodeFile } from "../text/encoding.ts";
import { describeError, systemReason, UsageError } from "../text/errors.ts";
import { lazily } from "../text/lazy.ts";
import { resolve } from "../text/paths.ts";
import type { Flags } from "./flags.ts";

/** The command line with each `@FILE` replaced by that file's lines, and then the words of LIT_OPTS. */
export function withOutsideArguments(args: readonly string[]): string[] {
  const expanded = args.flatMap((argument) => {
    if (!argument.startsWith("@")) return [argument];
    try {
      return decodeFile(Deno.readFileSync(argument.slice(1))).split(/\r?\n/).filter(Boolean);
    } catch (error) {
      throw new UsageError(`${argument}: ${systemReason(error)}`);
    }
  });
  const end = expanded.includes("--") ? expanded.indexOf("--") : expanded.length;
  return expanded.toSpliced(end, 0, ...shellWords(Deno.env.get("LIT_OPTS") ?? ""));
}

/** Splits as a shell does. Unlike in FILECHECK_OPTS, a backslash in quotes mostly stays, as a `--filter` needs. */
function shellWords(text: string): string[] {
  const words = text.match(/(?:[^\s'"\\]|\\.|'[^']*'|"(?:[^"\\]|\\.)*")+/gs) ?? [];
  return words.map((word) =>
    word.replace(
      /\\(.)|'([^']*)'|"((?:[^"\\]|\\.)*)"/gs,
      (_, one, single, double) => one ?? single ?? double.replace(/\\(["\\])/g, "$1"),
    )
  );
}

/** Loads configs as `CONFIG_FLAGS` say. */
export function suiteFinder(flags: Flags, report?: ConfigBase["report"]): SuiteFinder {
  const params = flags.all("param").map((param) => /^([^=]*)=?(.*)$/s.exec(param)!.slice(1));
  const valgrind = flags.has("vg") ? { valgrind: true, ...flags.has("vg-leak") && { vg_leak: true } } : {};
  return new SuiteFinder({
    params: Object.freeze(Object.fromEntries(params)),
    environment: inheritedEnvironment(),
    report,
    defaults: {
      path: flags.all("path").map((folder) => resolve(folder)),
      retries: flags.number("max-retries-per-test", 0),
      features: valgrind as Record<string, boolean>,
    },
  }, flags.text("config-prefix"));
}

export function runOptions(flags: Flags): RunOptions {
  const names = (flag: string) => flags.text(flag)?.split(";");
  const leakCheck = flags.has("vg-leak") ? "full" : "no";
  const valgrind = ["valgrind", "-q", "--trace-children=yes", "--error-exitcode=123", `--leak-check=${leakCheck}`];
  return {
    defaultFormat: shellFormat,
    workers: flags.number("workers", 1) ?? navigator.hardwareConcurrency,
    filter: regex(flags, "filter"),
    filterOut: regex(flags, "filter-out"),
    filterFailed: flags.has("filter-failed"),
    order: (flags.text("order") ?? (flags.has("seed") ? "random" : undefined)) as RunOptions["order"],
    seed: flags.number("seed", 0) ?? Math.floor(Math.random() * 1e6),
    repetition: flags.has("repeat") || flags.has("until-fail")
      ? { rounds: flags.number("repeat", 1) ?? Infinity, untilFail: flags.has("until-fail") }
      : undefined,
    clean: flags.has("clean"),
    maxTests: flags.number("max-tests", 1),
    shard: shard(flags),
    xfail: names("xfail"),
    xfailNot: names("xfail-not"),
    excludeXfail: flags.has("exclude-xfail"),
    allowEmpty: flags.has("allow-empty-runs"),
    timeout: flags.number("timeout", 0),
    maxTime: flags.number("max-time", 0),
    maxFailures: flags.number("max-failures", 1),
    noExecute: flags.has("no-execute"),
    wholeFiles: flags.has("no-gtest-sharding"),
    resident: flags.has("no-resident") ? false : flags.has("resident") || undefined,
    verbose: flags.has("verbose"),
    perTestCoverage: flags.has("per-test-coverage"),
    skipTimings: flags.has("skip-test-time-recording"),
    wrapper: flags.has("vg") ? [...valgrind, ...flags.all("vg-arg")] : undefined,
  };
}

/** `options` with shared timings and executors, for the runs that have any. */
export async function withDistribution(
  files: readonly FoundTest[],
  options: RunOptions,
  flags: Flags,
  warn: (message: string) => void,
): Promise<RunOptions> {
  const isWanted = ["shard-timings", "slurm", "sbatch-arg"].some((name) => flags.has(name)) ||
    files.some(({ config }) => config.plugins.some(({ executor }) => executor));
  if (!isWanted) return options;
  const { distributed } = await lazily<typeof import("./distribution.ts")>(import.meta, "./distribution.ts");
  return distributed(files, options, flags, warn);
}

/** As in lit, a filter ignores case. */
function regex(flags: Flags, name: string): RegExp | undefined {
  try {
    return flags.text(name) ? new RegExp(flags.text(name)!, "i") : undefined;
  } catch (error) {
    throw new UsageError(`--${name}: ${describeError(error)}`);
  }
}

function shard(flags: Flags): RunOptions["shard"] {
  const [index, count] = [flags.number("run-shard", 1), flags.number("num-shards", 1)];
  if (index === undefined && count === undefined) return;
  if (index === undefined || count === undefined) throw new UsageError("--num-shards and --run-shard go together");
  if (index > count) throw new UsageError(`--run-shard must be from 1 to ${count}, found ${index}`);
  return { index, count };
}
