import { describeError, UsageError } from "../text/errors.ts";
import { outputFailure, printError } from "./output.ts";

type Subcommand = (args: string[]) => Promise<number>;

/** Each loads only what it needs. A folder with one of these names is reached as `./name`. */
const SUBCOMMANDS: Record<string, () => Promise<Subcommand>> = {
  "--run-task": async () => (await import("./task.ts")).main,
  "count": async () => (await import("./helpers.ts")).count,
  "filecheck": async () => (await import("./filecheck.ts")).main,
  "init": async () => (await import("./init.ts")).main,
  "lint": async () => (await import("./lint.ts")).main,
  "merge": async () => (await import("./merge.ts")).main,
  "not": async () => (await import("./helpers.ts")).not,
  "split-file": async () => (await import("./helpers.ts")).splitFile,
  "update": async () => (await import("./update.ts")).main,
  "verify": async () => (await import("./verify.ts")).main,
};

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
    status = Object.hasOwn(SUBCOMMANDS, first)
      ? await (await SUBCOMMANDS[first]())(rest)
      : await (await import("./run.ts")).main(Deno.args);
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
