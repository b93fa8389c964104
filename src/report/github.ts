// GitHub Actions' workflow commands, which put each failure beside its line in a pull request.

import { byName } from "../discovery/test.ts";
import type { EndEvent } from "../model/events.ts";
import { fullName, isFailure, type TestRecord } from "../model/result.ts";
import type { Location } from "../text/location.ts";
import { isAbsolute, relative, SEPARATOR } from "../text/paths.ts";
import { clipped, plainName, plainText } from "./plain_text.ts";
import { codeOf } from "./statuses.ts";

/** GitHub shows this many errors for a step, and drops the rest without a word. */
const MOST_ERRORS = 10;
const MESSAGE_LIMIT = 4000;

/** The lines to print before and after text in which GitHub is to obey no command, whatever a test has printed. */
export function commandGuard(): { readonly begin: string; readonly end: string } {
  const token = crypto.randomUUID();
  return { begin: `::stop-commands::${token}\n`, end: `::${token}::\n` };
}

/** An annotation for each failure. GitHub knows files by their paths from `workspace`. */
export function annotations({ records }: EndEvent, workspace: string): string {
  const failures = records.filter(({ status }) => isFailure(status)).sort(byName);
  const errors = failures.slice(0, MOST_ERRORS).map((record) => {
    const { file, line, column } = placeOf(record);
    const path = relative(workspace, file).split(SEPARATOR);
    const place = path[0] === ".." || isAbsolute(path.join("/")) ? {} : { file: path.join("/"), line, col: column };
    const title = plainName(`${codeOf(record)}: ${fullName(record)}`);
    return command("error", { ...place, title }, clipped(plainText(record.output).trimEnd(), MESSAGE_LIMIT) || title);
  });
  const more = failures.length - errors.length;
  return errors.join("") + (more ? command("warning", { title: "dlit" }, `${more} more failed; see the log`) : "");
}

/** The line of the test that an error in its output points at, such as a CHECK; or else the RUN line that failed. */
function placeOf({ location, output, path }: TestRecord): Partial<Location> & { file: string } {
  if (!location) return { file: path };
  const lastCommand = output.slice(output.lastIndexOf("\n$ ") + 1);
  const error = lastCommand.split(`\n${location.file}:`).slice(1).map((rest) => /^(\d+):(\d+): error: /.exec(rest))
    .find(Boolean);
  return error ? { file: location.file, line: Number(error[1]), column: Number(error[2]) } : location;
}

function command(name: string, properties: Record<string, string | number | undefined>, message: string): string {
  const written = Object.entries(properties).filter(([, value]) => value)
    .map(([key, value]) => `${key}=${plainName(String(value)).replace(/[%:,]/g, encodeURIComponent)}`);
  return `::${name} ${written.join(",")}::${message.replace(/[%\n]/g, encodeURIComponent)}\n`;
}
