import type { CheckFile } from "../check_file.ts";
import type { Directive } from "../directive.ts";
import type { Finding, FindingKind } from "../finding.ts";
import type { Source } from "../source.ts";
import { describeSubstitution } from "./diagnostics.ts";
import type { Style } from "./printer.ts";

/** A mark under the input dump. It may run over many lines. */
export interface Annotation {
  /** Such as `check:3'1`. */
  label: string;
  lead: string;
  style: Style;
  note: string;
  isError: boolean;
  /** Whether it shows input as matched. */
  isMatch: boolean;
  firstLine: number;
  lastLine: number;
  /** Where it starts in its first line and ends in its last, from 0. The end may be infinite. */
  start: number;
  end: number;
}

const MARKERS: Record<FindingKind | "intended", [lead: string, style: Style, note: string]> = {
  found: ["^", "green", ""],
  discarded: ["!", "cyan", "discard: overlaps earlier match"],
  absent: ["X", "green", ""],
  missing: ["X", "red", "error: no match found"],
  excluded: ["!", "red", "error: no match expected"],
  misplaced: ["!", "red", "error: match on wrong line"],
  invalid: ["X", "red", "error: match failed for invalid pattern"],
  intended: ["?", "magenta", "possible intended match"],
};

interface Mark {
  directive: Directive;
  marker: keyof typeof MARKERS;
  start: number;
  end: number;
  note?: string;
}

/** The annotations for findings, in the order in which they were made. */
export function annotate(
  findings: readonly Finding[],
  input: Source,
  file: CheckFile,
  longLine: number,
): Annotation[] {
  const marks = marksOf(findings, longLine);
  const totals = new Map<Directive, number>();
  for (const { directive } of marks) totals.set(directive, (totals.get(directive) ?? 0) + 1);
  const seen = new Map<Directive, number>();

  return marks.map(({ directive, marker, start, end, note }) => {
    const index = seen.get(directive) ?? 0;
    seen.set(directive, index + 1);
    const [lead, style, usualNote] = MARKERS[marker];
    const first = input.position(start);
    const last = input.position(end);
    const endsLine = last.line > first.line && last.column === 1;
    return {
      label: labelOf(directive, file) + (totals.get(directive)! > 1 ? `'${index}` : ""),
      lead: note !== undefined && first.line === last.line && first.column === last.column ? " " : lead,
      style,
      note: note ?? usualNote,
      isError: style === "red" || style === "magenta",
      isMatch: marker === "found",
      firstLine: first.line,
      lastLine: endsLine ? last.line - 1 : last.line,
      start: first.column - 1,
      end: endsLine ? Infinity : Math.max(last.column - 1, last.line === first.line ? first.column : 0),
    };
  });
}

function marksOf(findings: readonly Finding[], longLine: number): Mark[] {
  const marks: Mark[] = [];
  for (const { outcome: marker, directive, start, end, problems, substitutions, captures, intended } of findings) {
    if (marker === "misplaced") {
      // With -v the match has been marked as good already, so those marks change colour instead.
      let earlier = marks.length;
      while (earlier > 0 && marks[earlier - 1].directive === directive) marks[--earlier].marker = marker;
      if (earlier === marks.length) marks.push({ directive, marker, start, end });
      continue;
    }
    marks.push({ directive, marker, start, end });
    for (
      const note of [
        ...problems.map(({ message }) => message),
        ...substitutions.map((used) => describeSubstitution(used, longLine)),
      ]
    ) {
      marks.push({ directive, marker, start, end: start, note });
    }
    for (const { name, start, end } of captures) {
      marks.push({ directive, marker, start, end, note: `captured var "${name}"` });
    }
    if (intended !== undefined) marks.push({ directive, marker: "intended", start: intended, end: intended });
  }
  return marks;
}

function labelOf(directive: Directive, file: CheckFile): string {
  const { kind, source, start, min, line } = directive;
  const name = kind !== "plain" ? kind : min > 1 ? "count" : "check";
  if (source === file.source) return `${name}:${source.position(start).line}`;
  if (line === undefined) return `${name}:imp${file.implicit.indexOf(directive) + 1}`;
  return `${name}:${source.name.replace(/^.*[\\/]/, "")}:${line}`;
}
