// `dlit debug`: a first rehearsal finds the call to debug, and a second stops just before it, so that the debugger finds
// the files as that program did.

import type { FoundTest } from "../discovery/test.ts";
import { isFailure } from "../model/result.ts";
import type { Step } from "../model/script.ts";
import type { RunContext } from "../run/context.ts";
import { removeTempFile, tempFilesOf } from "../run/leftovers.ts";
import { UsageError } from "../text/errors.ts";
import { basename } from "../text/paths.ts";
import { type Call, type Mark, nameOf, type Stop } from "./call.ts";
import { type RehearsalOptions, rehearse, type Sighting } from "./rehearsal.ts";
import { bestOf, candidates, culpritOf } from "./target.ts";

/** What the user has asked for. */
export interface DebugRequest {
  /** A line of the test's file. Without it, the line is the one that fails. */
  readonly line?: number;
  /** The name of the program. */
  readonly program?: string;
  /** A shell, unlike a debugger, can also stop at a line that starts no program. */
  readonly isForShell: boolean;
  /** Tells the user something, in one line. */
  note(message: string): void;
  /** Gets the call, while the test waits. `isLineStart` says that it is only a stand-in for a line with no program. */
  visit(stop: Stop, isLineStart: boolean): Promise<void>;
}

/** Takes the place of a line in order to stop at its start. It never runs. */
const STAND_IN = "/bin/sh";

/** A timeout of so many seconds never comes. */
const FOR_EVER = 2 ** 31;

/** Runs a test up to the call that `request` means, and visits it. It throws a {@link UsageError} if there is none. */
export async function debugTest(test: FoundTest, context: RunContext, request: DebugRequest): Promise<void> {
  const stopAt = async (mark: Mark, isLineStart: boolean, options: RehearsalOptions) => {
    const breakpoint = { mark, visit: (stop: Stop) => request.visit(stop, isLineStart) };
    const { hasStopped, result } = await rehearse(test, { ...context, timeout: FOR_EVER }, { ...options, breakpoint });
    if (hasStopped || context.signal.aborted) return;
    const how = result.output?.split("\n")[0] ?? `it ended as ${result.status}`;
    throw new UsageError(`${test.name} did not reach that command when it was run again: ${how}`);
  };

  const command = test.format.command?.(test);
  if (command) {
    if (request.line) throw new UsageError(`--line does not apply to ${test.name}, which has no RUN lines`);
    const argv = [...command.argv, ...command.debugArguments ?? []];
    const work: RehearsalOptions["work"] = async (attempt) => {
      await attempt.exec(argv, command);
      return { status: "PASS" };
    };
    return await stopAt({ step: -1, word: argv[0], ordinal: 1 }, false, { work });
  }

  const sighting = await survey(test, context, request.line);
  if (context.signal.aborted) return;
  const call = chosenCall(sighting, test, request);
  const last = sighting.steps.length - 1;
  if (call && (call.mark.step === last || !request.isForShell || request.program)) {
    request.note(describeChoice(call, sighting));
    return await stopAt(call.mark, false, {});
  }
  if (!request.isForShell || last < 0) {
    const where = request.line ? `line ${request.line}` : test.name;
    throw new UsageError(
      `${where} starts no program that dlit can see, and builtins cannot be debugged; --shell opens a shell there`,
    );
  }
  request.note(`stopping before ${describeStep(sighting.steps[last])}`);
  await stopAt({ step: last, word: STAND_IN, ordinal: 1 }, true, {
    edit: (lines, first) => lines.map((step, index) => first + index === last ? { ...step, value: STAND_IN } : step),
  });
}

/** The first rehearsal. It ends with `line`, and afterwards removes the `%t` files that it has added. */
async function survey(test: FoundTest, context: RunContext, line?: number): Promise<Sighting> {
  if (context.clean || test.config.clean) tempFilesOf(test).forEach(removeTempFile);
  const before = new Set(tempFilesOf(test));
  let runLines: number[] = [];
  const edit = (lines: readonly Step[]) => {
    runLines = [...new Set(lines.map((step) => step.line).filter(Boolean))];
    return line ? lines.slice(0, lines.findIndex((step) => covers(step, line)) + 1) : lines;
  };
  const sighting = await rehearse(test, context, { edit });
  for (const path of tempFilesOf(test)) if (!before.has(path)) removeTempFile(path);
  if (context.signal.aborted) return sighting;

  const { result, steps, calls } = sighting;
  const reason = result.output?.split("\n")[0];
  if (result.status !== "PASS" && steps.length + calls.length === 0) {
    throw new UsageError(`${test.name} is ${result.status}, and runs nothing${reason ? `: ${reason}` : ""}`);
  }
  if (line && steps.length === 0) {
    const known = runLines.length > 0 ? `those of ${test.name} are ${runLines.join(", ")}` : `${test.name} has none`;
    throw new UsageError(`line ${line} is no RUN line; ${known}`);
  }
  if (line && !covers(steps.at(-1)!, line)) throw new UsageError(`the test fails before line ${line}: ${reason}`);
  return sighting;
}

function chosenCall(sighting: Sighting, test: FoundTest, { line, program }: DebugRequest): Call | undefined {
  const { result, steps, calls } = sighting;
  const inReach = line ? calls.filter(({ mark }) => mark.step === steps.length - 1) : calls;
  const hasFailed = isFailure(result.status);
  if (program) {
    const named = inReach.filter((call) => nameOf(call) === basename(program));
    if (named.length > 0) return named.findLast(({ exit }) => exit?.code) ?? named.at(-1);
    const others = [...new Set(inReach.map(nameOf))].join(", ") || "no program";
    throw new UsageError(`${line ? `line ${line}` : test.name} does not start ${program}; it starts ${others}`);
  }
  if (line) return bestOf(inReach, result.exit) ?? inReach.at(-1);
  if (hasFailed && result.cause === "command-not-found") throw new UsageError(result.output ?? "");
  if (hasFailed) return culpritOf(sighting);
  // A compile test has no line that the user could name, and its last program is the point of it.
  if (steps.every((step) => step.line === 0)) return candidates(calls).at(-1);

  const lines = steps.flatMap((step, index) => {
    const names = calls.filter(({ mark }) => mark.step === index).map(nameOf);
    return step.line ? `\n  --line ${step.line}  ${[...new Set(names)].join(", ") || "(builtins only)"}` : [];
  });
  throw new UsageError(`${test.name} passes, so say which RUN line to stop at:${lines.join("")}`);
}

function describeChoice(call: Call, { steps, calls }: Sighting): string {
  const ofLine = candidates(calls.filter(({ mark }) => mark.step === call.mark.step)).map(nameOf);
  const others = [...new Set(ofLine)].filter((name) => name !== nameOf(call));
  const step = steps[call.mark.step];
  return `stopping at ${nameOf(call)}${step?.line ? ` on ${describeStep(step)}` : ""}` +
    (others.length > 0 ? `; --program picks ${others.join(" or ")} instead` : "");
}

function describeStep({ line, label }: Step): string {
  return line ? `line ${line}${label ? ` (${label})` : ""}` : "the last command";
}

function covers(step: Step, line: number): boolean {
  return step.line <= line && line <= step.endLine;
}
