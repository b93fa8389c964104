// The update of one test: run it, edit its expectations, and run it again until nothing changes. The output may depend on
// the very file that was edited, as line numbers do, so only a run after the edit shows that the test passes.

import { shortPath } from "../config/load.ts";
import type { FoundTest } from "../discovery/test.ts";
import type { RunContext } from "../run/context.ts";
import type { Outcome } from "../run/outcome.ts";
import { parseScript } from "../script/directives.ts";
import { decodeFile } from "../text/encoding.ts";
import { attempt, describeError } from "../text/errors.ts";
import { passes, prefixesOf } from "./checks/judging.ts";
import { updateChecks } from "./checks/update_checks.ts";
import { Claims } from "./claims.ts";
import { type Change, Drafts, Journal, readIfThere, sameBytes } from "./drafts.ts";
import { updateExpectations } from "./expectations/update_expectations.ts";
import { updateGoldenFiles } from "./golden.ts";
import { machinePaths } from "./machine_paths.ts";
import type { Option } from "./options.ts";
import { Origins } from "./origins.ts";
import { markTime, type Recording, recordTest } from "./recording.ts";
import { Refusal } from "./refusal.ts";
import type { Round } from "./round.ts";

export interface UpdateOptions {
  readonly force: boolean;
  /** Works out the first round's edits, and writes nothing. */
  readonly dryRun: boolean;
  /** The options for the schemes, to be recorded after `UTC_ARGS:`. */
  readonly options: readonly Option[];
  /** Whether the user asked for this very test's checks. */
  insistsOn(test: FoundTest): boolean;
}

export interface UpdateResult {
  readonly test: FoundTest;
  readonly status: "updated" | "unchanged" | "skipped" | "failed";
  /** Why it was skipped or failed, in one line. */
  readonly reason?: string;
  readonly details?: string;
  readonly changes: readonly Change[];
  readonly warnings: readonly string[];
}

/** Line numbers in the output settle by the third round. */
const MAX_ROUNDS = 5;

/** Updates the tests of one run. */
export class Updater {
  readonly #claims = new Claims();
  readonly #journals = new Map<FoundTest, Journal>();
  readonly #written = new Set<string>();
  readonly #mark = markTime();

  constructor(private readonly context: RunContext, private readonly options: UpdateOptions) {}

  /** Unless the result is `updated`, every file is as it was. */
  async update(test: FoundTest): Promise<UpdateResult> {
    const journal = new Journal();
    this.#journals.set(test, journal);
    const warnings = new Set<string>();
    const result = (status: UpdateResult["status"], more: Partial<UpdateResult> = {}): UpdateResult => (
      { test, status, changes: [], warnings: [...warnings], ...more }
    );
    if (test.format.expand) return result("skipped", { reason: "its tests are generated" });
    try {
      let previous: Recording | undefined;
      for (let round = 1; round <= MAX_ROUNDS; round++) {
        const before = readIfThere(test.path);
        const recording = await recordTest(test, this.context, await this.#mark);
        const skipped = round === 1 && reasonToSkip(recording.outcome);
        if (skipped) return result("skipped", { reason: skipped });
        requireSuccess(test, recording.outcome, round > 1);
        if (!sameBytes(before, readIfThere(test.path))) {
          throw new Refusal(test.path, 0, "it changed while the test ran");
        }

        const isSettled = previous !== undefined && isConfirmedBy(test, previous, recording);
        const { changes, reason } = isSettled
          ? { changes: [], reason: undefined }
          : this.#plan(test, recording, warnings);
        previous = recording;
        if (changes.length === 0) requireAgreement(test, recording);
        if (changes.length === 0 && round === 1) return result(reason ? "skipped" : "unchanged", { reason });
        if (changes.length === 0) {
          return result(journal.changes().length ? "updated" : "unchanged", { changes: journal.changes() });
        }
        if (this.options.dryRun) return result("updated", { changes });
        for (const change of changes) {
          this.#written.add(change.file);
          journal.write(change);
        }
      }
      if (previous!.calls.every(({ kind }) => kind === "verify")) {
        const reason = "the new expected-… comments do not settle the diagnostics";
        const cause = "a message may differ from run to run, or a comment may stand where the compiler skips it";
        throw new Refusal(test.path, 0, `${reason}: ${cause}`);
      }
      const reason = "the output differs from run to run, or echoes the expectations themselves";
      throw new Refusal(test.path, 0, `${reason}; filter what varies, or give it to --replace-value-regex`);
    } catch (error) {
      const isExpected = error instanceof Refusal;
      return this.#undo(
        test,
        isExpected ? error : new Refusal(test.path, 0, describeError(error), (error as Error).stack),
      );
    }
  }

  /** For when every test has ended: takes back an update that another test's conflicts with, and gives the new result. */
  retract({ test, status }: UpdateResult): UpdateResult | undefined {
    const conflict = this.#claims.contested.get(test);
    return conflict && status === "updated" ? this.#undo(test, conflict) : undefined;
  }

  #undo(test: FoundTest, { message, details }: Refusal): UpdateResult {
    this.#claims.withdraw(test);
    const warnings = this.#journals.get(test)!.undo().map((file) =>
      `${shortPath(file)} could not be put back as it was`
    );
    return { test, status: "failed", reason: message, details, changes: [], warnings };
  }

  #plan(test: FoundTest, recording: Recording, warnings: Set<string>): { changes: Change[]; reason?: string } {
    const checks = recording.calls.filter((call) => call.kind === "check");
    const diffs = recording.calls.filter((call) => call.kind === "diff");
    const verifications = recording.calls.filter((call) => call.kind === "verify");
    const hasOthers = diffs.length + verifications.length > 0;
    let reason = hasOthers || checks.some(({ site }) => !site.passive)
      ? undefined
      : "it has no FileCheck, diff or verify to update";
    const round: Round = {
      test,
      drafts: new Drafts(),
      origins: new Origins(test, recording, this.#written),
      machinePaths: machinePaths(test, this.context.workspace.dir),
      force: this.options.force,
      options: this.options.options,
      insists: !hasOthers && this.options.insistsOn(test),
      claim: (origin, prefix, content) => this.#claims.add(test, origin, prefix, content),
      skip: (why) => reason = why,
      warn: (message) => warnings.add(`${shortPath(test.path)}: ${message}`),
    };
    // Expectations come first, as their offsets are those of the text that the compiler read.
    updateExpectations(verifications, round, checks.flatMap(prefixesOf));
    updateGoldenFiles(diffs, round);
    requireSameScript(test, round);
    updateChecks(checks, round, verifications.flatMap(({ prefixes }) => prefixes));
    requireSameScript(test, round);
    return { changes: round.drafts.changes(), reason };
  }
}

function reasonToSkip({ status, output }: Outcome): string | undefined {
  // The checks of a test that is expected to fail say what ought to happen, and the output says what does.
  if (status === "EXCLUDED" || status === "XFAIL" || status === "XPASS") return "it is marked XFAIL";
  if (status === "SKIPPED") return "the update was stopped";
  if (status === "UNSUPPORTED") return `it is unsupported (${output.split("\n")[0]})`;
}

function requireSuccess(test: FoundTest, { status, output, location }: Outcome, isAfterEdit: boolean): void {
  if (status === "PASS" || status === "FLAKYPASS") return;
  const what =
    { FAIL: "a command failed", TIMEOUT: "it timed out", SKIPPED: "the update was stopped" }[status as string];
  const reason = `${what ?? "it cannot be run"}${isAfterEdit ? " after the edit, which has been undone" : ""}`;
  throw new Refusal(test.path, isAfterEdit ? 0 : location?.line ?? 0, reason, output);
}

/** Whether a run has only FileCheck calls that pass, on the outputs that the checks in the test were just written for. */
function isConfirmedBy(test: FoundTest, previous: Recording, { calls }: Recording): boolean {
  return calls.length === previous.calls.length && calls.every((call, i) => {
    const before = previous.calls[i];
    return call.kind === "check" && before.kind === "check" && call.input === before.input &&
      call.checks.path === test.path && (call.site.passive || passes(call));
  });
}

/** The stand-ins let the script go on, so a run passes only if what they saw would have pleased the real judges. */
function requireAgreement(test: FoundTest, { calls }: Recording): void {
  for (const call of calls) {
    if (call.kind === "diff" && call.differs) {
      throw new Refusal(test.path, call.site.line, "diff fails even when the golden file holds the output");
    }
    if (call.kind === "verify" && call.verification.status !== "PASS") {
      throw new Refusal(
        test.path,
        call.site.line,
        "the diagnostics differ in a way that no expected-… comment can mend",
      );
    }
  }
}

/** A golden part cannot be escaped, and output must never become a command. */
function requireSameScript(test: FoundTest, { drafts, origins }: Round): void {
  const change = drafts.changes().find(({ file }) => file === origins.testFile);
  const directivesIn = (bytes: Uint8Array) =>
    attempt(() =>
      JSON.stringify(
        parseScript(decodeFile(bytes).replaceAll("%(line", "%("), test.path, test.config),
        (key, value) => ["line", "endLine", "column"].includes(key) ? undefined : value,
      )
    );
  if (change && directivesIn(change.before!) !== directivesIn(change.after)) {
    const reason = "the new text would change the test's own directives, such as its RUN lines";
    throw new Refusal(test.path, 0, `${reason}; put a line with "END." after the last of them`);
  }
}
