// A directive is parked when someone has made it inert on purpose, and has kept its text for later.

import type { TextFile } from "./text_file.ts";

/** The usual ways to park a directive by its name. */
const PARKED_NAMES = [
  /FIXME|TODO|(?:^|[-_])(?:fixme|todo|xxx+)(?:[-_]|$)/,
  /(?:^|[-_])XXX+(?:[-_]|$)/,
  /^(?:_|COM(?:-|$)|(?:[Xx]+|NO|DONT|DISABLED?|BROKEN|SKIP|OLD|IGNORED?)[-_]?(?:CHECK|RUN|REQUIRES|UNSUPPORTED|XFAIL))/,
  /^(?:C[-_]HECK|CH[-_]ECK|CHE[-_]CK|CHEC[-_]K|cHECK|R[-_]UN|RU[-_]N|rUN)/,
  /^(?:DONT|DISABLED?|BROKEN|SKIP|IGNORED?)[-_][\w-]*CHECK/,
  /^(?:CHECK|RUN|REQUIRES)(?:[Xx]+|_)(?:-|$)|^RUN[-_]/,
  /^(?:[Xx_]?UN|R[Xx_]U?N|RU[Xx_]N?|[Xx_]HECK|C[Xx_]H?ECK|CHEC[Xx_])(?:-|$)/,
];

/** Whether a name has been spoiled on purpose, as in `FIXME-CHECK` or `RUNX`. */
export function isParkedName(name: string): boolean {
  return PARKED_NAMES.some((form) => form.test(name));
}

/** Whether a prefix is one of `prefixes` with an X put to it, as `XGCN` and `GCN-X` are for `GCN`. */
export function isCrossedOut(prefix: string, prefixes: ReadonlySet<string>): boolean {
  if (/^[Xx]+\D{2}/.test(prefix) && prefixes.has(prefix.replace(/^[Xx]+-?/, ""))) return true;
  return /-[Xx]+$/.test(prefix) && prefixes.has(prefix.replace(/-[Xx]+$/, ""));
}

/** Whether the name of a feature says that a test requires it only so as never to run. */
export function isParkingFeature(name: string): boolean {
  const isBugNumber = /^(?:rdar|pr|sr|bug|issue|gh)[-_=]?\d{3}/i.test(name);
  return isBugNumber || /disable|broken|todo|never|do.?not.?run|(?<![a-z])fix(?:me|ed)?(?![a-z])/i.test(name);
}

/** Words by which a remark says that what follows is parked. */
const NOTICE = new RegExp(
  [
    /\b(?:FIXME|TODO|XXX)\b/,
    /\b(?:[Rr]e-?enable|[Uu]ncomment|[Tt]emporarily|[Cc]ommented out)\b/,
    /\b(?:[Dd]isabled?|DISABLED?)\b.*\b(?:until|because|due to|for now|since)\b/,
    /\b[Ee]nable\b.*\b(?:once|when|after)\b/,
    /\b[Tt]h(?:is|ese|e following) (?:check|test|line)s? (?:fails?|(?:is|are) (?:broken|disabled|failing|flaky))\b/,
  ].map(({ source }) => source).join("|"),
);
/** Words that such a remark may have, and many another too. */
const HINT =
  /\b(?:fixme|todo|disabled?|broken|bug|flaky|fails|failing|crash(?:es)?|not (?:yet|work\w*|supported)|doesn't|for now|currently|one day|ideally|eventually|in the future|on purpose|deliberately|intentionally)\b/i;
/** A line that starts as a directive does, with or without its colon. `FIXME:` and the like are remarks. */
const DIRECTIVE_LIKE = /^\W*(?!FIXME|TODO|XXX|NOTE|BUG|COM\b|DISABLE)(?:[A-Z][A-Z\d_-]{2,}\b|expected\W)/;
const COMMENT = /^\s*(?:\/[/*]|[#;@!%*]|--)/;

/** How many lines above a directive are searched for a remark about it. */
const REACH = 40;
const HINT_REACH = 8;

/**
 * Whether a notice such as a FIXME speaks of the line at `offset`. It has to be on that line, or above it with nothing
 * between but comments that are no working directives. `works` says whether a line holds one.
 */
export function isUnderNotice(file: TextFile, offset: number, works: (line: number) => boolean): boolean {
  const { line } = file.place(offset);
  if (/\b(?:FIXME|TODO|XXX)\b/.test(file.line(line).slice(0, 1000))) return true;
  for (let above = line - 1; above >= Math.max(1, line - REACH); above--) {
    const text = file.line(above).slice(0, 1000);
    if (text === "" || works(above) || /\bRUN:/.test(text)) return false;
    if (!DIRECTIVE_LIKE.test(text) && NOTICE.test(text)) return true;
    if (!COMMENT.test(text) && !DIRECTIVE_LIKE.test(text)) return false;
  }
  return false;
}

/** How many lines in a row have to be spoiled alike before that is taken to be on purpose. */
const MIN_BLOCK = 3;

/**
 * Whether the line at `offset` is one of several in a row that all have the same spoiled `word`. A slip in the word
 * CHECK strikes one line. A whole block of them has been parked by search and replace.
 */
export function isInSpoiledBlock(file: TextFile, offset: number, word: string): boolean {
  const { line } = file.place(offset);
  const lengthTowards = (step: number) => {
    let length = 0;
    while (length < MIN_BLOCK && file.line(line + step * (length + 1)).slice(0, 200).includes(word)) length++;
    return length;
  };
  return lengthTowards(-1) + 1 + lengthTowards(1) >= MIN_BLOCK;
}

/** Whether any remark nearby leaves room to think that the line at `offset` is parked. */
export function mayBeParked(file: TextFile, offset: number): boolean {
  const { line } = file.place(offset);
  for (let near = line - HINT_REACH; near <= line + 2; near++) {
    const text = file.line(near).slice(0, 1000);
    if (!DIRECTIVE_LIKE.test(text) && (NOTICE.test(text) || HINT.test(text))) return true;
  }
  return isUnderNotice(file, offset, () => false);
}
