// The table of subcommands, from which the dispatch, the help and the completions are all made.

import type { FlagGroups } from "../text/help.ts";
import { lazily } from "../text/lazy.ts";

/** What the module of a subcommand exports. */
export interface CommandModule {
  /** Takes the words after the subcommand's name, and returns the exit status. It answers `--help` too. */
  main(args: string[]): number | Promise<number>;
  /** Its flags, for the completions. */
  readonly FLAGS?: FlagGroups;
}

export interface Subcommand {
  /** Its operands, as a line of usage shows them. */
  readonly operands: string;
  /** What it does, in a few words. */
  readonly summary: string;
  /** Each subcommand is loaded only when it is called. */
  load(): Promise<CommandModule>;
}

const helpers = () => lazily<typeof import("./helpers.ts")>(import.meta, "./helpers.ts");

/** In the order of the help. A folder with one of these names is reached as `./name`. */
export const SUBCOMMANDS: Readonly<Record<string, Subcommand>> = {
  "init": {
    operands: "[FOLDER]",
    summary: "Write a config and a first test",
    load: () => lazily<typeof import("./init.ts")>(import.meta, "./init.ts"),
  },
  "migrate": {
    operands: "FOLDER",
    summary: "Translate lit's Python configs into TypeScript",
    load: () => lazily<typeof import("./migrate.ts")>(import.meta, "./migrate.ts"),
  },
  "debug": {
    operands: "TEST",
    summary: "Start a test's failing program under a debugger",
    load: () => lazily<typeof import("./debug.ts")>(import.meta, "./debug.ts"),
  },
  "script": {
    operands: "TEST",
    summary: "Print a bash script that does what a test does",
    load: () => lazily<typeof import("./script.ts")>(import.meta, "./script.ts"),
  },
  "update": {
    operands: "PATH...",
    summary: "Rewrite tests' expectations to fit their output",
    load: () => lazily<typeof import("./update.ts")>(import.meta, "./update.ts"),
  },
  "lint": {
    operands: "PATH...",
    summary: "Find the tests that check less than they seem to",
    load: () => lazily<typeof import("./lint.ts")>(import.meta, "./lint.ts"),
  },
  "merge": {
    operands: "REPORT...",
    summary: "Join the -o reports of a run's shards",
    load: () => lazily<typeof import("./merge.ts")>(import.meta, "./merge.ts"),
  },
  "verify": {
    operands: "FILE -- COMMAND...",
    summary: "Compare a compiler's diagnostics with expected-… comments",
    load: () => lazily<typeof import("./verify.ts")>(import.meta, "./verify.ts"),
  },
  "filecheck": {
    operands: "CHECK-FILE",
    summary: "Match the standard input against CHECK lines",
    load: () => lazily<typeof import("./filecheck.ts")>(import.meta, "./filecheck.ts"),
  },
  "not": {
    operands: "[--crash] COMMAND...",
    summary: "Succeed if a command fails, or with --crash if it crashes",
    load: async () => ({ main: (await helpers()).not }),
  },
  "count": {
    operands: "N",
    summary: "Succeed if the standard input has N lines",
    load: async () => ({ main: (await helpers()).count }),
  },
  "split-file": {
    operands: "FILE FOLDER",
    summary: "Write each part of a file into a folder",
    load: async () => ({ main: (await helpers()).splitFile }),
  },
  "completions": {
    operands: "bash|zsh|fish",
    summary: "Print a shell's completions for dlit",
    load: () => lazily<typeof import("./completions.ts")>(import.meta, "./completions.ts"),
  },
  "help": {
    operands: "[COMMAND]",
    summary: "Print the help for a command",
    load: () => lazily<typeof import("./help.ts")>(import.meta, "./help.ts"),
  },
};

/** What dlit calls itself with. The help leaves these out. */
const INTERNAL: Readonly<Record<string, Subcommand["load"]>> = {
  "--run-task": () => lazily<typeof import("./task.ts")>(import.meta, "./task.ts"),
};

/** Runs the subcommand that the first word names, or else the tests. */
export async function dispatch(args: string[]): Promise<number> {
  const [first, ...rest] = args;
  if (Object.hasOwn(SUBCOMMANDS, first)) return (await SUBCOMMANDS[first].load()).main(rest);
  if (Object.hasOwn(INTERNAL, first)) return (await INTERNAL[first]()).main(rest);
  return (await lazily<typeof import("./run.ts")>(import.meta, "./run.ts")).main(args);
}
