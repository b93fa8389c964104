// Output as the text of a pattern: it must match itself, and mean nothing to lit, FileCheck or the compiler.

import type { ResolvedConfig } from "../model/config.ts";
import { REQUIRES_ANY, STANDARD_KEYWORDS, STEP_KEYWORDS } from "../script/keywords.ts";
import { encode } from "../text/encoding.ts";
import { escapeRegExp } from "../text/regexp.ts";

/** Text to write as it is, or a regex that stands for some. */
export type Run = { readonly text: string } | { readonly regex: string };

/** Text that `finds` matches is written as `regex`. */
export interface Wildcard {
  readonly finds: RegExp;
  readonly regex: string;
  /** Whether each group of the regex is written as the text that it matched, as LLVM's scripts do. */
  readonly keepsGroups?: boolean;
}

/** Characters that would end a line or a comment, make a file binary, or mislead a reader. */
const UNPRINTABLE = /(?:(?!\t)[\p{Cc}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069\ufeff]){1,60}/gu;
const NOT_UTF8 = /[\udc80-\udcff]{1,180}/gu;
const SUFFIX = String.raw`(?:[-_](?:NEXT|SAME|EMPTY|NOT|DAG|LABEL|BEGIN|END|WORD|INCLUDE))*(?:\{[\sA-Z,]*\})?`;

/** The prefixes that a file's text gives to FileCheck or to a verifier. */
export function writtenPrefixes(text: string): string[] {
  const lists = text.matchAll(/(?:-check-prefix(?:es)?[= ]+|--prefix[= ]|-verify=)["']?(\w[\w,-]*)/g);
  return [...lists].flatMap(([, list]) => list.split(",")).filter(Boolean);
}

/** Knows the words that would be directives in one file. */
export class Escaper {
  /** The last character of each match has to be hidden. */
  readonly #directives: RegExp;
  readonly #unprintable: readonly RegExp[];

  /** `hasBlockComments` says whether a slash and a star may start or end a comment in the file's language. */
  constructor(
    config: ResolvedConfig,
    fileText: string,
    prefixes: readonly string[],
    private readonly wildcards: readonly Wildcard[],
    hasBlockComments: boolean = true,
  ) {
    const keywords = [...STANDARD_KEYWORDS, REQUIRES_ANY, ...config.plugins.flatMap((plugin) => plugin.keywords ?? [])];
    const keywordSources = keywords.map(({ name, conditional }) =>
      conditional ? `${escapeRegExp(name.slice(0, -1))}(?:\\([^:]+\\))?:` : escapeRegExp(name)
    );
    // A RUN line that is switched off here may be on elsewhere, so its prefixes count too.
    const all = new Set(["CHECK", "expected", ...prefixes, ...writtenPrefixes(fileText)]);
    const prefix = `(?<![\\w-])(?:${[...all].map(escapeRegExp).join("|")})`;
    const sources = [
      ...STEP_KEYWORDS,
      ...keywordSources,
      "UTC_ARGS:",
      `${prefix}(?:${SUFFIX}:|[-_](?=COUNT-|error|warning|note|remark|no-diagnostics))`,
      ...hasBlockComments && fileText.includes("/*") ? ["\\*\\/", "\\/\\*"] : [],
    ];
    this.#directives = new RegExp(sources.join("|"), "g");
    // A file that is not UTF-8 already can hold such bytes as they are.
    this.#unprintable = fileText.isWellFormed() ? [UNPRINTABLE, NOT_UTF8] : [UNPRINTABLE];
  }

  holdsDirective(text: string): boolean {
    return text.search(this.#directives) >= 0;
  }

  /** Splits text into runs. Each character that `syntax` finds is hidden in a regex, as is part of each directive. */
  runs(text: string, syntax: RegExp): Run[] {
    let runs: Run[] = text === "" ? [] : [{ text }];
    const replace = (finds: RegExp, replacement: Replacement) => {
      if (runs.length === 1 && text.search(finds) < 0) return;
      runs = runs.flatMap((run) => "text" in run ? split(run.text, finds, replacement) : run);
    };
    for (const { finds, regex, keepsGroups } of this.wildcards) {
      replace(finds, (_, groups) => [{ regex: keepsGroups ? withGroups(regex, groups) : regex }]);
    }
    for (const finds of this.#unprintable) replace(finds, (found) => [{ regex: unprintable(encode(found).length) }]);
    replace(this.#directives, (found) => [{ text: found.slice(0, -1) }, { regex: hidden(found.at(-1)!) }]);
    replace(syntax, (found) => [{ regex: [...found].map(hidden).join("") }]);
    return runs;
  }
}

type Replacement = (found: string, groups: readonly (string | undefined)[]) => Run[];

function withGroups(regex: string, groups: readonly (string | undefined)[]): string {
  const left = [...groups];
  return regex.replace(
    /\\.|\[[^\]]*\]|(\([^()]*\))/g,
    (whole, group) => group ? escapeRegExp(left.shift() ?? "") : whole,
  );
}

function split(text: string, finds: RegExp, replacement: Replacement): Run[] {
  const runs: Run[] = [];
  let at = 0;
  for (const match of text.matchAll(finds)) {
    const { 0: found, index } = match;
    if (found === "") continue;
    if (at < index) runs.push({ text: text.slice(at, index) });
    runs.push(...replacement(found, match.slice(1)));
    at = index + found.length;
  }
  return at < text.length ? [...runs, { text: text.slice(at) }] : runs;
}

/** A regex for one character. It holds no brace beside another, and no backslash before a letter. */
export function hidden(character: string): string {
  return character === "[" ? "\\[" : /[.*{}\\]/.test(character) ? `[${character}]` : character;
}

/** FileCheck's regexes have no escapes for bytes, so a class has to do. */
function unprintable(bytes: number): string {
  return bytes === 1 ? "[^ -~]" : `([^ -~]{${bytes}})`;
}
