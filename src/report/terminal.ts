import { bold, dim } from "@std/fmt/colors";
import { byName } from "../discovery/test.ts";
import type { RunEvent } from "../model/events.ts";
import { isFailure, type TestRecord } from "../model/result.ts";
import { codeOf, paint, printable } from "./statuses.ts";
import { RULE, summary, type SummaryOptions } from "./summary.ts";

/** For which tests something is printed. */
export type Level = "off" | "failed" | "all";

export interface TerminalOptions extends SummaryOptions {
  readonly results: Level;
  readonly outputs: Level;
  /** The lines that go below a failure's result line. Only a terminal gets any, so that a pipe's lines stay lit's. */
  cause?(record: TestRecord): string;
  /** A command that shows this test's whole log, or debugs it. */
  commandFor(verb: "-v" | "debug", record: TestRecord): string;
}

/** Returns a function from each event to the text that a person is to see for it. Notes are not its concern. */
export function terminalText(options: TerminalOptions): (event: RunEvent) => string {
  let [done, total] = [0, 0];
  return (event) => {
    switch (event.type) {
      case "start": {
        total = event.selected;
        const tests = total === event.discovered ? total : `${total} of ${event.discovered}`;
        return `-- Testing: ${tests} tests, ${event.workers} workers --\n`;
      }
      case "result":
        if (event.record.status === "SKIPPED" && event.record.worker === undefined) return "";
        done++;
        return resultText(event.record, `${done} of ${total}`, options);
      case "end":
        return summary(event, options) + nextSteps(event.records, options);
      default:
        return "";
    }
  };
}

/** The commands that tell more of the first failure, unless its log has been shown. */
function nextSteps(records: readonly TestRecord[], { outputs, terse, cause, commandFor }: TerminalOptions): string {
  const failure = outputs === "off" && !terse && records.filter(({ status }) => isFailure(status)).sort(byName)[0];
  if (!failure) return "";
  const lines = [`${cause ? "Whole log" : "To see why"}: ${commandFor("-v", failure)}`];
  if (cause && failure.status === "FAIL" && failure.cause !== "command-not-found") {
    lines.push(`Debug it:  ${commandFor("debug", failure)}`);
  }
  return `\n${lines.map((line) => `${dim(line)}\n`).join("")}`;
}

function resultText(record: TestRecord, position: string, options: TerminalOptions): string {
  const { status, attempts, cached, metrics } = record;
  const failed = isFailure(status);
  const reaches = (level: Level) => level === "all" || level === "failed" && failed;
  if (!reaches(options.results)) return "";

  const name = options.nameOf(record);
  const detail = attempts ? `, ${attempts.made} of ${attempts.allowed} attempts` : cached ? ", cached" : "";
  let text = `${paint(status, printable(codeOf(record)))}: ${name} (${position}${detail})\n`;
  if (reaches(options.outputs) && (failed || record.output)) {
    if (failed) text += bold(`${RULE} TEST '${name}' FAILED ${RULE}`) + "\n";
    text += `${
      record.output.trimEnd().replace(/^(\$ |# RUN: ).*/gm, (line) => line[0] === "$" ? bold(line) : dim(line))
    }\n`;
    if (failed) text += `\nRerun: ${options.commandFor("-v", record)}\n`;
    text += `${RULE}\n`;
  } else if (failed && options.cause) text += options.cause(record);
  if (metrics) {
    const lines = Object.entries(metrics).map(([metric, value]) => `${metric}: ${value}\n`);
    text += `********** TEST '${name}' RESULTS **********\n${lines.join("")}**********\n`;
  }
  return text;
}
