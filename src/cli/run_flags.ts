import type { Status } from "../model/result.ts";
import { type Flag, flag, type FlagGroups } from "../text/help.ts";

/** Set for each round of `--watch`, to the folder in which the rounds keep what they know. */
export const ROUND_VARIABLE = "DLIT_WATCH_FOLDER";

export const HELP_FLAG: Flag = flag("-h --help", "Print this help");

/** The flags of every command that loads configs. */
export const CONFIG_FLAGS: readonly Flag[] = [
  flag("-D --param", "Give the configs a parameter", { value: "NAME=VALUE" }),
  flag("--path", "Put a folder on the tests' PATH", { value: "FOLDER" }),
  flag("--config-prefix", "Read NAME.cfg.ts in place of lit.cfg.ts", { value: "NAME" }),
];

export const WORKERS_FLAG: Flag = flag("-j --workers --threads", "Run N tests at once; by default, one for each core", {
  value: "N",
  variable: "LIT_MAX_WORKERS",
});

export const SHOWABLE: readonly Status[] = [
  "EXCLUDED",
  "SKIPPED",
  "UNSUPPORTED",
  "PASS",
  "FLAKYPASS",
  "XFAIL",
  "XPASS",
];

const LEVELS = ["off", "failed", "all"];

export const OUTPUT_FLAGS: readonly Flag[] = [
  flag("-v -vv --verbose --echo-all-commands", "Show the commands and output of each failure", {
    means: ["--test-output=failed", "--verbose"],
  }),
  flag("-a --show-all", "Show the commands and output of every test", { means: ["--test-output=all", "--verbose"] }),
  flag("-s --succinct", "Print a result line only for failures", { means: ["--print-result-after=failed"] }),
  flag("-q --quiet", "Print only failures", {
    means: ["--diagnostic-level=error", "--test-output=off", "--print-result-after=failed", "--summary=terse"],
  }),
  flag("--test-output", "Whose commands and output to show; off by default", { value: LEVELS }),
  flag("--print-result-after", "Whose result line to print; all by default", { value: LEVELS }),
  flag("--diagnostic-level", "The least of dlit's own messages to print", { value: ["error", "warning", "note"] }),
  flag("--summary", "Whether the summary has the time and every count", { value: ["full", "terse"] }),
  flag("--terse-summary", "", { means: ["--summary=terse"] }),
  flag("--no-terse-summary", "", { means: ["--summary=full"] }),
  flag("--progress", "Whether a terminal gets the live display; on by default", {
    value: ["on", "off"],
  }),
  flag("--progress-bar", "", { means: ["--progress=on"] }),
  flag("--no-progress-bar", "", { means: ["--progress=off"] }),
  flag("-r --relative-paths", "Name tests by their paths from the current folder"),
  ...SHOWABLE.map((status) => flag(`--show-${status.toLowerCase()}`, `List the ${status} tests in the summary`)),
];

export const REPORT_FLAGS: readonly Flag[] = [
  flag("-o --output", "Write lit's JSON report", { value: "FILE" }),
  flag("--xunit-xml-output", "Write lit's xUnit report", { value: "FILE" }),
  flag("--html-output", "Write a page to search and browse the results in", { value: "FILE" }),
  flag("--time-trace-output", "Write lit's timeline, in Chrome's trace format", { value: "FILE" }),
  flag("--resultdb-output", "Write lit's report for LUCI's ResultDB", { value: "FILE" }),
  flag("--events-output", "Write each event as a line of JSON; - is the standard output", { value: "FILE" }),
  flag("--report-failures-only", "Leave all but failures out of the reports"),
  flag("--use-unique-output-file-name", "Put a random part into each report's name"),
  flag("--time-tests", "Print the slowest tests, and a histogram of the times"),
  flag("--no-github-annotations", "Under GitHub Actions, do not annotate failures"),
];

export const RUN_FLAGS: FlagGroups = {
  "General": [HELP_FLAG, flag("--version", "Print the version"), WORKERS_FLAG, ...CONFIG_FLAGS],
  "Selection": [
    flag("--filter", 'Run only the tests whose "suite :: name" matches', { value: "REGEX", variable: "LIT_FILTER" }),
    flag("--filter-out", "Leave out the tests that match", { value: "REGEX", variable: "LIT_FILTER_OUT" }),
    flag("--filter-failed", "Run only the tests that failed last time"),
    flag("--order", "By default smart: last time's failures, then the slowest", {
      value: ["smart", "lexical", "random"],
    }),
    flag("--shuffle", "", { means: ["--order=random"] }),
    flag("--seed", "Shuffle the tests as in the run that printed this seed", { value: "N" }),
    flag("-i --incremental", "", { means: ["--order=smart"] }),
    flag("--max-tests", "Run at most N tests", { value: "N" }),
    flag("--num-shards", "Divide the tests into M shards", { value: "M", variable: "LIT_NUM_SHARDS" }),
    flag("--run-shard", "Run shard N, from 1 to M", { value: "N", variable: "LIT_RUN_SHARD" }),
    flag("--shard-timings", "Balance the shards by the times in an earlier -o report", { value: "FILE" }),
    flag("--xfail", "Expect these tests to fail", { value: "NAME;...", variable: "LIT_XFAIL" }),
    flag("--xfail-not", "Expect these tests to pass", { value: "NAME;...", variable: "LIT_XFAIL_NOT" }),
    flag("--exclude-xfail", "Leave out the tests that are expected to fail"),
    flag("--allow-empty-runs", "Succeed even if no test is selected"),
  ],
  "Execution": [
    flag("--timeout", "End a test that takes longer", { value: "SECONDS" }),
    flag("--max-time", "Skip the tests that are left after this long", { value: "SECONDS" }),
    flag("--max-failures", "Skip the tests that are left after N failures", { value: "N" }),
    flag("--max-retries-per-test", "Extra attempts, where no config or test gives them", { value: "N" }),
    flag("--cache", "Skip the tests that passed before, if nothing that they depend on has changed"),
    flag("--resident", "Start each slow tool once, and fork it for each call"),
    flag("--no-resident", "Start each program the ordinary way, whatever the configs say"),
    flag("--cache-dir", "Do that with a folder that checkouts, shards and CI can share", { value: "FOLDER" }),
    flag("--watch", "Keep running, and rerun the tests that each change affects"),
    flag("--clean", "Remove each test's old %t files before it runs"),
    flag("--update-tests", "Then do what `dlit update` does, for the tests that failed"),
    flag("--ignore-fail", "Exit with status 0 even if tests fail"),
    flag("--no-execute", "Run no command, and take each supported test to pass"),
    flag("--per-test-coverage", "Give each test its own LLVM_PROFILE_FILE"),
    flag("--skip-test-time-recording", "Leave the record of test times as it is"),
    flag("--vg", "Run each program under valgrind"),
    flag("--vg-leak", "With --vg, check for leaks too"),
    flag("--vg-arg", "An argument for valgrind", { value: "ARGUMENT" }),
    flag("--gtest-sharding", "Run the cases of one test binary in batches; the default"),
    flag("--no-gtest-sharding", "Run all the cases of one test binary in one process"),
  ],
  "Flaky tests": [
    flag("--repeat", "Run each test N times, and say how often it failed", { value: "N" }),
    flag("--until-fail", "Run the tests again and again, until one fails or --repeat's count is reached"),
  ],
  "Clusters": [
    flag("--slurm", "Run the tests as a Slurm job array of N shards", { value: "N" }),
    flag("--sbatch-arg", "An argument for sbatch, such as --partition=short", { value: "ARGUMENT" }),
    flag("--local", "Run every test here, whatever --slurm or the configs' executors say"),
  ],
  "Output": OUTPUT_FLAGS,
  "Reports": REPORT_FLAGS,
  "Listings": [
    flag("--show-tests", "List the tests, and run none"),
    flag("--show-suites", "List the suites with their features and substitutions"),
    flag("--show-used-features", "List the features that the tests name; with -v, count them and find the stray ones"),
    flag("--show-config", "Print the settings at each path, and which config or plugin set each"),
    flag("--debug", "Name each config that is loaded"),
  ],
};
