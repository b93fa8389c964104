// What a plugin's update scheme is given, and what it gives back.

/** A way to turn a tool's output into FileCheck lines. dlit does the escaping, the prefixes and the editing. */
export interface UpdateScheme {
  /** The name for `--scheme`. One that is built in may be replaced. */
  readonly name: string;
  /** Whether to use this scheme, unless an option names another, for the output of the command with these words. */
  matches?(argv: readonly string[]): boolean;
  /** The options after `UTC_ARGS:` that it reads, such as `--hide-addresses`. A value follows an `=`. */
  readonly options?: readonly string[];
  /** The checks for one output, in the output's order. With none, `plain` takes over, unless this scheme was named. */
  blocks(output: string, context: SchemeContext): readonly CheckBlock[];
}

/** What {@link UpdateScheme.blocks} knows beside the output. */
export interface SchemeContext {
  /** The text of the check file, without the checks that are being replaced. */
  readonly source: string;
  /** The values of each option in force, by its name with the dashes. An option without a value has `[""]`. */
  readonly options: Readonly<Record<string, readonly string[]>>;
  /** Whether FileCheck runs with `--match-full-lines`, so that each pattern has to cover its line. */
  readonly matchFullLines: boolean;
  /** Whether it runs with `--strict-whitespace`, so that blanks have to stay as they are. */
  readonly strictWhitespace: boolean;
}

/** Checks that belong together, such as those of one function. RUN lines share a block if it is the same for them. */
export interface CheckBlock {
  /** Names it in messages, and pairs it with the blocks of other RUN lines. */
  readonly name: string;
  /** How many lines of {@link SchemeContext.source} go before it. By default it follows its neighbours. */
  readonly after?: number;
  /** Its checks, in order. */
  readonly checks: readonly GeneratedCheck[];
}

/** One FileCheck line. */
export interface GeneratedCheck {
  /** What follows the prefix; nothing for a plain `CHECK:`. */
  readonly kind?: "LABEL" | "NEXT" | "SAME" | "EMPTY" | "NOT" | "DAG";
  /** What to match. It is empty for `EMPTY`. */
  readonly pattern: readonly PatternPiece[];
}

/**
 * A string is plain text, whatever it holds. `regex` is a POSIX regex. With `variable`, which may be any string, the
 * first such piece in a block captures its match and the later ones repeat it.
 */
export type PatternPiece = string | { readonly regex: string; readonly variable?: string };
