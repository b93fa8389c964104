// Which of the programs that a test starts is the one to debug.

import type { Exit } from "../model/process.ts";
import { isCrash } from "../run/failure_cause.ts";
import { type Call, nameOf } from "./call.ts";
import type { Sighting } from "./rehearsal.ts";

/** Programs that only carry, cut or judge the output of the one under test. */
const HELPERS = new Set(
  ("FileCheck count split-file awk cat cmp cp cut diff echo egrep false find grep head ln ls mkdir mv od printf rm " +
    "sed sort tail tee test touch tr true uniq wc xxd").split(" "),
);

/** The calls that a user may well want to debug. */
export function candidates(calls: readonly Call[]): Call[] {
  return calls.filter((call) => !HELPERS.has(nameOf(call)));
}

/**
 * Of the calls of one line: one that crashed, or else the first that failed, or else the last, whose output was checked.
 * `failure` is how the line ended, if it failed.
 */
export function bestOf(calls: readonly Call[], failure?: Exit): Call | undefined {
  const likely = candidates(calls);
  const crashed = calls.filter(({ exit }) => exit && isCrash(exit));
  const failed = failure ? likely.filter(({ exit }) => exit?.code && !exit.signal) : [];
  // A line may also hold programs that fail as they should, under `not` or before `||`.
  const hasEndedLine = ({ exit }: Call) => exit?.code === failure?.code;
  return crashed.findLast(hasEndedLine) ?? crashed[0] ?? failed.findLast(hasEndedLine) ?? failed[0] ?? likely.at(-1);
}

/** The call to blame for a failure. If the last line only checks a file, it is the last program of the lines before. */
export function culpritOf({ result, steps, calls }: Sighting): Call | undefined {
  const ofLastLine = calls.filter(({ mark }) => mark.step === steps.length - 1);
  // The timeout ends every program that is still running, so the signal says nothing about any one of them.
  if (result.status === "TIMEOUT") {
    const hung = ofLastLine.filter(({ exit }) => exit?.signal);
    return candidates(hung)[0] ?? hung[0];
  }
  return bestOf(ofLastLine, result.exit ?? { code: 1 }) ?? candidates(calls).at(-1) ?? ofLastLine.at(-1);
}
