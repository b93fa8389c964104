// `dlit help [COMMAND]`, and `dlit --help`.

import { UsageError } from "../text/errors.ts";
import { type FlagGroups, helpTable } from "../text/help.ts";
import { didYouMean } from "../text/nearest.ts";
import { Flags, helpText } from "./flags.ts";
import { helpWidth, print } from "./output.ts";
import { HELP_FLAG, RUN_FLAGS } from "./run_flags.ts";
import { SUBCOMMANDS } from "./subcommands.ts";

const USAGE = `usage: dlit [FLAG]... [PATH]...
       dlit COMMAND [ARGUMENT]...

Runs the tests at these paths, or with no path the suite that the current folder is in.
@FILE stands for the lines of a file. Flags in LIT_OPTS come after those on the command line.
Exit status: 0 for success, 1 if a test failed, 2 for a wrong call or config.`;

export const FLAGS: FlagGroups = { Flags: [HELP_FLAG] };

/** These stand in for LLVM's programs, to which `--help` is a command to run or a wrong operand. */
const WITHOUT_HELP_FLAG = ["not", "count"];

export async function main(args: string[]): Promise<number> {
  const [name, extra] = new Flags(args, FLAGS).operands;
  if (extra !== undefined) throw new UsageError(`expected one command, found "${name}" and "${extra}"`);
  if (name === undefined || name === "help") {
    print(overview());
    return 0;
  }
  if (!Object.hasOwn(SUBCOMMANDS, name)) {
    const hint = didYouMean(name, Object.keys(SUBCOMMANDS)) || '; "dlit help" lists the commands';
    throw new UsageError(`unknown command "${name}"${hint}`);
  }
  const { operands, summary, load } = SUBCOMMANDS[name];
  if (!WITHOUT_HELP_FLAG.includes(name)) return (await load()).main(["--help"]);
  print(helpText(`usage: dlit ${name} ${operands}\n\n${summary}.`, {}));
  return 0;
}

/** The usage, the subcommands and the flags of a run. */
function overview(): string {
  const rows = Object.entries(SUBCOMMANDS).map(([name, { operands, summary }]) => ({
    term: `${name} ${operands}`,
    text: summary,
  }));
  return helpText(USAGE, RUN_FLAGS, `\nCommands:\n${helpTable(rows, helpWidth())}`);
}
