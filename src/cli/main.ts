// Deno 2.9 compiles an npm module again at each start, and rewrites its cache, unless a static import reaches it.
import "@std/cli/parse-args";
import "@std/fmt/colors";
import "../text/paths.ts";

import { describeError, UsageError } from "../text/errors.ts";
import { lazily } from "../text/lazy.ts";
import { outputFailure, printError } from "./output.ts";

type Subcommand = (args: string[]) => Promise<number>;

/** Each is loaded only when it is called. A folder with one of these names is reached as `./name`. */
const SUBCOMMANDS: Record<string, Subcommand> = {
  "--run-task": async () => (await lazily<typeof import("./task.ts")>(import.meta, "./task.ts")).main(),
  "count": async (args) => (await lazily<typeof import("./helpers.ts")>(import.meta, "./helpers.ts")).count(args),
  "filecheck": async (args) =>
    (await lazily<typeof import("./filecheck.ts")>(import.meta, "./filecheck.ts")).main(args),
  "init": async (args) => (await lazily<typeof import("./init.ts")>(import.meta, "./init.ts")).main(args),
  "lint": async (args) => (await lazily<typeof import("./lint.ts")>(import.meta, "./lint.ts")).main(args),
  "merge": async (args) => (await lazily<typeof import("./merge.ts")>(import.meta, "./merge.ts")).main(args),
  "not": async (args) => (await lazily<typeof import("./helpers.ts")>(import.meta, "./helpers.ts")).not(args),
  "split-file": async (args) =>
    (await lazily<typeof import("./helpers.ts")>(import.meta, "./helpers.ts")).splitFile(args),
  "update": async (args) => (await lazily<typeof import("./update.ts")>(import.meta, "./update.ts")).main(args),
  "verify": async (args) => (await lazily<typeof import("./verify.ts")>(import.meta, "./verify.ts")).main(args),
};

const runSuites: Subcommand = async (args) =>
  (await lazily<typeof import("./run.ts")>(import.meta, "./run.ts")).main(args);

/** Runs the program and exits: 0 for success, 1 for failed tests, 2 for a wrong call or config. */
export async function main(): Promise<never> {
  let status: number;
  let stray: unknown;
  // Left to Deno, a plugin's stray error would lose the run's results, and its dead promise would exit with 0.
  addEventListener("unhandledrejection", (event) => (event.preventDefault(), stray ??= event.reason));
  addEventListener("error", (event) => (event.preventDefault(), stray ??= event.error));
  addEventListener("beforeunload", () => {
    printError("dlit: error: a config or plugin is waiting for a promise that nothing can settle\n");
    Deno.exit(2);
  });
  try {
    const [first, ...rest] = Deno.args;
    status = Object.hasOwn(SUBCOMMANDS, first) ? await SUBCOMMANDS[first](rest) : await runSuites(Deno.args);
    if (stray) throw stray;
    if (outputFailure) throw new UsageError(`cannot write the output: ${describeError(outputFailure)}`);
  } catch (error) {
    const isExpected = error instanceof UsageError || !(error instanceof Error) ||
      describeError(error) !== error.message;
    printError(`dlit: error: ${isExpected ? describeError(error) : error.stack}\n`);
    status = 2;
  }
  Deno.exit(status);
}
