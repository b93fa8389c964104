// Lines that look like checks, and that FileCheck passes over.

import { prefixOf } from "../../filecheck/survey.ts";
import { type Candidate, standsAsDirective } from "../candidates.ts";
import { isCrossedOut, isInSpoiledBlock, isParkedName } from "../parking.ts";
import { hasPatternSyntax, isProse } from "../prose.ts";
import type { InForce, Reading } from "../reading.ts";
import type { CoreProblem } from "../rules.ts";
import type { TextFile } from "../text_file.ts";
import { adjoins, badEnding, intendedName } from "./check_names.ts";
import { isWithin, misspelled, wrongColon } from "./misspelling.ts";
import { areChecks, unusedPrefixProblems } from "./unused_prefixes.ts";

/** What is known of a file's readers other than FileCheck. */
export interface OtherReaders {
  /** Whether a candidate belongs to something else, such as a nested test or a directive of the runner's. */
  owns(candidate: Candidate): boolean;
  /** Whether lines with this prefix may be read in a way that no call of FileCheck shows. */
  mayRead(prefix: string): boolean;
}

export function checkLineProblems(file: TextFile, reading: Reading, others: OtherReaders): CoreProblem[] {
  const problems: CoreProblem[] = [];
  /** The candidates of each prefix that is not in force. */
  const unread = new Map<string, Candidate[]>();
  for (const candidate of file.candidates) {
    const { name, start } = candidate;
    const directive = reading.directiveAt(start);
    // FileCheck refuses `CHECK_NEXT:` and `CHECK-COUNT-2` without a colon, but only this rule can say how to repair them.
    const refusal = directive?.refusal;
    const isRepairable = refusal && (refusal.cause?.kind === "misspelled-name" || !candidate.hasColon);
    if (directive && !isRepairable) continue;
    const inForce = reading.inForceAt(start);
    const prefix = inForce.prefixes.has(name) ? name : prefixOf(name, inForce.extensions);
    const isInForce = inForce.prefixes.has(prefix);
    if (!isInForce && !couldBeCheck(file, candidate, prefix, inForce)) continue;
    if (inForce.commentPrefixes.has(name) || !standsAsDirective(file, candidate, inForce.prefixes)) continue;
    if (others.owns(candidate)) continue;

    if (isInForce) problems.push(...ignoredLine(file, candidate, prefix, inForce));
    else if (!isParkedName(name) && !isCrossedOut(prefix, inForce.prefixes)) {
      if (!unread.has(prefix)) unread.set(prefix, []);
      unread.get(prefix)!.push(candidate);
    }
  }

  const unused = new Map<string, Candidate[]>();
  for (const [prefix, peers] of unread) {
    const slips = peers.flatMap((one) => slipAt(file, one, peers, reading.inForceAt(one.start)) ?? []);
    if (slips.length > 0) {
      // Whatever else reads the file, it has no use for `CHECK-NXET:`.
      const isWanted = !isParkedBlock(file, prefix, peers) && (slips.some(isSureSuffix) || !others.mayRead(prefix));
      for (const slip of isWanted ? slips : []) problems.push(slip);
      continue;
    }
    // The compiler reads `CHECK: expected-error`.
    const lines = peers.filter(({ hasColon, end }) => hasColon && !file.text.startsWith(": expected-", end));
    if (areChecks(file, prefix, lines, reading) && !others.mayRead(prefix)) unused.set(prefix, lines);
  }
  return [...problems, ...unusedPrefixProblems(file, unused, reading)];
}

/** Whether the slips with one prefix spoil the word CHECK itself, and do so in a whole block of lines. */
function isParkedBlock(file: TextFile, prefix: string, peers: readonly Candidate[]): boolean {
  const [word] = prefix.split(/[-_]/);
  const isSpoiled = !word.toUpperCase().startsWith("CHECK") && isWithin(word.toUpperCase(), "CHECK", 1);
  const isExtended = /^CHECK[A-Za-z]$/.test(word);
  return (isSpoiled || isExtended) && peers.slice(0, 100).some(({ start }) => isInSpoiledBlock(file, start, word));
}

function isSureSuffix({ repair }: CoreProblem): boolean {
  const name = repair?.certain ? repair.to.slice(0, -1) : "";
  return prefixOf(name) !== name;
}

/** Why FileCheck passes over a candidate whose prefix is in force. */
function ignoredLine(file: TextFile, candidate: Candidate, prefix: string, inForce: InForce): CoreProblem[] {
  const { name, start, end, hasColon } = candidate;
  const place = { ...file.place(start), rule: "misspelled-directive", explainsPrefix: prefix } as const;
  const isFirstOfList = /^(?:[,/|] ?[A-Z][\w-]*)+: /.test(file.restOfLine(end));
  if (isFirstOfList && !isProse(file.restOfLine(end))) {
    return [{ ...place, message: `FileCheck reads only the last name before a colon; give ${name} a line of its own` }];
  }
  if (!hasColon) {
    const misspelling = badEnding(file, candidate, prefix);
    return misspelling ? [misspelled(file, start, misspelling)] : [];
  }
  if (file.text[start - 1] === "-") {
    // Where comments do not start with dashes, one may have been put there to park the line.
    const certain = file.margin(start).trim().startsWith("--");
    const message = `FileCheck skips a prefix that follows "-"; put a blank before "${name}:"`;
    return [{ ...place, message, repair: { from: name, to: ` ${name}`, certain } }];
  }
  const longer = [...inForce.prefixes].find((other) => other.length > prefix.length && name.startsWith(other));
  if (!longer) return [];
  return [{
    ...place,
    message: `FileCheck skips "${name}:", which starts with the longer prefix ${longer}; rename that`,
  }];
}

/** Rules out most of the labels and keys of a file's own language at little cost. */
function couldBeCheck({ text }: TextFile, candidate: Candidate, prefix: string, { prefixes }: InForce): boolean {
  const { name, end, hasColon } = candidate;
  if (name === "REQUIRES") return false;
  if (!hasColon && (prefixes.size === 0 || !" \t;\uff1a".includes(text[end]))) return false;
  const hasCapitals = /[A-Z][A-Z\d]|^(?:\d+|[A-Z])$/.test(name);
  const hasLowerCaseSuffix = /[-_](?:[Nn](?:ext|ot)|[Ss]ame|[Dd]ag|[Ll]abel|[Ee]mpty)$/.test(name);
  return prefix !== name || hasCapitals || hasLowerCaseSuffix || prefixes.has(name.toUpperCase());
}

/** The misspelling that a candidate is, if it is not rather a prefix in its own right. `peers` have the same prefix. */
function slipAt(
  file: TextFile,
  candidate: Candidate,
  peers: readonly Candidate[],
  inForce: InForce,
): CoreProblem | undefined {
  const { name, start, end, hasColon } = candidate;
  // In `CHECK- NEXT:`, the candidate is `CHECK-`.
  const stem = name.replace(/[-_]$/, "");
  const split = stem !== name && inForce.prefixes.has(stem) &&
    badEnding(file, { ...candidate, name: stem, end: end - 1 }, stem);
  if (split) return misspelled(file, start, split);

  const meant = intendedName(name, [...inForce.prefixes]);
  if (!meant) return;
  const rest = file.restOfLine(end);
  const colon = hasColon ? rest.slice(0, rest.indexOf(":") + 1) : wrongColon(rest);
  const prefix = prefixOf(meant.name);
  const hasSuffix = prefix !== meant.name;
  // With both the name and the colon wrong, it takes a case as plain as `CHECK-LABLE foo`.
  const isPlain = meant.certain && hasSuffix && /^[A-Z]{2}/.test(name) && /^\s/.test(rest) && !isProse(rest);
  if (colon === undefined && !isPlain) return;
  // `Check: it works` is prose, and `error: x` is quoted output, even where CHECK and ERROR are prefixes.
  if (/^[A-Z]?[a-z\d_-]+$/.test(name) && !hasSuffix && !hasPatternSyntax(rest)) {
    if (prefix !== "CHECK" || isProse(rest.slice(1))) return;
    if (name !== "check" && !adjoins(file, candidate, prefix)) return;
  }
  if (!meant.certain && isProse(rest.slice(1)) && !adjoins(file, candidate, prefix)) return;
  // `CHECK-GOT:` with `CHECK-GOT-NEXT:` after it is a prefix, and no slip for `CHECK-NOT:`.
  if (!meant.certain && prefixOf(name) === name && hasSuffix && peers.some((other) => other.name !== name)) return;
  const to = meant.name + (hasColon ? colon : ":");
  // The same slip in the word CHECK on several lines may be someone's way to park them.
  const isRepeated = peers.length > 1 && prefix.startsWith("CHECK") && !name.startsWith("CHECK");
  return misspelled(file, start, { from: name + (colon ?? ""), to, certain: meant.certain && !isRepeated });
}
