import type { CheckFile } from "../check_file.ts";
import { type Finding, isError } from "../finding.ts";
import type { FileCheckCommand } from "../flags.ts";
import type { Meter } from "../meter.ts";
import type { Problem, Source } from "../source.ts";
import { annotate } from "./annotations.ts";
import { printFinding } from "./diagnostics.ts";
import { printDump } from "./dump.ts";
import { printHints } from "./hints.ts";
import { LONG_LINE, Printer } from "./printer.ts";

/** What matching came to. */
export interface Results {
  file: CheckFile;
  input: Source;
  findings: readonly Finding[];
  status: number;
}

/** All that a call prints to stderr, as a byte string. It has no `results` if it stopped before matching. */
export function renderReport(
  command: FileCheckCommand,
  color: boolean,
  meter: Meter,
  problems: readonly Problem[],
  results?: Results,
): string {
  const printer = new Printer(color, command.options.plain ? Infinity : LONG_LINE, meter);
  try {
    for (const problem of problems) printer.problem(problem);
    if (results) printResults(printer, command, results);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    printer.text += "\nFileCheck: the rest of the diagnostics is too long to print; try --dump-input-filter=error\n";
  }
  return printer.text;
}

function printResults(
  printer: Printer,
  { dumpInput, dumpFilter, dumpContext, options }: FileCheckCommand,
  { file, input, findings, status }: Results,
): void {
  // Where there may be a dump, good news goes only there.
  for (const finding of findings) if (dumpInput === "never" || isError(finding)) printFinding(printer, finding, input);
  printHints(printer, findings, input, file.source);
  if (dumpInput === "never" || (dumpInput === "fail" && status === 0)) return;
  printer.write(
    `\nInput file: ${input.name}\nCheck file: ${file.source.name}\n\n-dump-input=help explains the following input dump.\n\n`,
  );
  printer.meter.spend(1000 * findings.length);
  printDump(printer, input, annotate(findings, input, file, printer.longLine), {
    filter: dumpFilter ?? (dumpInput === "always" ? "all" : "error"),
    context: dumpContext,
    shade: options.verbosity > 0,
  });
}
