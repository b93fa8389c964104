// `dlit update`, and the `--update-tests` of a run.

import { green, red, setColorEnabled, yellow } from "@std/fmt/colors";
import { shortPath } from "../config/load.ts";
import { discover } from "../discovery/discover.ts";
import type { FoundTest } from "../discovery/test.ts";
import { fullName, type TestRecord } from "../model/result.ts";
import { printable } from "../report/statuses.ts";
import type { RunOptions } from "../run/options.ts";
import { decodeFile } from "../text/encoding.ts";
import { UsageError } from "../text/errors.ts";
import { flag, type FlagGroups } from "../text/help.ts";
import { unifiedDiff } from "../text/line_diff.ts";
import { resolve } from "../text/paths.ts";
import { linesOf } from "../update/comments.ts";
import type { Change } from "../update/drafts.ts";
import { checkOptions, newOption, type Option, OptionError, parseOptions } from "../update/options.ts";
import { STAND_IN_FLAG } from "../update/recording.ts";
import { schemesFor } from "../update/schemes/table.ts";
import { type UpdateResult, updateTests } from "../update/update.ts";
import { runOptions, suiteFinder } from "./arguments.ts";
import { printNote } from "./display.ts";
import { Flags, helpText } from "./flags.ts";
import { Interruption } from "./interruption.ts";
import { print, printError, wantsColor } from "./output.ts";
import { CONFIG_FLAGS, HELP_FLAG, WORKERS_FLAG } from "./run_flags.ts";

const USAGE = `usage: dlit update [FLAG]... PATH...

Runs each test's commands, and corrects its stale FileCheck lines, golden files and expected-… comments.
Exit status: 0 for success, 1 if a test could not be updated or --check found a change, 2 for a wrong call or config.`;

const RECORDED_FLAGS = [
  flag("--scheme", "plain, llvm-ir, asm, mir, mlir or a plugin's; by default the RUN line's tool decides", {
    value: "NAME",
  }),
  flag("--keep-lines", "Check only the lines that match", { value: "REGEX" }),
  flag("--drop-lines", "Do not check the lines that match", { value: "REGEX" }),
  flag("--replace-value-regex", "Write this regex in place of any text that it matches", { value: "REGEX" }),
  flag("--function-signature", "llvm-ir: check each function's signature; the default"),
  flag("--no-function-signature", "llvm-ir: check only its name"),
  flag("--check-attributes", "llvm-ir: check each function's attributes"),
  flag("--scrub-attributes", "llvm-ir: do not check whether a call has attributes"),
  flag("--check-globals", "llvm-ir: check global variables, attribute groups and metadata"),
  flag("--include-generated-funcs", "Check the functions that the tool adds"),
];

export const FLAGS: FlagGroups = {
  "General": [
    HELP_FLAG,
    flag("-f --force", "Write all checks anew, the hand-written ones too"),
    flag("-n --dry-run", "Print a diff, and write nothing"),
    flag("--check", "Write nothing, and exit with status 1 if anything would change"),
    flag("-v --verbose", "Also list the tests that need no change"),
    flag("--filter", 'Update only the tests whose "suite :: name" matches', { value: "REGEX" }),
    flag("--filter-out", "Leave out the tests that match", { value: "REGEX" }),
    flag("--timeout", "End a run of a test that takes longer", { value: "SECONDS" }),
    WORKERS_FLAG,
    ...CONFIG_FLAGS,
  ],
  "Recorded after UTC_ARGS, for later updates": [
    ...RECORDED_FLAGS,
    flag("--utc-args", "Any options as a UTC_ARGS comment would have them, such as a plugin's", { value: "OPTIONS" }),
  ],
};

/** `dlit update [FLAG]... PATH...` */
export async function main(args: string[]): Promise<number> {
  if (args[0] === STAND_IN_FLAG) return (await import("./update_stand_in.ts")).main(args[1], args.slice(2));
  const flags = new Flags(args, FLAGS);
  if (flags.has("help")) {
    print(helpText(USAGE, FLAGS));
    return 0;
  }
  if (flags.operands.length === 0) throw new UsageError(`no path was given\n${USAGE}`);

  const interruption = new Interruption();
  const execution = { ...runOptions(flags), signal: interruption.signal };
  const { defaultFormat, filter, filterOut } = execution;
  const warn = (message: string) => printNote(flags, "warning", message);
  const tests = (await discover(flags.operands, suiteFinder(flags), { defaultFormat, warn }))
    .filter((test) => (filter?.test(fullName(test)) ?? true) && !filterOut?.test(fullName(test)));
  if (tests.length === 0) throw new UsageError("found no tests");

  const named = new Set(flags.operands.map((path) => resolve(path)));
  const isNamed = (test: FoundTest) => named.has(test.path) || named.has(test.selector);
  const dryRun = flags.has("dry-run") || flags.has("check");
  const options = {
    force: flags.has("force"),
    dryRun,
    options: recordedOptions(flags, tests),
    insistsOn: (test: FoundTest) => isNamed(test) && !flags.has("check"),
  };
  // With --dry-run the standard output is a patch, and nothing else.
  const say = flags.has("dry-run") ? printError : print;
  interruption.orderly = true;
  const results = await updateTests(tests, execution, options, (result) => {
    result.warnings.forEach(warn);
    const isNews = result.status === "updated" || result.status === "failed";
    if (isNews || flags.has("verbose") || isNamed(result.test)) say(describe(result, dryRun));
  });

  if (flags.has("dry-run")) {
    const changes = new Map(results.flatMap(({ changes }) => changes.map((change) => [diffOf(change), change])));
    for (const diff of changes.keys()) print(diff);
  }
  if (results.length > 1) say(summary(results, dryRun));
  const isBad = ({ status }: UpdateResult) => status === "failed" || status === "updated" && flags.has("check");
  return interruption.status ?? (results.some(isBad) ? 1 : 0);
}

/** `--update-tests`: updates the tests that failed. As in lit, their verdicts stand until the next run. */
export async function updateFailed(
  files: readonly FoundTest[],
  records: readonly TestRecord[],
  execution: RunOptions,
  flags: Flags,
): Promise<void> {
  // A verify test with no expectation yet is UNRESOLVED.
  const failed = new Set(
    records.filter(({ status }) => status === "FAIL" || status === "UNRESOLVED").map(({ path }) => path),
  );
  const tests = files.filter(({ selector }) => failed.has(selector));
  if (tests.length === 0) return;
  print("\n");
  const options = { force: false, dryRun: false, options: [], insistsOn: () => false };
  const results = await updateTests(tests, execution, options, (result) => {
    for (const message of result.warnings) printNote(flags, "warning", message);
    print(describe({ ...result, details: undefined }, false));
  });
  if (results.length > 1) print(summary(results, false));
}

function recordedOptions(flags: Flags, tests: readonly FoundTest[]): Option[] {
  try {
    const options = [
      ...RECORDED_FLAGS.flatMap(({ spellings: [name], value }) =>
        flags.all(name.slice(2)).map((given) => newOption(name, value ? given : undefined))
      ),
      ...flags.all("utc-args").flatMap(parseOptions),
    ];
    if (options.some(({ text }) => /[\r\n]/.test(text))) throw new OptionError("an option cannot hold a line break");
    const [unknown] = checkOptions(options, [...new Set(tests.map(({ config }) => config))].flatMap(schemesFor));
    if (unknown) throw new OptionError(`no scheme has the option ${unknown}`);
    return options;
  } catch (error) {
    throw error instanceof OptionError ? new UsageError(error.message) : error;
  }
}

function describe({ test, status, reason = "", details, changes }: UpdateResult, dryRun: boolean): string {
  setColorEnabled(wantsColor());
  const name = shortPath(test.path);
  if (status === "unchanged") return `${printable(name)} is up to date\n`;
  if (status === "skipped") return `${yellow("Skipped")} ${printable(`${name}: ${reason}`)}\n`;
  if (status === "failed") {
    const indented = details ? `${details.trimEnd().replace(/^(?=.)/gm, "    ")}\n` : "";
    return `${red("Not updated:")} ${printable(reason)}\n${indented}`;
  }
  return changes.map(({ file }) => {
    const owner = shortPath(file) === name ? "" : ` (for ${name})`;
    return `${green(dryRun ? "Would update" : "Updated")} ${printable(shortPath(file) + owner)}\n`;
  }).join("");
}

function summary(results: readonly UpdateResult[], dryRun: boolean): string {
  const words = {
    updated: dryRun ? "to update" : "updated",
    unchanged: "up to date",
    skipped: "skipped",
    failed: "not updated",
  };
  const counts = Object.entries(words).flatMap(([status, word]) => {
    const { length } = results.filter((result) => result.status === status);
    return length ? `${length} ${word}` : [];
  });
  return `${results.length} tests: ${counts.join(", ")}\n`;
}

function diffOf({ file, before, after }: Change): string {
  // A patch has to keep a UTF-8 byte-order mark, which belongs to the first line.
  const lines = (bytes: Uint8Array = new Uint8Array()) =>
    linesOf((bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? "\ufeff" : "") + decodeFile(bytes));
  return unifiedDiff(before ? shortPath(file) : "/dev/null", lines(before), shortPath(file), lines(after));
}
