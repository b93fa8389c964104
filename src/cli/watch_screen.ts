// What `--watch` prints around the output of its rounds.

import { bold, dim, setColorEnabled } from "@std/fmt/colors";
import { printable } from "../report/statuses.ts";
import { isInteractive, print, wantsColor } from "./output.ts";

/** Moves the cursor home, and erases the screen and what has scrolled off it. */
const CLEAR_SCREEN = "\x1b[H\x1b[2J\x1b[3J";
/** How many failing files the footer names. */
const NAMED_FAILURES = 5;

/** Call it when a round knows that it has something to say. */
export function announceRound(heading?: string): void {
  setColorEnabled(wantsColor());
  if (isInteractive()) print(CLEAR_SCREEN);
  if (heading) print(`${bold(printable(heading))}\n`);
}

export interface Footer {
  /** The files that failed when they last ran, in this round or an earlier one. */
  readonly failed: readonly string[];
  readonly filter?: string;
  readonly hasKeys: boolean;
}

export function printFooter({ failed, filter, hasKeys }: Footer): void {
  setColorEnabled(wantsColor());
  const more = failed.length > NAMED_FAILURES ? `, and ${failed.length - NAMED_FAILURES} more` : "";
  const keys = [["a", "all"], ["f", "failures"], ["/", "filter"], ["u", "update"], ["q", "quit"]];
  const lines = [
    failed.length > 0 && `Failing: ${printable(failed.slice(0, NAMED_FAILURES).join(", "))}${more}`,
    filter && `Filter: ${printable(filter)}`,
    hasKeys ? "Watching for changes." : "Watching for changes; Ctrl-C ends.",
    hasKeys && keys.map(([key, action]) => `${bold(key)} ${dim(action)}`).join("   "),
  ];
  print(`\n${lines.filter(Boolean).join("\n")}\n`);
}
