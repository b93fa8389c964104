// Python's regular expressions, in which lit's configs write their patterns, as JavaScript's.

const SET_FLAGS = /^\(\?([aimsux]+)\)/;
const QUANTIFIER = /^(?:[*+?]|\{(?=[\d,])\d*(?:,\d*)?\})/;
/** Escapes that mean the same in both languages. */
const SHARED_ESCAPE = /^\\(?:[bBdDsSwWfnrtv]|x[\da-fA-F]{2}|u[\da-fA-F]{4}|0[0-7]{0,2}|[1-9]\d?)/;
const OTHER_ESCAPES: Readonly<Record<string, string>> = { A: "(?<![^])", Z: "(?![^])", a: "\\x07" };

/**
 * The RegExp that matches what Python's `re` matches with `pattern`. `flags` holds letters of Python's: `i`, `m`, `s` and
 * `x`. It throws a SyntaxError for a pattern that is wrong, or that JavaScript cannot express. `\w`, `\d` and `\b` know
 * only ASCII.
 */
export function pythonRegExp(pattern: string, flags: string = ""): RegExp {
  const [prefix = "", inline = ""] = SET_FLAGS.exec(pattern) ?? [];
  const on = new Set(flags + inline);
  const pieces: string[] = [];
  for (let rest = pattern.slice(prefix.length); rest !== "";) {
    const [taken, piece] = nextPiece(rest, on, pieces.at(-1));
    if (piece !== "") pieces.push(piece);
    rest = rest.slice(taken);
  }
  return new RegExp(pieces.join(""), [..."ims"].filter((flag) => on.has(flag)).join(""));
}

/** How many characters the next piece takes, and its translation. */
function nextPiece(rest: string, flags: ReadonlySet<string>, previous: string = ""): [number, string] {
  const blank = flags.has("x") && /^(?:\s+|#.*)/.exec(rest) || /^\(\?#[^)]*\)/.exec(rest);
  if (blank) return [blank[0].length, ""];

  const quantifier = QUANTIFIER.exec(rest)?.[0];
  if (quantifier) {
    const written = quantifier.replace("{,", "{0,");
    if (rest[quantifier.length] !== "+") return [quantifier.length, written];
    // A possessive repeat of one character, as in "clang++", is a greedy one that is not followed by that character.
    if ("*+".includes(quantifier) && previous !== ")") return [2, `${written}(?!${previous})`];
    throw new SyntaxError(`JavaScript has no possessive "${quantifier}+"`);
  }

  switch (rest[0]) {
    case "\\":
      return escape(rest, false);
    case "[":
      return characterClass(rest);
    case "(": {
      const reference = /^\(\?P=(\w+)\)/.exec(rest);
      if (reference) return [reference[0].length, `\\k<${reference[1]}>`];
      const [opening] = /^\((?:\?(?:P<\w+>|<?[=!]|[-ims]*:))?/.exec(rest)!;
      return [opening.length, opening.replace("?P<", "?<")];
    }
    case "$":
      // Python's also matches before a newline that ends the text.
      return [1, flags.has("m") ? "$" : "(?=\\n?$)"];
    case "{":
    case "}":
    case "]":
      return [1, `\\${rest[0]}`];
    default:
      return [1, rest[0]];
  }
}

function escape(rest: string, inClass: boolean): [number, string] {
  const shared = SHARED_ESCAPE.exec(rest)?.[0];
  if (shared) return [shared.length, shared];
  const letter = rest[1] ?? "";
  if (Object.hasOwn(OTHER_ESCAPES, letter) && (!inClass || letter === "a")) return [2, OTHER_ESCAPES[letter]];
  if (/^[a-zA-Z]?$/.test(letter)) throw new SyntaxError(`the escape "\\${letter}" is not supported`);
  return [2, /[\\^$.*+?()[\]{}|]/.test(letter) || inClass && letter === "-" ? `\\${letter}` : letter];
}

/** In Python, a `]` that comes first in a class is a member of it. */
function characterClass(rest: string): [number, string] {
  const opening = rest[1] === "^" ? "[^" : "[";
  let text = opening;
  for (let at = opening.length; at < rest.length;) {
    if (rest[at] === "]" && at > opening.length) return [at + 1, `${text}]`];
    const [taken, piece] = rest[at] === "\\" ? escape(rest.slice(at), true) : [1, rest[at].replace("]", "\\]")];
    text += piece;
    at += taken;
  }
  throw new SyntaxError("a character class is not closed");
}
