// Writes the `--gtest_filter` that selects given cases. A filter has no escapes, so not every name can be written as it is.

import { encodeText } from "dlit";

/** A case, with what it takes to select it. */
export interface Case {
  /** `Suite.Case`. */
  readonly name: string;
  /** Its place in the program's list. */
  readonly index: number;
  /** The other cases that its pattern matches. */
  readonly lookalikes?: readonly string[];
}

/** Linux allows 128 KiB in one argument, and Windows 32 KiB in all. */
const MAX_FILTER = Deno.build.os === "windows" ? 24_000 : 100_000;

/** Characters that mean something in a filter, and bytes that are not UTF-8, which an argument may not be able to hold. */
const UNWRITABLE = /[-:*?\udc80-\udcff]/gu;

/** The pattern for a name has `?`, which matches one byte, for each character that cannot be written. */
function patternFor(name: string): string {
  return name.replace(UNWRITABLE, "?");
}

/** Gives each of `names` its place, and its lookalikes among `all` of the program's cases. */
export function casesNamed(names: readonly string[], all: readonly string[]): Case[] {
  let byLength: Map<number, { name: string; bytes: Uint8Array }[]> | undefined;
  return names.map((name, index) => {
    if (name.search(UNWRITABLE) < 0) return { name, index };
    byLength ??= Map.groupBy(all.map((name) => ({ name, bytes: encodeText(name) })), ({ bytes }) => bytes.length);
    const pattern = encodeText(patternFor(name));
    const matches = (bytes: Uint8Array) => pattern.every((byte, i) => byte === bytes[i] || byte === "?".charCodeAt(0));
    const lookalikes = byLength.get(pattern.length)!.filter((other) => other.name !== name && matches(other.bytes));
    return { name, index, lookalikes: lookalikes.map((other) => other.name) };
  });
}

/** The filter for these cases. What follows its first `-` is ruled out, and there a `-` stands for itself. */
export function filterFor(cases: readonly Case[]): string {
  const wanted = cases.map(({ name }) => patternFor(name)).join(":");
  if (!cases.some(({ lookalikes }) => lookalikes)) return wanted;
  const names = new Set(cases.map(({ name }) => name));
  const unwanted = cases.flatMap(({ lookalikes = [] }) => lookalikes)
    .filter((name) => !names.has(name) && name.replaceAll("-", "").search(UNWRITABLE) < 0);
  return unwanted.length > 0 ? `${wanted}-${unwanted.join(":")}` : wanted;
}

/** Whether the filter for these cases fits on a command line. */
export function fitsCommandLine(cases: readonly Case[]): boolean {
  return encodeText(filterFor(cases)).length <= MAX_FILTER;
}
