// Deno 2.9 compiles an npm module again at each start, and rewrites its cache, unless a static import reaches it.
import "@std/cli/parse-args";
import "@std/fmt/colors";
import "../text/paths.ts";

import { describeError, UsageError } from "../text/errors.ts";
import { lazily } from "../text/lazy.ts";
import { outputFailure, printError } from "./output.ts";

type Subcommand = (args: string[]) => Promise<number>;

/** Where the function of each is. A folder with one of these names is reached as `./name`. */
const SUBCOMMANDS: Record<string, [module: string, name: string]> = {
  "--run-task": ["./task.ts", "main"],
  "count": ["./helpers.ts", "count"],
  "filecheck": ["./filecheck.ts", "main"],
  "init": ["./init.ts", "main"],
  "lint": ["./lint.ts", "main"],
  "merge": ["./merge.ts", "main"],
  "not": ["./helpers.ts", "not"],
  "split-file": ["./helpers.ts", "splitFile"],
  "update": ["./update.ts", "main"],
  "verify": ["./verify.ts", "main"],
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
    const isSubcommand = Object.hasOwn(SUBCOMMANDS, first);
    const [module, name] = isSubcommand ? SUBCOMMANDS[first] : ["./run.ts", "main"];
    status = await (await lazily<Record<string, Subcommand>>(import.meta, module))[name](
      isSubcommand ? rest : Deno.args,
    );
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
