// Deno 2.9 compiles an npm module again at each start, and rewrites its cache, unless a static import reaches it.
import "@std/cli/parse-args";
import "@std/fmt/colors";
import "diff/array";
import "../text/paths.ts";

import { describeException } from "../text/callbacks.ts";
import { describeError, UsageError } from "../text/errors.ts";
import { outputFailure, printError } from "./output.ts";
import { dispatch } from "./subcommands.ts";

/** Runs the program and exits: 0 for success, 1 for failed tests, 2 for a wrong call or config. */
export async function main(): Promise<never> {
  // Left to Deno, a plugin's stray error would lose the run's results, and its dead promise would exit with 0.
  const strayErrors: unknown[] = [];
  addEventListener("unhandledrejection", (event) => {
    event.preventDefault();
    strayErrors.push(event.reason);
  });
  addEventListener("error", (event) => {
    event.preventDefault();
    strayErrors.push(event.error);
  });
  addEventListener("beforeunload", () => {
    printError("dlit: error: a config or plugin is waiting for a promise that nothing can settle\n");
    Deno.exit(2);
  });

  let status: number;
  try {
    status = await dispatch(Deno.args);
    if (strayErrors.length > 0) throw strayErrors[0];
    if (outputFailure) throw new UsageError(`cannot write the output: ${describeError(outputFailure)}`);
  } catch (error) {
    printError(`dlit: error: ${describeException(error)}\n`);
    status = 2;
  }
  Deno.exit(status);
}
