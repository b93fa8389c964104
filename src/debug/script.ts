// `dlit script`: a test as a bash script that needs no set-up.

import type { FoundTest } from "../discovery/test.ts";
import type { Environment } from "../model/process.ts";
import { fullName } from "../model/result.ts";
import type { Step } from "../model/script.ts";
import { readAll } from "../process/streams.ts";
import type { Launch } from "../process/system.ts";
import type { RunContext } from "../run/context.ts";
import { cacheSetting, selfCommand } from "../run/workspace.ts";
import { quote, unprotect } from "../script/literal.ts";
import { heading, type ShellJob } from "../shell/run_lines.ts";
import { decode } from "../text/encoding.ts";
import { TextError, UsageError } from "../text/errors.ts";
import { formatLocation } from "../text/location.ts";
import { DELIMITER, dirname, join } from "../text/paths.ts";
import { bashText, litDefinitions } from "./bash_text.ts";
import { exportLines } from "./call.ts";
import { intentionsOf } from "./intentions.ts";

/** The builtins that no system has a program for. Each is the subcommand of its name in lower case. */
const BUILTINS = ["FileCheck", "count", "not", "split-file"];

/** Each line of the test is followed by a call of one of these, which looks at its exit status. */
const CHECKS: Readonly<Record<string, string>> = {
  dlit_passed: `dlit_passed() {
  local status=$?
  [ $status = 0 ] || { echo "$dlit_test\${1:+:$1}: failed with exit status $status" >&2; exit $status; }
}`,
  dlit_failed: `dlit_failed() {
  local status=$?
  [ $status -gt 0 ] && [ $status -lt 126 ] ||
    { echo "$dlit_test\${1:+:$1}: should have failed cleanly, but ended with exit status $status" >&2; exit 1; }
}`,
};

export interface TestScript {
  readonly text: string;
  /** What the script cannot do as dlit would. */
  readonly caveat?: string;
}

/**
 * `callCommand` gives the arguments with which dlit runs one of the test's in-process commands, such as a plugin's. It
 * throws a {@link UsageError} if the test has no commands, or a malformed one.
 */
export async function scriptFor(
  test: FoundTest,
  context: RunContext,
  callCommand: (name: string) => string[],
): Promise<TestScript> {
  const intentions = await intentionsOf(test, context);
  const writer = new Writer(test, context.workspace.dir);
  let caveat: string | undefined;
  if ("scripts" in intentions) {
    for (const job of intentions.scripts) await writer.addScript(job, callCommand);
  } else {
    await writer.addLaunch(intentions.launch);
    if (!test.format.command) {
      caveat = `this is the first program that the format "${test.format.name}" starts; ` +
        "the format itself decides what follows, and the verdict";
    }
  }
  const remarks = [
    `${fullName(test)}, as dlit runs it. The exit status is 0 if its commands pass.`,
    intentions.expectsFailure && "The test is marked XFAIL, so they are expected not to.",
    caveat && `Note: ${caveat}.`,
  ];
  return { text: writer.text(remarks.filter((remark) => typeof remark === "string")), caveat };
}

/** Collects the commands of one test, and puts before them the set-up that they need. */
class Writer {
  #body: string[] = [];
  /** The programs to put on the PATH, each with the arguments that dlit gets for it. */
  #programs = new Map(BUILTINS.map((name) => [name, [name.toLowerCase()]]));

  /** `workspace` is the run's own folder. The script makes one like it. */
  constructor(private readonly test: FoundTest, private readonly workspace: string) {}

  async addScript(job: ShellJob, callCommand: (name: string) => string[]): Promise<void> {
    const { dialect, lines, state: { cwd, env, pipefail } } = job;
    // In dlit's own shells, a builtin comes before any program of its name.
    const bin = join(this.workspace, "bin");
    const path = (env.PATH ?? "").split(DELIMITER);
    const ordered = dialect === "bash" ? path : [bin, ...path.filter((folder) => folder !== bin)];
    this.#enter({ ...env, PATH: ordered.join(DELIMITER) }, cwd, [dirname(job.scriptPath)]);
    if (this.test.config.clean) this.#body.push(`command -p rm -rf ${quote(this.test.tempPath)}*`);
    this.#body.push(`set ${pipefail ? "-" : "+"}o pipefail`);
    this.#body.push(dialect === "lit" ? `\n${litDefinitions(dlitCommand())}` : "export PWD");
    for (const name of dialect === "bash" ? [] : Object.keys(job.commands)) {
      const isUsed = lines.some(({ value }) => unprotect(value).includes(name));
      if (!isUsed) continue;
      this.#programs.set(name, callCommand(name));
      // A plugin's command may have the name of a builtin, of bash's or of dlit's.
      this.#body.push(`{ enable -n ${quote(name)}; unset -f ${quote(name)}; } 2> /dev/null`);
    }

    for (const step of lines) {
      const check = await mustFail(step) ? "dlit_failed" : "dlit_passed";
      const text = translated(step, job);
      this.#body.push("", ...step.line ? [heading(step), text, `${check} ${step.line}`] : [text, check]);
    }
  }

  async addLaunch({ program, argv, cwd, env, stdin }: Launch): Promise<void> {
    const input = decode(await readAll(stdin));
    const feed = input ? `printf %s ${quote(input)} | ` : "";
    this.#enter(env, cwd, []);
    this.#body.push("", feed + [program, ...argv.slice(1)].map((word) => this.#quoted(word)).join(" "), "dlit_passed");
  }

  text(remarks: readonly string[]): string {
    const body = this.#body.join("\n");
    const functions = Object.entries(CHECKS).filter(([name]) => body.includes(name));
    return [
      "#!/usr/bin/env bash",
      ...remarks.map((remark) => `# ${remark.replaceAll("\n", " ")}`),
      "",
      `dlit_test=${quote(this.test.path)}`,
      ...functions.map(([, definition]) => definition),
      "",
      ...this.#workspaceLines(),
      "exec < /dev/null",
      "",
      `${body}\n`,
    ].join("\n");
  }

  #workspaceLines(): string[] {
    return [
      "# A folder for this run alone: the test's TMPDIR, and dlit's builtins as programs.",
      'dlit_work=$(command -p mktemp -d) && command -p mkdir "$dlit_work/bin" "$dlit_work/tmp" || exit',
      `trap 'command -p rm -rf "$dlit_work"' EXIT`,
      `dlit_start=${quote(dlitCommand())}`,
      `dlit_program() { printf '#!/bin/sh\\n%s %s "$@"\\n' "$dlit_start" "$2" > "$dlit_work/bin/$1"; }`,
      ...Array.from(
        this.#programs,
        ([name, args]) => `dlit_program ${quote(name)} ${quote(args.map(quote).join(" "))}`,
      ),
      'command -p chmod +x "$dlit_work"/bin/*',
    ];
  }

  #enter(env: Environment, cwd: string, otherFolders: readonly string[]): void {
    this.#body.push(
      "# The test's own environment and folder.",
      "unset -v $(compgen -e) 2> /dev/null",
      ...exportLines(env, (value) => this.#quoted(value)),
      `command -p mkdir -p ${[cwd, ...otherFolders].map(quote).join(" ")} && cd ${quote(cwd)} || exit`,
    );
  }

  /** A word, with the script's own folder in place of the run's. */
  #quoted(word: string): string {
    return word.split(this.workspace).map((piece) => piece && quote(piece)).join('"$dlit_work"') || "''";
  }
}

function dlitCommand(): string {
  return cacheSetting() + selfCommand().map(quote).join(" ");
}

/** Whether the line's judge takes success for a failure, as that of a `.compile.fail` test does. */
async function mustFail({ judge }: Step): Promise<boolean> {
  return (await judge?.({ code: 0 }, ""))?.status === "FAIL";
}

function translated({ value, line }: Step, { dialect, file }: ShellJob): string {
  try {
    return bashText(value, dialect);
  } catch (error) {
    if (!(error instanceof TextError)) throw error;
    throw new UsageError(`${formatLocation({ file, line })}: ${unprotect(error.message)}`);
  }
}
