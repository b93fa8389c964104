// bash gives one exit status for a pipeline. If a program in it crashed, that status is often only the echo of the crash.

import type { TestResult } from "../model/result.ts";
import type { Step } from "../model/script.ts";
import { describeExit, killedBy } from "../process/signals.ts";
import { quote, unprotect } from "../script/literal.ts";
import { attempt } from "../text/errors.ts";
import { formatLocation } from "../text/location.ts";
import { basename } from "../text/paths.ts";
import { pipelinesOf } from "./ast.ts";
import { parserFor } from "./parse.ts";

/** The signals of a crash. bash turns each into an exit status, and those of other signals may well be meant as such. */
const CRASHES = ["SIGILL", "SIGTRAP", "SIGABRT", "SIGBUS", "SIGFPE", "SIGKILL", "SIGSEGV"].map(killedBy);

/** A script's last line. After a failure, it adds a line to a file with the status of each stage of the last pipeline. */
export function statusEpilogue(path: string): string {
  return `set -- $? "\${PIPESTATUS[@]}"; [ $1 = 0 ] || echo "\${@:2}" 2>/dev/null >>${quote(path)}; exit $1\n`;
}

/** The result with the crash as its reason, if the second line of that file shows one. */
export function withCrashNamed(result: TestResult, path: string, lines: readonly Step[]): TestResult {
  if (!result.location) return result;
  const statuses = attempt(() => Deno.readTextFileSync(path).split("\n")[1].split(" ").map(Number)) ?? [];
  const exits = statuses.map((status) => CRASHES.find(({ code }) => code === status));
  const stage = exits.findIndex(Boolean);
  if (stage < 0) return result;
  const step = lines.find(({ line }) => line === result.location!.line);
  const name = nameOfStage(step?.value ?? "", stage, statuses.length) ??
    (statuses.length > 1 ? `command ${stage + 1} of the pipeline` : "a command");
  return { ...result, output: `${formatLocation(result.location)}: ${name} died of ${describeExit(exits[stage]!)}` };
}

/** A stage's first word, if dlit can parse the line and only one of its pipelines has that many stages. */
function nameOfStage(line: string, index: number, count: number): string | undefined {
  const pipelines = attempt(() => pipelinesOf(parserFor("posix")(line)))?.filter(({ stages }) =>
    stages.length === count
  );
  const stage = pipelines?.length === 1 ? pipelines[0].stages[index] : undefined;
  const word = stage?.kind === "command" ? stage.words[0] ?? [] : [];
  const texts = word.flatMap((part) => part.kind === "text" ? part.text : []);
  return texts.length > 0 && texts.length === word.length ? basename(unprotect(texts.join(""))) : undefined;
}
