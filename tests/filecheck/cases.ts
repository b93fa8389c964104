// Generators of FileCheck cases. Alphabets are tiny, so that patterns often match, overlap and nearly match.

import fc from "fast-check";
import type { Case } from "./run.ts";

type Text = fc.Arbitrary<string>;

const pick = (...choices: string[]): Text => fc.constantFrom(...choices);
const weighted = (...choices: [number, Text][]): Text =>
  fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));
const join = (...parts: (Text | string)[]): Text =>
  fc.tuple(...parts.map((part) => typeof part === "string" ? fc.constant(part) : part)).map((texts) => texts.join(""));
const some = (item: Text, minLength: number, maxLength: number, separator = ""): Text =>
  fc.array(item, { minLength, maxLength, size: "max" }).map((items) => items.join(separator));
const rarely = (item: Text, odds = 5): Text => weighted([odds, pick("")], [1, item]);

const reporting = fc.tuple(
  pick("-vv", "-vv", "-v", ""),
  pick("--dump-input=always", "--dump-input=never", ""),
  rarely(pick("--color"), 8),
  rarely(join("--dump-input-filter=", pick("all", "annotation-full", "annotation", "error"))),
  rarely(join("--dump-input-context=", pick("0", "1", "2")), 2),
);
const matching = fc.tuple(
  rarely(pick("--match-full-lines"), 10),
  rarely(pick("--strict-whitespace"), 8),
  rarely(pick("--ignore-case"), 8),
  rarely(pick("--allow-empty"), 3),
);

function cases(checks: Text, input: Text, ...flags: Text[]): fc.Arbitrary<Case> {
  return fc.record({
    checks,
    input,
    flags: fc.tuple(reporting, matching, fc.tuple(...flags)).map((lists) => lists.flat().filter((flag) => flag !== "")),
  });
}

function regexOfDepth(depth: number): Text {
  const leaf = weighted(
    [10, pick("a", "b", "a", "b", "c", "ab", " ", ".", "A")],
    [4, pick("[ab]", "[^a]", "[a-c]", "[[:space:]]", "[[:alpha:]]", "[^[:upper:]]", "\\.", "()")],
  );
  const atom = depth === 0 ? leaf : weighted([3, leaf], [2, join("(", regexOfDepth(depth - 1), ")")]);
  const repeat = weighted([8, pick("")], [6, pick("*", "+", "?")], [2, pick("{2}", "{0,2}", "{1,3}", "{2,}", "{2,3}")]);
  const item = weighted([14, join(atom, repeat)], [1, pick("^", "$", "[[:<:]]", "[[:>:]]")]);
  const branch = weighted([1, item], [2, some(item, 1, 3)]);
  return weighted([2, branch], [1, some(branch, 2, 3, "|")]).map((regex) => regex.replace(/\}$/, "}()"));
}

/** A valid regex over the letters of {@link letters}. */
export const regex: Text = weighted([3, regexOfDepth(0)], [3, regexOfDepth(1)], [1, regexOfDepth(2)]);
export const letters: Text = some(pick("a", "a", "a", "b", "b", "ab", "c", " ", "\n", "A"), 1, 30);
const name = pick("X", "Y", "$G");
const simpleRegex = weighted([3, pick(".", ".*", "a*", "[ab]+", "a?", ".+")], [3, regexOfDepth(0)], [
  2,
  regexOfDepth(1),
]);

function patternOf(inner: Text, uses: number): Text {
  return some(
    weighted(
      [3, join("[[", name, ":", inner, "]]")],
      [2, join("{{", inner, "}}")],
      [1, pick("a", "b", "c", " ")],
      [uses, join("[[", name, "]]")],
    ),
    1,
    4,
  );
}

const optionalChoice = join("[[Y:", pick("c?", "()", "b*", "^"), "|", regexOfDepth(0), "]]");
const submatches = cases(some(join("CHECK: ", rarely(optionalChoice, 8), patternOf(regex, 0), "\n"), 1, 2), letters);

/** A long stretch that nearly matches, before the match, makes the quick search hand over to the automata. */
const longInputs = cases(
  join("CHECK: ", patternOf(regex, 0), "z", rarely(patternOf(regex, 0), 1), "\n"),
  join(letters.map((text) => `${text.replaceAll("\n", "").repeat(3)}z\n`.repeat(30)), some(join(letters, "z"), 1, 3)),
).map((made) => ({
  ...made,
  flags: [...made.flags.filter((flag) => !flag.startsWith("--dump-input")), "--dump-input=never"],
}));

const reusingPattern = join(
  rarely(patternOf(simpleRegex, 0), 2),
  weighted(
    [6, join("[[X:", simpleRegex, "]]", rarely(patternOf(simpleRegex, 0), 1), "[[X]]")],
    [1, join("{{(", simpleRegex, ")", rarely(simpleRegex, 1), "\\1}}")],
  ),
  rarely(patternOf(simpleRegex, 2), 2),
);
const reuse = cases(join("CHECK: ", reusingPattern), letters);

/** Twenty patterns in one run, each in its own label block, since starting LLVM's FileCheck is what takes the time. */
function batchesOf(pattern: Text, input: Text): fc.Arbitrary<Case> {
  return fc.array(fc.tuple(pattern, input), { minLength: 20, maxLength: 20 }).map((blocks) => ({
    checks: blocks.map(([pattern], i) => `CHECK-LABEL: #${i}#\nCHECK: ${pattern}\n`).join(""),
    input: blocks.map(([, text], i) => `\n#${i}#${text}`).join(""),
    flags: ["-v", "--dump-input=never"],
  }));
}

const batches = batchesOf(
  weighted([3, join(rarely(optionalChoice, 8), patternOf(regex, 0))], [1, reusingPattern]),
  letters,
);

const anchor = pick("^", "$", "[[:<:]]", "[[:>:]]");
const anchored = some(
  weighted(
    [4, anchor],
    [3, pick("a", "a*", "b?", " *", ".", "[[:space:]]")],
    [2, join("(", anchor, pick("", "", "|a", "a?", "|b*"), ")", pick("", "{2}()", "+", "*", "?", "{1,3}()"))],
  ),
  1,
  4,
);
/** Several anchors at one position. The padding takes some regexes just past the size at which LLVM's rules change. */
const anchors = batchesOf(
  join(
    weighted([2, join("{{", anchored, "}}")], [2, join("[[X:", anchored, "]]")], [
      1,
      join("[[X:", anchored, "]][[X]]"),
    ]),
    rarely(join("[[Y:", anchored, "]]"), 1),
    rarely(fc.integer({ min: 25, max: 55 }).map((length) => `{{(${"z".repeat(length)})?}}`), 1),
  ),
  some(pick("a", "a", "b", " ", "\n"), 1, 10),
);

const loop = join(
  pick("(a|ab)", "(ab|a)", "(a|b|ab)", "(a+b?)", "(b|a+)", "(ab?)", "(a|aa)", "(.|ab)"),
  pick("+", "*"),
);
const loops = some(weighted([3, loop], [3, pick("a+", "b+", "b*", ".*", "a", "b", "c")]), 1, 3);
/** Loops that a reuse makes LLVM backtrack into. */
const backtracking = batchesOf(
  weighted(
    [2, join("[[X:", loops, "]]", rarely(join("{{", loops, "}}"), 1), "[[X]]")],
    [1, join("c[[Y:", loops, "]][[X:.]][[X]]")],
  ),
  some(pick("a", "b", "ab", "ab", "c", "cc"), 2, 8),
);

const regexSoup = some(
  weighted(
    [6, pick(..."ab1-,.^$|*+?()[]{}\\ ")],
    [2, pick("[a", "[^", "a]", "{1", "{2,", "2}", "{256}", "{0}", "{,2}", "\\1", "\\2", "\xe9", "\0", "(a)", "z-a")],
    [
      2,
      pick(
        "[[:",
        ":]]",
        "alpha",
        "punct",
        "cntrl",
        "[[.",
        ".]]",
        "[[=",
        "=]]",
        "hyphen",
        "[.a.]",
        "[:digit:]",
        "[=a=]",
      ),
    ],
  ),
  0,
  6,
);
const regexSyntax = cases(
  join(
    "CHECK: ",
    rarely(pick("a", "[", "{")),
    weighted([4, join("{{", regexSoup, "}}")], [1, join("[[X:", regexSoup, "]]")]),
    rarely(pick("1}", "]", "}", "a|")),
  ),
  some(pick(..."aab1-,.^$|*+?()[]{}\\ \n\xe9\0\x01"), 1, 25),
);

const word = pick("a", "b", "c", "a b", "f:", "g:");
const smallPattern = weighted(
  [10, word],
  [
    3,
    pick(
      "{{.}}",
      "{{^}}",
      "{{$}}",
      "{{[ab]+}}",
      "{{.*}}",
      "{{a|b c}}",
      "{{^a}}",
      "b{{$}}",
      "{{[[:space:]]}}",
      "{{c?}}",
    ),
  ],
  [2, join("[[", name, ":", pick(".", "[a-c]", "c*", ""), "]]")],
  [2, join("[[", name, "]]")],
  [1, pick("[[#N:]]", "[[#N]]", "[[#$M:]]", "[[#$M+1]]", "[[@LINE]]", "[[X]] [[X:.]]")],
);
const directive = weighted(
  [
    20,
    join(
      pick("CHECK", "CHECK", "CHECK", "B"),
      pick("", "", "-NEXT", "-SAME", "-NOT", "-DAG", "-DAG", "-DAG", "-COUNT-2"),
      rarely(pick("{LITERAL}"), 15),
      ":",
      pick(" ", " ", ""),
      smallPattern,
    ),
  ],
  [3, join("CHECK-LABEL: ", pick("f:", "g:", "a", "{{[fg]}}:", "[[#N:]]"))],
  [1, pick("CHECK-EMPTY:", "COM: CHECK: z", "")],
);
const lines = some(
  weighted([8, join(word, pick(" ", "\n", "\n"))], [2, pick("\n", "1", "2 ", "\t", "  ", "\r\n", "\r", "B")]),
  0,
  45,
);
const directives = cases(
  join(
    rarely(pick("CHECK: a\n", "CHECK: [[X:.]][[Y:.]][[$G:.]]\n"), 1),
    some(directive, 1, 8, "\n"),
    pick("\n", "", "\r\n"),
  ),
  lines,
  rarely(pick("--enable-var-scope"), 2),
  rarely(pick("--allow-deprecated-dag-overlap")),
  rarely(join("--implicit-check-not=", weighted([2, pick("z", "B")], [1, smallPattern]))),
  rarely(pick("--implicit-check-not=c"), 15),
  rarely(pick("--check-prefixes=CHECK,B"), 2),
  rarely(pick("--allow-unused-prefixes"), 1),
  rarely(pick("-DX=a", "-DY=b", "-D$G=c", "-DX=", "-D#N=1"), 1),
  rarely(pick("-DX=b", "-D#$M=1", "-D#N=2"), 2),
);

const number = pick(
  "0",
  "1",
  "2",
  "3",
  "10",
  "-1",
  "-2",
  "0x10",
  "010",
  "18446744073709551615",
  "-9223372036854775808",
  "340282366920938463463374607431768211456",
);
function expressionOfDepth(depth: number): Text {
  const leaf = weighted([3, pick("A", "A", "B", "@LINE")], [2, number]);
  if (depth === 0) return leaf;
  const inner = expressionOfDepth(depth - 1);
  return weighted(
    [4, leaf],
    [3, join(inner, pick("+", "-", " + ", " - "), inner)],
    [1, join("(", inner, ")")],
    [2, join(pick("add", "sub", "mul", "div", "max", "min"), "(", inner, pick(",", ", "), inner, ")")],
  );
}
const format = rarely(pick("%u,", "%d,", "%d,", "%x,", "%X,", "%#x,", "%.2u,", "%.3d,", "%#.2X,", "%.2,", " %x , "), 1);
const numericBlock = weighted(
  [3, join("[[#", format, weighted([1, pick("A:", "B:")], [8, pick("C:", "D:", "E:", "")]), "]]")],
  [
    4,
    join(
      "[[#",
      weighted([1, format], [1, pick("%d,")]),
      rarely(pick("F:", "G: ")),
      rarely(pick("=="), 9),
      weighted([2, expressionOfDepth(1)], [1, expressionOfDepth(2)]),
      "]]",
    ),
  ],
);
const numbers = some(
  join(
    weighted([3, number], [2, pick("4", "a", "F", "0xA", "0X1", "01", "002", "-001", "ff", "18446744073709551616")]),
    pick(" ", " ", "\n"),
  ),
  1,
  30,
);
const numerics = cases(
  join(
    weighted([1, pick("")], [6, join("CHECK: [[#", format, "A:]] [[#", format, "B:]]\n")]),
    some(join(pick("CHECK: ", "CHECK: ", "CHECK-NOT: ", "CHECK-DAG: "), some(numericBlock, 1, 2, " ")), 1, 3, "\n"),
  ),
  numbers,
  rarely(join("-D#", format, "A=", number), 12),
  rarely(join("-D#", format, "B=", expressionOfDepth(1)), 12),
);

const blockSoup = some(
  weighted(
    [5, pick(..."AB12 +-(),:%#.x$@")],
    [
      3,
      pick(
        "==",
        "@LINE",
        "add(",
        "foo(",
        "%x,",
        "%.",
        "0x",
        "0b1",
        "0o7",
        "08",
        "0X",
        "1f",
        "A:",
        "S",
        "*",
        "]",
        "[",
        "\\",
        "4294967296",
      ),
    ],
  ),
  0,
  6,
);
const blockSyntax = cases(
  join(
    rarely(pick("CHECK: [[#A:]]\n", "CHECK: [[S:.]]\n", "CHECK: [[#%x,A:]] [[#B:]]\n"), 1),
    "CHECK: ",
    pick("[[#", "[[#", "[[", "[[@LINE", "[[#A+", "[[#add(A,", "[[#(", "[[#%"),
    blockSoup,
    pick("]]", "]]", "]]", ")]]", ""),
  ),
  numbers,
  rarely(
    join(
      "-D",
      rarely(pick("#"), 1),
      pick("A", "S", "", "1", "A B", "%x,A", "$", "@A"),
      pick("=", "=", "=", ""),
      blockSoup,
    ),
    4,
  ),
  rarely(join("--implicit-check-not=", pick("1", "", "[[#", "2[["), blockSoup, pick("]]", "")), 12),
);

const scanning = cases(
  join(
    pick("", "CHECK: a\n", "CHECK: a\nA:\tb\nA-B: {{.}}\n"),
    some(
      weighted(
        [5, pick("CHECK", "CHECK", "CHECK: a\n", "A", "A-B", "COM", "RUN")],
        [5, pick(":", ": a", ": b\n", "\n", " ", "-", "_")],
        [
          5,
          pick(
            "-NEXT",
            "-NOT",
            "-DAG",
            "-SAME",
            "-EMPTY",
            "-LABEL",
            "_NEXT:",
            "-COUNT-",
            "-COUNT-2",
            "_COUNT-",
            "-NOT:",
          ),
        ],
        [
          2,
          pick(
            "{LITERAL}",
            "{ LITERAL,LITERAL\n}",
            "{",
            "{X}",
            "0",
            "-1",
            "2147483648",
            "99999999999999999999",
            "\r",
            "\t",
            "\xff",
            "\0",
          ),
        ],
      ),
      1,
      12,
    ),
  ),
  lines,
  rarely(
    pick(
      "--check-prefixes=CHECK,A",
      "--check-prefixes=A,A-B",
      "--check-prefix=A-B",
      "--check-prefixes=CHECK,CHECK-NEXT",
    ),
    1,
  ),
  rarely(
    pick("--check-prefix=COM", "--check-prefix=A", "--check-prefix=", "--check-prefix=a!", "--check-prefix=-"),
    15,
  ),
  rarely(
    pick(
      "--comment-prefixes=A",
      "--comment-prefixes=A-B,COM",
      "--comment-prefixes=CHECK",
      "--comment-prefixes=CHECK-NOT",
    ),
    8,
  ),
  rarely(pick("--allow-unused-prefixes"), 1),
  rarely(pick("--implicit-check-not=z"), 8),
);

/** Each family of cases, by what it tries. */
export const FAMILIES: Record<string, fc.Arbitrary<Case>> = {
  submatches,
  "long-inputs": longInputs,
  reuse,
  batches,
  anchors,
  backtracking,
  "regex-syntax": regexSyntax,
  directives,
  numerics,
  "block-syntax": blockSyntax,
  scanning,
};
