// Sets up `--cache`, and one round of `--watch`.

import { Cache } from "../cache/cache.ts";
import { Configs } from "../cache/configs.ts";
import { describeChange } from "../cache/explanations.ts";
import { isOwnModule } from "../cache/modules.ts";
import { Places } from "../cache/places.ts";
import { Mailbox, Round, type RoundRequest, watchedAccess } from "../cache/rounds.ts";
import { Survey } from "../cache/survey.ts";
import { RunTracker } from "../cache/tracker.ts";
import { shortPath } from "../config/load.ts";
import type { FoundTest } from "../discovery/test.ts";
import { fullName } from "../model/result.ts";
import type { Access } from "../process/trace/access.ts";
import { observeConfigsWith } from "../process/trace/observer.ts";
import { Recorder } from "../process/trace/recorder.ts";
import { loadTracer, type Tracer } from "../process/trace/tracer.ts";
import { wrapDeno } from "../process/trace/wrappers.ts";
import { isExpectedToFail } from "../run/attempt.ts";
import type { RunOptions } from "../run/options.ts";
import { attempt } from "../text/errors.ts";
import { isAbsolute, resolve } from "../text/paths.ts";
import { type Flags, nameOf } from "./flags.ts";
import { REPORT_FLAGS, ROUND_VARIABLE } from "./run_flags.ts";
import { announceRound } from "./watch_screen.ts";

type Run = (files: readonly FoundTest[], more?: Partial<RunOptions>) => Promise<number>;

/** How many changes the heading of a round names. */
const NAMED_CHANGES = 3;

/** A process imports each module once, so all of its runs share what is known of the configs. */
let configs: Configs | undefined;

/** Call it before any config is loaded. */
export async function startTracking(flags: Flags, options: RunOptions): Promise<Tracking> {
  const tracer = await loadTracer();
  wrapDeno(isOwnModule);
  configs ??= new Configs(tracer);
  observeConfigsWith(configs);
  return new Tracking(flags, options, tracer, configs);
}

export class Tracking {
  #places: Places;
  #survey: Survey;
  #mailbox?: Mailbox;
  /** What discovery looked at. A change there may add a test or a config. */
  #searched: Access[] = [];

  constructor(
    private readonly flags: Flags,
    private readonly options: RunOptions,
    private readonly tracer: Tracer,
    private readonly configs: Configs,
  ) {
    if (flags.has("watch")) this.#mailbox = new Mailbox(Deno.env.get(ROUND_VARIABLE)!);
    this.#places = new Places([...ownOutputs(flags), ...this.#mailbox ? [this.#mailbox.folder] : []]);
    this.#survey = new Survey({ tracer, configs, places: this.#places, flagsOf: (test) => flagsOf(test, options) });
  }

  async discover(find: () => Promise<FoundTest[]>): Promise<FoundTest[]> {
    const mailbox = this.#mailbox;
    if (!mailbox) return await find();
    const recorder = new Recorder(this.tracer, (entry) => "path" in entry && this.#searched.push(entry));
    try {
      return await recorder.observe(find);
    } catch (error) {
      announceRound();
      const { report } = mailbox;
      const watched = [...report.watched, ...this.#everyAccess().map(watchedAccess)];
      mailbox.report = { ...report, ran: true, watched };
      throw error;
    } finally {
      await recorder.finish();
    }
  }

  async run(files: readonly FoundTest[], run: Run): Promise<number> {
    await this.#survey.prepare(files);
    try {
      if (this.#mailbox) return await this.#runRound(this.#mailbox, files, run);
      return await run(files, { tracker: this.#tracker() });
    } finally {
      this.#survey.save();
    }
  }

  async #runRound(mailbox: Mailbox, files: readonly FoundTest[], run: Run): Promise<number> {
    const { request } = mailbox;
    const filter = request.filter === undefined ? this.options.filter : new RegExp(request.filter, "i");
    const round = new Round(mailbox, files, { survey: this.#survey, tracer: this.tracer, places: this.#places });
    // The names of the tests in a file are not known until it has been expanded.
    const wanted = files.filter((file) =>
      file.format.expand || filter?.test(fullName(file)) !== false && !this.options.filterOut?.test(fullName(file))
    );
    const { chosen, heading } = choose(request, wanted, round);
    const isFirst = request.files === "all" && !request.isByHand;
    const runs = chosen.length > 0 || request.files !== "affected";
    try {
      if (!runs) return 0;
      announceRound(heading);
      const tracker = this.#tracker(round, request);
      return await run(isFirst ? files : chosen, { tracker, filter, ...!isFirst && { allowEmpty: true } });
    } finally {
      round.save(runs, this.#everyAccess());
    }
  }

  #tracker(round?: Round, request?: RoundRequest): RunTracker {
    const { flags, options, tracer: { problem } } = this;
    const shared = flags.text("cache-dir");
    // A test that does not run leaves no profile, and one that is not executed has not passed.
    const caches = (flags.has("cache") || shared !== undefined) && !options.perTestCoverage && !options.noExecute;
    const effects = [
      caches && "--cache runs every test that starts a program",
      round && "--watch watches only the suite, the programs that it starts and cacheInputs",
    ].filter(Boolean);
    const isFirst = !request || request.files === "all" && !request.isByHand;
    return new RunTracker({
      survey: this.#survey,
      places: this.#places,
      cache: caches ? new Cache(this.#survey, shared && resolve(shared)) : undefined,
      round,
      rerunsAll: Boolean(request?.isByHand || options.repetition),
      cleans: options.clean,
      explains: flags.has("verbose"),
      untracedNote: problem && isFirst
        ? `dlit cannot trace what programs read, so ${effects.join(", and ")}: ${problem}`
        : undefined,
    });
  }

  #everyAccess(): Access[] {
    return [...this.#searched, ...this.configs.everyAccess()];
  }
}

/** The files that a round is to run, and the line that says why. */
function choose(
  { files: which, isByHand }: RoundRequest,
  files: readonly FoundTest[],
  round: Round,
): { chosen: readonly FoundTest[]; heading?: string } {
  if (which === "all") return { chosen: files, heading: isByHand ? "Running all tests." : undefined };
  if (which === "failed") {
    return { chosen: files.filter((file) => round.hasFailed(file)), heading: "Running the failures." };
  }
  const reasons = new Set<string>();
  const chosen = files.filter((file) => {
    const change = round.changeFor(file);
    if (change) reasons.add(describeChange(change, shortPath(file.path)));
    return change;
  });
  const more = reasons.size > NAMED_CHANGES ? `, and ${reasons.size - NAMED_CHANGES} more` : "";
  return { chosen, heading: `Running because ${[...reasons].slice(0, NAMED_CHANGES).join(", ")}${more}.` };
}

/** The options that could change a test's verdict. */
function flagsOf(test: FoundTest, options: RunOptions): unknown {
  const { timeout, wrapper, excludeXfail, clean, wholeFiles } = options;
  return [
    timeout,
    wrapper,
    excludeXfail,
    clean,
    wholeFiles,
    [true, false].map((by) => isExpectedToFail(test, options, by)),
  ];
}

/** The paths that this run writes: the shared cache, its reports, and the files that its own output goes to. */
function ownOutputs(flags: Flags): string[] {
  const names = [...REPORT_FLAGS.filter(({ value }) => value).map(nameOf), "cache-dir"];
  const streams = [1, 2].flatMap((fd) => attempt(() => Deno.readLinkSync(`/proc/self/fd/${fd}`)) ?? []);
  return [...names.flatMap((name) => flags.all(name)).map((path) => resolve(path)), ...streams.filter(isAbsolute)];
}
