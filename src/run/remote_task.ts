// One task of an executor, and what passes between it and the process that runs it.

import { isRecord } from "../config/shapes.ts";
import type { FoundTest } from "../discovery/test.ts";
import type { RunEvent } from "../model/events.ts";
import type { Task } from "../model/executor.ts";
import { fullName, type TestRecord } from "../model/result.ts";
import { attempt } from "../text/errors.ts";
import type { RunLink } from "./context.ts";
import { selfCommand } from "./workspace.ts";

/** Both ends are meant to be the same copy of dlit. This catches the case in which they are not. */
export const TASK_PROTOCOL = 1;

/** How the run was asked for, as far as that bears on a test's verdict. */
export interface TaskSettings {
  readonly cwd: string;
  readonly flags: readonly string[];
  readonly keepOutput: boolean;
}

/** The process's standard input, as JSON. */
export interface TaskInput extends TaskSettings {
  readonly protocol: number;
  /** The files to discover, and the tests in them to run, in order. Both are paths as on the command line. */
  readonly files: readonly string[];
  readonly tests: readonly string[];
}

/** A line of the process's standard output, as JSON. Configs may print there too; other lines are ignored. */
export interface TaskMessage {
  readonly dlitTask: typeof TASK_PROTOCOL;
  /** When its run began, in milliseconds since 1970. */
  readonly origin: number;
  readonly event: RunEvent;
}

/** The file that a test was found in, before any expansion. */
export function fileOf(test: FoundTest): FoundTest {
  return test.parent ? fileOf(test.parent) : test;
}

export class RemoteTask implements Task {
  readonly command: readonly string[] = [...selfCommand(), "--run-task"];
  /** By selector. */
  #unfinished: Map<string, FoundTest>;
  /** The names of the tests that the latest process has started. */
  #started = new Set<string>();
  #slots = new Map<number, number>();
  #decoder = new TextDecoder();
  #partialLine = "";

  /** `newSlot` gives a worker a number that no other in the run has. */
  constructor(
    readonly tests: readonly FoundTest[],
    private readonly settings: TaskSettings,
    private readonly link: RunLink,
    private readonly newSlot: () => number,
  ) {
    this.#unfinished = new Map(tests.map((test) => [test.selector, test]));
  }

  get unfinished(): number {
    return this.#unfinished.size;
  }

  readonly start = (): string => {
    // A test that was running when a process died may be the cause, so the others go first.
    const tests = [...this.#unfinished.values()].sort((a, b) => +this.#wasRunning(a) - +this.#wasRunning(b));
    [this.#started, this.#decoder, this.#partialLine] = [new Set(), new TextDecoder(), ""];
    const input: TaskInput = {
      ...this.settings,
      protocol: TASK_PROTOCOL,
      files: [...new Set(tests.map((test) => fileOf(test).selector))],
      tests: tests.map(({ selector }) => selector),
    };
    return JSON.stringify(input);
  };

  readonly receive = (bytes: Uint8Array): void => {
    const lines = this.#decoder.decode(bytes, { stream: true }).split("\n");
    lines[0] = this.#partialLine + lines[0];
    this.#partialLine = lines.pop()!;
    for (const line of lines.filter(Boolean)) {
      const message: unknown = attempt(() => JSON.parse(line));
      if (isRecord(message) && message.dlitTask === TASK_PROTOCOL) this.#handle(message as unknown as TaskMessage);
    }
  };

  readonly abandon = (reason: string): void => {
    for (const test of this.#unfinished.values()) {
      const fate = this.#wasRunning(test)
        ? "This test was running when its task ended."
        : "Its task ended before this test.";
      this.#giveUp(test, `${fate}\n${reason}`);
    }
  };

  #handle({ origin, event }: TaskMessage): void {
    if (event.type === "test-start" && !this.link.signal.aborted) {
      this.#started.add(fullName(event.test));
      this.link.emit({ ...event, worker: this.#slot(event.worker) });
    } else if (event.type === "result") this.#finish(event.record, origin);
  }

  #finish({ suite: _suite, name: _name, path, start, elapsed, worker, ...outcome }: TestRecord, origin: number): void {
    const test = this.#unfinished.get(path);
    if (!test) {
      // A file that could be expanded here could not be there.
      const inside = [...this.#unfinished.values()].filter(({ selector }) => selector.startsWith(`${path}/`));
      for (const part of inside) this.#giveUp(part, `Its file was ${outcome.status} in the task:\n${outcome.output}`);
      return;
    }
    // The other machine's clock may be off, but the test lies between the start of this run and now.
    const now = this.link.now();
    const began = Math.max(0, Math.min(now - elapsed, now + (origin - Date.now()) / 1000 + start));
    this.#unfinished.delete(path);
    this.link.finish(test, outcome, {
      start: began,
      elapsed,
      worker: worker === undefined ? worker : this.#slot(worker),
    });
  }

  #giveUp(test: FoundTest, output: string): void {
    if (this.link.signal.aborted) return;
    this.#unfinished.delete(test.selector);
    this.link.finish(test, { status: "UNRESOLVED", output: output.trimEnd() });
  }

  #wasRunning(test: FoundTest): boolean {
    return this.#started.has(fullName(test));
  }

  #slot(worker: number): number {
    if (!this.#slots.has(worker)) this.#slots.set(worker, this.newSlot());
    return this.#slots.get(worker)!;
  }
}
