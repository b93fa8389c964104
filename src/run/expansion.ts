// Some files hold many tests, as a generator or a GoogleTest program does. Expanding a file asks its format for them.

import { describe } from "../config/shapes.ts";
import { formatFor, type FoundTest } from "../discovery/test.ts";
import type { Format, SubTest, TestContext } from "../model/format.ts";
import type { TestResult } from "../model/result.ts";
import type { RunContext, Tracker } from "./context.ts";
import { checkedResult, outcomeOf } from "./outcome.ts";
import type { Job } from "./pool.ts";
import { withRetries } from "./retries.ts";
import { folderResult } from "./run_test.ts";

export function needsExpanding(file: FoundTest): boolean {
  return file.format.expand !== undefined && !file.settled;
}

/** The work of expanding some files, of which at least one needs it. */
export class Expansion {
  /** The files that are tests themselves. Each job adds the tests of its file. */
  readonly tests: FoundTest[];
  readonly jobs: readonly Job[];
  /** Resolves when the last job has run. */
  readonly done: Promise<void>;

  constructor(files: readonly FoundTest[], context: RunContext, tracker?: Tracker) {
    const { promise, resolve } = Promise.withResolvers<void>();
    const left = new Set(files.filter(needsExpanding));
    this.done = promise;
    this.tests = files.filter((file) => !left.has(file));
    this.jobs = Array.from(left, (file) => ({
      run: async () => {
        const work = () => expandFile(file, context);
        for (const test of await (tracker ? tracker.expand(file, work) : work())) this.tests.push(test);
        left.delete(file);
        if (left.size === 0) resolve();
      },
    }));
  }
}

/** The tests in a file. If it cannot be expanded, the file itself is the one test, with its result settled. */
async function expandFile(file: FoundTest, context: RunContext): Promise<FoundTest[]> {
  const ruledOut = folderResult(file);
  if (ruledOut) return settle(file, ruledOut);

  const expand = async (attempt: TestContext) => {
    const parts = await file.format.expand!(attempt);
    return Array.isArray(parts) ? childrenOf(file, parts, context.defaultFormat) : checkedResult(parts, file);
  };
  const { result, attempt } = await withRetries(file, { ...context, noExecute: false }, expand);
  if (!Array.isArray(result)) return settle(file, outcomeOf(file, result, attempt.expectsFailure, context, attempt));

  const nested = [];
  for (const test of result) {
    nested.push(test.path !== file.path && needsExpanding(test) ? await expandFile(test, context) : test);
  }
  return onlyNamed(file, nested.flat());
}

function childrenOf(file: FoundTest, parts: readonly SubTest[], defaultFormat: Format): FoundTest[] {
  const names = new Set<string>();
  return parts.map((part) => {
    if (typeof part?.name !== "string" || names.has(part.name) || part.name.split("/").includes("..")) {
      throw new Error(`${file.path}: the name ${describe(part?.name)} is missing, repeated or leaves its folder`);
    }
    names.add(part.name);
    const format = part.path ? formatFor(part.path, file.config, defaultFormat) : file.format;
    const test = file.child(part, format ?? file.format);
    if (!format) test.settled = { status: "UNRESOLVED", output: `${part.path}: no format or suffix matches this file` };
    return test;
  });
}

/** Those of a file's tests that the command line named, if it named any. */
function onlyNamed(file: FoundTest, tests: FoundTest[]): FoundTest[] {
  const { only } = file;
  if (!only) return tests;
  const isUnder = (test: FoundTest, name: string) => `${test.leaf}/`.startsWith(`${file.leaf}/${name}/`);
  const absent = only.find((name) => !tests.some((test) => isUnder(test, name)));
  if (absent) return settle(file, { status: "UNRESOLVED", output: `${file.path}: it holds no test named "${absent}"` });
  return tests.filter((test) => only.some((name) => isUnder(test, name)));
}

function settle(file: FoundTest, outcome: TestResult): FoundTest[] {
  file.settled = outcome;
  return [file];
}
