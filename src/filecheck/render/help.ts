export const VERSION = "dlit FileCheck, compatible with LLVM version 22\n";

export const USAGE = `USAGE: FileCheck [options] <check-file>

Checks standard input against the directives in <check-file>. Exits with 0 if it
matches, 1 if it does not, and 2 if it could not be checked.

OPTIONS:
  --input-file=<filename>         Check this file instead of standard input
  --check-prefix=<string>         Read directives with this prefix (default CHECK)
  --check-prefixes=<a,b>          The same, for several
  --comment-prefixes=<a,b>        Prefixes that hide the rest of a line (default COM,RUN)
  --allow-unused-prefixes         Accept a prefix that no directive has
  --allow-empty                   Accept an empty input
  --implicit-check-not=<pattern>  Reject this pattern wherever no directive matched it
  --match-full-lines              Make each positive match cover a whole line
  --strict-whitespace             Tell tabs and runs of spaces from one space
  --ignore-case                   Match letters in either case
  --enable-var-scope              At each label, forget variables that do not start with $
  --allow-deprecated-dag-overlap  Let the matches of a group of DAGs overlap
  -D<VAR>=<VALUE>                 Define a string variable
  -D#[%<fmt>,]<VAR>=<EXPRESSION>  Define a numeric variable
  --max-input-size=<size>         Refuse a longer input (default 512M)

Diagnostics:
  --dump-input=<value>            When to show the annotated input: always, fail
                                  (default) or never; help explains the annotations
  --dump-input-filter=<value>     Which lines to show: all, annotation-full, annotation
                                  or error (default, unless --dump-input=always)
  --dump-input-context=<N>        Lines to show around those (default 5)
  -v                              Also report good matches
  -vv                             Also report discarded matches and absent NOTs
  --plain                         Print just what LLVM prints: no hints, no cut lines
  --color[=false]                 Use colors (default: on a terminal)

Extensions, which LLVM's FileCheck lacks:
  --extensions                    Enable named patterns, includes, repeats, -LABEL-DAG,
                                  -WORD, regex prefixes, and NOT and DAG blocks
  --mode=<name or file>           Load named patterns: llvm-ir, asm or a file of them
  --check-word                    Make every directive match whole words only

Options are parsed from the environment variable FILECHECK_OPTS and
from the command line.
`;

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
