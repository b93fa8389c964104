import type { Diagnostic, Expectation, ExpectationMatch, FixIt } from "../model/diagnostics.ts";
import type { Compiled } from "./expectations.ts";
import type { Place } from "./line_map.ts";

/** A diagnostic, and the places that it may mean. */
export interface Located {
  diagnostic: Diagnostic;
  places: Place[];
}

/**
 * Gives each expectation, in order, the first free diagnostics that fit it. That is clang's rule; a cleverer pairing
 * would pass files that clang fails.
 */
export function match(
  compiled: readonly Compiled[],
  located: readonly Located[],
  options: { mainFile: string; checkFixIts: boolean },
): { matches: ExpectationMatch[]; left: Diagnostic[] } {
  const free = new Set(located);
  const byLine = new Map<number | undefined, Located[]>([[undefined, [...located]]]);
  for (const one of located) {
    for (const line of new Set(one.places.map((place) => place.line))) {
      if (!byLine.has(line)) byLine.set(line, []);
      byLine.get(line)!.push(one);
    }
  }

  const matches = compiled.map(({ expectation, pattern }) => {
    const { severity, column, line, max } = expectation;
    const fitting = (byLine.get(line) ?? []).filter((one) =>
      free.has(one) && one.diagnostic.severity === severity && isAt(expectation, one.places, options.mainFile) &&
      (column === undefined || one.diagnostic.column === column) && says(one.diagnostic, pattern)
    ).map((one) => ({ one, differences: differences(expectation, one.diagnostic, options.checkFixIts) }));
    // Twins that differ only in their fix-its may be expected in any order.
    const taken = fitting.sort((a, b) => Math.sign(a.differences.length) - Math.sign(b.differences.length)).slice(
      0,
      max,
    );
    for (const { one } of taken) free.delete(one);
    return {
      expectation,
      diagnostics: taken.map(({ one }) => one.diagnostic),
      differences: taken.flatMap((one) => one.differences),
    };
  });
  return { matches, left: [...free].map(({ diagnostic }) => diagnostic) };
}

/** Whether a diagnostic's message, in either form, fits a pattern. */
export function says({ message, fullMessage }: Diagnostic, pattern: Compiled["pattern"]): boolean {
  return pattern(message) || (fullMessage !== undefined && pattern(fullMessage));
}

/** As for clang, a diagnostic with no place fits any `@*`, and `<command line>` and its like belong to the main file. */
function isAt({ file, line }: Expectation, places: Place[], mainFile: string): boolean {
  return places.length === 0
    ? line === undefined
    : places.some((place) =>
      (line === undefined || place.line === line) &&
      (file === undefined || file === (place.file.startsWith("<") ? mainFile : place.file))
    );
}

function differences(expectation: Expectation, diagnostic: Diagnostic, checkFixIts: boolean): string[] {
  const found: string[] = [];
  for (const [field, name] of [["group", "group-name"], ["documentationFile", "documentation-file"]] as const) {
    if (expectation[field] !== undefined && expectation[field] !== diagnostic[field]) {
      found.push(`expected {{${name}=${expectation[field]}}}, found ${diagnostic[field] ?? "none"}`);
    }
  }
  if (!checkFixIts || (!expectation.fixIts.length && !expectation.noOtherFixIts)) return found;

  const spell = (fixIt: FixIt) => spellFixIt(fixIt, diagnostic.line ?? 0);
  const actual = (diagnostic.fixIts ?? []).map(spell);
  const others = [...actual];
  for (const choices of expectation.fixIts.map((choices) => choices.map(spell))) {
    const at = others.findIndex((fixIt) => choices.includes(fixIt));
    if (at >= 0) others.splice(at, 1);
    else found.push(`expected the fix-it ${choices.join(" || ")}, found ${actual.join(" ") || "none"}`);
  }
  if (expectation.noOtherFixIts && others.length) found.push(`{{none}} forbids the fix-it ${others.join(" ")}`);
  return found;
}

/** A fix-it as an expectation for a diagnostic on line `base` would write it. */
export function spellFixIt({ line, column, endLine, endColumn, text }: FixIt, base: number): string {
  const offset = (line: number) => `${line < base ? "" : "+"}${line - base}:`;
  const start = (line === base ? "" : offset(line)) + column;
  const end = (endLine === line ? "" : offset(endLine)) + endColumn;
  return `{{${start}-${end}=${text.replaceAll("\n", "\\n")}}}`;
}
