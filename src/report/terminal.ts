import { bold, dim } from "@std/fmt/colors";
import type { RunEvent } from "../model/events.ts";
import { isFailure, type TestRecord } from "../model/result.ts";
import { paint } from "./statuses.ts";
import { RULE, summary, type SummaryOptions } from "./summary.ts";

/** For which tests something is printed. */
export type Level = "off" | "failed" | "all";

export interface TerminalOptions extends SummaryOptions {
  readonly results: Level;
  readonly outputs: Level;
  /** A command that runs this test alone. */
  rerun(record: TestRecord): string;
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
        return event.record.status === "SKIPPED" && event.record.worker === undefined
          ? ""
          : resultText(event.record, `${++done} of ${total}`, options);
      case "end": {
        const unexplained = options.outputs === "off" && !options.terse &&
          event.records.find(({ status }) => isFailure(status));
        return summary(event, options) + (unexplained ? dim(`\nTo see why: ${options.rerun(unexplained)}`) + "\n" : "");
      }
      default:
        return "";
    }
  };
}

function resultText(record: TestRecord, position: string, options: TerminalOptions): string {
  const { status, attempts, cached, metrics } = record;
  const failed = isFailure(status);
  const reaches = (level: Level) => level === "all" || level === "failed" && failed;
  if (!reaches(options.results)) return "";

  const name = options.nameOf(record);
  const detail = attempts ? `, ${attempts.made} of ${attempts.allowed} attempts` : cached ? ", cached" : "";
  let text = `${paint(status, status)}: ${name} (${position}${detail})\n`;
  if (reaches(options.outputs) && (failed || record.output)) {
    if (failed) text += bold(`${RULE} TEST '${name}' FAILED ${RULE}`) + "\n";
    text += `${
      record.output.trimEnd().replace(/^(\$ |# RUN: ).*/gm, (line) => line[0] === "$" ? bold(line) : dim(line))
    }\n`;
    if (failed) text += `\nRerun: ${options.rerun(record)}\n`;
    text += `${RULE}\n`;
  }
  if (metrics) {
    const lines = Object.entries(metrics).map(([metric, value]) => `${metric}: ${value}\n`);
    text += `********** TEST '${name}' RESULTS **********\n${lines.join("")}**********\n`;
  }
  return text;
}
