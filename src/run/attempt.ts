import type { FoundTest } from "../discovery/test.ts";
import type { ResolvedConfig } from "../model/config.ts";
import type { ScriptOptions, TestContext } from "../model/format.ts";
import type { Environment, ExecOptions, ExecResult, Exit } from "../model/process.ts";
import { type Cause, fullName, isFailure, type TestResult } from "../model/result.ts";
import type { Keyword, Script } from "../model/script.ts";
import { exec, ProgramNotFound } from "../process/exec.ts";
import { after, within } from "../process/pace.ts";
import { sinkTo } from "../process/streams.ts";
import type { Shortcut } from "../process/system.ts";
import type { Launch } from "../process/system.ts";
import { currentObserver } from "../process/trace/observer.ts";
import { ProcessTree } from "../process/tree.ts";
import { checkSupport, expectedFailure, folderVerdict, holds } from "../script/conditions.ts";
import { parseScript, readTestFile } from "../script/directives.ts";
import { expandScript } from "../script/expand.ts";
import { checkDeclared } from "../script/feature_uses.ts";
import { quote } from "../script/literal.ts";
import { adjustScript, withCommands } from "../script/prepare.ts";
import { runLines } from "../shell/run_lines.ts";
import { newState } from "../shell/state.ts";
import { Transcript } from "../shell/transcript.ts";
import { describeException } from "../text/callbacks.ts";
import { isOutOfDescriptors, LocatedError } from "../text/errors.ts";
import { formatLocation, type Location } from "../text/location.ts";
import { basename, dirname, extname } from "../text/paths.ts";
import type { ExecutionOptions, RunContext } from "./context.ts";
import { runAndExplain } from "./failure_cause.ts";

/** How long a format may take to notice that its processes have been ended. */
const UNWIND_MS = 250;

/** Thrown through a format when `--no-execute` stops it from starting a program. */
class NotExecuted extends Error {}

/** One attempt at one test: the services that its format gets, and the clock and clean-up around them. */
export class Attempt implements TestContext {
  readonly name: string;
  readonly path: string;
  readonly execDir: string;
  readonly tempPath: string;
  readonly config: ResolvedConfig;
  readonly data: unknown;
  readonly signal: AbortSignal;

  /** What the test's directives asked for. */
  expectsFailure: boolean;
  retries: number;
  /** The commands of the processes that it left running. */
  leaks: string[] = [];

  #test: FoundTest;
  #context: RunContext;
  #stop = new AbortController();
  #tree: ProcessTree;
  #timeout: number;
  #launcher: Pick<ProcessTree, "run"> = {
    run: (launch) => currentObserver()?.launch(launch, (traced) => this.#launch(traced)) ?? this.#launch(launch),
  };
  #transcript = new Transcript();
  #cancelTimer?: () => void;
  #shortcut?: Shortcut;
  #line?: Location;
  #cause?: Cause;

  constructor(test: FoundTest, context: RunContext) {
    this.#test = test;
    this.#context = context;
    this.name = test.name;
    this.path = test.path;
    this.execDir = test.execDir;
    this.tempPath = test.tempPath;
    this.config = test.config;
    this.data = test.data;
    this.signal = this.#stop.signal;
    this.#timeout = context.timeout || test.config.timeout;
    this.#tree = new ProcessTree(this.#timeout);
    this.expectsFailure = isExpectedToFail(test, context);
    this.retries = test.config.retries;
    this.#shortcut = context.residence?.shortcutFor(test);
  }

  /** Runs the format's part under the timeout, and then ends every process that it started. It never rejects. */
  async perform<T>(work: (context: TestContext) => T | Promise<T>): Promise<T | TestResult> {
    const { signal: interruption } = this.#context;
    const interrupt = () => this.#stop.abort(new Error("the run was stopped"));
    const stopped = new Promise<void>((resolve) => this.signal.addEventListener("abort", () => resolve()));
    interruption.addEventListener("abort", interrupt);
    if (interruption.aborted) interrupt();
    this.restartClock();

    const working = (async () => await work(this))().catch((error) => {
      this.#notice(error);
      return resultOfException(error);
    });
    const given = await Promise.race([working, stopped]);
    this.#cancelTimer?.();
    interruption.removeEventListener("abort", interrupt);
    const wasStopped = this.signal.aborted;
    const wasInterrupted = interruption.aborted;
    const survivors = await this.#tree.end();
    if (wasStopped) await within(UNWIND_MS, working);
    else this.leaks = survivors;
    this.#transcript.freeze();

    if (!wasStopped) return this.#withCause(given as T | TestResult);
    if (wasInterrupted) return { status: "SKIPPED", output: "The run was stopped before this test finished." };
    const output = `${formatLocation(this.#line ?? { file: this.path, line: 0 })}: ${this.signal.reason.message}`;
    return { status: "TIMEOUT", output, location: this.#line?.line ? this.#line : undefined };
  }

  #launch(launch: Launch): Promise<Exit> {
    this.#context.workspace.writePrograms();
    const { intercept } = this.#context;
    const start = () => this.#tree.run(this.#shortcut ? { ...launch, shortcut: this.#shortcut } : launch);
    return intercept ? intercept(launch, start) : start();
  }

  /** Remembers what an error says of the cause, in case the attempt then fails. */
  #notice(error: unknown): void {
    if (isOutOfDescriptors(error)) this.#cause = "out-of-descriptors";
    else if (error instanceof ProgramNotFound) this.#cause ??= "command-not-found";
  }

  #withCause<T>(given: T | TestResult): T | TestResult {
    const result = given as TestResult | undefined;
    if (!this.#cause || !result?.status || !isFailure(result.status)) return given;
    if (this.#cause !== "out-of-descriptors") return { cause: this.#cause, ...result };
    const output = `${result.output ?? ""}\ndlit had too many open files; lower -j, or raise "ulimit -n"`.trimStart();
    return { ...result, status: "UNRESOLVED", cause: this.#cause, output };
  }

  restartClock(): void {
    const seconds = this.#timeout;
    this.#cancelTimer?.();
    if (seconds === 0) return;
    const expire = () => this.#stop.abort(new Error(`Reached timeout of ${seconds} seconds`));
    this.#cancelTimer = after(seconds * 1000, expire);
  }

  /** Each command that has run, with its output. */
  transcript(): string {
    return this.#transcript.text();
  }

  /** What the last command or pipeline printed. */
  lastOutput(): string {
    return this.#transcript.lastPipeline.map(({ output }) => output.text()).join("");
  }

  readScript(options: { keywords?: readonly Keyword[]; text?: string } = {}): Script {
    const script = parseScript(options.text ?? readTestFile(this.path), this.path, this.config, options.keywords);
    checkDeclared(script, this.config);
    return script;
  }

  applyConditions(script: Script): TestResult | undefined {
    const unsupported = checkSupport(script, this.config);
    if (unsupported) return unsupported;
    this.retries = script.retries ?? this.retries;
    if (script.noResident) this.#shortcut = undefined;
    this.expectsFailure = isExpectedToFail(this.#test, this.#context, Boolean(expectedFailure(script, this.config)));
    if (this.expectsFailure && this.#context.excludeXfail) return { status: "EXCLUDED", output: "Excluded: XFAIL" };
    if (this.#context.noExecute) return { status: "PASS" };
  }

  async runScript(options: ScriptOptions = {}): Promise<TestResult> {
    const { config, signal } = this;
    const { tempPath = this.tempPath, cwd = this.execDir } = options;
    const written = withCommands(options.script ?? this.readScript(), config, options.commands);
    const script = adjustScript(options.onStdout ? { ...written, feedsFormat: true } : written, this);
    if ("status" in script) return script;
    const settled = this.applyConditions(script);
    if (settled) return settled;

    Deno.mkdirSync(dirname(tempPath), { recursive: true });
    if (!tempPath.startsWith(cwd)) Deno.mkdirSync(cwd, { recursive: true });
    const lines = expandScript(script, { path: this.path, tempPath, config }, options.substitutions);
    const env = this.#environment();
    const plugins = config.plugins.map(({ commands }) => commands).reverse();
    const dialect = config.shell === "bash" && lines.some(({ judge }) => judge) ? "posix" : config.shell;
    return await runAndExplain(this.#context.runLines ?? runLines, this, {
      dialect,
      file: script.file,
      lines,
      state: newState(cwd, env, config.pipefail),
      commands: Object.assign({}, ...plugins, options.builtins, this.#context.commands),
      tree: this.#launcher,
      signal,
      initialPath: env.PATH,
      wrapper: this.#context.wrapper,
      onError: (error) => this.#notice(error),
      transcript: this.#transcript,
      scriptPath: tempPath.replace(/(\.tmp)?$/, ".script"),
      stdout: options.onStdout && sinkTo(options.onStdout),
      onLine: (location) => this.#line = location,
    });
  }

  holds(expression: string): boolean {
    return holds(expression, this.config.features);
  }

  async exec(argv: readonly string[], options: ExecOptions = {}): Promise<ExecResult> {
    if (this.#context.noExecute) throw new NotExecuted();
    this.signal.throwIfAborted();
    Deno.mkdirSync(this.execDir, { recursive: true });
    const tree = this.#launcher;
    const place = { cwd: this.execDir, env: this.#environment() };
    if (options.quiet) return await exec(tree, place, argv, options);

    const entries = this.#transcript.start(1);
    const [entry] = entries;
    const folder = options.cwd ? `cd ${quote(options.cwd)} && ` : "";
    const variables = Object.entries(options.env ?? {}).map(([name, value]) => `${name}=${quote(value ?? "")} `);
    entry.text = folder + variables.join("") + argv.map(quote).join(" ");
    entry.name = basename(argv[0]);
    try {
      const result = await exec(tree, place, argv, options, entry.output);
      entry.exit = result;
      return result;
    } catch (error) {
      this.#notice(error);
      throw error;
    } finally {
      this.#transcript.finish(entries);
    }
  }

  log(text: string): void {
    this.#transcript.note(text);
  }

  warn(text: string): void {
    if (this.#context.warn) this.#context.warn(`${fullName(this.#test)}: ${text}`);
    else this.log(`warning: ${text}`);
  }

  #environment(): Environment {
    const own: Record<string, string> = { LIT_CURRENT_TESTCASE: fullName(this.#test) };
    if (this.#context.perTestCoverage) {
      own.LLVM_PROFILE_FILE = `${basename(this.path, extname(this.path))}-%p-%m.profraw`;
    }
    return { ...this.#context.workspace.environmentFor(this.config), ...own };
  }
}

/** `--xfail-not` beats `--xfail`, which beats the test's own directives. */
export function isExpectedToFail(
  test: FoundTest,
  { xfail, xfailNot }: ExecutionOptions,
  byDirective: boolean = folderVerdict(test.path, test.config).expectsFailure ?? false,
): boolean {
  const isRuledOut = isListed(test, xfailNot) || (test.caseName !== undefined && isListed(test.parent!, xfailNot));
  return !isRuledOut && (isListed(test, xfail) || byDirective);
}

/** Whether `--xfail` names the file of which this is one case. As in lit, that excuses a FAIL, and a PASS stays one. */
export function isInExpectedFailure(test: FoundTest, options: ExecutionOptions): boolean {
  return test.caseName !== undefined && isExpectedToFail(test, options, isListed(test.parent!, options.xfail));
}

function isListed(test: FoundTest, names: readonly string[] = []): boolean {
  return names.some((name) => name === test.name || name === fullName(test));
}

function resultOfException(error: unknown): TestResult {
  if (error instanceof NotExecuted) return { status: "PASS" };
  if (error instanceof LocatedError) {
    return { status: "UNRESOLVED", output: error.message, location: error.location.line ? error.location : undefined };
  }
  return { status: "UNRESOLVED", output: describeException(error) };
}
