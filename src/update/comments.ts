// How a file writes comments and ends lines.

import { extname } from "@std/path";

const BY_ENDING: readonly (readonly [RegExp, string])[] = [
  [/^\.(?:[chm]|cc|[ch](?:pp|xx)|cppm|mm|cu|cl|hip|hlsl|swift|sil|rs|go|[cm]?[jt]sx?|java|kt|cs|zig|mlir|td)$/i, "//"],
  [/^\.(?:ll|lisp|scm)$/, ";"],
  [/^\.(?:py|sh|bash|rb|pl|mir|ya?ml|toml|cmake)$/, "#"],
];

/** The marker that starts a comment, as a regex source. */
export const MARKER = String.raw`(?:\/\/[/!]?|#+|;+|--+|%+|!|@|\/?\*+)`;

/** What starts a comment line in a file: whatever precedes its `RUN:` or other directives, or else its language's way. */
export function commentLeader(file: string, text: string): string {
  const written = /^(.*?)RUN:/m.exec(text)?.[1] ??
    /^(.*?)(?:NOTE: Assertions|UTC_ARGS:|CHECK(?:-\w+)?:)/m.exec(text)?.[1];
  const marker = written?.trim().split(/\s+/).find((word, i) =>
    /^[^\w]+$/.test(word) || i === 0 && /^(?:C|c|REM|dnl)$/.test(word)
  );
  const isLineComment = marker && !/[*<({}]|"""|'''/.test(marker) && written!.trimStart().startsWith(marker);
  if (isLineComment) return marker;
  return BY_ENDING.find(([ending]) => ending.test(extname(file)))?.[1] ?? (written?.trim() ? "//" : "");
}

/** The lines of a text, each with its ending. */
export function linesOf(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

export function withoutEnding(line: string): string {
  return line.replace(/\r?\n$/, "");
}

/** The ending that most lines have. */
export function usualEnding(text: string): string {
  return text.split("\r\n").length * 2 > text.split("\n").length + 1 ? "\r\n" : "\n";
}

/** Joins lines, some of which may lack an ending. The result ends in a newline if `model` does. */
export function joinLines(lines: readonly string[], model: string, ending: string): string {
  const text = lines.map((line) => line.endsWith("\n") ? line : line + ending).join("");
  return model === "" || model.endsWith("\n") ? text : withoutEnding(text);
}
