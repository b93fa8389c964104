// `dlit script`.

import { intentionsOf } from "../debug/intentions.ts";
import { scriptFor } from "../debug/script.ts";
import type { FoundTest } from "../discovery/test.ts";
import type { Source } from "../model/process.ts";
import { sinkTo } from "../process/streams.ts";
import type { RunContext } from "../run/context.ts";
import { invoke } from "../shell/invoke.ts";
import { newState } from "../shell/state.ts";
import { resolve } from "../text/paths.ts";
import { printNote } from "./display.ts";
import { type FlagGroups, Flags, helpText } from "./flags.ts";
import { Interruption } from "./interruption.ts";
import { withOneTest } from "./one_test.ts";
import { print, printError } from "./output.ts";
import { CONFIG_FLAGS, flag, HELP_FLAG } from "./run_flags.ts";

const USAGE = `usage: dlit script [FLAG]... TEST

Prints a bash script that does what the test does, from any folder: it has the test's folder, environment and commands.`;

export const FLAGS: FlagGroups = {
  Flags: [
    HELP_FLAG,
    ...CONFIG_FLAGS,
    flag("--call", "Run a command that a plugin gives the test, with the words after --, as a script does", {
      value: "NAME",
    }),
  ],
};

/** `dlit script [FLAG]... TEST` */
export async function main(args: string[]): Promise<number> {
  const end = args.some((word) => word.startsWith("--call")) && args.includes("--") ? args.indexOf("--") : args.length;
  const flags = new Flags(args.slice(0, end), FLAGS);
  if (flags.has("help")) {
    print(helpText(USAGE, FLAGS));
    return 0;
  }
  const name = flags.text("call");
  return await withOneTest("script", flags, new Interruption().signal, async (test, context) => {
    if (name !== undefined) return await call([name, ...args.slice(end + 1)], test, context);
    const { text, caveat } = await scriptFor(test, context, (name) => callArguments(name, test, flags));
    if (caveat) printNote(flags, "warning", caveat);
    print(text);
    return 0;
  });
}

/** The arguments, in any folder, for a `--call` under the configs that `flags` load. */
function callArguments(name: string, test: FoundTest, flags: Flags): string[] {
  const settings = [
    ...flags.all("param").map((param) => `-D${param}`),
    ...flags.all("path").map((folder) => `--path=${resolve(folder)}`),
    ...flags.all("config-prefix").map((prefix) => `--config-prefix=${prefix}`),
  ];
  return ["script", `--call=${name}`, ...settings, test.selector, "--"];
}

/** Runs one command as the test's shell would, but with dlit's own folder, environment and streams. */
async function call(argv: readonly string[], test: FoundTest, context: RunContext): Promise<number> {
  const reader = Deno.stdin.readable.getReader();
  const stdin: Source = { read: async () => (await reader.read()).value ?? null };
  const env = Deno.env.toObject();
  let status: number | undefined;
  await intentionsOf(test, context, async (job) => {
    if (status !== undefined || !Object.hasOwn(job.commands, argv[0])) return;
    const host = { ...job, dialect: job.dialect === "lit" ? "lit" : "posix" } as const;
    const streams = { stdin, stdout: sinkTo(print), stderr: sinkTo(printError) };
    const exit = await invoke(argv, {
      host,
      state: newState(Deno.cwd(), env, true),
      env,
      ...streams,
      inPipeline: true,
    });
    status = exit.code;
  });
  if (status === undefined) printError(`dlit: error: ${test.name} could not run the command ${argv[0]}\n`);
  return status ?? 127;
}
