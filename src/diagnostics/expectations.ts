import type { Expectation, SourceRange, Verification, VerifyProblem } from "../model/diagnostics.ts";
import { timesRead, type Visits } from "./branches.ts";
import { type Directive, type Expecting, type LineNumber, parseDirectives, parseMarkers } from "./directive.ts";
import type { Comment, Outline, PlacedDirective } from "./outline.ts";
import { compilePattern, type Pattern } from "./pattern.ts";
import type { Dialect, SourceFile } from "./source_file.ts";
import { swiftDirectives } from "./swift/directives.ts";

/** A file whose comments count, and how much of it the compiler read. */
export interface VisitedFile {
  outline: Outline;
  visits: Visits;
}

/** An expectation, ready to match. */
export interface Compiled {
  expectation: Expectation;
  pattern: Pattern;
  dialect: Dialect;
}

/** All that a set of files expects. */
export interface Expectations {
  compiled: Compiled[];
  noDiagnostics: Verification["noDiagnostics"];
  problems: VerifyProblem[];
}

/** Finds the file that `@name:line` means in the file `from`. */
export type FileFinder = (name: string, from: string) => string | undefined;

type Markers = Map<string, { file: string; line: number }[]>;

/** A directive in its setting. */
interface Site {
  source: SourceFile;
  comment: Comment;
  markers: Markers;
  findFile: FileFinder;
}

/** Reads the directives in the comments that the compiler saw. One that it saw twice counts twice. */
export function collectExpectations(
  files: readonly VisitedFile[],
  prefixes: readonly string[],
  findFile: FileFinder,
): Expectations {
  const result: Expectations = { compiled: [], noDiagnostics: [], problems: [] };
  const markers = collectMarkers(files);
  for (const { outline, visits } of files) {
    for (const { directive, comment } of directivesIn(outline, prefixes)) {
      const times = timesRead(comment, visits);
      if (times <= 0) continue;
      const site = { source: outline.source, comment, markers, findFile };
      const range = rangeIn(site, directive.start, directive.end);
      if (directive.kind === "no-diagnostics" && times > 0) {
        result.noDiagnostics.push({ range, commentRange: rangeIn(site, 0, comment.text.length) });
        continue;
      }
      const compiled = Number.isNaN(times) ? UNDECIDED : compile(directive, range, site);
      if (typeof compiled === "string") result.problems.push({ kind: "directive", message: compiled, range });
      else for (let i = 0; i < times; i++) result.compiled.push(compiled);
    }
  }
  return result;
}

/** clang's rule, which swiftc lacks: a file either expects diagnostics, or says that it expects none. */
export function silenceProblems({ compiled, noDiagnostics, problems }: Expectations, prefix: string): VerifyProblem[] {
  if (compiled.length && noDiagnostics.length) {
    const { file, line } = compiled[0].expectation.range;
    const message = `this says that there are no diagnostics, but ${file}:${line} expects one`;
    return [{ kind: "directive", message, range: noDiagnostics[0].range }];
  }
  if (compiled.length || noDiagnostics.length || problems.length) return [];
  const message = `nothing is expected; if there should be no diagnostics, say so with "${prefix}-no-diagnostics"`;
  return [{ kind: "no-expectations", message }];
}

function directivesIn({ source, comments }: Outline, prefixes: readonly string[]): PlacedDirective[] {
  if (source.dialect === "swift") return swiftDirectives(source, prefixes);
  return comments.flatMap((comment) =>
    parseDirectives(comment.text, prefixes, source.dialect).map((directive) => ({ directive, comment }))
  );
}

const UNDECIDED =
  "cannot tell whether this #if branch is active: that takes a gcc or clang command that can run with -E";

function collectMarkers(files: readonly VisitedFile[]): Markers {
  const markers: Markers = new Map();
  for (const { outline: { source, comments }, visits } of files) {
    for (const comment of comments) {
      if (!comment.text.includes("#") || timesRead(comment, visits) <= 0) continue;
      for (const { name } of parseMarkers(comment.text)) {
        if (!markers.has(name)) markers.set(name, []);
        markers.get(name)!.push({ file: source.path, line: comment.line });
      }
    }
  }
  return markers;
}

function rangeIn({ source, comment }: Site, start: number, end: number): SourceRange {
  return source.range(comment.offsetOf(start), end > start ? comment.offsetOf(end - 1) + 1 : comment.offsetOf(start));
}

function compile(directive: Directive, range: SourceRange, site: Site): Compiled | string {
  if (directive.kind !== "expect") return directive.kind === "malformed" ? directive.message : UNDECIDED;
  const { prefix, severity, text, textStart, regex, min, max, noOtherFixIts, group, documentationFile } = directive;
  const { dialect } = site.source;
  const place = resolveTarget(directive, site);
  if (typeof place === "string") return place;
  const pattern = compilePattern(text, regex, dialect);
  if (typeof pattern === "string") return pattern;
  if (place.line === undefined && directive.fixIts.length) return "a fix-it needs a line to count from, not @*";

  const fixIts = directive.fixIts.map((choices) =>
    choices.map((fixIt) => {
      const line = lineFrom(fixIt.line, place.line!);
      return { ...fixIt, line, endLine: fixIt.endLine ? lineFrom(fixIt.endLine, place.line!) : line };
    })
  );
  const ranges = {
    range,
    textRange: rangeIn(site, textStart, textStart + text.length),
    commentRange: rangeIn(site, 0, site.comment.text.length),
  };
  const details = { column: directive.target.column, fixIts, noOtherFixIts, group, documentationFile };
  return {
    expectation: { prefix, severity, text, regex, min, max, ...place, ...details, ...ranges },
    pattern,
    dialect,
  };
}

function lineFrom(written: LineNumber | undefined, base: number): number {
  return written?.relative === false ? written.value : base + (written?.value ?? 0);
}

function resolveTarget({ target }: Expecting, site: Site): Pick<Expectation, "file" | "line"> | string {
  const { source, comment } = site;
  if (target.marker) {
    const places = site.markers.get(target.marker) ?? [];
    if (places.length === 1) return places[0];
    if (places.length === 0) return `no comment holds the marker ${target.marker}`;
    return `the marker ${target.marker} is ambiguous: ${
      places.slice(0, 10).map(({ file, line }) => `${file}:${line}`).join(", ")
    }`;
  }
  if (target.file === "*") return {};
  const file = target.file === undefined ? source.path : site.findFile(target.file, source.path);
  if (file === undefined) return `cannot find the file "${target.file}"`;
  if (target.line === "*") return { file };
  const line = lineFrom(target.line, comment.line);
  // swiftc takes any number, and finds no diagnostic there.
  if (line < 1 && source.dialect !== "swift") return `there is no line ${line}`;
  if (source.dialect !== "c" || file !== source.path || line <= source.lineCount) return { file, line };
  // clang takes a line past the end for the last one.
  return { file, line: source.lineAt(source.text.length - 1) };
}
