import type { Exit, Sink } from "../model/process.ts";
import { withVariables } from "../process/environment.ts";
import { pace, within } from "../process/pace.ts";
import { Capture, NO_INPUT, Pipe } from "../process/streams.ts";
import { quote, toShellText } from "../script/literal.ts";
import { programName } from "../text/paths.ts";
import type { List, Node, Pipeline, SimpleCommand, Stage } from "./ast.ts";
import { expandText, expandWords, type Scope } from "./expansion.ts";
import { CannotRun, type Host, invoke } from "./invoke.ts";
import { LOG, RedirectionError, Redirections, type Streams } from "./redirection.ts";
import { assign, Fatal, Jump, type ShellState } from "./state.ts";
import type { Entry, Transcript } from "./transcript.ts";

const SUCCESS: Exit = { code: 0 };
const MAX_SUBSTITUTION = 64 << 20;

/**
 * How much a command may still write once its reader has left. lit reads on to the end, so a writer never sees a broken
 * pipe there. Under bash one that is quick and brief goes unharmed.
 */
const DRAIN_BYTES = { lit: 64 << 20, posix: 64 << 10 };
const POSIX_DRAIN_MS = 200;

/** Runs parsed lines. The state that they change is the caller's. */
export class Interpreter {
  /** Pipes and files to close on an abort, which frees any builtin that waits for one. */
  #open = new Set<{ close(): void }>();

  constructor(private readonly host: Host, private readonly transcript: Transcript) {}

  /** It throws `Fatal` for a command that cannot run, and `Jump` for `exit`. */
  run(line: List, state: ShellState, stdout: Sink = LOG): Promise<Exit> {
    return this.#node(line, state, [NO_INPUT, stdout, LOG]);
  }

  abort(): void {
    for (const stream of this.#open) stream.close();
  }

  async #node(node: Node, state: ShellState, streams: Streams, tested = false): Promise<Exit> {
    let exit = SUCCESS;
    if (node.kind === "if") {
      const branch = (await this.#node(node.condition, state, streams, true)).code ? node.otherwise : node.then;
      if (branch) exit = await this.#node(branch, state, streams);
    } else if (node.kind === "for") {
      for (const value of await expandWords(node.words, this.#scope(state, streams))) {
        await pace();
        assign(state, node.name, value);
        try {
          exit = await this.#node(node.body, state, streams);
        } catch (jump) {
          if (!(jump instanceof Jump) || jump.kind === "exit") throw jump;
          if (jump.loops > 1) throw new Jump(jump.kind, jump.exit, jump.loops - 1);
          exit = jump.exit;
          if (jump.kind === "break") break;
        }
      }
    } else {
      for (const [index, { operator, pipeline }] of node.items.entries()) {
        if (operator !== ";" && (operator === "&&") !== (exit.code === 0)) continue;
        exit = await this.#pipeline(pipeline, state, streams);
        state.status = exit.code;
        const unguarded = !tested && !pipeline.negated && (node.items[index + 1]?.operator ?? ";") === ";";
        if (exit.code && state.errexit && unguarded) throw new Jump("exit", exit);
      }
    }
    return exit;
  }

  async #pipeline({ stages, negated }: Pipeline, state: ShellState, streams: Streams): Promise<Exit> {
    this.host.signal.throwIfAborted();
    const entries = this.transcript.start(stages.length);
    try {
      const exits = stages.length === 1
        ? [await this.#stage(stages[0], state, streams, entries[0], false)]
        : await this.#connect(stages, state, streams, entries);
      const exit = state.pipefail && exits.findLast(({ code }) => code !== 0) || exits.at(-1)!;
      return negated ? { code: exit.code ? 0 : 1 } : exit;
    } finally {
      this.transcript.finish(entries);
    }
  }

  /** Runs the stages side by side, each in a subshell. */
  async #connect(stages: readonly Stage[], state: ShellState, streams: Streams, entries: Entry[]): Promise<Exit[]> {
    const pipes = stages.slice(1).map(() => new Pipe());
    for (const pipe of pipes) this.#open.add(pipe);
    const cutOff = new Set<number>();
    const [stdin, stdout, ...rest] = streams;

    const outcomes = await Promise.allSettled(stages.map(async (stage, i) => {
      try {
        const own: Streams = [pipes[i - 1] ?? stdin, pipes[i] ?? stdout, ...rest];
        const exit = await inSubshell(this.#stage(stage, { ...state }, own, entries[i], true));
        return cutOff.has(i) && this.host.dialect === "lit" && exit.signal === "SIGPIPE" ? SUCCESS : exit;
      } finally {
        pipes[i]?.end();
        if (i > 0) {
          if (!await this.#drain(pipes[i - 1])) cutOff.add(i - 1);
          pipes[i - 1].close();
          this.#open.delete(pipes[i - 1]);
        }
      }
    }));
    return outcomes.map((outcome) => {
      if (outcome.status === "rejected") throw outcome.reason;
      return outcome.value;
    });
  }

  /** Resolves to whether the writer finished. */
  async #drain(pipe: Pipe): Promise<boolean> {
    let room = DRAIN_BYTES[this.host.dialect];
    const reading = (async () => {
      while (room >= 0) {
        const chunk = await pipe.read();
        if (!chunk) return;
        room -= chunk.length;
      }
    })();
    await (this.host.dialect === "lit" ? reading : within(POSIX_DRAIN_MS, reading));
    return room >= 0;
  }

  async #stage(stage: Stage, state: ShellState, inherited: Streams, entry: Entry, inPipeline: boolean): Promise<Exit> {
    const scope = this.#scope(state, inherited);
    const redirections = new Redirections(inherited, scope, this.host);
    const output = (fd: 1 | 2) => redirections.streams[fd] === LOG ? entry.output : redirections.streams[fd]!;
    this.#open.add(redirections);
    try {
      const { argv, env } = stage.kind === "command" ? await this.#words(stage, scope, entry) : { argv: [], env: {} };
      if (stage.kind === "compound" && (inPipeline || stage.redirects.length)) entry.text = toShellText(stage.source);
      try {
        for (const redirect of stage.redirects) await redirections.apply(redirect);
      } finally {
        entry.text += redirections.text;
      }

      if (stage.kind === "compound") {
        const body = this.#node(stage.body, stage.subshell ? { ...state } : state, redirections.streams);
        return await (stage.subshell ? inSubshell(body) : body);
      }
      if (argv.length === 0) return scope.lastExit;
      const [stdin] = redirections.streams;
      const frame = { host: this.host, state, env, stdin, stdout: output(1), stderr: output(2), inPipeline };
      entry.exit = await invoke(argv, frame);
      return entry.exit;
    } catch (error) {
      if (!(error instanceof RedirectionError || error instanceof CannotRun)) throw error;
      this.host.onError?.(error);
      if (this.host.dialect === "lit") {
        throw error instanceof CannotRun ? error : new Fatal(error.message, "UNRESOLVED");
      }
      await output(2).write(`${error.message}\n`).catch(() => {});
      entry.exit = { code: error instanceof CannotRun ? error.code : 1 };
      return entry.exit;
    } finally {
      redirections.close();
      this.#open.delete(redirections);
    }
  }

  /** Expands a command's words, and makes its assignments: in the shell if it has no words, else for it alone. */
  async #words({ words, assignments }: SimpleCommand, scope: Scope, entry: Entry) {
    const argv = await expandWords(words, scope);
    const state = argv.length && assignments.length ? { ...scope.state } : scope.state;
    const shown: string[] = [];
    for (const { name, value } of assignments) {
      const text = await expandText(value, { ...scope, state });
      if (argv.length) state.env = withVariables(state.env, { [name]: text });
      else assign(state, name, text);
      shown.push(`${name}=${quote(text)}`);
    }
    entry.text = shown.concat(argv.map(quote)).join(" ");
    entry.argv = argv;
    entry.name = programName(argv[0]);
    return { argv, env: state.env };
  }

  #scope(state: ShellState, [stdin, , ...rest]: Streams): Scope & { lastExit: Exit } {
    const scope = {
      state,
      dialect: this.host.dialect,
      lastExit: SUCCESS,
      outputOf: async (body: Node) => {
        const output = new Capture(MAX_SUBSTITUTION);
        scope.lastExit = await inSubshell(this.#node(body, { ...state, errexit: false }, [stdin, output, ...rest]));
        if (output.cut) throw new Fatal(`$(…) printed more than the limit of ${MAX_SUBSTITUTION >> 20} MiB`);
        return output.text();
      },
    };
    return scope;
  }
}

async function inSubshell(running: Promise<Exit>): Promise<Exit> {
  try {
    return await running;
  } catch (error) {
    if (error instanceof Jump) return error.exit;
    throw error;
  }
}
