import { nameOf } from "../directive.ts";
import { type Finding, isError } from "../finding.ts";
import { nextLine } from "../lines.ts";
import type { Substitution } from "../matcher.ts";
import type { Source } from "../source.ts";
import { CUT, type Printer } from "./printer.ts";

const ESCAPES: Record<string, string> = { "\\": "\\\\", '"': '\\"', "\t": "\\t", "\n": "\\n" };

/** Prints a finding in LLVM's form. */
export function printFinding(printer: Printer, finding: Finding, input: Source): void {
  const { outcome, directive, start, end } = finding;
  const note = (message: string, from: number, to: number = from): void =>
    printer.diagnostic("note", message, input, from, to);

  if (outcome === "invalid") finding.problems.forEach((problem) => printer.problem(problem));
  else {printer.diagnostic(
      isError(finding) ? "error" : "remark",
      messageOf(finding, input),
      directive.source,
      directive.start,
    );}

  if (outcome === "misplaced") {
    const following = nextLine(input.bytes, finding.previousEnd!, start);
    note("'next' match was here", start);
    note("previous match ended here", finding.previousEnd!);
    if (directive.kind !== "same" && following >= 0) note("non-matching line after previous match is here", following);
    return;
  }
  if (outcome === "missing" || outcome === "absent") note("scanning from here", start);
  else if (outcome !== "invalid") note("found here", start, end);
  for (const substitution of finding.substitutions) note(describeSubstitution(substitution, printer.longLine), start);
  for (const capture of finding.captures) note(`captured var "${capture.name}"`, capture.start, capture.end);
  if (finding.intended !== undefined) note("possible intended match here", finding.intended);
  if (outcome === "discarded") {
    note("match discarded, overlaps earlier DAG match here", finding.claim!.start, finding.claim!.end);
  }
}

/** The first line of a finding, without its place. */
export function messageOf(
  { outcome, directive, start, previousEnd, ordinal, problems }: Finding,
  input: Source,
): string {
  if (outcome === "invalid") return problems.map(({ message }) => message).join("; ");
  // LLVM leaves the modifier out of this one message.
  const name = nameOf(outcome === "misplaced" ? { ...directive, literal: false } : directive);
  if (outcome === "misplaced") {
    if (directive.kind === "same") return `${name}: is not on the same line as the previous match`;
    const sameLine = nextLine(input.bytes, previousEnd!, start) < 0;
    return `${name}: ${
      sameLine ? "is on the same line as previous match" : "is not on the line after the previous match"
    }`;
  }
  const wanted = outcome === "excluded" || outcome === "absent" ? "excluded" : "expected";
  const result = outcome === "missing" || outcome === "absent" ? "not found" : "found";
  const count = directive.min > 1 && ordinal <= directive.min ? ` (${ordinal} out of ${directive.min})` : "";
  return `${name}: ${wanted} ${directive.block ? "sequence" : "string"} ${result} in input${count}`;
}

export function describeSubstitution({ name, value }: Substitution, longLine: number): string {
  const shown = value.length > longLine ? value.slice(0, longLine) + CUT : value;
  const escaped = escape(shown);
  return `with "${escape(name)}" equal to "${escaped}"${escaped === shown ? "" : " (escaped value)"}`;
}

function escape(text: string): string {
  return text.replace(
    /[^ -~]|["\\]/g,
    (byte) => ESCAPES[byte] ?? `\\${byte.charCodeAt(0).toString(8).padStart(3, "0")}`,
  );
}
