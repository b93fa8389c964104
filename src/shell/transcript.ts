import type { Exit } from "../model/process.ts";
import { describeExit } from "../process/signals.ts";
import { Capture, toBytes } from "../process/streams.ts";

/** How much of one command's output, and of a whole test's log, is kept. */
const COMMAND_LIMIT = 256 << 10;
const LOG_LIMIT = 1 << 20;
/** Most logs are never read, so up to this many notes and pipelines wait before they are turned into text. */
const MAX_UNWRITTEN = 32;

/** One command of a pipeline, while it runs. */
export class Entry {
  /** The command as it ran, with its words quoted as a POSIX shell needs them. */
  text = "";
  /** What to call it when it fails. */
  name = "";
  /** Its words, if it is a simple command of a script. */
  argv: readonly string[] = [];
  exit?: Exit;
  readonly output: Capture = new Capture(COMMAND_LIMIT, true);
}

/** The log of one attempt at a test: each command, its output and how it ended. */
export class Transcript {
  /** The commands of the pipeline that ended last, which is the one to look at when a test fails. */
  lastPipeline: readonly Entry[] = [];
  #log = new Capture(LOG_LIMIT);
  #running = new Set<readonly Entry[]>();
  #unwritten: (string | readonly Entry[])[] = [];

  note(text: string): void {
    this.#add(text);
  }

  /** Starts a pipeline. If it never finishes, the log still shows what it has printed. */
  start(stages: number): Entry[] {
    const entries = Array.from({ length: stages }, () => new Entry());
    this.#running.add(entries);
    return entries;
  }

  finish(entries: readonly Entry[]): void {
    if (!this.#running.delete(entries)) return;
    // A group, a loop or an `if` ends after the pipelines in it, and has nothing of its own to look at.
    if (entries.some(({ name }) => name !== "") || this.lastPipeline.length === 0) this.lastPipeline = entries;
    this.#add(entries);
  }

  /** Logs the pipelines that are still running, as they stand now. */
  freeze(): void {
    for (const entries of this.#running) this.finish(entries);
  }

  text(): string {
    this.#write();
    return this.#log.text();
  }

  #add(item: string | readonly Entry[]): void {
    if (this.#unwritten.push(item) > MAX_UNWRITTEN) this.#write();
  }

  #write(): void {
    for (const item of this.#unwritten) this.#log.add(toBytes(typeof item === "string" ? asLines(item) : render(item)));
    this.#unwritten = [];
  }
}

function render(entries: readonly Entry[]): string {
  if (entries.every(({ text }) => text === "")) return "";
  let text = `$ ${entries.map(({ text }) => text).join(" | ")}\n`;
  for (const { name, output, exit } of entries) {
    text += asLines(output.text());
    if (name && exit?.code) text += `# ${name}: ${describeExit(exit)}\n`;
  }
  return text;
}

function asLines(text: string): string {
  return text === "" || text.endsWith("\n") ? text : `${text}\n`;
}
