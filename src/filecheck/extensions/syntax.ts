// The names of the directives that `--extensions` adds, and prefixes written as regexes.

import { toBytes } from "../byte_string.ts";
import { Haystack } from "../haystack.ts";
import type { Meter } from "../meter.ts";
import { RegexError } from "../regex/node.ts";
import { Regex } from "../regex/regex.ts";
import { parseRegex } from "../regex/syntax.ts";
import { type ExtraSyntax, newSuffix, type Suffix } from "../scanner.ts";
import { Rejection, type Source } from "../source.ts";

const STRUCTURE = /-(DEFINE-PATTERN|INCLUDE|(?:NOT|DAG)-(?:BEGIN|END))(?=:)/y;
const CHECK =
  /(-WORD)?(?:-(NEXT|SAME|DAG|NOT|EMPTY|LABEL-DAG|LABEL))?(\*|\+|\{[0-9]+(?:,[0-9]*)?\}|\{,[0-9]+\})?(?=[:{])/y;
/** Text that ends like a directive's name. A `{{...}}` after it is part of an inactive directive's pattern. */
const NAME_END = /[\w}*+]:(?!:)/;
const DIALECT = { ignoreCase: false, openBounds: true };
const MAX_COUNT = 2 ** 31 - 1;
/** A regex prefix stands in the comment's margin, so no more of a line than this is looked at. */
const REACH = 1000;

export class ExtensionSyntax implements ExtraSyntax {
  constructor(private readonly prefixes: readonly string[], private readonly meter: Meter) {}

  suffix(source: Source, at: number): Suffix | undefined {
    STRUCTURE.lastIndex = at;
    CHECK.lastIndex = at;
    const structure = STRUCTURE.exec(source.text);
    if (structure !== null) return newSuffix(structure[1].toLowerCase() as Suffix["kind"], STRUCTURE.lastIndex);
    const [whole, word, name = "PLAIN", repeat] = CHECK.exec(source.text) ?? [];
    if (whole === undefined || (word === undefined && repeat === undefined && name !== "LABEL-DAG")) return undefined;

    const suffix = newSuffix(name.replace("LABEL-DAG", "LABEL").toLowerCase() as Suffix["kind"], at + whole.length);
    suffix.wholeWords = word !== undefined;
    suffix.unordered = name === "LABEL-DAG";
    if (repeat === undefined) return suffix;
    const [least, most = least] = (repeat === "*" ? "," : repeat === "+" ? "1," : repeat.slice(1, -1)).split(",");
    suffix.min = Number(least);
    suffix.max = most === "" ? Infinity : Number(most);
    let mistake: string | undefined;
    if (name !== "PLAIN" && name !== "NEXT") {
      mistake = `-${name} cannot be repeated; only a plain directive and -NEXT can`;
    } else if (suffix.max === 0) mistake = `the repeat ${repeat} checks nothing; use -NOT to exclude a pattern`;
    else if (suffix.min > suffix.max) mistake = `the repeat ${repeat} has its greater count first`;
    else if (suffix.min > MAX_COUNT) mistake = `the repeat ${repeat} is too large`;
    if (mistake !== undefined) throw new Rejection([source.problem(mistake, suffix.end - repeat.length)]);
    return suffix;
  }

  prefix(
    source: Source,
    at: number,
    isSuffix: (at: number) => boolean,
  ): { prefixes: string[]; end: number } | undefined {
    const { text } = source;
    this.meter.spend(REACH / 2);
    const regex = /^\{\{([^\r\n]+?)\}\}(?!\})/.exec(text.slice(at, at + REACH))?.[1];
    if (regex === undefined) return undefined;
    const before = text.slice(Math.max(0, at - REACH), at);
    const end = at + regex.length + 4;
    if (NAME_END.test(before.slice(before.lastIndexOf("\n") + 1)) || !isSuffix(end)) return undefined;
    if (regex === "*") return { prefixes: [...this.prefixes], end };

    const syntax = parseRegex(regex, DIALECT);
    const compiled = syntax instanceof RegexError
      ? syntax
      : syntax.hasBackreference
      ? new RegexError("a prefix cannot have a back-reference")
      : Regex.compile(`^(${regex})$`, DIALECT, false, this.meter);
    if (compiled instanceof RegexError) {
      throw new Rejection([source.problem(`invalid regex: ${compiled.message}`, at + 2)]);
    }
    const prefixes = this.prefixes.filter((prefix) =>
      compiled.search(new Haystack(toBytes(prefix), false, this.meter), 0, prefix.length, 0, []) !== undefined
    );
    return { prefixes, end };
  }
}
