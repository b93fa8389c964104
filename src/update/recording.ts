// One run of a test, with a stand-in for each judge.

import { basename, DELIMITER, dirname, join } from "@std/path";
import type { FoundTest } from "../discovery/test.ts";
import type { Command } from "../model/command.ts";
import type { TestResult } from "../model/result.ts";
import { sleep } from "../process/pace.ts";
import { Pipe } from "../process/streams.ts";
import type { RunContext } from "../run/context.ts";
import type { Outcome } from "../run/outcome.ts";
import { runTest } from "../run/run_test.ts";
import { selfCommand, writeProgram } from "../run/workspace.ts";
import { literal } from "../script/literal.ts";
import { readWhole } from "../shell/builtins/input.ts";
import { invoke, type ShellCall } from "../shell/invoke.ts";
import { runLines, type ShellJob } from "../shell/run_lines.ts";
import { attempt } from "../text/errors.ts";
import { escapeRegExp } from "../text/regexp.ts";
import { type Site, survey } from "./sites.ts";
import { type Call, standIn } from "./stand_in.ts";

/** What a run showed. */
export interface Recording {
  readonly outcome: Outcome;
  readonly calls: readonly Call[];
  /** The files that split-file was given, and the words that may be files which other commands read. */
  readonly splitFiles: readonly string[];
  readonly inputs: readonly string[];
  /** A file that changed after this time, in milliseconds, is the test's own work. */
  readonly began: number;
}

/** The first argument of `dlit update` when it is a stand-in. The site's folder follows. */
export const STAND_IN_FLAG = "--stand-in";
export const SITE_FILE = "site.json";
/** Holds a line of JSON for each call that reached a stand-in's program. */
export const CALLS_FILE = "calls.jsonl";

/** Fits the text before a word that the shell itself will start: one at the head of a command, with no quote open. */
const STARTS_COMMAND = /^(?:[^'"`\\]*(?:\||&&|;))?\s*$/;
/** The clock that stamps files may lag this far behind the true one. */
const CLOCK_TICK_MS = 11;

/** Resolves to a time before which every file that is there now was stamped, and after which every later one will be. */
export async function markTime(): Promise<number> {
  const mark = Date.now() + 1;
  await sleep(CLOCK_TICK_MS + 1);
  return mark;
}

/** `mark` is from {@link markTime}, which is called once for all tests, as it has to wait. */
export async function recordTest(test: FoundTest, context: RunContext, mark: number): Promise<Recording> {
  const began = Math.max(mark, Date.now() - CLOCK_TICK_MS);
  const recording = { calls: [] as Call[], splitFiles: [] as string[], inputs: [] as string[], began };
  const runScript = async (job: ShellJob): Promise<TestResult> => {
    const folder = join(context.workspace.dir, `judges-${crypto.randomUUID().replaceAll("-", "")}`);
    try {
      const script = new StoodInScript(job, test, folder);
      const result = await runLines(script.job);
      // What a failed attempt saw must not mix with what its retry sees.
      if (result.status !== "PASS") return result;
      recording.calls.push(...script.calls());
      recording.splitFiles.push(...script.splitFiles);
      recording.inputs.push(...script.inputs);
      return result;
    } finally {
      attempt(() => Deno.removeSync(folder, { recursive: true }));
    }
  };
  const outcome = await runTest(test, { ...context, excludeXfail: true, runLines: runScript });
  // The log should show the commands as the test wrote them.
  const output = outcome.output.replace(
    new RegExp(`${escapeRegExp(context.workspace.dir)}/judges-\\w+/\\d+/`, "g"),
    "",
  );
  return { ...recording, outcome: { ...outcome, output } };
}

/**
 * A script in which the name of each judge has become the path of a stand-in. dlit's own shell runs that in process; bash
 * and `sh -c` find a small program there.
 */
class StoodInScript {
  readonly job: ShellJob;
  readonly splitFiles: readonly string[];
  readonly inputs: readonly string[];
  readonly #commands: Record<string, Command>;
  readonly #folders: string[] = [];
  readonly #calls: Call[] = [];

  constructor(job: ShellJob, private readonly test: FoundTest, private readonly root: string) {
    const { sites, splitFiles, inputs } = survey(job.lines, job.dialect, Object.hasOwn(job.commands, "verify"));
    [this.splitFiles, this.inputs, this.#commands] = [splitFiles, inputs, { ...job.commands }];
    const lines = [...job.lines];
    const pathWith = (site: Site) => {
      const standIn = this.#add({ ...site, program: [...selfCommand(), "filecheck"] });
      return [dirname(standIn), job.state.env.PATH ?? []].flat().join(DELIMITER);
    };
    for (const { site, step, start, end } of sites.toReversed()) {
      if (site.passive && site.judge !== "FileCheck") continue;
      const { value } = lines[step];
      const isInProcess = ["lit", "posix"].includes(job.dialect) && STARTS_COMMAND.test(value.slice(0, start));
      const words = site.program.length
        ? literal(this.#add(site, isInProcess))
        : `env PATH=${literal(pathWith(site))} `;
      lines[step] = { ...lines[step], value: value.slice(0, start) + words + value.slice(end) };
    }

    let { state } = job;
    if (!sites.some(({ site }) => site.judge === "FileCheck")) {
      // The lines do not name FileCheck, but a script that they start may.
      const PATH = pathWith({ judge: "FileCheck", line: 0, program: [], passive: false, producers: [] });
      state = { ...state, env: { ...state.env, PATH } };
    }
    this.job = { ...job, lines, state, commands: this.#commands };
  }

  /** In the order of the RUN lines. */
  calls(): Call[] {
    const written = this.#folders.flatMap((folder) => {
      const text = attempt(() => Deno.readTextFileSync(join(folder, CALLS_FILE))) ?? "";
      return text.split("\n").filter(Boolean).map((line) => JSON.parse(line) as Call);
    });
    return [...this.#calls, ...written].sort((a, b) => a.site.line - b.site.line);
  }

  /** Makes a site's stand-in, and returns its path. One that only dlit's own shell will call needs no files. */
  #add(site: Site, isInProcess: boolean = false): string {
    const folder = join(this.root, String(this.#folders.length));
    const path = join(folder, site.judge === "own-verify" ? basename(site.program[0]) : site.judge);
    this.#folders.push(folder);
    this.#commands[path] = { help: site.judge, run: (call) => this.#runInProcess(site, call as ShellCall) };
    if (isInProcess) return path;
    Deno.mkdirSync(folder, { recursive: true });
    Deno.writeTextFileSync(join(folder, SITE_FILE), JSON.stringify(site));
    writeProgram(path, ["update", STAND_IN_FLAG, folder]);
    return path;
  }

  #runInProcess(site: Site, call: ShellCall): Promise<number> {
    let stdin: Promise<Uint8Array> | undefined;
    const read = (name: string) => name === "-" ? stdin ??= readWhole(name, call) : readWhole(name, call);
    return standIn(site, {
      args: call.args,
      cwd: call.cwd,
      env: call.env,
      readers: this.test.config.plugins.flatMap((plugin) => plugin.diagnosticReaders ?? []),
      read,
      run: async (command, env) =>
        call.exec(command, { env, stdin: command.includes("-") ? await read("-") : undefined, quiet: true }),
      runReal: async (args, bytes) =>
        (await invoke([...site.program, ...args], { ...call, stdin: bytes ? Pipe.of(bytes) : call.stdin })).code,
      write: async (stdout, stderr) => {
        if (stdout) await call.stdout.write(stdout);
        if (stderr) await call.stderr.write(stderr);
      },
      record: (one) => this.#calls.push(one),
    });
  }
}
