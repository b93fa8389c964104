// A rehearsal is a run of one test that notes each program which the test starts, and can stop before one of them.

import type { FoundTest } from "../discovery/test.ts";
import type { TestContext } from "../model/format.ts";
import type { Exit, Source } from "../model/process.ts";
import type { TestResult } from "../model/result.ts";
import type { Step } from "../model/script.ts";
import { NO_INPUT } from "../process/streams.ts";
import type { Launch } from "../process/system.ts";
import { Attempt } from "../run/attempt.ts";
import type { RunContext } from "../run/context.ts";
import { checkedResult } from "../run/outcome.ts";
import { reasonForBash } from "../shell/needs_bash.ts";
import { runLines, type ShellJob } from "../shell/run_lines.ts";
import { join } from "../text/paths.ts";
import { BashSpy } from "./bash_spy.ts";
import { type Call, type Mark, MAX_INPUT, type Stop } from "./call.ts";

/** Where a rehearsal stops, and what happens there. The test is ended once `visit` has resolved. */
export interface Breakpoint {
  readonly mark: Mark;
  visit(stop: Stop): Promise<void>;
}

export interface RehearsalOptions {
  readonly breakpoint?: Breakpoint;
  /** Changes the lines of a script before they run. `first` is the number that its first step has in a {@link Mark}. */
  edit?(lines: readonly Step[], first: number): readonly Step[];
  /** What to do in place of the format's `run`. */
  work?(test: TestContext): Promise<TestResult>;
}

/** What a rehearsal has seen. */
export interface Sighting {
  readonly result: TestResult;
  /** The lines that began to run, in order. */
  readonly steps: readonly Step[];
  /** The calls, in the order in which they ended. */
  readonly calls: readonly Call[];
  readonly hasStopped: boolean;
}

export function rehearse(test: FoundTest, context: RunContext, options: RehearsalOptions = {}): Promise<Sighting> {
  return new Rehearsal(context, options).run(test);
}

class Rehearsal {
  #steps: Step[] = [];
  #calls: Call[] = [];
  #marks: Mark[] = [];
  #end = new AbortController();
  #isInBash = false;

  constructor(private readonly context: RunContext, private readonly options: RehearsalOptions) {}

  async run(test: FoundTest): Promise<Sighting> {
    const attempt = new Attempt(test, {
      ...this.context,
      signal: AbortSignal.any([this.context.signal, this.#end.signal]),
      runLines: (job) => this.#runLines(job),
      intercept: (launch, start) => this.#isInBash ? start() : this.#intercept(launch, start),
    });
    const work = this.options.work ?? ((context: TestContext) => test.format.run(context));
    const result = checkedResult(await attempt.perform(work), test);
    return { result, steps: this.#steps, calls: this.#calls, hasStopped: this.#end.signal.aborted };
  }

  async #runLines(given: ShellJob): Promise<TestResult> {
    const first = this.#steps.length;
    const lines = this.options.edit?.(given.lines, first) ?? given.lines;
    const job = { ...given, lines };
    if (isForBash(job)) return await this.#runInBash(job);
    return await runLines({
      ...job,
      onLine: (location) => {
        this.#steps.push(lines[this.#steps.length - first]);
        job.onLine(location);
      },
    });
  }

  async #runInBash(job: ShellJob): Promise<TestResult> {
    const { breakpoint } = this.options;
    const spy = new BashSpy(Deno.makeTempDirSync({ dir: this.context.workspace.dir }), this.#steps.length);
    this.#isInBash = true;
    const result = await runLines({ ...job, lines: spy.planted(job.lines, breakpoint?.mark) });
    this.#isInBash = false;
    this.#steps.push(...job.lines.slice(0, spy.stepsBegun()));
    this.#calls.push(...spy.calls());
    const stop = spy.stop();
    if (stop) await this.#stopAt(stop);
    return result;
  }

  async #intercept(launch: Launch, start: () => Promise<Exit>): Promise<Exit> {
    const call = this.#callOf(launch);
    const wanted = this.options.breakpoint?.mark;
    if (wanted && isSamePlace(wanted, call.mark) && wanted.ordinal === call.mark.ordinal) {
      const input = await saved(launch.stdin, join(this.context.workspace.dir, "input"));
      await this.#stopAt({ ...call, input });
      return { code: 1 };
    }
    const exit = await start();
    this.#calls.push({ ...call, exit });
    return exit;
  }

  async #stopAt(stop: Stop): Promise<void> {
    await this.options.breakpoint!.visit(stop);
    this.#end.abort();
  }

  #callOf({ program, argv, prefixLength = 0, cwd, env }: Launch): Call {
    const [word, ...args] = argv.slice(prefixLength);
    const place = { step: this.#steps.length - 1, word };
    const mark = { ...place, ordinal: this.#marks.filter((earlier) => isSamePlace(earlier, place)).length + 1 };
    this.#marks.push(mark);
    return { mark, program: prefixLength ? word : program, args, cwd, env, limiter: argv.slice(0, prefixLength) };
  }
}

function isSamePlace(a: Omit<Mark, "ordinal">, b: Omit<Mark, "ordinal">): boolean {
  return a.step === b.step && a.word === b.word;
}

function isForBash({ dialect, lines, state }: ShellJob): boolean {
  if (dialect !== "posix-or-bash") return dialect === "bash";
  return !lines.some(({ judge }) => judge) &&
    reasonForBash(lines.map(({ value }) => value), state.cwd, state.env) !== undefined;
}

/** Writes a standard input to a file, from which a debugger can feed it to the program as often as it likes. */
async function saved(stdin: Source, path: string): Promise<string | undefined> {
  if (stdin === NO_INPUT) return undefined;
  Deno.writeFileSync(path, new Uint8Array());
  for (let size = 0; size < MAX_INPUT;) {
    const chunk = await stdin.read();
    if (!chunk) break;
    await Deno.writeFile(path, chunk, { append: true });
    size += chunk.length;
  }
  return path;
}
