import type { FinishedRun } from "../report/finished_run.ts";
import { parseReport } from "../report/read_json.ts";
import { decodeFile } from "../text/encoding.ts";
import { systemReason, UsageError } from "../text/errors.ts";

/** The run in an `-o` report. It throws a {@link UsageError}. */
export function readReport(file: string): FinishedRun {
  let content: string;
  try {
    content = decodeFile(Deno.readFileSync(file));
  } catch (error) {
    throw new UsageError(`cannot read ${file}: ${systemReason(error)}`);
  }
  return parseReport(content, file);
}
