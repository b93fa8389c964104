import type { NumericBlock } from "./patterns/numeric_parser.ts";
import type { Piece } from "./regex/piece.ts";
import type { Source } from "./source.ts";

/** `eof` is the unwritten directive that ends the last run of NOTs and DAGs. */
export type DirectiveKind = "plain" | "next" | "same" | "empty" | "not" | "dag" | "label" | "eof";

/**
 * A stretch of a pattern. Offsets are those of a variable's name, or of a block's text.
 * `group` numbers the parentheses of the regex that the whole pattern stands for.
 */
export type PatternPart =
  | { kind: "text"; text: string }
  | { kind: "regex"; piece: Piece; parenthesized: boolean }
  | { kind: "capture"; name: string; offset: number; piece: Piece | undefined; group: number }
  | { kind: "use"; name: string; offset: number }
  | { kind: "reuse"; name: string; offset: number; group: number }
  | { kind: "number"; text: string; offset: number; block: NumericBlock; piece: Piece | undefined; group: number };

/** A pattern with regexes or variables. Directives with the same text share one. */
export interface Pattern {
  parts: readonly PatternPart[];
  /** The offsets in `parts` are those of the first directive with this text, which starts here. See {@link offsetIn}. */
  origin: number;
  /** Whether its regexes affect one another, so that it cannot be matched part by part but needs one automaton. */
  entangled: boolean;
  /** Whether it will be searched for more than once, so that it pays to keep its plan. */
  shared: boolean;
}

/** One check, as data. Its strings are byte strings. */
export interface Directive {
  kind: DirectiveKind;
  prefix: string;
  source: Source;
  /** Where its pattern starts and ends in the source. */
  start: number;
  end: number;
  /** Undefined for a pattern from `--implicit-check-not`. */
  line: number | undefined;
  /** The pattern, if it is matched as plain text. */
  fixed: string | undefined;
  /** It has no parts if the pattern is `fixed`. */
  pattern: Pattern;
  /** How often it must and may match. Only an extension makes them differ. */
  min: number;
  max: number;
  /** Whether it has the `{LITERAL}` modifier. */
  literal: boolean;
  wholeWords: boolean;
  /** Whether it is a CHECK-LABEL-DAG. */
  unordered: boolean;
  /** The directives inside a NOT block or a DAG block, which has no pattern of its own. */
  block: Directive[] | undefined;
}

const NO_PATTERN: Pattern = { parts: [], origin: 0, entangled: false, shared: false };

export function newDirective(
  kind: DirectiveKind,
  prefix: string,
  source: Source,
  start: number,
  end: number,
  line: number | undefined,
): Directive {
  return {
    kind,
    prefix,
    source,
    start,
    end,
    line,
    fixed: undefined,
    pattern: NO_PATTERN,
    min: 1,
    max: 1,
    literal: false,
    wholeWords: false,
    unordered: false,
    block: undefined,
  };
}

/** Turns an offset in a part of the directive's pattern into one in the directive's source. */
export function offsetIn({ start, pattern }: Directive, offset: number): number {
  return start + offset - pattern.origin;
}

/** The directive's name in messages, such as `CHECK-NEXT`. */
export function nameOf({ kind, prefix, min, max, block, unordered, literal }: Directive): string {
  if (kind === "eof") return "implicit EOF";
  const suffix = kind !== "plain" ? `-${kind.toUpperCase()}` : min > 1 && min === max ? "-COUNT" : "";
  return prefix + suffix + (block ? "-BEGIN" : unordered ? "-DAG" : "") + (literal ? "{LITERAL}" : "");
}

/** A place where a directive names a variable. */
export interface VariableMention {
  name: string;
  offset: number;
  numeric: boolean;
  defines: boolean;
}

/** The variables that a pattern uses and defines, from left to right. `@LINE` is among them. */
export function variablesOf(directive: Directive): VariableMention[] {
  const mentions: VariableMention[] = [];
  const add = ({ name, offset }: { name: string; offset: number }, numeric: boolean, defines: boolean) =>
    mentions.push({ name, offset: offsetIn(directive, offset), numeric, defines });
  for (const part of directive.pattern.parts) {
    if (part.kind === "number") {
      const { variable, expression = [] } = part.block;
      if (variable) add(variable, true, true);
      for (const term of expression) if (term.kind === "variable") add(term, true, false);
    } else if (part.kind !== "text" && part.kind !== "regex") add(part, false, part.kind === "capture");
  }
  return mentions;
}
