// One round of `--watch`. It knows what each test file depended on when it last ran, whatever its verdict was.

import type { FoundTest, Suite } from "../discovery/test.ts";
import type { Access } from "../process/trace/access.ts";
import { kindOf, type Stamp } from "../process/trace/stamps.ts";
import type { Tracer } from "../process/trace/tracer.ts";
import { writeAtomically } from "../text/atomic_write.ts";
import { encode } from "../text/encoding.ts";
import { attempt } from "../text/errors.ts";
import { dirname, join } from "../text/paths.ts";
import type { WatchedPath } from "./changes.ts";
import { readTree } from "./configs.ts";
import { ResultFolder } from "./folder.ts";
import { type Evidence, Footprint } from "./footprint.ts";
import { ABSENT, type Input } from "./inputs.ts";
import type { Places } from "./places.ts";
import { numbersIn } from "./results.ts";
import type { Change, Survey } from "./survey.ts";

/** What the watcher asks of a round. */
export interface RoundRequest {
  readonly files: "all" | "affected" | "failed";
  /** Whether a key asked for this round. Then no test is taken from the cache. */
  readonly isByHand: boolean;
  /** In place of `--filter`. */
  readonly filter?: string;
}

/** What a round leaves for the watcher and for the next round. */
export interface RoundReport {
  /** Whether it printed anything. A round that finds no test affected does not. */
  readonly ran: boolean;
  readonly watched: readonly WatchedPath[];
  /** The test files whose last run had a failure. */
  readonly failed: readonly string[];
  readonly written: readonly Written[];
}

/**
 * A path that a test has changed. What tests do to it starts no round, or they could keep each other running. So it is no
 * input, and only a change between two rounds counts.
 */
interface Written {
  readonly path: string;
  /** How the round left it. */
  readonly stamp: Stamp;
  /** The test files that have read it. */
  readonly readers: readonly string[];
}

const NO_REPORT: RoundReport = { ran: false, watched: [], failed: [], written: [] };

/** The files through which the watcher and its rounds talk, in a folder that lasts as long as the watch does. */
export class Mailbox {
  constructor(readonly folder: string) {}

  get request(): RoundRequest {
    return this.#read("request") ?? { files: "all", isByHand: false };
  }

  set request(request: RoundRequest) {
    this.#write("request", request);
  }

  get report(): RoundReport {
    return this.#read("report") ?? NO_REPORT;
  }

  set report(report: RoundReport) {
    this.#write("report", report);
  }

  #read<T>(name: string): T | undefined {
    return attempt(() => JSON.parse(Deno.readTextFileSync(join(this.folder, `${name}.json`))));
  }

  #write(name: string, value: unknown): void {
    writeAtomically(join(this.folder, `${name}.json`), encode(JSON.stringify(value)));
  }
}

export class Round {
  #folder: ResultFolder;
  #failed: Set<string>;
  /** The readers of each path that tests have changed. */
  #written: Map<string, Set<string>>;
  /** Those paths that someone else has changed since the last round. */
  #edited: Written[];
  /** For each file that has run in this round, the numbers of its inputs, and those of the tests in it. */
  #inputs = new Map<FoundTest, Set<number>>();
  #suiteInputs = new Map<Suite, readonly Input[]>();

  constructor(
    private readonly mailbox: Mailbox,
    private readonly files: readonly FoundTest[],
    private readonly world: { readonly survey: Survey; readonly tracer: Tracer; readonly places: Places },
  ) {
    this.#folder = new ResultFolder(mailbox.folder, { resultsPerTest: 1, bytes: Infinity });
    const { failed, written } = mailbox.report;
    this.#failed = new Set(failed);
    this.#written = new Map(written.map(({ path, readers }) => [path, new Set(readers)]));
    this.#edited = written.filter(({ path, stamp }) =>
      kindOf(stamp) !== "folder" && world.tracer.stampOf(path) !== stamp
    );
  }

  hasFailed(file: FoundTest): boolean {
    return this.#failed.has(file.selector);
  }

  /** What has changed for a file since it last ran. */
  changeFor(file: FoundTest): Change | undefined {
    const { results } = this.#folder;
    const edited = this.#edited.find(({ readers }) => readers.includes(file.selector));
    if (edited) return { cause: "edited", path: edited.path };
    const [result] = results.byTest.get(file.selector) ?? [];
    return result ? this.world.survey.changeSince(file, result, results) : { cause: "new" };
  }

  /** Adds to what is known of the file that holds a test. */
  learn(test: FoundTest, evidence: Pick<Evidence, "inputs"> & Partial<Evidence>, hasFailed: boolean): void {
    const { survey, places } = this.world;
    let file = test;
    while (file.parent) file = file.parent;
    if (!this.#inputs.has(file)) this.#failed.delete(file.selector);
    if (hasFailed) this.#failed.add(file.selector);
    for (const path of evidence.changed ?? []) this.#written.getOrInsertComputed(path, () => new Set());
    // A process that lives on could start one round after another.
    const livesOn = evidence.obstacles?.some(({ cause }) => cause === "survivor");
    for (const path of livesOn ? [] : evidence.rewritten ?? []) this.#written.get(path)!.add(file.selector);

    const numbers = this.#inputs.getOrInsertComputed(file, () => new Set());
    const { roots } = survey.diskOf(file);
    const own = survey.ownPathsOf(file, true).map((path) => roots.portable(path));
    const isBlind = evidence.obstacles?.some(({ cause }) => cause === "untraced" || cause === "opaque");
    for (const input of [...evidence.inputs, ...isBlind ? this.#wholeSuite(file) : []]) {
      const isNoise = places.of(input.path) === "kernel" || places.isOutput(roots.local(input.path)) ||
        own.some((path) => input.path.startsWith(path));
      if (!isNoise) numbers.add(this.#folder.results.numberOf(input));
    }
  }

  /** `searched` is what discovery and the configs looked at. */
  save(ran: boolean, searched: readonly Access[]): void {
    const { survey } = this.world;
    const { results } = this.#folder;
    const filled = new Set(Array.from(this.#written.keys(), (path) => dirname(path)));
    for (const [file, numbers] of this.#inputs) {
      const disk = survey.diskOf(file);
      // A name that a test has put into a folder, such as __pycache__, is no reason for another round.
      const settle = (input: Input) =>
        input.aspect === "names" && filled.has(disk.roots.local(input.path))
          ? { ...input, state: disk.current(input) }
          : input;
      const inputs = [];
      for (const number of numbers) {
        const input = settle(results.inputs[number]);
        const readers = this.#written.get(disk.roots.local(input.path));
        if (readers) readers.add(file.selector);
        else inputs.push(input);
      }
      results.add(file.selector, survey.resultOf(file, { inputs, isPinned: false }, results));
    }
    if (this.#inputs.size > 0) this.#folder.save();

    const summaries = new Set(this.files.map((file) => survey.summaryOf(file)));
    const consulted = [...summaries].flatMap((summary) => summary.consulted);
    const watched = [...this.#watchedInputs(), ...[...searched, ...consulted].map(watchedAccess)];
    const { tracer, places } = this.world;
    const written = Array.from(
      this.#written,
      ([path, readers]) => ({ path, stamp: tracer.stampOf(path), readers: [...readers] }),
    );
    const editable = written.filter(({ readers }) => readers.length > 0)
      .map(({ path, stamp }) => ({ path, isListed: false, wasThere: stamp !== "" }));
    this.mailbox.report = {
      ran,
      watched: [...watched.filter(({ path }) => !this.#written.has(path)), ...editable]
        .filter(({ path }) => !places.isOutput(path)),
      failed: this.files.map(({ selector }) => selector).filter((selector) => this.#failed.has(selector)),
      written,
    };
  }

  *#watchedInputs(): Generator<WatchedPath> {
    const { results } = this.#folder;
    for (const [disk, files] of Map.groupBy(this.files, (file) => this.world.survey.diskOf(file))) {
      const numbers = new Set<number>();
      for (const { selector } of files) {
        for (const number of numbersIn(results.byTest.get(selector)?.[0].runs ?? [])) numbers.add(number);
      }
      for (const number of numbers) {
        const { aspect, path, state } = results.inputs[number];
        if (aspect === "variable") continue;
        yield { path: disk.roots.local(path), isListed: aspect === "names", wasThere: state !== ABSENT };
      }
    }
  }

  /** For a test whose reads were not seen, all the files of its suite that are no tests stand in. */
  #wholeSuite(file: FoundTest): readonly Input[] {
    return this.#suiteInputs.getOrInsertComputed(file.folder.suite, () => {
      const disk = this.world.survey.diskOf(file);
      const [source, build] = disk.roots.paths;
      const tests = new Set(this.files.map(({ path }) => path));
      const testFolders = new Set(Array.from(tests, (path) => dirname(path)));
      const skips = (path: string) => path === build || tests.has(path) || disk.places.isOutput(path);
      const footprint = new Footprint(disk, []);
      for (const access of readTree(this.world.tracer, source, skips)) {
        // A new test is no change to those beside it.
        if (access.action !== "list" || !testFolders.has(access.path)) footprint.add(access);
      }
      return footprint.conclude().inputs;
    });
  }
}

export function watchedAccess({ action, path, stamp }: Access): WatchedPath {
  return { path, isListed: action === "list", wasThere: kindOf(stamp) !== "absent" };
}
