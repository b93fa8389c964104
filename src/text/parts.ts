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
  const { parts, errors } = readParts(text, file);
  if (errors.length) throw errors[0];
  return parts;
}

/** The same as {@link splitParts}, but with an error for each bad separator. */
export function readParts(text: string, file: string): { parts: Part[]; errors: LocatedError[] } {
  const separators = [...text.matchAll(/(?<![^\n])(?:[^\n]|\/\/)--- ([^\n]*?)\r?(?:\n|$)/g)];
  const names = new Set<string>();
  const errors: LocatedError[] = [];
  let [line, counted] = [1, 0];
  const parts = separators.map(({ 0: separator, 1: name, index }, i) => {
    line += text.slice(counted, index).split("\n").length - 1;
    counted = index;
    const problem = name === ""
      ? "empty part name"
      : name !== name.trim()
      ? "part name cannot have leading or trailing space"
      : names.has(name) && `'${separator.trimEnd()}' occurs more than once`;
    if (problem) errors.push(new LocatedError({ file, line }, `error: ${problem}`));
    names.add(name);
    const offset = index + separator.length;
    return { name, line, offset, text: text.slice(offset, separators[i + 1]?.index) };
  });
  return { parts, errors };
}
