// What only a terminal gets: the live display, and the cause below each failure.

import type { RunEvent } from "../model/events.ts";
import type { TestRecord } from "../model/result.ts";
import { causeText } from "../report/cause.ts";
import { Progress } from "../report/progress.ts";
import { setFooter, terminalSize } from "./output.ts";

const REDRAW_MS = 100;
const USUAL_SIZE = { columns: 80, rows: 24 };

export function causeOf(record: TestRecord): string {
  return causeText(record, (terminalSize() ?? USUAL_SIZE).columns, Deno.cwd());
}

/** Keeps a run's progress below whatever else is printed, from its first event to its last. */
export function liveDisplay(): (event: RunEvent) => void {
  const progress = new Progress(() => performance.now() / 1000);
  let timer: ReturnType<typeof setInterval> | undefined;
  const stop = () => {
    clearInterval(timer);
    setFooter([]);
  };
  // An error or a second Ctrl-C ends dlit with no last event.
  addEventListener("unload", stop);
  return (event) => {
    progress.follow(event);
    if (event.type === "start") {
      timer = setInterval(() => setFooter(progress.lines(terminalSize() ?? USUAL_SIZE)), REDRAW_MS);
      Deno.unrefTimer(timer);
    } else if (event.type === "end") stop();
  };
}
