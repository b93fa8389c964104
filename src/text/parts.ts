// The format of split-file: one text that holds several files.

import { LocatedError } from "./errors.ts";

/** One of the files in a split-file text. */
export interface Part {
  /** The name after the separator. */
  readonly name: string;
  /** The line of the separator, counted from 1. */
  readonly line: number;
  /** The offset in the whole text at which the part's own starts. */
  readonly offset: number;
  /** Everything up to the next separator. */
  readonly text: string;
}

/**
 * Cuts text at lines such as `//--- name` or `#--- name`; what precedes the first is dropped. It throws if a name is
 * empty, padded or repeated, naming `file` and the line.
 */
export function splitParts(text: string, file: string): Part[] {
  const separators = [...text.matchAll(/(?<![^\n])(?:[^\n]|\/\/)--- ([^\n]*?)\r?(?:\n|$)/g)];
  const lines = new Map<string, number>();
  let [line, counted] = [1, 0];
  return separators.map(({ 0: separator, 1: name, index }, i) => {
    for (let end; (end = text.indexOf("\n", counted)) >= 0 && end < index; line++) counted = end + 1;
    const problem = name === ""
      ? "empty part name"
      : name !== name.trim()
      ? "part name cannot have leading or trailing space"
      : lines.has(name) && `'${separator.trimEnd()}' occurs more than once`;
    if (problem) throw new LocatedError({ file, line }, `error: ${problem}`);
    lines.set(name, line);
    const offset = index + separator.length;
    return { name, line, offset, text: text.slice(offset, separators[i + 1]?.index) };
  });
}
