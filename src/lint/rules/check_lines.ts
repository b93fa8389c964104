// Lines that look like checks, set against the prefixes under which FileCheck reads their file.

import { nearest } from "../../text/nearest.ts";
import type { CheckCall } from "../calls.ts";
import { continuesProse, type Head, isProse, isSwitchedOff, standsAsDirective } from "../heads.ts";
import type { Problem } from "../rules.ts";
import type { TextFile } from "../text_file.ts";
import { adjoins, badEnding, hasPatternSyntax, intendedName, prefixOf } from "./check_names.ts";
import { isWithin, misspelled, wrongColon } from "./misspelling.ts";

/** How a file is read. */
export interface Readers {
  readonly calls: readonly CheckCall[];
  /** Whether a head belongs to something else, such as a nested test or a directive of the runner's. */
  isForeign(head: Head): boolean;
  /** Whether lines with this prefix may be read in a way that `calls` does not show. */
  mayRead(prefix: string): boolean;
}

/** Labels of prose, and of data that tools other than FileCheck read. */
const PROSE_LABEL = new RegExp(
  "^(?:COM|NOTES?|NB|TODO|FIXME|XXX|BUG|HACK|WARNING|WARN|CAUTION|IMPORTANT|ATTENTION|REMARK|INFO|SEE|USAGE|EXAMPLE|" +
    "DESCRIPTION|PURPOSE|AUTHOR|COPYRIGHT|LICENSE|SOURCE|TEST\\d*|CASE\\d*|OK|FAIL|PASS|ERROR|EXPECTED|RESULT|UTC_ARGS|URL|" +
    "NOLINT\\w*|SPDX-.*|(?:PR|DR|CWG|LWG|GH|SR|CVE|RFC|[PND])-?\\d[\\dR-]*|RUN|(?:RE)?DEFINE|REQUIRES(?:-ANY)?|UNSUPPORTED|" +
    "XFAIL|ALLOW_RETRIES|DEFINED|DISABLED)$",
);

/** How an expected value was worked out, as in `0x1000 + 8 = 4104`. */
const ARITHMETIC = /\d\)? ?[-+*] ?\(?\w[^=]*= ?-?\d|= ?\(?0x\w+ ?[-+] /;

export function checkLineProblems(file: TextFile, readers: Readers): Problem[] {
  const scopes = new Scopes(readers.calls);
  const problems: Problem[] = [];
  const unread = new Map<string, Head[]>();
  for (const head of file.heads) {
    const { name } = head;
    const scope = scopes.at(head.start);
    const prefix = scope.names.has(name) ? name : prefixOf(name, scope.extensions);
    const isActive = scope.names.has(prefix);
    if (isActive && head.hasColon && file.text[head.start - 1] !== "-") continue;
    if (!isActive && !couldBeCheck(file, head, prefix, scope)) continue;
    if (scope.comments.has(name) || !standsAsDirective(file, head, scope.names)) continue;

    if (isActive && head.hasColon) {
      if (!file.margin(head.start).trim().startsWith("--")) continue;
      const message = `FileCheck skips a prefix that follows "-"; did you mean "-- ${name}:"?`;
      const repair = { from: name, to: ` ${name}`, certain: true };
      problems.push({ ...file.place(head.start), rule: "misspelled-directive", message, repair });
    } else if (isActive) {
      const misspelling = badEnding(file, head, prefix);
      if (misspelling && !readers.isForeign(head)) problems.push(misspelled(file, head.start, misspelling));
    } else if (!isSwitchedOff(name) && !isCrossedOut(prefix, scope) && !readers.isForeign(head)) {
      const heads = unread.get(prefix) ?? [];
      unread.set(prefix, heads);
      heads.push(head);
    }
  }

  const unused: [string, Head[]][] = [];
  for (const [prefix, heads] of unread) {
    const slips = heads.flatMap((head) => slipAt(file, head, heads, scopes.at(head.start)) ?? []);
    // Whatever else reads the file, it has no use for `CHECK-NXET:`.
    const isSure = slips.some(({ repair }) =>
      repair?.certain && /-(?:NEXT|SAME|NOT|DAG|LABEL|EMPTY):$/.test(repair.to)
    );
    const checks = heads.filter((head) => head.hasColon && !isRefusedOrVerified(file, head, scopes.at(head.start)));
    if (!isSure && ((slips.length === 0 && !areChecks(file, prefix, checks, scopes)) || readers.mayRead(prefix))) {
      continue;
    }
    for (const slip of slips) problems.push(slip);
    if (slips.length === 0) unused.push([prefix, checks]);
  }
  if (unused.length && readers.calls.length === 0) {
    const heads = unused.flatMap(([, heads]) => heads);
    const message = `no RUN line gives this file to FileCheck, so ${counted(heads, unused.map(([prefix]) => prefix))}`;
    return [...problems, { ...file.place(heads[0].start), rule: "no-filecheck", message }];
  }
  return [...problems, ...unused.map(([prefix, heads]) => unusedPrefix(file, prefix, heads, scopes))];
}

/** The prefixes in force at a place. */
interface Scope {
  readonly names: ReadonlySet<string>;

  readonly comments: ReadonlySet<string>;
  readonly extensions: boolean;
}

class Scopes {
  readonly #whole: Scope;
  readonly #parts: { start: number; end: number; scope: Scope }[];

  constructor(readonly calls: readonly CheckCall[]) {
    this.#whole = scopeOf(calls.filter(({ part }) => !part));
    const parts = new Map<number, number>();
    for (const { part } of calls) if (part) parts.set(part.offset, part.text.length);
    this.#parts = [...parts].map(([start, length]) => ({
      start,
      end: start + length,
      scope: scopeOf(calls.filter(({ part }) => !part || part.offset === start)),
    }));
  }

  at(offset: number): Scope {
    if (this.#parts.length === 0) return this.#whole;
    return this.#parts.find(({ start, end }) => start <= offset && offset < end)?.scope ?? this.#whole;
  }
}

function scopeOf(calls: readonly CheckCall[]): Scope {
  const scope = {
    names: new Set<string>(),

    comments: new Set<string>(),
    extensions: false,
  };
  for (const { prefixes, options } of calls) {
    for (const prefix of prefixes) scope.names.add(prefix);

    for (const prefix of options.commentPrefixes) scope.comments.add(prefix);
    scope.extensions ||= options.extensions;
  }
  return scope;
}

/** `XGCN:` is a common way to switch off a line with the prefix GCN. */
function isCrossedOut(prefix: string, { names }: Scope): boolean {
  return /^[Xx]+\D{2}/.test(prefix) && names.has(prefix.replace(/^[Xx]+-?/, ""));
}

/** Rules out most of the labels and keys of a file's own language at little cost. */
function couldBeCheck({ text }: TextFile, { name, end, hasColon }: Head, prefix: string, { names }: Scope): boolean {
  if (name === "REQUIRES" || (!hasColon && (names.size === 0 || !" \t;\uff1a".includes(text[end])))) return false;
  if (
    prefix !== name ||
    /[A-Z][A-Z\d]|^(?:\d+|[A-Z])$|[-_](?:[Nn](?:ext|ot)|[Ss]ame|[Dd]ag|[Ll]abel|[Ee]mpty)$/.test(name)
  ) return true;
  return names.size > 0 && names.has(name.toUpperCase());
}

/** The misspelling that a head is, if it is not rather a prefix in its own right. `family` has the same prefix. */
function slipAt(file: TextFile, head: Head, family: readonly Head[], scope: Scope): Problem | undefined {
  const { name, hasColon } = head;
  const stem = name.replace(/[-_]$/, "");
  const split = stem !== name && scope.names.has(stem) &&
    badEnding(file, { ...head, name: stem, end: head.end - 1 }, stem);
  if (split) return misspelled(file, head.start, split);
  const meant = intendedName(name, [...scope.names]);
  if (!meant) return;
  const rest = file.restOfLine(head.end);
  const colon = hasColon ? rest.slice(0, rest.indexOf(":") + 1) : wrongColon(rest);
  const prefix = prefixOf(meant.name);
  const isSure = meant.certain && prefix !== meant.name;
  if (colon === undefined && !(isSure && name === name.toUpperCase() && /^\s/.test(rest) && !isProse(rest))) return;
  // `Check: it works` is prose, and `error: x` is quoted output, even where CHECK and ERROR are prefixes.
  if (/^[A-Z]?[a-z\d_-]+$/.test(name) && prefix === meant.name) {
    if (!hasPatternSyntax(rest) && (prefix !== "CHECK" || isProse(rest.slice(1)))) return;
    if (!hasPatternSyntax(rest) && name !== "check" && !adjoins(file, head, prefix)) return;
  }
  if (!meant.certain && isProse(rest.slice(1)) && !adjoins(file, head, prefix)) return;
  // `CHECK-GOT:` with `CHECK-GOT-NEXT:` after it is a prefix, and no slip for `CHECK-NOT:`.
  if (!meant.certain && prefixOf(name) === name && prefix !== meant.name && family.some((h) => h.name !== name)) return;
  const to = meant.name + (hasColon ? colon : ":");
  return misspelled(file, head.start, { from: name + (colon ?? ""), to, certain: meant.certain });
}

/** FileCheck refuses `CHECK-DAG-NOT:` aloud, and the compiler reads `CHECK: expected-error`. */
function isRefusedOrVerified(file: TextFile, { name, end }: Head, { names }: Scope): boolean {
  const combination = /-(?:(?:DAG|NEXT|SAME|EMPTY)-NOT|NOT-(?:DAG|NEXT|SAME|EMPTY))$/.exec(name);
  return combination ? names.has(name.slice(0, combination.index)) : file.text.startsWith(": expected-", end);
}

/** Whether the lines with some unused prefix were written for FileCheck. */
function areChecks(file: TextFile, prefix: string, heads: readonly Head[], scopes: Scopes): boolean {
  if (heads.length === 0) return false;
  if (heads.some(({ name }) => name !== prefix)) return !/^(?:DO|DOES|IS|MUST|SHOULD|WILL|IF|AND|OR)$/.test(prefix);
  if (/^CHECK(?![a-z]|SUM|ED$|ER$|ING$|S$|POINT|OUT$|LIST$)/.test(prefix)) return true;
  const patterns = heads.map(({ end }) => file.restOfLine(end + 1));
  if (/^(?:COM|NOTE|TODO|FIXME|RUN|(?:RE)?DEFINE|UTC_ARGS)$/.test(prefix)) return false;
  if (!/^[A-Z]/.test(prefix) || /^[A-Z]?[a-z]/.test(prefix)) return false;
  if (patterns.some(hasPatternSyntax)) return !/^(?:REQUIRES|UNSUPPORTED|XFAIL)/.test(prefix);

  // A bare word with plain text after it may as well label a remark, so it needs more to speak for it.
  if (PROSE_LABEL.test(prefix)) return false;
  const others = [...scopes.at(heads[0].start).names];
  const isAlike = others.some((other) => areAlike(prefix, other));
  const isBeside = others.some((other) => heads.slice(0, 20).some((head) => adjoins(file, head, other)));
  const isRemark = (pattern: string) =>
    pattern.trim() === "" || isProse(pattern) || ARITHMETIC.test(pattern.slice(0, 500));
  if (patterns.every(isRemark) || continuesProse(file, heads[0])) return isAlike && isBeside;
  if (isAlike) return true;
  // `R_X86_64_PC32: …` names what the checks beside it are about.
  if (prefix.includes("_")) return false;
  return isBeside || (prefix.length > 1 && others.some((other) => other !== "CHECK") && hasSameOpener(file, heads[0]));
}

/** Whether a head stands in the kind of comment that the file's RUN lines do. */
function hasSameOpener(file: TextFile, { start }: Head): boolean {
  const run = file.text.indexOf("RUN:");
  return run >= 0 && file.margin(run).trim() !== "" && file.margin(run).trim() === file.margin(start).trim();
}

/** `X64` and `X86`, `ERR1` and `ERR`, `GC-ON` and `GC-OFF`, `NOPIC` and `PIC`. */
function areAlike(a: string, b: string): boolean {
  const stem = (name: string) => name.replace(/^NO[-_]?(?=\w\w)/, "").replace(/[-_\d].*/, "");
  return stem(a) === stem(b) || (a.length > 2 && isWithin(a, b, 1));
}

function unusedPrefix(file: TextFile, prefix: string, heads: readonly Head[], scopes: Scopes): Problem {
  const { names } = scopes.at(heads[0].start);
  const place = file.place(heads[0].start);
  if (scopes.calls.some(({ prefixes }) => prefixes.includes(prefix))) {
    const message = `no RUN line gives this part of the file to FileCheck with the prefix ${prefix}, so `;
    return { ...place, rule: "unused-prefix", message: message + counted(heads) };
  }
  const meant = nearest(prefix, names, Math.min(prefix.length - 1, Math.max(2, prefix.length / 4)));
  const hint = meant ? `; did you mean "${meant}"?` : names.size ? `; the RUN lines use ${listed([...names])}` : "";
  return {
    ...place,
    rule: "unused-prefix",
    message: `no RUN line uses the prefix ${prefix}, so ${counted(heads)}${hint}`,
    repair: meant ? { from: prefix, to: meant } : undefined,
  };
}

function counted({ length }: readonly Head[], prefixes: readonly string[] = []): string {
  const kind = prefixes.length ? `${listed(prefixes)} ` : "";
  return length === 1 ? `this ${kind}line checks nothing` : `its ${length} ${kind}lines check nothing`;
}

function listed(names: readonly string[]): string {
  return names.slice(0, 4).join(", ") + (names.length > 4 ? ", …" : "");
}
