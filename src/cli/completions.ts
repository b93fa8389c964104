// `dlit completions`.

import { UsageError } from "../text/errors.ts";
import { flag, type FlagGroups } from "../text/help.ts";
import { bashCompletions } from "./completions/bash.ts";
import { paramCandidates, testCandidates } from "./completions/candidates.ts";
import { fishCompletions } from "./completions/fish.ts";
import { commandSyntax } from "./completions/syntax.ts";
import { zshCompletions } from "./completions/zsh.ts";
import { Flags, helpText } from "./flags.ts";
import { print } from "./output.ts";
import { HELP_FLAG } from "./run_flags.ts";

const USAGE = `usage: dlit completions bash|zsh|fish

Prints a script that completes dlit's commands, flags, test paths and parameters. Load it in the shell's start-up file:
  bash: source <(dlit completions bash)
  zsh:  source <(dlit completions zsh)
  fish: dlit completions fish | source`;

export const FLAGS: FlagGroups = {
  "Flags": [HELP_FLAG],
  "For the scripts, with the command line so far after --": [
    flag("--tests", "List the tests and folders that start with this", { value: "START" }),
    flag("--params", "List the parameters, or one's values, that start with this", { value: "START" }),
  ],
};

const SHELLS = new Map([["bash", bashCompletions], ["zsh", zshCompletions], ["fish", fishCompletions]]);

/** `dlit completions SHELL` */
export async function main(args: string[]): Promise<number> {
  print(await answer(new Flags(args, FLAGS)));
  return 0;
}

async function answer(flags: Flags): Promise<string> {
  const asLines = (lines: readonly string[]) => lines.map((line) => `${line}\n`).join("");
  if (flags.has("help")) return helpText(USAGE, FLAGS);
  if (flags.has("tests")) return asLines(await testCandidates(flags.text("tests")!, flags.operands));
  if (flags.has("params")) return asLines(await paramCandidates(flags.text("params")!, flags.operands));

  const given = flags.operands.join(" ");
  const completions = SHELLS.get(given);
  if (!completions) throw new UsageError(`expected bash, zsh or fish${given && `, found "${given}"`}`);
  return completions(await commandSyntax());
}
