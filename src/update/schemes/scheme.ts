// The built-in schemes. They know more than a plugin's scheme can say, such as the line of output that a check is for.

import type { CheckBlock, GeneratedCheck, SchemeContext, UpdateScheme } from "../../model/update.ts";

/** A piece of a pattern that captures a value at its first use, and repeats it afterwards. */
export interface Variable {
  readonly regex: string;
  /** Tells it from the other values of its block. */
  readonly variable: string;
  /** What it stands for in this output. */
  readonly text?: string;
  /** The name to give it if that is free. By default the name is made from `variable`. */
  readonly name?: string;
  /** Whether it is the same value in every block, as metadata is. */
  readonly isGlobal?: boolean;
  /** Whether this use captures the value again. */
  readonly redefines?: boolean;
}

export type Piece = string | Variable | {
  readonly regex: string;
  readonly variable?: undefined;
  /** A number to write as a numeric expression, such as `0x10`, in place of the regex. */
  readonly number?: string;
};

export interface Check extends GeneratedCheck {
  readonly pattern: readonly Piece[];
  /** The line of output that it is for, from 0. */
  readonly line?: number;
  /** Whether a function is covered even without this check, as it is without one for a comment. */
  readonly isMinor?: boolean;
  /** Whether to write it only in place of an old check for the same line. */
  readonly isOptional?: boolean;
  /** A wider pattern, for RUN lines that could not share their checks otherwise. */
  readonly shared?: readonly Piece[];
  /** How many spaces follow the colon. By default the patterns of a block line up. */
  readonly spacing?: number;
}

export interface Block extends CheckBlock {
  readonly checks: readonly Check[];
  /** Whether to write it only if the file has checks for it already, as for a function that the tool made up. */
  readonly isOptional?: boolean;
  /** Whether the compiler may have put the function off until it was needed, so that its place gives way to others'. */
  readonly isDeferred?: boolean;
  /** For a block of definitions outside the functions, such as metadata: fits the patterns that belong to it. */
  readonly definitions?: RegExp;
  /** Whether only the definitions that other checks refer to need a check. */
  readonly isOnDemand?: boolean;
  /** The indent and the comment marker of its lines, where those differ from the file's. */
  readonly margin?: string;
}

export interface Context extends SchemeContext {
  /** The check lines that the file has now. They show the habits of the release of the script that wrote them. */
  readonly written: string;
}

/** A block as the lines around it see it. */
export interface BlockOutline {
  readonly kind: "function" | "definitions" | "other";
  readonly name: string;
  readonly prefix: string;
}

/** What stands next to a block: another block, a line of code, or anything else. */
export type Neighbour = BlockOutline | "code" | undefined;

/** The bare comment lines around a block. Each is given as what follows the comment marker. */
export interface Separators {
  before?(block: BlockOutline, previous: Neighbour): readonly string[];
  after(block: BlockOutline, next: Neighbour): readonly string[];
}

/** An old check, without its prefix. `kind` is in lower case, and `plain` where there is no suffix. */
export interface Pattern {
  readonly kind: string;
  readonly text: string;
}

export interface Scheme extends UpdateScheme {
  blocks(output: string, context: Context): readonly Block[];
  /** Whether an output is surely of this scheme's kind, whichever tool printed it. */
  recognizes?(output: string): boolean;
  /** The function that a label of this scheme names. Nothing if the scheme would not write such a label. */
  nameIn?(label: string): string | undefined;
  /** Whether a check is one that goes above the label of its block. */
  leadsIn?(pattern: string, context: Context): boolean;
  /** Whether the scheme could have written a check after `previous`. By default that depends only on its kind. */
  couldWrite?(check: Pattern, previous: Pattern | undefined, context: Context): boolean;
  readonly separators?: Separators;
}

export function isVariable(piece: Piece): piece is Variable {
  return typeof piece !== "string" && piece.variable !== undefined;
}

export function isBlock(neighbour: Neighbour): neighbour is BlockOutline {
  return typeof neighbour === "object";
}

/** The separators of dlit's own format. */
export const OWN_SEPARATORS: Separators = {
  after(block, next) {
    if (isBlock(next)) return next.kind === "function" || next.prefix !== block.prefix ? [""] : [];
    return next === "code" && block.kind === "function" ? [""] : [];
  },
};

/** A bare comment line between two blocks, and none after the last. */
export const BETWEEN_BLOCKS: Separators = { after: (_, next) => isBlock(next) ? [""] : [] };
