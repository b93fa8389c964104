import type { Diagnostic, Expectation, ExpectationMatch } from "../model/diagnostics.ts";
import type { Compiled } from "./expectations.ts";
import type { Place } from "./line_map.ts";
import type { Dialect } from "./source_file.ts";
import { spellFixIt } from "./spelling.ts";

/** A diagnostic, and the places that it may mean. */
export interface Located {
  diagnostic: Diagnostic;
  places: Place[];
}

/**
 * Gives each expectation, in order, the first free diagnostics that fit it. That is the rule of clang and of
 * swiftc; a cleverer pairing would pass files that they fail.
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

  const matches = compiled.map(({ expectation, pattern, dialect }) => {
    const { severity, column, line, max } = expectation;
    const fitting = (byLine.get(line) ?? []).filter((one) =>
      free.has(one) && one.diagnostic.severity === severity && isAt(expectation, one.places, options.mainFile) &&
      (column === undefined || one.diagnostic.column === column) && says(one.diagnostic, pattern)
    ).map((one) => ({
      one,
      differences: [
        ...nameDifferences(expectation, one.diagnostic),
        ...options.checkFixIts ? fixItDifferences(expectation, one.diagnostic, dialect) : [],
      ],
    }));
    // Except for swiftc, twins that differ only in their fix-its may be expected in any order.
    if (dialect !== "swift") fitting.sort((a, b) => Math.sign(a.differences.length) - Math.sign(b.differences.length));
    const taken = fitting.slice(0, max);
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

function nameDifferences(expectation: Expectation, diagnostic: Diagnostic): string[] {
  return ([["group", "group"], ["documentationFile", "documentation file"]] as const)
    .filter(([field]) => expectation[field] !== undefined && expectation[field] !== diagnostic[field])
    .map(([field, name]) => `expected the ${name} ${expectation[field]}, found ${diagnostic[field] ?? "none"}`);
}

function fixItDifferences(expectation: Expectation, diagnostic: Diagnostic, dialect: Dialect): string[] {
  const actual = (diagnostic.fixIts ?? []).map((fixIt) => spellFixIt(fixIt, diagnostic.line ?? 0, dialect));
  const wanted = expectation.fixIts.map((choices) =>
    choices.map((fixIt) => spellFixIt(fixIt, expectation.line ?? 0, dialect))
  );
  const found: string[] = [];
  const others = [...actual];
  for (const choices of wanted) {
    const at = others.findIndex((fixIt) => choices.includes(fixIt));
    if (at >= 0) others.splice(at, 1);
    // swiftc lets one fix-it meet several expected ones, and for {{none}} it only counts them.
    else if (dialect !== "swift" || !actual.some((fixIt) => choices.includes(fixIt))) {
      found.push(`expected the fix-it ${choices.join(" || ")}, found ${actual.join(" ") || "none"}`);
    }
  }
  const hasOthers = dialect === "swift" ? actual.length > wanted.length : others.length > 0;
  if (expectation.noOtherFixIts && hasOthers) found.push(`{{none}} forbids the fix-it ${others.join(" ")}`);
  return found;
}
