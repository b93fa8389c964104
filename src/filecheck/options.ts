/** What changes how a check file is read and matched. Strings here are ordinary text. */
export interface Options {
  /** Empty for the default, `CHECK`. */
  checkPrefixes: readonly string[];
  /** Empty for the default, `COM` and `RUN`. */
  commentPrefixes: readonly string[];
  allowUnusedPrefixes: boolean;
  /** Each as it follows `-D`. */
  defines: readonly string[];
  implicitCheckNot: readonly string[];
  strictWhitespace: boolean;
  matchFullLines: boolean;
  ignoreCase: boolean;
  enableVarScope: boolean;
  allowDagOverlap: boolean;
  allowEmpty: boolean;
  /** 1 also records what matched, and 2 what was discarded or rightly absent. */
  verbosity: 0 | 1 | 2;
  /** Whether to say only what LLVM says: no hints, and no cutting of long lines. */
  plain: boolean;
  extensions: boolean;
  checkWord: boolean;
  /** Names of shipped sets of patterns, or paths. */
  modes: readonly string[];
}

export const DEFAULT_OPTIONS: Readonly<Options> = {
  checkPrefixes: [],
  commentPrefixes: [],
  allowUnusedPrefixes: false,
  defines: [],
  implicitCheckNot: [],
  strictWhitespace: false,
  matchFullLines: false,
  ignoreCase: false,
  enableVarScope: false,
  allowDagOverlap: false,
  allowEmpty: false,
  verbosity: 0,
  plain: false,
  extensions: false,
  checkWord: false,
  modes: [],
};

/** The check prefixes, with the default filled in. */
export function checkPrefixesOf({ checkPrefixes }: Readonly<Options>): readonly string[] {
  return checkPrefixes.length > 0 ? checkPrefixes : ["CHECK"];
}

/** The comment prefixes, with the default filled in. */
export function commentPrefixesOf({ commentPrefixes }: Readonly<Options>): readonly string[] {
  return commentPrefixes.length > 0 ? commentPrefixes : ["COM", "RUN"];
}
