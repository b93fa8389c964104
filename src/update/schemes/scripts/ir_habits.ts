// What the checks of a file show of the release of LLVM's script that wrote them, and of options that it did not record.

import type { Context } from "../scheme.ts";

/**
 * How a release of the script writes attribute groups and metadata: as they are (`#0`), with the whole reference as a
 * variable (`[[ATTR0:#.*]]`), or with only the number as one (`#[[ATTR0:[0-9]+]]`).
 */
export type Numbering = "literal" | "whole" | "number";

export interface IrHabits {
  readonly numbering: Numbering;
  /** Whether a node is a variable whatever it is attached by. Early releases knew only some attachments. */
  readonly namesAllNodes: boolean;
  /** Whether only the results of instructions are variables. The first releases spell out arguments and basic blocks. */
  readonly namesOnlyResults: boolean;
  /** Whether the further lines of an instruction, such as the cases of a switch, lose their indent, as in early releases. */
  readonly flattens: boolean;
  /** Whether the checks cover signatures. Early releases did not record `--function-signature` in the NOTE line. */
  readonly hasSignatures: boolean;
  /** Whether the checks cover the comments that an analysis has put on instructions. */
  readonly checksComments: boolean;
}

const known = new WeakMap<Context, IrHabits>();

export function habitsOf(context: Context): IrHabits {
  if (!known.has(context)) known.set(context, habitsIn(context.written));
  return known.get(context)!;
}

function habitsIn(written: string): IrHabits {
  const shows = (regex: RegExp) => regex.test(written);
  return {
    numbering: numberingIn(written),
    namesAllNodes: shows(/![\w.]+ \[\[META/) || !shows(/-NEXT:.* ![\w.]+ !\d/),
    namesOnlyResults: shows(/-NEXT:.*(?:\bi\d+|float|double|label|[>*]) %\w/) &&
      !shows(/-(?:NEXT|SAME): +\S.*[ (]\[\[\w+:%/),
    // Pointers had types only in the days of those releases.
    flattens: shows(/-NEXT: {4}(?:i\d+ -?\d+, label |to label |cleanup$|catch |filter )/m) ||
      shows(/-NEXT:.*\bi\d+\* /) && !shows(/-NEXT: {6}/),
    hasSignatures: shows(/-LABEL: +define \{\{\[\^@\]\+\}\}@[^(\s]+(?:\(.*\).*)?\s*$/m),
    checksComments: shows(/-NEXT:[^"\n]* ; (?!preds\b|<label>|Function Attrs)\S/),
  };
}

function numberingIn(written: string): Numbering {
  if (/\[\[\w+:!?\[0-9\]\+\]\]/.test(written)) return "number";
  if (/\[\[\w+:(?:#|@|![\w.]+ !|metadata !)\.\*\]\]/.test(written)) return "whole";
  const spellsOut = /-(?:NEXT|SAME):.*(?:\) #\d|(?:!(?:dbg|tbaa|range|prof|llvm\.loop)|metadata) !\d| @\d)/;
  return spellsOut.test(written) ? "literal" : "number";
}
