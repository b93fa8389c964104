// A format's attempts, turned into a verdict.

import type { Test } from "../config/plugin.ts";
import { describe, isRecord } from "../config/shapes.ts";
import { formatFor, type FoundTest } from "../discovery/test.ts";
import { folderVerdict } from "../script/conditions.ts";
import { DESCRIPTOR_ADVICE } from "../text/errors.ts";
import { Attempt, isExpectedToFail } from "./attempt.ts";
import { isFailure, type Status, type TestRecord, type TestResult } from "./events.ts";
import type { Session } from "./session.ts";

/** A test's record, but for what only the scheduler knows. */
export type Outcome = Omit<TestRecord, "suite" | "name" | "path" | "start" | "elapsed" | "worker">;

const STATUSES: readonly Status[] = [
  "PASS",
  "FLAKYPASS",
  "XFAIL",
  "UNSUPPORTED",
  "EXCLUDED",
  "SKIPPED",
  "FAIL",
  "XPASS",
  "UNRESOLVED",
  "TIMEOUT",
];

/** Runs a test, again if it fails and may be retried. `made` counts attempts that a batch has made already. */
export async function runTest(test: FoundTest, session: Session, made: number = 0): Promise<Outcome> {
  const settled = test.settled ?? unsupportedFolder(test);
  if (settled) return { ...settled, output: settled.output ?? "" };
  for (;;) {
    const attempt = new Attempt(test, session);
    let result = checked(await attempt.perform((context) => test.format.run(context)), test);
    if (result.status !== "PASS" && `${result.output}${attempt.transcript()}`.includes(DESCRIPTOR_ADVICE)) {
      return outcomeOf({ ...result, status: "UNRESOLVED" }, false, session, attempt);
    }
    if (++made <= attempt.retries && result.status === "FAIL") continue;
    if (made > 1 && result.status === "PASS") result = { ...result, status: "FLAKYPASS" };
    return {
      ...outcomeOf(result, attempt.expectsFailure, session, attempt),
      ...made > 1 && { attempts: { made, allowed: attempt.retries + 1 } },
      ...attempt.leaks.length > 0 && { leaks: attempt.leaks },
    };
  }
}

/** Runs tests of one expanded file through its format's `runBatch`, and reports each exactly once. */
export async function runBatch(
  tests: readonly FoundTest[],
  session: Session,
  report: (test: FoundTest, outcome: Outcome, seconds?: number) => void,
): Promise<void> {
  const waiting = new Set(tests);
  const toRetry: FoundTest[] = [];
  while (waiting.size > 0 && !session.signal.aborted) {
    const [first] = waiting;
    const size = waiting.size;
    const attempt = new Attempt(first.parent!, session);
    let isOpen = true;
    const seconds = new Map<Test, number>();
    let lastEnd = performance.now();
    const ended = (test: Test) => {
      if (isOpen && !attempt.signal.aborted) attempt.restartClock();
      const now = performance.now();
      seconds.set(test, (now - lastEnd) / 1000);
      lastEnd = now;
    };
    await attempt.perform((file) =>
      first.format.runBatch!(file, [...waiting], (reported, given) => {
        const test = reported as FoundTest;
        if (!isOpen || session.signal.aborted || !waiting.delete(test)) return;
        if (!attempt.signal.aborted) attempt.restartClock();
        const result = checked(given, test);
        if (result.status === "FAIL" && test.config.retries > 0) toRetry.push(test);
        else report(test, outcomeOf(result, isExpectedToFail(test, session), session), seconds.get(test));
      }, ended)
    );
    isOpen = false;
    const [next] = waiting;
    if (next && !session.signal.aborted && (waiting.size === size || !attempt.signal.aborted)) {
      waiting.delete(next);
      report(next, await runTest(next, session));
    }
  }
  for (const test of toRetry) report(test, await runTest(test, session, 1));
}

/** The tests in a file whose format expands it; or the file itself, settled, if that fails. */
export async function expandFile(file: FoundTest, session: Session, made: number = 0): Promise<FoundTest[]> {
  const settle = (result: TestResult) => (file.settled = result, [file]);
  const unsupported = unsupportedFolder(file);
  if (unsupported) return settle(unsupported);

  const attempt = new Attempt(file, { ...session, noExecute: false });
  const found = await attempt.perform(async (context) => {
    const parts = await file.format.expand!(context);
    if (!Array.isArray(parts)) return parts as TestResult;
    const names = new Set<string>();
    return parts.map((part) => {
      if (typeof part.name !== "string" || names.has(part.name) || part.name.split("/").includes("..")) {
        throw new Error(`${file.path}: the name ${describe(part.name)} is missing, repeated or leaves its folder`);
      }
      names.add(part.name);
      const format = part.path ? formatFor(part.path, file.config, session.defaultFormat) : file.format;
      const test = file.child(part, format ?? file.format);
      if (!format) {
        test.settled = { status: "UNRESOLVED", output: `${part.path}: no format or suffix matches this file` };
      }
      return test;
    });
  });
  if (!Array.isArray(found) && found?.status === "FAIL" && made < attempt.retries) {
    return expandFile(file, session, made + 1);
  }
  if (!Array.isArray(found)) return settle(outcomeOf(checked(found, file), attempt.expectsFailure, session, attempt));

  const nested = [];
  for (const test of found) {
    nested.push(
      test.path !== file.path && test.format.expand && !test.settled ? await expandFile(test, session) : test,
    );
  }
  const tests = nested.flat();
  if (!file.only) return tests;
  const isIn = (name: string) => ({ leaf }: FoundTest) => `${leaf}/`.startsWith(`${file.leaf}/${name}/`);
  const absent = file.only.find((name) => !tests.some(isIn(name)));
  if (absent) return settle({ status: "UNRESOLVED", output: `${file.path}: it holds no test named "${absent}"` });
  return tests.filter((test) => file.only!.some((name) => isIn(name)(test)));
}

function unsupportedFolder({ path, config }: FoundTest): TestResult | undefined {
  const { unsupported } = config;
  if (unsupported) return { status: "UNSUPPORTED", output: unsupported === true ? "Test is unsupported" : unsupported };
  return folderVerdict(path, config).result;
}

function checked(result: unknown, { format }: FoundTest): TestResult {
  if (isRecord(result) && STATUSES.includes(result.status as Status)) return result as unknown as TestResult;
  const output = `The format "${format.name}" gave ${describe(result)}; expected a result such as { status: "PASS" }`;
  return { status: "UNRESOLVED", output };
}

function outcomeOf(result: TestResult, expectsFailure: boolean, session: Session, attempt?: Attempt): Outcome {
  const flipped = !expectsFailure
    ? undefined
    : result.status === "PASS"
    ? "XPASS"
    : result.status === "FAIL" && "XFAIL";
  const status = flipped || result.status;
  const wanted = session.keepOutput || isFailure(status) || status === "UNSUPPORTED";
  const explanation = flipped === "XPASS" ? "The test passed, but it is marked XFAIL." : result.output;
  const output = wanted
    ? [explanation && String(explanation).trimEnd(), attempt?.transcript()].filter(Boolean).join("\n\n")
    : "";
  const { location, metrics } = result;
  return { status, output, ...location && { location }, ...metrics && { metrics } };
}
