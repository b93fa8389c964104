// Where an expectation counts in Swift. swiftc searches the file's plain text, so one counts in a string, in an inactive
// #if branch and in a comment that never closes.

import { parseDirectives } from "../directive.ts";
import type { PlacedDirective } from "../outline.ts";
import type { SourceFile } from "../source_file.ts";

/** The directives of a file. The "comment" of each runs from the first `//` or `/*` on its line to the line's end. */
export function swiftDirectives(source: SourceFile, prefixes: readonly string[]): PlacedDirective[] {
  const placed: PlacedDirective[] = [];
  /** The line that the directive before meant, if a backslash follows its message. */
  let continued: number | undefined;
  for (const directive of parseDirectives(source.text, prefixes, "swift")) {
    const ownLine = source.lineAt(directive.start);
    const lineStart = source.lineStart(ownLine);
    const start = lineStart + Math.max(0, source.text.slice(lineStart, directive.start).search(/\/[/*]/));
    const lastLine = source.lineAt(directive.end);
    const end = Math.max(directive.end, source.lineStart(lastLine) + source.lineText(lastLine).length);
    const line = continued ?? ownLine;

    const shifted = { ...directive, start: directive.start - start, end: directive.end - start };
    if (shifted.kind === "expect") {
      shifted.textStart -= start;
      const { line: target } = shifted.target;
      const offset = typeof target === "object" && target.relative ? target.value : 0;
      continued = shifted.continues ? line + offset : undefined;
    }
    const comment = { text: source.text.slice(start, end), offsetOf: (index: number) => start + index, line };
    placed.push({ directive: shifted, comment });
  }
  return placed;
}
