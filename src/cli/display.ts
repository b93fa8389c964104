// Shows a run's events on the terminal or in a pipe.

import { setColorEnabled, yellow } from "@std/fmt/colors";
import { shortPath } from "../config/load.ts";
import type { NoteEvent, RunEvent } from "../model/events.ts";
import { fullName, type TestRecord } from "../model/result.ts";
import { which } from "../process/which.ts";
import { printable } from "../report/statuses.ts";
import { type Level, terminalText } from "../report/terminal.ts";
import { quote } from "../script/literal.ts";
import { attempt } from "../text/errors.ts";
import { lazily } from "../text/lazy.ts";
import { fromFileUrl, join } from "../text/paths.ts";
import type { Flags } from "./flags.ts";
import { isInteractive, print, printError, wantsColor } from "./output.ts";
import { SHOWABLE } from "./run_flags.ts";
import { SUBCOMMANDS } from "./subcommands.ts";

const LEVELS: readonly Level[] = ["off", "failed", "all"];
const REDRAW_MS = 100;
export const CLEAR_LINE = "\r\x1b[K";

/** Prints one of dlit's own messages, unless `--diagnostic-level` hides it. */
export function printNote(flags: Flags, level: NoteEvent["level"], message: string): void {
  const least = flags.text("diagnostic-level") ?? "note";
  if (least === "error" || least === "warning" && level === "note") return;
  setColorEnabled(wantsColor() && Deno.stderr.isTerminal());
  printError(`dlit: ${level === "warning" ? yellow(level) : level}: ${printable(message)}\n`);
  setColorEnabled(wantsColor());
}

/** A receiver for a run whose standard output belongs to a report or to a plugin. */
export function notesOnly(flags: Flags): (event: RunEvent) => void {
  return (event) => {
    if (event.type === "note") printNote(flags, event.level, event.message);
  };
}

/** A receiver for the events of one run, set up by `OUTPUT_FLAGS`. */
export async function display(flags: Flags): Promise<(event: RunEvent) => void> {
  setColorEnabled(wantsColor());
  const outputs = (flags.text("test-output") ?? "off") as Level;
  const results = LEVELS.indexOf((flags.text("print-result-after") ?? "all") as Level);
  let command: string | undefined;
  const textOf = terminalText({
    outputs,
    results: LEVELS[Math.max(results, LEVELS.indexOf(outputs))],
    terse: flags.text("summary") === "terse",
    show: SHOWABLE.filter((status) => flags.has(`show-${status.toLowerCase()}`)),
    nameOf: nameFor(flags),
    rerun: ({ path }) => `${command ??= rerunCommand(flags)} ${quote(asOperand(shortPath(path)))}`,
  });
  const show = (event: RunEvent) =>
    event.type === "note" ? printNote(flags, event.level, event.message) : print(textOf(event));
  if (!isInteractive() || flags.text("progress") === "off") return show;

  const { Progress } = await lazily<typeof import("../report/progress.ts")>(import.meta, "../report/progress.ts");
  const progress = new Progress();
  const bar = () => CLEAR_LINE + progress.line(attempt(Deno.consoleSize)?.columns || 80);
  let timer: ReturnType<typeof setInterval> | undefined;
  return (event) => {
    progress.follow(event);
    if (event.type === "start") timer = setInterval(() => print(bar()), REDRAW_MS);
    if (event.type === "end") timer = void clearInterval(timer);
    if (event.type === "note") {
      print(CLEAR_LINE);
      return show(event);
    }
    const text = textOf(event);
    if (text) print(CLEAR_LINE + text + (timer ? bar() : ""));
  };
}

/** Returns a function that names a test as the display does. */
export function nameFor(flags: Flags): (record: TestRecord) => string {
  return (record) => printable(flags.has("relative-paths") ? shortPath(record.path) : fullName(record));
}

/** How dlit was started, with the flags that change what a test does. */
function rerunCommand(flags: Flags): string {
  const kept = ["path", "config-prefix", "timeout", "vg", "vg-leak", "vg-arg"]
    .flatMap((name) => flags.all(name).map((value) => `--${name}${value && `=${value}`}`));
  return [...launcher(), "-v", ...flags.all("param").map((param) => `-D${param}`), ...kept].map(quote).join(" ");
}

/** The words with which the user can start dlit again. */
export function launcher(): string[] {
  const installed = which("dlit", Deno.cwd(), Deno.env.get("PATH"));
  if (installed && attempt(() => Deno.readTextFileSync(installed))?.includes(Deno.mainModule)) return ["dlit"];
  // In the npm package, this code lies in lib/ and the command in bin/.
  const packaged = attempt(() => Deno.realPathSync(join(import.meta.dirname!, "../bin/dlit")));
  if (packaged) return [installed && Deno.realPathSync(installed) === packaged ? "dlit" : shortPath(packaged)];
  const deno = Deno.execPath().includes("_npx") ? ["npx", "-y", `deno@${Deno.version.deno}`] : ["deno"];
  const isLocal = Deno.mainModule.startsWith("file:");
  return [...deno, "run", "-A", isLocal ? shortPath(fromFileUrl(Deno.mainModule)) : Deno.mainModule];
}

/** A path as the command line needs it, so that it is taken for no flag, `@FILE` or subcommand. */
export function asOperand(path: string): string {
  return /^[-@]/.test(path) || Object.hasOwn(SUBCOMMANDS, path) ? `./${path}` : path;
}
