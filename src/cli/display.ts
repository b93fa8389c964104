// Shows a run's events on the terminal or in a pipe.

import { setColorEnabled, yellow } from "@std/fmt/colors";
import { shortPath } from "../config/load.ts";
import type { NoteEvent, RunEvent } from "../model/events.ts";
import { fullName, type TestRecord } from "../model/result.ts";
import { RunningTests } from "../report/running.ts";
import { printable } from "../report/statuses.ts";
import { type Level, type TerminalOptions, terminalText } from "../report/terminal.ts";
import { lazily } from "../text/lazy.ts";
import { commandFor } from "./command_line.ts";
import type { Flags } from "./flags.ts";
import { isInteractive, print, printError, wantsColor } from "./output.ts";
import { SHOWABLE } from "./run_flags.ts";

/** Receives the events of one run. */
export type Show = (event: RunEvent) => void;

const LEVELS: readonly Level[] = ["off", "failed", "all"];

/** How often a run with no live display looks for tests that are due a notice. */
const NOTICE_CHECK_MS = 1000;

/** Prints one of dlit's own messages, unless `--diagnostic-level` hides it. */
export function printNote(flags: Flags, level: NoteEvent["level"], message: string): void {
  const least = flags.text("diagnostic-level") ?? "note";
  if (least === "error" || least === "warning" && level === "note") return;
  setColorEnabled(wantsColor() && Deno.stderr.isTerminal());
  printError(`dlit: ${level === "warning" ? yellow(level) : level}: ${printable(message)}\n`);
  setColorEnabled(wantsColor());
}

/** The display that `OUTPUT_FLAGS` ask for. */
export async function display(flags: Flags): Promise<Show> {
  setColorEnabled(wantsColor());
  const screen = Deno.stdout.isTerminal()
    ? await lazily<typeof import("./screen.ts")>(import.meta, "./screen.ts")
    : undefined;
  // `-v` shows the whole log in its place, and `-q` asks for neither.
  const cause = flags.has("test-output") ? undefined : screen?.causeOf;
  const textOf = terminalText({ ...textOptions(flags), cause });
  const isLive = screen && isInteractive() && flags.text("progress") !== "off";
  const status = isLive ? screen.liveDisplay() : slowTestNotices(flags);
  return (event) => {
    status(event);
    if (event.type === "note") printNote(flags, event.level, event.message);
    else print(textOf(event));
  };
}

/** For a run whose standard output belongs to a report or to a plugin. */
export function notesOnly(flags: Flags): Show {
  const status = slowTestNotices(flags);
  return (event) => {
    status(event);
    if (event.type === "note") printNote(flags, event.level, event.message);
  };
}

/** Returns a function that names a test as the display does. */
export function nameFor(flags: Flags): (record: TestRecord) => string {
  return (record) => printable(flags.has("relative-paths") ? shortPath(record.path) : fullName(record));
}

function textOptions(flags: Flags): TerminalOptions {
  const outputs = (flags.text("test-output") ?? "off") as Level;
  const results = (flags.text("print-result-after") ?? "all") as Level;
  return {
    outputs,
    results: LEVELS[Math.max(LEVELS.indexOf(results), LEVELS.indexOf(outputs))],
    terse: flags.text("summary") === "terse",
    show: SHOWABLE.filter((status) => flags.has(`show-${status.toLowerCase()}`)),
    nameOf: nameFor(flags),
    commandFor: (verb, { path }) => commandFor(verb, path, flags),
  };
}

/** Says once a minute which tests are still running, so that a log shows what a run is waiting for. */
function slowTestNotices(flags: Flags): Show {
  const running = new RunningTests(() => performance.now() / 1000);
  let timer: ReturnType<typeof setInterval> | undefined;
  const startLooking = () => {
    timer = setInterval(() => {
      for (const notice of running.notices()) printNote(flags, "note", notice);
    }, NOTICE_CHECK_MS);
    Deno.unrefTimer(timer);
  };
  // Deno takes some milliseconds to load setInterval, which this wait spares a short run.
  const firstSecond = AbortSignal.timeout(NOTICE_CHECK_MS);
  firstSecond.addEventListener("abort", startLooking);
  return (event) => {
    running.follow(event);
    if (event.type !== "end") return;
    firstSecond.removeEventListener("abort", startLooking);
    if (timer !== undefined) clearInterval(timer);
  };
}
