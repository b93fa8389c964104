// Standard output and standard error.

import { decode, encode } from "../text/encoding.ts";
import { attempt } from "../text/errors.ts";
import { HELP_WIDTH } from "../text/help.ts";

const closed = new AbortController();

/** Aborts when nobody reads the standard output any more, as after `dlit … | head`. */
export const outputClosed: AbortSignal = closed.signal;

/** Why the standard output failed, if it was not simply closed. */
export let outputFailure: unknown;

/**
 * Clears the cursor's line and all below it. The second part starts one column in, since some terminals copy the screen
 * to their history when it is cleared from its very corner.
 */
const ERASE = "\r\x1b[K\x1b[C\x1b[J\r";
/** A line of the footer must never wrap, even in a window that has just been narrowed, or the way back would be wrong. */
const WRAP_OFF = "\x1b[?7l";
const WRAP_ON = "\x1b[?7h";

/** What draws the footer and then puts the cursor back at its start; empty while there is none. */
let footer = "";

/**
 * Keeps some lines at the bottom of the terminal, below whatever is printed. The cursor rests at their start, so that
 * they can be erased even after the terminal has been resized, or has echoed a "^C".
 */
export function setFooter(lines: readonly string[]): void {
  const hadFooter = footer !== "";
  const up = lines.length > 1 ? `\x1b[${lines.length - 1}A` : "";
  footer = lines.length > 0 ? `${WRAP_OFF}${lines.join("\n")}${up}\r${WRAP_ON}` : "";
  if (hadFooter || footer) writeOutput(ERASE + footer);
}

export function print(text: string | Uint8Array): void {
  if (!footer || text.length === 0) return writeOutput(text);
  writeOutput(ERASE + (typeof text === "string" ? text : decode(text)) + footer);
}

function writeOutput(text: string | Uint8Array): void {
  if (outputClosed.aborted) return;
  try {
    writeAll(Deno.stdout, text);
  } catch (error) {
    if (!(error instanceof Deno.errors.BrokenPipe)) outputFailure = error;
    closed.abort();
  }
}

export function printError(text: string | Uint8Array): void {
  if (footer) writeOutput(ERASE);
  try {
    writeAll(Deno.stderr, text);
  } catch { /* There is nowhere left to say so. */ }
  writeOutput(footer);
}

/** Whether the standard output is a terminal that can move its cursor. */
export function isInteractive(): boolean {
  return Deno.stdout.isTerminal() && Deno.env.get("TERM") !== "dumb";
}

/** The size of the terminal that the standard output goes to, if it goes to one that knows its size. */
export function terminalSize(): { columns: number; rows: number } | undefined {
  const size = Deno.stdout.isTerminal() ? attempt(Deno.consoleSize) : undefined;
  return size?.columns ? size : undefined;
}

export function wantsColor(): boolean {
  return !Deno.noColor && isInteractive();
}

export function writeAll(stream: { writeSync(bytes: Uint8Array): number }, text: string | Uint8Array): void {
  let bytes = typeof text === "string" ? encode(text) : text;
  while (bytes.length > 0) {
    try {
      bytes = bytes.subarray(stream.writeSync(bytes));
    } catch (error) {
      // The parent may have made the pipe non-blocking.
      if (!(error instanceof Deno.errors.WouldBlock)) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}

export function helpWidth(): number {
  return Math.min(HELP_WIDTH, terminalSize()?.columns ?? HELP_WIDTH);
}
