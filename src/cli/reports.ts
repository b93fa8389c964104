// Acts on `REPORT_FLAGS`. This module is loaded only for a run that has a report.

import type { EndEvent, RunEvent } from "../model/events.ts";
import { isFailure } from "../model/result.ts";
import type { FinishedRun } from "../report/finished_run.ts";
import { annotations, commandGuard } from "../report/github.ts";
import { htmlReport } from "../report/html/page.ts";
import { jsonReport, resultDbReport, timeTrace } from "../report/json.ts";
import { eventLine } from "../report/json_lines.ts";
import { ownShare } from "../report/shard_stamp.ts";
import { testTimes } from "../report/time_tests.ts";
import { xunitReport } from "../report/xunit.ts";
import type { SelectionOptions } from "../run/select.ts";
import { draftFor, writeAtomically } from "../text/atomic_write.ts";
import { encode } from "../text/encoding.ts";
import { attempt, systemReason, UsageError } from "../text/errors.ts";
import { dirname, extname, resolve } from "../text/paths.ts";
import { display, nameFor, notesOnly } from "./display.ts";
import type { Flags } from "./flags.ts";
import { print, writeAll } from "./output.ts";

type Format = (run: FinishedRun) => Iterable<string>;

/** The reports that are written when the run ends, by flag. */
const FORMATS: Readonly<Record<string, Format>> = {
  "output": jsonReport,
  "xunit-xml-output": xunitReport,
  "resultdb-output": resultDbReport,
  "time-trace-output": timeTrace,
  "html-output": htmlReport,
};
const EVENTS = "events-output";
const STANDARD_OUTPUT = "-";

/** The reports of one run, with the display that they share the standard output with. */
export interface Reports {
  /** Whether one of them shows the output of tests that pass. */
  readonly needOutput: boolean;
  /** Receives each event, in place of the display. */
  show(event: RunEvent): void;
  /** Writes the files. If one fails the others are still written, and then it throws a {@link UsageError}. */
  write(end: EndEvent, startedAt: number, selection?: SelectionOptions): Promise<void>;
}

/**
 * It throws a {@link UsageError} for a report that could not be written, so that no run is wasted. `isDisplayReplaced`
 * says that a plugin has taken the standard output.
 */
export async function openReports(flags: Flags, isDisplayReplaced: boolean = false): Promise<Reports> {
  const paths = reportPaths(flags);
  const isPiped = [...paths.values()].includes(STANDARD_OUTPUT);
  const screen = isPiped || isDisplayReplaced ? notesOnly(flags) : await screenOf(flags);
  const stream = paths.has(EVENTS) ? await eventStream(paths.get(EVENTS)!) : undefined;
  const failuresOnly = flags.has("report-failures-only");
  return {
    needOutput: paths.has(EVENTS) || !failuresOnly && (paths.has("output") || paths.has("resultdb-output")),
    show(event) {
      screen(event);
      stream?.send(event);
    },
    async write(end, startedAt, selection) {
      let run: FinishedRun = { ...end, startedAt };
      if (selection?.shard) {
        run = { ...run, ...await ownShare(end.records, selection.shard, selection) };
      }
      if (failuresOnly) {
        const { records } = run;
        const withheld = records.filter(({ status }) => !isFailure(status));
        run = { ...run, records: records.filter(({ status }) => isFailure(status)), withheld };
      }
      const problems = [stream?.problem];
      for (const [flag, path] of paths) if (flag !== EVENTS) problems.push(save(path, FORMATS[flag](run)));
      if (problems.some(Boolean)) throw new UsageError(problems.filter(Boolean).join("; "));
    },
  };
}

/** The display with `--time-tests` and GitHub's annotations. */
async function screenOf(flags: Flags): Promise<(event: RunEvent) => void> {
  const show = await display(flags);
  const isOnGitHub = Deno.env.get("GITHUB_ACTIONS") === "true" && !flags.has("no-github-annotations");
  const guard = isOnGitHub ? commandGuard() : undefined;
  return (event) => {
    if (event.type === "start" && guard) print(guard.begin);
    if (event.type === "end" && flags.has("time-tests")) print(testTimes(event, nameFor(flags)));
    show(event);
    if (event.type === "end" && guard) {
      const workspace = Deno.env.get("GITHUB_WORKSPACE") ?? ".";
      print(guard.end + annotations(event, attempt(() => Deno.realPathSync(workspace)) ?? Deno.cwd()));
    }
  };
}

/** Where each report that was asked for goes, by flag. */
function reportPaths(flags: Flags): Map<string, string> {
  const paths = new Map<string, string>();
  const owners = new Map<string, string>();
  for (const flag of [...Object.keys(FORMATS), EVENTS].filter((flag) => flags.has(flag))) {
    let path = flags.text(flag)!;
    if (path === "") throw new UsageError(`--${flag} needs a file's name`);
    const existing = attempt(() => Deno.statSync(path));
    const isFile = path !== STANDARD_OUTPUT && existing?.isFile !== false;
    if (existing?.isDirectory || path.endsWith("/")) throw new UsageError(`cannot write ${path}: it is a folder`);
    if (isFile && flags.has("use-unique-output-file-name")) path = withUniquePart(path);
    const target = isFile ? attempt(() => Deno.realPathSync(path)) ?? resolve(path) : path;
    if (owners.has(target) && path !== "/dev/null") {
      throw new UsageError(`--${owners.get(target)} and --${flag} both name ${path}`);
    }
    if (isFile) checkWritable(path, target);
    owners.set(target, flag);
    paths.set(flag, path);
  }
  return paths;
}

function withUniquePart(path: string): string {
  const extension = extname(path);
  return `${path.slice(0, path.length - extension.length)}.${crypto.randomUUID().slice(0, 8)}${extension}`;
}

/** Does what writing the report will do, to a file beside it. */
function checkWritable(path: string, target: string): void {
  const trial = draftFor(target);
  try {
    Deno.writeFileSync(trial, new Uint8Array(), { createNew: true });
    Deno.removeSync(trial);
  } catch (error) {
    const isFolderMissing = error instanceof Deno.errors.NotFound && !attempt(() => Deno.statSync(dirname(path)));
    throw new UsageError(cannotWrite(path, isFolderMissing ? `there is no folder ${dirname(path)}` : error));
  }
}

/** Returns what went wrong, if anything. */
function save(path: string, pieces: Iterable<string>): string | undefined {
  try {
    if (path !== STANDARD_OUTPUT) writeAtomically(path, chunksOf(pieces));
    else for (const chunk of chunksOf(pieces)) print(chunk);
  } catch (error) {
    return cannotWrite(path, error);
  }
}

function* chunksOf(pieces: Iterable<string>): Generator<Uint8Array> {
  let chunk = "";
  for (const piece of pieces) {
    chunk += piece;
    if (chunk.length < 1 << 16) continue;
    yield encode(chunk);
    chunk = "";
  }
  yield encode(chunk);
}

interface EventStream {
  send(event: RunEvent): void;
  problem?: string;
}

/** Writes each event as it comes, for a reader that follows the file. */
async function eventStream(path: string): Promise<EventStream> {
  if (path === STANDARD_OUTPUT) return { send: (event) => print(eventLine(event)) };
  const file = await Deno.open(path, { write: true, create: true, truncate: true }).catch((error) => {
    throw new UsageError(cannotWrite(path, error));
  });
  const stream: EventStream = {
    send(event) {
      try {
        if (!stream.problem) writeAll(file, eventLine(event));
      } catch (error) {
        stream.problem = cannotWrite(path, error);
      }
      if (event.type === "end") file.close();
    },
  };
  return stream;
}

function cannotWrite(path: string, error: unknown): string {
  return `cannot write ${path}: ${systemReason(error)}`;
}
