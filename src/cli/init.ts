import { statOf } from "../process/which.ts";
import { quote } from "../script/literal.ts";
import { decode, encode } from "../text/encoding.ts";
import { systemReason, UsageError } from "../text/errors.ts";
import { flag, type FlagGroups } from "../text/help.ts";
import { basename, dirname, join, resolve } from "../text/paths.ts";
import { launcher } from "./command_line.ts";
import { setUpEditor } from "./editor_types.ts";
import { Flags, helpText } from "./flags.ts";
import { print } from "./output.ts";
import { HELP_FLAG } from "./run_flags.ts";

const USAGE = `usage: dlit init [--types] [FOLDER]

Writes a lit.cfg.ts and a first test into FOLDER, by default the current one. It also has git ignore what a run leaves
there, and gives an editor the types of dlit.`;
export const FLAGS: FlagGroups = {
  Flags: [HELP_FLAG, flag("--types", "Write no config and no test, for a suite that has them")],
};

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

/** What a run leaves in a suite's folders. */
const IGNORED = ["Output/", ".dlit/"];

/** `dlit init [FOLDER]`. It overwrites no config and no test. */
export async function main(args: string[]): Promise<number> {
  const flags = new Flags(args, FLAGS);
  if (flags.has("help")) {
    print(helpText(USAGE, FLAGS));
    return 0;
  }
  const [folder = ".", extra] = flags.operands;
  if (extra !== undefined) throw new UsageError(`expected one folder\n${USAGE}`);

  if (!flags.has("types")) {
    const configPath = join(folder, "lit.cfg.ts");
    if (statOf(configPath)) throw new UsageError(`${configPath} exists already; "--types" sets up its types alone`);
    write(configPath, config(basename(resolve(folder))));
    if (!statOf(join(folder, "hello.test"))) write(join(folder, "hello.test"), FIRST_TEST);
  }
  ignoreOutput(join(folder, ".gitignore"));
  const { files, advice } = await setUpEditor(folder);
  for (const [path, text] of Object.entries(files)) write(path, text);
  if (advice) print(advice);
  print(`Run the suite with: ${[...launcher(), folder].map(quote).join(" ")}\n`);
  return 0;
}

function ignoreOutput(path: string): void {
  const old = statOf(path) ? decode(Deno.readFileSync(path)) : "";
  const missing = IGNORED.filter((pattern) => !old.split(/\r?\n/).includes(pattern));
  if (missing.length > 0) write(path, `${old}${old === "" || old.endsWith("\n") ? "" : "\n"}${missing.join("\n")}\n`);
}

function write(path: string, text: string): void {
  const verb = statOf(path) ? "Added to" : "Wrote";
  try {
    Deno.mkdirSync(dirname(path), { recursive: true });
    Deno.writeFileSync(path, encode(text));
  } catch (error) {
    throw new UsageError(`cannot write ${path}: ${systemReason(error)}`);
  }
  print(`${verb} ${path}\n`);
}
