// Running suites from Deno code. The work is loaded by the first call, so importing this costs nothing.

import type { Params } from "../model/config.ts";
import type { RunEvent } from "../model/events.ts";
import { lazily } from "../text/lazy.ts";

/** Files or folders, as on the command line. Relative paths start at the current folder. */
export type TestPaths = string | URL | readonly (string | URL)[];

/** How to run a suite from code. */
export interface SuiteOptions {
  /** The `-D` values. */
  readonly params?: Params;
  /** Runs only the tests whose `suite :: name` matches. */
  readonly filter?: RegExp;
  /** Flags that choose or run tests, such as `["-j4", "--timeout=60"]`. Those of output and reports are refused. */
  readonly flags?: readonly string[];
  /** Stops the run. The tests that it leaves unfinished are SKIPPED. */
  readonly signal?: AbortSignal;
}

/**
 * Runs tests and yields each event, from `start` to `end`. It prints nothing, and throws where the command line would
 * exit with status 2. Leaving the loop early stops the run and ends its processes.
 *
 * ```ts
 * import { fullName, runSuite } from "dlit";
 *
 * for await (const event of runSuite("test", { params: { build: "out" } })) {
 *   if (event.type === "result") console.log(event.record.status, fullName(event.record));
 * }
 * ```
 */
export async function* runSuite(paths: TestPaths, options: SuiteOptions = {}): AsyncGenerator<RunEvent, void, void> {
  yield* (await lazily<typeof import("./embedded.ts")>(import.meta, "./embedded.ts")).events(paths, options);
}

/**
 * Registers each test with `Deno.test`, so that `deno test` and editors can list, filter and run them.
 *
 * ```ts
 * import { registerTests } from "dlit";
 *
 * await registerTests(new URL(".", import.meta.url));
 * ```
 */
export async function registerTests(paths: TestPaths, options: SuiteOptions = {}): Promise<void> {
  await (await lazily<typeof import("./registration.ts")>(import.meta, "./registration.ts")).register(paths, options);
}
