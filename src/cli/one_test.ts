// What `dlit debug` and `dlit script` share: from a command line to one test, and the context to run it in.

import { shortPath } from "../config/load.ts";
import { discover } from "../discovery/discover.ts";
import { byName, type FoundTest } from "../discovery/test.ts";
import { statOf } from "../process/which.ts";
import type { RunContext } from "../run/context.ts";
import { expandTests } from "../run/run.ts";
import { folderResult } from "../run/run_test.ts";
import { Workspace } from "../run/workspace.ts";
import { quote } from "../script/literal.ts";
import { UsageError } from "../text/errors.ts";
import { runOptions, suiteFinder } from "./arguments.ts";
import { printNote } from "./display.ts";
import type { Flags } from "./flags.ts";

const MAX_NAMED = 10;

/** Finds the test that the one operand of the subcommand `verb` names, and lends it to `use`. */
export async function withOneTest<T>(
  verb: string,
  flags: Flags,
  signal: AbortSignal,
  use: (test: FoundTest, context: RunContext) => Promise<T>,
): Promise<T> {
  if (flags.operands.length !== 1) {
    const folder = flags.operands.length === 0 && statOf(verb) ? `; the folder of that name is ./${verb}` : "";
    throw new UsageError(`dlit ${verb} needs the path of one test${folder}`);
  }
  const options = { ...runOptions(flags), signal };
  const finder = suiteFinder(flags);
  const warn = (message: string) => printNote(flags, "warning", message);
  const files = await discover(flags.operands, finder, { defaultFormat: options.defaultFormat, warn });
  for (const message of finder.paramWarnings()) warn(message);
  const test = onlyOne(await expandTests(files, options), flags.operands[0]);
  const settled = test.settled ?? folderResult(test);
  if (settled) throw new UsageError(`${test.name} is ${settled.status}, and runs nothing: ${settled.output ?? ""}`);

  const workspace = new Workspace();
  try {
    return await use(test, { ...options, workspace });
  } finally {
    workspace.remove();
  }
}

function onlyOne(tests: readonly FoundTest[], path: string): FoundTest {
  if (tests.length === 1) return tests[0];
  if (tests.length === 0) throw new UsageError(`${path} holds no test`);
  const named = tests.toSorted(byName).slice(0, MAX_NAMED).map(({ selector }) => `\n  ${quote(shortPath(selector))}`);
  const more = tests.length > MAX_NAMED ? "\n  …" : "";
  throw new UsageError(`${path} holds ${tests.length} tests; name one of them:${named.join("")}${more}`);
}
