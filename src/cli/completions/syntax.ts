// dlit's command line as a shell needs to know it, gathered from the tables of subcommands and flags.

import { describeFlag, type FlagGroups } from "../../text/help.ts";
import { RUN_FLAGS } from "../run_flags.ts";
import { SUBCOMMANDS } from "../subcommands.ts";

/** What may stand at some place: one of a list of words, or a word of some kind. dlit itself lists tests and parameters. */
export type Expected = readonly string[] | "tests" | "params" | "files" | "folders" | "programs" | "text";

export interface FlagSyntax {
  readonly spellings: readonly string[];
  readonly help: string;
  /** Its value, if it takes one. */
  readonly value?: Expected;
}

export interface CommandSyntax {
  /** It is empty for a run of tests, which needs no subcommand. */
  readonly name: string;
  readonly summary: string;
  readonly flags: readonly FlagSyntax[];
  readonly operands: Expected;
}

/** What each of the help's names for a value stands for. */
const PLACEHOLDERS: Readonly<Record<string, Expected>> = {
  "TEST": "tests",
  "PATH": "tests",
  "NAME=VALUE": "params",
  "FILE": "files",
  "FOLDER": "folders",
  "COMMAND": "programs",
};

/** The subcommands, and last the run. */
export async function commandSyntax(): Promise<CommandSyntax[]> {
  const subcommands = Object.entries(SUBCOMMANDS).map(async ([name, { operands, summary, load }]) => ({
    name,
    summary,
    flags: flagSyntax((await load()).FLAGS ?? {}),
    operands: name === "help" ? Object.keys(SUBCOMMANDS) : operandSyntax(operands),
  }));
  return [...await Promise.all(subcommands), {
    name: "",
    summary: "",
    flags: flagSyntax(RUN_FLAGS),
    operands: "tests",
  }];
}

function flagSyntax(groups: FlagGroups): FlagSyntax[] {
  return Object.values(groups).flat().map((flag) => ({
    spellings: flag.spellings,
    help: describeFlag(flag),
    value: typeof flag.value === "string" ? PLACEHOLDERS[flag.value] ?? "text" : flag.value,
  }));
}

/** `operands` is as the help shows them, such as `PATH...` or `bash|zsh|fish`. */
function operandSyntax(operands: string): Expected {
  return operands.includes("|") ? operands.split("|") : PLACEHOLDERS[operands.replace(/[[\].]/g, "")] ?? "files";
}
