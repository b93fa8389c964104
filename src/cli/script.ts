// `dlit script`.

import { callBuiltin, callOwnCommand } from "../debug/call_command.ts";
import { scriptFor } from "../debug/script.ts";
import type { FoundTest } from "../discovery/test.ts";
import { sinkTo } from "../process/streams.ts";
import { UsageError } from "../text/errors.ts";
import { flag, type FlagGroups } from "../text/help.ts";
import { resolve } from "../text/paths.ts";
import { printNote } from "./display.ts";
import { Flags, helpText } from "./flags.ts";
import { stdin } from "./helpers.ts";
import { Interruption } from "./interruption.ts";
import { withOneTest } from "./one_test.ts";
import { print, printError } from "./output.ts";
import { CONFIG_FLAGS, HELP_FLAG } from "./run_flags.ts";

const USAGE = `usage: dlit script [FLAG]... TEST

Prints a bash script that does what the test does, from any folder: it has the test's folder, environment and commands.`;

export const FLAGS: FlagGroups = {
  "Flags": [HELP_FLAG, ...CONFIG_FLAGS],
  "For the scripts": [
    flag("--call", "Run the command after --: one that TEST's plugins give it, or with no TEST a builtin"),
  ],
};

/** `dlit script [FLAG]... TEST` */
export async function main(args: string[]): Promise<number> {
  const end = args.includes("--call") && args.includes("--") ? args.indexOf("--") : args.length;
  const flags = new Flags(args.slice(0, end), FLAGS);
  if (flags.has("help")) {
    print(helpText(USAGE, FLAGS));
    return 0;
  }
  const { signal } = new Interruption();
  if (flags.has("call")) return await call(args.slice(end + 1), flags, signal);

  const { text, caveat } = await withOneTest(
    "script",
    flags,
    signal,
    (test, context) => scriptFor(test, context, (name) => callArguments(name, test, flags)),
  );
  if (caveat) printNote(flags, "warning", caveat);
  print(text);
  return 0;
}

/** The arguments, in any folder, for a `--call` under the configs that `flags` load. */
function callArguments(name: string, test: FoundTest, flags: Flags): string[] {
  const settings = [
    ...flags.all("param").map((param) => `-D${param}`),
    ...flags.all("path").map((folder) => `--path=${resolve(folder)}`),
    ...flags.all("config-prefix").map((prefix) => `--config-prefix=${prefix}`),
  ];
  return ["script", "--call", ...settings, test.selector, "--", name];
}

/** Runs one command as a test's shell would, but with dlit's own folder, environment and streams. */
async function call(argv: readonly string[], flags: Flags, signal: AbortSignal): Promise<number> {
  if (argv.length === 0) throw new UsageError("--call needs a command after --");
  const around = {
    cwd: Deno.cwd(),
    env: Deno.env.toObject(),
    stdin,
    stdout: sinkTo(print),
    stderr: sinkTo(printError),
  };
  if (flags.operands.length === 0) return await callBuiltin(argv, around, signal);
  return await withOneTest("script", flags, signal, (test, context) => callOwnCommand(argv, around, test, context));
}
