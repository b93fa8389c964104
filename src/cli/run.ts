import { discover, type DiscoveryOptions } from "../discovery/discover.ts";
import type { FoundTest } from "../discovery/test.ts";
import { isFailure } from "../model/result.ts";
import type { RunOptions } from "../run/options.ts";
import { PluginReporters } from "../run/reporters.ts";
import { expandTests, runTests } from "../run/run.ts";
import { lazily } from "../text/lazy.ts";
import { runOptions, suiteFinder, withDistribution, withOutsideArguments } from "./arguments.ts";
import { asOperand } from "./command_line.ts";
import { display, notesOnly, printNote } from "./display.ts";
import { Flags, nameOf } from "./flags.ts";
import { Interruption } from "./interruption.ts";
import { outputClosed, print, printError } from "./output.ts";
import { REPORT_FLAGS, ROUND_VARIABLE, RUN_FLAGS } from "./run_flags.ts";
import { suiteChecks } from "./suite_checks.ts";
import { impliedSuite, testPaths } from "./suite_search.ts";

/** What only some flags need. */
const LOAD = {
  help: () => lazily<typeof import("./help.ts")>(import.meta, "./help.ts"),
  listings: () => lazily<typeof import("./listings.ts")>(import.meta, "./listings.ts"),
  reports: () => lazily<typeof import("./reports.ts")>(import.meta, "./reports.ts"),
  resident: () => lazily<typeof import("../process/resident/open.ts")>(import.meta, "../process/resident/open.ts"),
  showConfig: () => lazily<typeof import("./show_config.ts")>(import.meta, "./show_config.ts"),
  tracking: () => lazily<typeof import("./tracking.ts")>(import.meta, "./tracking.ts"),
  update: () => lazily<typeof import("./update.ts")>(import.meta, "./update.ts"),
  watch: () => lazily<typeof import("./watch.ts")>(import.meta, "./watch.ts"),
};

/** `dlit [FLAG]... [PATH]...` */
export async function main(args: string[]): Promise<number> {
  const flags = new Flags(withOutsideArguments(args), RUN_FLAGS);
  if (flags.has("help")) return (await LOAD.help()).main([]);
  if (flags.has("version")) {
    const { default: manifest } = await import("../../deno.json", { with: { type: "json" } });
    print(`dlit ${manifest.version}\n`);
    return 0;
  }
  if (flags.operands.length === 0) return main([...args, asOperand(impliedSuite(args, flags))]);
  if (flags.has("watch") && !Deno.env.has(ROUND_VARIABLE)) return (await LOAD.watch()).watch(args);

  const interruption = new Interruption();
  const options: RunOptions = { ...runOptions(flags), signal: interruption.signal };
  const finder = suiteFinder(flags, (level, message) => printNote(flags, level, message));
  const discovery: DiscoveryOptions = {
    defaultFormat: options.defaultFormat,
    warn: (message) => printNote(flags, "warning", message),
    checksOf: suiteChecks(finder, options.defaultFormat),
  };
  const paths = testPaths(flags);
  if (flags.has("show-config")) {
    await (await LOAD.showConfig()).showConfig(paths, finder, discovery);
    return 0;
  }
  const isTracked = ["cache", "cache-dir", "watch"].some((name) => flags.has(name));
  const tracking = isTracked ? await (await LOAD.tracking()).startTracking(flags, options) : undefined;
  const find = () => discover(paths, finder, discovery);
  const isListing = ["show-tests", "show-suites", "show-used-features"].some((name) => flags.has(name));
  // Finding tests keeps one core busy. On a fresh machine, another can compile what --resident needs meanwhile.
  const compiling = options.resident && !isListing && (await LOAD.resident()).compileHelper().catch(() => {});
  const files = await (tracking ? tracking.discover(find) : find()).finally(() => compiling);
  for (const message of finder.paramWarnings()) discovery.warn(message);
  if (flags.has("debug")) noteConfigs(files, flags);
  if (isListing) {
    (await LOAD.listings()).list(await expandTests(files, options), flags);
    return 0;
  }

  interruption.orderly = true;
  const run = (files: readonly FoundTest[], more?: Partial<RunOptions>) =>
    runAndReport(files, { ...options, ...more }, flags);
  const status = await (tracking ? tracking.run(files, run) : run(files));
  return interruption.status ?? status;
}

function noteConfigs(files: readonly FoundTest[], flags: Flags): void {
  const layers = [...new Set(files.map(({ config }) => config))].flatMap(({ layers }) => layers);
  for (const file of new Set(layers.map(({ file }) => file))) printNote(flags, "note", `loaded ${file}`);
}

async function runAndReport(files: readonly FoundTest[], options: RunOptions, flags: Flags): Promise<number> {
  const wantsReports = REPORT_FLAGS.some((flag) => flags.has(nameOf(flag))) || Deno.env.has("GITHUB_ACTIONS");
  const reporters = new PluginReporters(files);
  const { replaceDisplay } = reporters;
  const reports = wantsReports ? await (await LOAD.reports()).openReports(flags, replaceDisplay) : undefined;
  const show = reports?.show ?? (replaceDisplay ? notesOnly(flags) : await display(flags));
  const keepOutput = flags.text("test-output") === "all" || reports?.needOutput || reporters.any;
  const warn = (message: string) => printNote(flags, "warning", message);
  options = await withDistribution(
    files,
    { ...options, keepOutput, onPlan: (plan) => reporters.learn(plan) },
    flags,
    warn,
  );
  // Not even -q hides the seed, without which a failure may never be seen again.
  if (options.order === "random") printError(`dlit: note: shuffled; --seed=${options.seed} repeats this order\n`);
  const end = await runTests(files, options, (event) => {
    if (event.type === "end" && event.interrupted && !outputClosed.aborted) {
      show({ type: "note", level: "warning", message: "interrupted, skipping remaining tests" });
    }
    show(event);
    reporters.send(event);
  });
  await reports?.write(end, Date.now() - end.elapsed * 1000, options);
  await reporters.finish();
  if (flags.has("update-tests") && !options.noExecute) {
    await (await LOAD.update()).updateFailed(files, end.records, options, flags);
  }
  return end.records.some(({ status }) => isFailure(status)) && !flags.has("ignore-fail") ? 1 : 0;
}
