import { statOf } from "../process/which.ts";
import { quote } from "../script/literal.ts";
import { systemReason, UsageError } from "../text/errors.ts";
import { basename, join, resolve } from "../text/paths.ts";
import { launcher } from "./display.ts";
import { Flags, helpText } from "./flags.ts";
import { print } from "./output.ts";
import { HELP_FLAG } from "./run_flags.ts";

const USAGE =
  "usage: dlit init [FOLDER]\n\nWrites a lit.cfg.ts and a first test into FOLDER, by default the current one.";
const FLAGS = { Flags: [HELP_FLAG] };

const config = (name: string) =>
  `import { defineConfig } from "dlit";

export default defineConfig({
  name: ${JSON.stringify(name)},
  // Files with these endings are tests.
  suffixes: [".test"],
  excludes: ["Inputs"],
  // The folders that hold the programs under test, such as "../build/bin".
  path: [],
  // Names for REQUIRES, UNSUPPORTED and XFAIL.
  features: [],
  substitutions: [["%greet", "echo hello"]],
});
`;

const FIRST_TEST = `# A test passes when each of its commands succeeds. %s stands for this file.
# RUN: %greet world | FileCheck %s

# FileCheck looks for these lines, in order, in what the command prints.
# CHECK: hello {{[a-z]+}}
`;

/** `dlit init [FOLDER]`. It overwrites nothing. */
export function main(args: string[]): Promise<number> {
  const flags = new Flags(args, FLAGS);
  if (flags.has("help")) return print(helpText(USAGE, FLAGS)), Promise.resolve(0);
  const [folder = ".", extra] = flags.operands;
  if (extra !== undefined) throw new UsageError(`expected one folder\n${USAGE}`);

  const [configPath, testPath] = [join(folder, "lit.cfg.ts"), join(folder, "hello.test")];
  if (statOf(configPath)) throw new UsageError(`${configPath} exists already`);
  const files = [[configPath, config(basename(resolve(folder)))], ...statOf(testPath) ? [] : [[testPath, FIRST_TEST]]];
  for (const [path, text] of files) {
    try {
      Deno.mkdirSync(folder, { recursive: true });
      Deno.writeTextFileSync(path, text, { createNew: true });
    } catch (error) {
      throw new UsageError(`cannot write ${path}: ${systemReason(error)}`);
    }
    print(`Wrote ${path}\n`);
  }
  print(`Run the suite with: ${[...launcher(), folder].map(quote).join(" ")}\n`);
  return Promise.resolve(0);
}
