// Check lines whose prefix no call of FileCheck uses.

import { nearest } from "../../text/nearest.ts";
import type { Candidate } from "../candidates.ts";
import { isUnderNotice } from "../parking.ts";
import { continuesProse, hasPatternSyntax, isRemark, quotesPatterns } from "../prose.ts";
import { type Reading, wordsOf } from "../reading.ts";
import type { CoreProblem } from "../rules.ts";
import type { TextFile } from "../text_file.ts";
import { adjoins } from "./check_names.ts";
import { isWithin } from "./misspelling.ts";

/** Labels that start no check, whatever follows them. */
const NEVER_PREFIX = /^(?:COM|NOTE|RUN|(?:RE)?DEFINE|UTC_ARGS|REQUIRES(?:-ANY)?|UNSUPPORTED|XFAIL)$/;
/** Labels of prose, and of data that tools other than FileCheck read. */
const PROSE_LABEL = new RegExp(
  "^(?:NOTES|NB|BUG|HACK|CRITICAL|KEY|GOAL|WHY|INPUT|BEFORE|AFTER|LHS|RHS|WARNING|WARN|CAUTION|IMPORTANT|ATTENTION|REMARK|INFO|SEE|USAGE|EXAMPLE|DESCRIPTION|PURPOSE|" +
    "AUTHOR|COPYRIGHT|LICENSE|SOURCE|TEST\\d*|CASE\\d*|OK|FAIL|PASS|ERROR|EXPECTED|RESULT|URL|NOLINT\\w*|SPDX-.*|" +
    "(?:PR|DR|CWG|LWG|GH|SR|CVE|RFC|[PND])-?\\d[\\dR-]*|ALLOW_RETRIES|DEFINED|DISABLED)$",
);
/** Short names that are prefixes in many suites, and seldom the label of a remark. */
const USUAL_PREFIX = /^(?:ALL|ASM|BIN|DIS|ERR|GEN|HEX|IR|MIR|NM|OBJ|OPT|OUT|REL|SEC|SYM)$/;
/** Of a prefix with more lines than this, only the first are looked at closely. */
const MAX_EXAMINED = 20;

/** Whether the lines with a prefix that is not in force were written for FileCheck, and are not parked. */
export function areChecks(file: TextFile, prefix: string, lines: readonly Candidate[], reading: Reading): boolean {
  if (lines.length === 0 || !lookLikeChecks(file, prefix, lines, reading)) return false;
  const works = (line: number) => reading.readsLine(line);
  return !lines.slice(0, MAX_EXAMINED).every(({ start }) => isUnderNotice(file, start, works));
}

function lookLikeChecks(file: TextFile, prefix: string, lines: readonly Candidate[], reading: Reading): boolean {
  // A suffix shows a check, except in such words as `DO-NOT:`.
  if (lines.some(({ name }) => name !== prefix)) return !/^(?:DO|DOES|IS|MUST|SHOULD|WILL|IF|AND|OR)$/.test(prefix);
  if (/^CHECK(?![a-z]|SUM|ED$|ER$|ING$|S$|POINT|OUT$|LIST$)/.test(prefix)) return true;
  if (NEVER_PREFIX.test(prefix) || !/^[A-Z](?![a-z])/.test(prefix)) return false;
  const patterns = lines.map(({ end }) => file.restOfLine(end + 1));
  if (patterns.some((pattern) => hasPatternSyntax(pattern) && !quotesPatterns(pattern))) return true;

  // A bare word with plain text after it may as well label a remark, so it needs more to speak for it.
  if (PROSE_LABEL.test(prefix)) return false;
  const inForce = [...reading.inForceAt(lines[0].start).prefixes];
  const examined = lines.slice(0, MAX_EXAMINED);
  const isAlike = inForce.some((other) => areAlike(prefix, other));
  const isBeside = inForce.some((other) => examined.some((line) => adjoins(file, line, other)));
  if (patterns.every(isRemark) || continuesProse(file, lines[0].start)) return isAlike && isBeside;
  if (isAlike) return true;
  const hasOtherPrefixes = inForce.some((other) => other !== "CHECK");
  const standsLikeOthers = prefix.length > 1 && hasOtherPrefixes && hasSameOpener(file, lines[0]);
  if (USUAL_PREFIX.test(prefix)) return isBeside || standsLikeOthers;
  // `R_X86_64_PC32: …` names what the checks beside it are about, and `B: 14` or `LH: 2016-11-17` says too little.
  if (prefix.includes("_") || !patterns.some((pattern) => /[A-Za-z]{2}/.test(pattern.replace(/\b\d\w*/g, "")))) {
    return false;
  }
  if (isBeside) return !examined.some((line) => isInTable(file, line, reading));
  const isFamiliar = (pattern: string) => wordsOf(pattern).some((word) => reading.words.has(word));
  return standsLikeOthers && (prefix.length > 3 || patterns.slice(0, MAX_EXAMINED).some(isFamiliar));
}

/** Whether the line above or below has some other label that is not read, as in a table of remarks. */
function isInTable(file: TextFile, { name, start }: Candidate, reading: Reading): boolean {
  const { line } = file.place(start);
  return [line - 1, line + 1].some((near) => {
    const label = /^\W*([A-Z]\w*):/.exec(file.line(near))?.[1];
    return label !== undefined && label !== "RUN" && !reading.readsLine(near) && !areAlike(label, name);
  });
}

/** Whether a candidate stands in the kind of comment that the file's RUN lines do. */
function hasSameOpener(file: TextFile, { start }: Candidate): boolean {
  const run = file.text.indexOf("RUN:");
  return run >= 0 && file.margin(run).trim() !== "" && file.margin(run).trim() === file.margin(start).trim();
}

/** `X64` and `X86`, `ERR1` and `ERR`, `GC-ON` and `GC-OFF`, `NOPIC` and `PIC`. */
function areAlike(a: string, b: string): boolean {
  const stem = (name: string) => name.replace(/^NO[-_]?(?=\w\w)/, "").replace(/[-_\d].*/, "");
  return stem(a) === stem(b) || (a.length > 2 && isWithin(a, b, 1));
}

/** One problem for each prefix of `unused`, or one for all if FileCheck does not get the file at all. */
export function unusedPrefixProblems(
  file: TextFile,
  unused: ReadonlyMap<string, readonly Candidate[]>,
  reading: Reading,
): CoreProblem[] {
  if (unused.size === 0 || reading.calls.length > 0) {
    return [...unused].map(([prefix, lines]) => unusedPrefix(file, prefix, lines, reading));
  }
  const lines = [...unused.values()].flat();
  const message = `no RUN line gives this file to FileCheck, so ${checkNothing(lines, [...unused.keys()])}`;
  return [{ ...file.place(lines[0].start), rule: "no-filecheck", message }];
}

function unusedPrefix(file: TextFile, prefix: string, lines: readonly Candidate[], reading: Reading): CoreProblem {
  const { prefixes } = reading.inForceAt(lines[0].start);
  const place = file.place(lines[0].start);
  if (reading.calls.some((call) => call.prefixes.includes(prefix))) {
    const message = `no RUN line gives this part of the file to FileCheck with the prefix ${prefix}, so `;
    return { ...place, rule: "unused-prefix", message: message + checkNothing(lines) };
  }
  const meant = nearest(prefix, prefixes, Math.min(prefix.length - 1, Math.max(2, prefix.length / 4)));
  const inUse = prefixes.size > 0 ? `; the RUN lines use ${listed([...prefixes])}` : "";
  const hint = meant ? `; did you mean "${meant}"?` : inUse;
  return {
    ...place,
    rule: "unused-prefix",
    message: `no RUN line uses the prefix ${prefix}, so ${checkNothing(lines)}${hint}`,
    repair: meant ? { from: prefix, to: meant } : undefined,
  };
}

function checkNothing({ length }: readonly Candidate[], prefixes: readonly string[] = []): string {
  const kind = prefixes.length ? `${listed(prefixes)} ` : "";
  return length === 1 ? `this ${kind}line checks nothing` : `its ${length} ${kind}lines check nothing`;
}

function listed(names: readonly string[]): string {
  return names.slice(0, 4).join(", ") + (names.length > 4 ? ", …" : "");
}
