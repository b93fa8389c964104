import type { Dialect } from "../model/config.ts";
import type { Exit, Sink } from "../model/process.ts";
import type { TestResult } from "../model/result.ts";
import type { Step } from "../model/script.ts";
import { describeExit } from "../process/signals.ts";
import { toShellText, unprotect } from "../script/literal.ts";
import { TextError } from "../text/errors.ts";
import { formatLocation, type Location } from "../text/location.ts";
import { type List, MissingSyntax } from "./ast.ts";
import { runInBash } from "./bash.ts";
import { Interpreter } from "./interpreter.ts";
import { CannotRun, type Host } from "./invoke.ts";
import { reasonForBash } from "./needs_bash.ts";
import { parserFor } from "./parse.ts";
import { Fatal, Jump, type ShellState } from "./state.ts";
import type { Transcript } from "./transcript.ts";

/** A test's expanded RUN lines, and all that running them takes. */
export interface ShellJob extends Omit<Host, "dialect"> {
  readonly dialect: Dialect;
  readonly file: string;
  readonly lines: readonly Step[];
  readonly state: ShellState;
  readonly transcript: Transcript;
  /** Where bash's script is kept. */
  readonly scriptPath: string;
  /** Takes the standard output in place of the log. */
  readonly stdout?: Sink;
  /** Hears which line is running, so that a timeout can name it. */
  onLine(location: Location): void;
}

/** Runs the lines in order until one fails. */
export async function runLines(job: ShellJob): Promise<TestResult> {
  const { dialect, lines, state } = job;
  if (dialect === "bash") return await runInBash(job);
  if (dialect !== "posix-or-bash") return await runInOwnShell(job, dialect);

  // A judge hears of its own line's end, which a script in bash cannot tell it.
  const isJudged = lines.some(({ judge }) => judge);
  const reason = !isJudged && reasonForBash(lines.map(({ value }) => value), state.cwd, state.env);
  if (!reason) return await runInOwnShell(job, "posix");
  job.transcript.note(`# bash runs this test: ${reason}`);
  return await runInBash(job);
}

async function runInOwnShell(job: ShellJob, dialect: Host["dialect"]): Promise<TestResult> {
  const { file, lines, state, transcript, signal } = job;
  if (dialect === "posix") state.env = { ...state.env, PWD: state.cwd };

  // As in lit, no line runs unless all of them parse.
  const parse = parserFor(dialect);
  const parsed: List[] = [];
  for (const { value, line } of lines) {
    try {
      parsed.push(parse(value));
    } catch (error) {
      if (!(error instanceof TextError)) throw error;
      const missing = error instanceof MissingSyntax;
      const reason = unprotect(error.message) + (missing ? '; a config can set shell: "bash"' : "");
      // Under lit, a syntax error that bash finds is an ordinary failure.
      const status = missing || dialect === "lit" ? "UNRESOLVED" : "FAIL";
      return failure(status, { file, line }, `${reason}\n  ${toShellText(value).slice(0, 1000)}`);
    }
  }

  const interpreter = new Interpreter({ ...job, dialect }, transcript);
  const abort = () => interpreter.abort();
  signal.addEventListener("abort", abort);
  try {
    for (const [index, step] of lines.entries()) {
      const location = { file, line: step.line };
      job.onLine(location);
      if (step.line) transcript.note(heading(step));
      try {
        const run = () => interpreter.run(parsed[index], state, job.stdout);
        if (step.judge) {
          const result = await judged(step.judge, run, transcript);
          if (result) return result;
          continue;
        }
        const exit = await run();
        if (exit.code) return resultOf(exit, location);
      } catch (error) {
        if (error instanceof Fatal) return failure(error.status, location, error.message);
        if (!(error instanceof Jump)) throw error;
        if (error.kind === "exit") return resultOf(error.exit, location);
      }
    }
    return { status: "PASS" };
  } finally {
    signal.removeEventListener("abort", abort);
  }
}

/** Runs a line for its judge, to whom a program that cannot start is one more exit status. */
async function judged(judge: NonNullable<Step["judge"]>, run: () => Promise<Exit>, transcript: Transcript) {
  const before = transcript.text().length;
  const exit = await run().catch((error) => {
    if (!(error instanceof CannotRun)) throw error;
    transcript.note(error.message);
    return { code: error.code };
  });
  return await judge(exit, transcript.text().slice(before));
}

export function heading({ line, label }: Step): string {
  return `# RUN: at line ${line}${label ? ` (${label})` : ""}`;
}

/** The result of a script that ended at this line. */
export function resultOf(exit: Exit, location: Location): TestResult {
  if (exit.code === 0) return { status: "PASS" };
  const what = location.line ? "RUN line" : "a command";
  return { ...failure("FAIL", location, `${what} failed with ${describeExit(exit)}`), exit };
}

function failure(status: "FAIL" | "UNRESOLVED", location: Location, reason: string): TestResult {
  return { status, output: `${formatLocation(location)}: ${reason}`, location: location.line ? location : undefined };
}
