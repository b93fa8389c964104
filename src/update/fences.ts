// The options in force at each line of a file.

import type { UpdateScheme } from "../model/update.ts";
import { linesOf, withoutEnding } from "./comments.ts";
import {
  addOptions,
  checkOptions,
  type Header,
  type Option,
  OptionError,
  optionsComment,
  parseHeader,
  type Settings,
  settingsOf,
} from "./options.ts";
import { Refusal } from "./refusal.ts";

export interface FileOptions {
  readonly header?: Header;
  /** The index of the line where the header is, or belongs: the first, unless that is a `#!` line. */
  readonly headerAt: number;
  /** The header's options, and the command line's over them. */
  readonly recorded: readonly Option[];
  /** For each line, and for the end, the options in force just before it. Lines between two comments share an object. */
  readonly before: readonly Settings[];
  /** The options that mean nothing here. */
  readonly ignored: readonly string[];
}

/** With no `schemes`, only the fences are wanted and the other options go unchecked. */
export function readFileOptions(
  file: string,
  text: string,
  added: readonly Option[] = [],
  schemes?: readonly UpdateScheme[],
): FileOptions {
  const lines = linesOf(text).map(withoutEnding);
  const headerAt = /^#!(?! NOTE)/.test(text) ? 1 : 0;
  const ignored = new Set<string>();
  let at = headerAt;
  const checked = (options: readonly Option[]) => {
    for (const name of schemes ? checkOptions(options, schemes) : []) ignored.add(name);
    return options;
  };
  try {
    const header = parseHeader(lines[headerAt] ?? "");
    const recorded = checked(addOptions(header?.options ?? [], added));
    let options = recorded;
    const before = [settingsOf(options)];
    for (at = 0; at < lines.length; at++) {
      const more = at === headerAt && header ? undefined : optionsComment(lines[at]);
      if (more) options = addOptions(options, checked(more));
      before.push(more ? settingsOf(options) : before[at]);
    }
    return { header, headerAt, recorded, before, ignored: [...ignored] };
  } catch (error) {
    throw error instanceof OptionError ? new Refusal(file, at + 1, error.message) : error;
  }
}

export function isFenced(settings: Settings): boolean {
  return "--disable" in settings;
}
