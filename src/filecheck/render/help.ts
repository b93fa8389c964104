import { flag, type FlagGroups } from "../../text/help.ts";

export const VERSION = "dlit FileCheck, compatible with LLVM version 22\n";

export const USAGE = `USAGE: FileCheck [options] <check-file>

Checks standard input against the directives in <check-file>.
-DVAR=VALUE defines a string variable, and -D#[%FORMAT,]VAR=EXPRESSION a numeric one.
Options in FILECHECK_OPTS come before those on the command line.
Exit status: 0 if the input matches, 1 if it does not, 2 if it could not be checked.`;

export const FLAGS: FlagGroups = {
  "Options": [
    flag("--input-file", "Check this file instead of standard input", { value: "FILE" }),
    flag("--check-prefix", "Read directives with this prefix (default CHECK)", { value: "PREFIX" }),
    flag("--check-prefixes", "The same, for several", { value: "A,B" }),
    flag("--comment-prefixes", "Prefixes that hide the rest of a line (default COM,RUN)", { value: "A,B" }),
    flag("--allow-unused-prefixes", "Accept a prefix that no directive has"),
    flag("--allow-empty", "Accept an empty input"),
    flag("--implicit-check-not", "Reject this pattern wherever no directive matched it", { value: "PATTERN" }),
    flag("--match-full-lines", "Make each positive match cover a whole line"),
    flag("--strict-whitespace", "Tell tabs and runs of spaces from one space"),
    flag("--ignore-case", "Match letters in either case"),
    flag("--enable-var-scope", "At each label, forget variables that do not start with $"),
    flag("--allow-deprecated-dag-overlap", "Let the matches of a group of DAGs overlap"),
    flag("--max-input-size", "Refuse a longer input (default 512M)", { value: "SIZE" }),
  ],
  "Diagnostics": [
    flag("--dump-input", "When to show the annotated input (default fail); help explains the annotations", {
      value: ["always", "fail", "never", "help"],
    }),
    flag(
      "--dump-input-filter",
      "Which lines to show: all, annotation-full, annotation or error (default, unless --dump-input=always)",
      { value: "KIND" },
    ),
    flag("--dump-input-context", "Lines to show around those (default 5)", { value: "N" }),
    flag("-v", "Also report good matches"),
    flag("-vv", "Also report discarded matches and absent NOTs"),
    flag("--plain", "Print just what LLVM prints: no hints, no cut lines"),
    flag("--color", "Use colors, or with =false none (default: on a terminal)"),
  ],
  "Extensions, which LLVM's FileCheck lacks": [
    flag(
      "--extensions",
      "Enable named patterns, includes, repeats, -LABEL-DAG, -WORD, regex prefixes, and NOT and DAG blocks",
    ),
    flag("--mode", "Load named patterns: llvm-ir, asm or a file of them", { value: "NAME" }),
    flag("--check-word", "Make every directive match whole words only"),
  ],
};

export const DUMP_HELP = `The following description was requested by -dump-input=help to
explain the input dump printed by FileCheck.

The dump lists the input between <<<<<< and >>>>>>. Under a line of input, each
annotation shows what one directive did there.

Labels:
  L:      Line L of the input. A space at its end stands for the newline.
  T:L     The result of the directive of type T on line L of the check file.
          "impI" in place of L is the I-th -implicit-check-not.
  T:L'N   Result N of a directive that has several.

Marks:
  ^~~     A good match (with -v).
  !~~     A bad match: a NOT that was found, a NEXT or SAME on the wrong line,
          or (with -vv) a DAG's match that was discarded because it overlaps.
  X~~     The range of a search that found nothing. That is an error, except
          for a NOT (with -vv).
  ?       The nearest thing to a pattern that was not found.
  ...     Lines that are left out, or the part of a long line that is.

Colors: green is good, red an error, magenta a guess and cyan a discarded match.
With -v, input that nothing matched has a cyan background.

Options, which can also be set in FILECHECK_OPTS:
  -dump-input=always|fail|never   When to dump.
  -dump-input-filter=<value>      Which lines. With "all", long lines are not cut.
  -dump-input-context=<N>         How many lines around them.
  -v, -vv                         More annotations.
  -color                          Colors even when not on a terminal.

For everything there is to know about a failure:
  FILECHECK_OPTS='-dump-input-filter=all -vv -color'
`;
