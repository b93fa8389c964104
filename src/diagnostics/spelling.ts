// How the parts of an expectation are written.

import type { Diagnostic, Expectation, ExpectationMatch, FixIt } from "../model/diagnostics.ts";
import type { Dialect } from "./source_file.ts";
import { escapeFixIt } from "./swift/escapes.ts";

/** A fix-it as an expectation for a diagnostic on line `base` would write it. */
export function spellFixIt({ line, column, endLine, endColumn, text }: FixIt, base: number, dialect: Dialect): string {
  const offset = (line: number) => `${line < base ? "" : "+"}${line - base}:`;
  const start = (line === base ? "" : offset(line)) + column;
  const end = (endLine === line ? "" : offset(endLine)) + endColumn;
  return `{{${start}-${end}=${dialect === "swift" ? escapeFixIt(text) : text.replaceAll("\n", "\\n")}}}`;
}

/** Whether an expectation says more of its diagnostic than the message: fix-its, `{{none}}`, a group or a page. */
export function hasDetails({ fixIts, noOtherFixIts, group, documentationFile }: Expectation): boolean {
  return fixIts.length > 0 || noOtherFixIts || group !== undefined || documentationFile !== undefined;
}

/**
 * What follows the message when `old` is made to fit a diagnostic. It checks what `old` checked, so fix-its that are gone
 * become `{{none}}`. `written` is the text of `old`.
 */
export function spellDetails(old: Expectation, written: string, diagnostic: Diagnostic, dialect: Dialect): string {
  const fixIts = correctedFixIts(old, diagnostic, dialect);
  const pageKey = written.includes("{{educational-notes=") ? "educational-notes" : "documentation-file";
  return [
    ...fixIts,
    ...old.noOtherFixIts || (old.fixIts.length > 0 && fixIts.length === 0) ? ["{{none}}"] : [],
    ...old.group && diagnostic.group ? [`{{group-name=${diagnostic.group}}}`] : [],
    ...old.documentationFile && diagnostic.documentationFile ? [`{{${pageKey}=${diagnostic.documentationFile}}}`] : [],
  ].map((detail) => ` ${detail}`).join("");
}

/** Those of the old fix-its that hold stay. Each other gives way to the nearest that the diagnostic has to spare. */
function correctedFixIts(old: Expectation, diagnostic: Diagnostic, dialect: Dialect): string[] {
  const spellOld = (fixIt: FixIt) => spellFixIt(fixIt, old.line ?? 0, dialect);
  const spellNew = (fixIt: FixIt) => spellFixIt(fixIt, diagnostic.line ?? 0, dialect);
  const spare = [...diagnostic.fixIts ?? []];
  const take = (fits: (fixIt: FixIt) => boolean) => {
    const at = spare.findIndex(fits);
    return at < 0 ? undefined : spare.splice(at, 1)[0];
  };
  const holding = old.fixIts.map((choices) => take((fixIt) => choices.map(spellOld).includes(spellNew(fixIt))));
  const corrected = old.fixIts.flatMap((choices, i) => {
    if (holding[i]) return choices.map(spellOld).join(" || ");
    const [{ column, text }] = choices;
    const nearest = take((fixIt) => fixIt.column === column) ?? take((fixIt) => fixIt.text === text) ??
      take(() => true);
    return nearest ? spellNew(nearest) : [];
  });
  return old.noOtherFixIts ? [...corrected, ...spare.map(spellNew)] : corrected;
}

/**
 * The expectation whose details a new directive for a diagnostic inherits, among those that no longer hold. It is one for
 * the same message, if that has moved; or else one for a fix-it on the same line, which may have moved to a note.
 */
export function predecessorOf(diagnostic: Diagnostic, outdated: readonly Expectation[]): Expectation | undefined {
  const isOnLine = ({ file, line }: Expectation) => file === diagnostic.file && line === diagnostic.line;
  return outdated.find((old) =>
    hasDetails(old) && old.severity === diagnostic.severity && diagnostic.message.includes(old.text)
  ) ??
    outdated.find((old) => old.fixIts.length > 0 && isOnLine(old) && diagnostic.fixIts?.length);
}

/**
 * The directive of a match, with its details corrected. `text` is its file's. A count gives way to one directive for each
 * diagnostic if their details differ.
 */
export function correctedDirective(
  { expectation, diagnostics }: ExpectationMatch,
  text: string,
  dialect: Dialect,
): string {
  const { range, textRange } = expectation;
  const head = text.slice(range.start, textRange.start);
  const braces = /\{+$/.exec(head)![0].length;
  const rest = text.slice(textRange.start, textRange.end + braces);
  const written = text.slice(range.start, range.end);
  const details = diagnostics.map((diagnostic) => spellDetails(expectation, written, diagnostic, dialect));
  if (new Set(details).size === 1) return head + rest + details[0];
  const withoutCount = head.replace(/^([^@\s{]*?[a-z](?:\s*@\S+(?=\s))?)[\s\d*+-]*(?=\{)/, "$1 ");
  return details.map((own) => withoutCount + rest + own).join(" ");
}

/**
 * The text that expects a message in Swift, which has no regexes. `parts` are the pieces of the message that may be written
 * down, and a directive needs only one of them: the longest that holds nothing which would end it early.
 */
export function spellSwiftMessage(parts: readonly string[]): string {
  const pieces = parts.flatMap((part) => part.split(/\}{2,}|(?<=expected)-(?=[a-z])/)).map((piece) =>
    piece.replace(/\}$/, "")
  );
  const longest = pieces.reduce((best, piece) => piece.length > best.length ? piece : best, "");
  return longest.replaceAll("\\", "\\\\");
}
