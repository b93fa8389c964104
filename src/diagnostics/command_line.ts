// The arguments of `dlit verify` and of the `verify` builtin.

import type { CompilerHost, Severity, VerifyOutcome, VerifyRequest } from "../model/diagnostics.ts";
import { flag, type FlagGroups, HELP_WIDTH, helpPage } from "../text/help.ts";
import { didYouMean } from "../text/nearest.ts";
import { ReaderError } from "./checked_reader.ts";
import { renderVerification } from "./report.ts";
import { parseSeverities, VerifyRequestError } from "./request.ts";
import { verify } from "./verify.ts";

const USAGE = "usage: dlit verify [OPTION]... FILE -- COMMAND...\n";
const ABOUT = `${USAGE}
Runs COMMAND, and compares the diagnostics that it prints with the expected-… comments in FILE.
If COMMAND has the -verify flags of clang or swiftc, dlit takes them out and does what they say.
Exit status: 0 if they agree, 1 if not, 2 for a wrong call.`;

export const FLAGS: FlagGroups = {
  Options: [
    flag("--prefix", "Read PREFIX-error and the like instead of expected-error. Repeat it, or write A,B", {
      value: "PREFIX",
    }),
    flag(
      "--ignore-unexpected",
      "Allow unexpected diagnostics, or with =error,warning,note,remark only of some severities",
    ),
    flag("--ignore-unlocated", "Allow unexpected diagnostics that have no location"),
    flag("--allow-unchecked-fix-its", "Let an expectation pass although this compiler's output does not show fix-its"),
    flag("--additional-file", "Read the expectations in this file too. C-family headers need no such option", {
      value: "FILE",
    }),
    flag("--reader", "Say which compiler COMMAND runs, where its words do not show that", {
      value: ["clang", "gcc", "swiftc", "rustc", "tsc", "deno"],
    }),
    flag("-h --help", "Print this help"),
  ],
};
const OPTIONS = FLAGS.Options.flatMap(({ spellings }) => spellings);

/** Reads the arguments, or gives nothing if they ask for help. */
function parseArguments(args: readonly string[]): VerifyRequest | undefined {
  const split = args.indexOf("--");
  const words = args.slice(0, split < 0 ? undefined : split);
  const [files, prefixes, additionalFiles]: string[][] = [[], [], []];
  const ignoreUnexpected: Severity[] = [];
  let ignoreUnlocated = false;
  let allowUncheckedFixIts = false;
  let reader: string | undefined;
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const [, option, joined] = /^(-[^=]+)(?:=(.*))?$/s.exec(word) ?? [];
    const value = () => joined ?? words.shift() ?? refuse(`${option} needs a value`);
    if (option === undefined) files.push(word);
    else if (option === "--help" || option === "-h") return undefined;
    else if (option === "--prefix") prefixes.push(...value().split(","));
    else if (option === "--additional-file") additionalFiles.push(value());
    else if (option === "--reader") reader = value();
    else if (option === "--ignore-unlocated") ignoreUnlocated = true;
    else if (option === "--ignore-unexpected") ignoreUnexpected.push(...parseSeverities(joined));
    else if (option === "--allow-unchecked-fix-its") allowUncheckedFixIts = true;
    else if (split < 0) refuse('write "--" before the command');
    else refuse(`unknown option ${option}${didYouMean(option, OPTIONS)}`);
  }
  if (split < 0 || split === args.length - 1) refuse('no command: write it after "--"');
  if (files.length !== 1) refuse(files.length ? `one FILE is needed, not ${files.join(" and ")}` : "no FILE to verify");
  const command = args.slice(split + 1);
  return {
    file: files[0],
    command,
    prefixes,
    additionalFiles,
    ignoreUnexpected,
    ignoreUnlocated,
    allowUncheckedFixIts,
    reader,
  };
}

function refuse(message: string): never {
  throw new VerifyRequestError(message);
}

/** Does all that `dlit verify ARGS` does, and returns what it would print. */
export async function verifyCommand(
  args: readonly string[],
  host: CompilerHost,
  helpWidth: number = HELP_WIDTH,
): Promise<VerifyOutcome> {
  try {
    const request = parseArguments(args);
    if (!request) return { code: 0, stdout: helpPage(ABOUT, FLAGS, helpWidth), stderr: "" };
    const verification = await verify(request, host);
    const stderr = renderVerification(verification, host.cwd);
    return { code: verification.status === "PASS" ? 0 : 1, stdout: verification.stdout, stderr, verification };
  } catch (error) {
    if (error instanceof ReaderError) return { code: 2, stdout: "", stderr: `verify: ${error.message}\n` };
    if (!(error instanceof VerifyRequestError)) throw error;
    return { code: 2, stdout: "", stderr: `verify: ${error.message}\n${USAGE}` };
  }
}
