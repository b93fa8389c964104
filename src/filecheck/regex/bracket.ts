import { BoundedCache } from "../bounded_cache.ts";
import { type ByteSet, RegexError } from "./node.ts";

/** Each class as pairs of first and last bytes. */
const CLASSES = new Map([
  ["alnum", "09AZaz"],
  ["alpha", "AZaz"],
  ["blank", "\t\t  "],
  ["cntrl", "\x01\x1f\x7f\x7f"],
  ["digit", "09"],
  ["graph", "!~"],
  ["lower", "az"],
  ["print", " ~"],
  ["punct", "!/:@[`{~"],
  ["space", "\t\r  "],
  ["upper", "AZ"],
  ["xdigit", "09AFaf"],
]);

/** POSIX's names for characters, as in `[[.hyphen.]]`: a byte, then the names from it on. `/` separates synonyms. */
const NAMED_BYTES: [number, string][] = [
  [0, "NUL SOH STX ETX EOT ENQ ACK BEL/alert BS/backspace HT/tab LF/newline VT/vertical-tab FF/form-feed"],
  [13, "CR/carriage-return SO SI DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC IS4/FS IS3/GS IS2/RS IS1/US space"],
  [33, "exclamation-mark quotation-mark number-sign dollar-sign percent-sign ampersand apostrophe left-parenthesis"],
  [41, "right-parenthesis asterisk plus-sign comma hyphen/hyphen-minus period/full-stop slash/solidus zero one two"],
  [51, "three four five six seven eight nine colon semicolon less-than-sign equals-sign greater-than-sign"],
  [63, "question-mark commercial-at"],
  [91, "left-square-bracket backslash/reverse-solidus right-square-bracket circumflex/circumflex-accent"],
  [95, "underscore/low-line grave-accent"],
  [123, "left-brace/left-curly-bracket vertical-line right-brace/right-curly-bracket tilde DEL"],
];

const UNBALANCED = "brackets ([ ]) not balanced";
const BAD_RANGE = "invalid character range";
const BAD_CLASS = "invalid character class";
const BAD_ELEMENT = "invalid collating element";

const caseSensitive = new BoundedCache<ByteSet>(1000);
const caseInsensitive = new BoundedCache<ByteSet>(1000);

/** Reads the bracket expression whose `[` is just before `start`. Throws a {@link RegexError}. */
export function parseBracket(source: string, start: number, ignoreCase: boolean): { set: ByteSet; end: number } {
  const cache = ignoreCase ? caseInsensitive : caseSensitive;
  const likelyEnd = source.indexOf("]", start + 1) + 1;
  const key = source.slice(start, likelyEnd);
  const known = cache.get(key);
  if (known !== undefined) return { set: known, end: likelyEnd };
  const reader = new BracketReader(source, start);
  const set = reader.read(ignoreCase);
  if (reader.at === likelyEnd) cache.set(key, set);
  return { set, end: reader.at };
}

class BracketReader {
  readonly #set = new Uint8Array(256);

  constructor(private readonly source: string, public at: number) {}

  read(ignoreCase: boolean): ByteSet {
    const set = this.#set;
    const negated = this.#take("^");
    if (this.#take("]")) set[93] = 1;
    else if (this.#take("-")) set[45] = 1;
    while (this.at < this.source.length && !this.#sees("]") && !this.#sees("-]")) this.#term();
    if (this.#take("-")) set[45] = 1;
    if (!this.#take("]")) throw new RegexError(UNBALANCED);
    if (ignoreCase) {
      for (let upper = 65; upper <= 90; upper++) {
        set[upper] |= set[upper + 32];
        set[upper + 32] = set[upper];
      }
    }
    if (negated) {
      for (let byte = 0; byte < 256; byte++) set[byte] ^= 1;
      set[10] = 0;
    }
    return set;
  }

  #term(): void {
    if (this.#sees("-")) throw new RegexError(BAD_RANGE);
    if (this.#take("[:")) return this.#namedClass();
    if (this.#take("[=")) {
      this.#needMore();
      if (this.#sees("-") || this.#sees("]")) throw new RegexError(BAD_ELEMENT);
      this.#set[this.#element("=]")] = 1;
      return;
    }
    const first = this.#symbol();
    let last = first;
    if (this.#sees("-") && this.at + 1 < this.source.length && !this.#sees("-]")) {
      this.at++;
      last = this.#symbol();
    }
    // LLVM on x86 orders the ends of a range as signed bytes.
    const [low, high] = [first << 24 >> 24, last << 24 >> 24];
    if (low > high) throw new RegexError(BAD_RANGE);
    for (let byte = low; byte <= high; byte++) this.#set[byte & 255] = 1;
  }

  #namedClass(): void {
    this.#needMore();
    const start = this.at;
    while (/[A-Za-z]/.test(this.source.charAt(this.at))) this.at++;
    const ranges = CLASSES.get(this.source.slice(start, this.at));
    if (ranges === undefined) throw new RegexError(BAD_CLASS);
    for (let i = 0; i < ranges.length; i += 2) this.#set.fill(1, ranges.charCodeAt(i), ranges.charCodeAt(i + 1) + 1);
    this.#needMore();
    if (!this.#take(":]")) throw new RegexError(BAD_CLASS);
  }

  #symbol(): number {
    this.#needMore();
    return this.#take("[.") ? this.#element(".]") : this.source.charCodeAt(this.at++);
  }

  #element(closer: string): number {
    const end = this.source.indexOf(closer, this.at);
    if (end < 0) throw new RegexError(UNBALANCED);
    const name = this.source.slice(this.at, end);
    this.at = end + closer.length;
    if (name.length === 1) return name.charCodeAt(0);
    for (const [first, names] of NAMED_BYTES) {
      const index = names.split(" ").findIndex((synonyms) => synonyms.split("/").includes(name));
      if (index >= 0) return first + index;
    }
    throw new RegexError(BAD_ELEMENT);
  }

  #needMore(): void {
    if (this.at >= this.source.length) throw new RegexError(UNBALANCED);
  }

  #sees(text: string): boolean {
    return this.source.startsWith(text, this.at);
  }

  #take(text: string): boolean {
    if (!this.#sees(text)) return false;
    this.at += text.length;
    return true;
  }
}
