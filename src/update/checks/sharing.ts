// Which calls can share a version of a block, and under which prefixes.

import { coveringPrefixes } from "../cover.ts";
import { nameLines, Refusal } from "../refusal.ts";
import { replaceMentions } from "./patterns.ts";
import type { Reader, Target } from "./reader.ts";
import { type Dropped, repair, type Repaired, type RepairOptions } from "./repair.ts";
import type { Section } from "./sections.ts";

/** One call's part in a block. */
export interface Share extends Omit<RepairOptions, "isShared"> {
  readonly reader: Reader;
  readonly target: Target;
  readonly section?: Section;
}

/** The checks to write under one prefix, and the calls that will read them. */
export interface SharedVersion {
  readonly prefix: string;
  readonly shares: readonly Share[];
  readonly repaired: Repaired;
  /** For each of the shares, the old checks that are gone. */
  readonly dropped: readonly (readonly Dropped[])[];
  /** Sets the variables of those calls as the checks would. */
  commit(): void;
}

/** What one call would have if it were alone. */
interface Proposal {
  readonly share: Share;
  readonly own: Draft;
  /** The same with the wider patterns. */
  readonly wider: Draft;
}

interface Draft {
  readonly result: Repaired;
  readonly fingerprint: string;
  commit(): void;
}

/** `conflicts` has the refusal for each set of calls that agree but have no prefix to themselves. */
export function shareVersions(
  shares: readonly Share[],
  readers: readonly Reader[],
): { versions: SharedVersion[]; conflicts: { shares: Share[]; refusal: Refusal }[] } {
  const clusters: Proposal[][] = [];
  for (const share of shares) {
    const proposal = propose(share, shares.length > 1);
    const cluster = clusters.find(([first]) => suits(first.wider, proposal.wider, share));
    if (cluster) cluster.push(proposal);
    else clusters.push([proposal]);
  }

  const versions: SharedVersion[] = [];
  const conflicts: { shares: Share[]; refusal: Refusal }[] = [];
  for (const cluster of clusters) {
    const alike = cluster.map(({ share }) => share);
    const prefixes = prefixesFor(alike, readers);
    if (!prefixes) conflicts.push({ shares: alike, refusal: conflict(alike, readers) });
    for (const prefix of prefixes ?? []) {
      const [first, ...rest] = cluster.filter(({ share }) => share.reader.prefixes.includes(prefix));
      const draft = rest.every(({ own }) => own.fingerprint === first.own.fingerprint) ? first.own : first.wider;
      const commit = () => {
        draft.commit();
        for (const { share } of rest) share.reader.follow(draft.result.checks, share.target);
      };
      const obstacle = [first, ...rest].map(({ own }) => own.result.obstacle).find(Boolean);
      versions.push({
        prefix,
        shares: [first, ...rest].map(({ share }) => share),
        repaired: { ...draft.result, obstacle },
        dropped: [first, ...rest].map(({ own }) => own.result.dropped),
        commit,
      });
    }
  }
  const rank = ({ shares: [{ reader }] }: SharedVersion) => readers.indexOf(reader);
  return { versions: versions.sort((a, b) => rank(a) - rank(b)), conflicts };
}

function propose(share: Share, mayShare: boolean): Proposal {
  const { reader, target, section } = share;
  const draft = (isShared: boolean): Draft => {
    const trial = reader.log.trial(() => repair(reader, target, section, { ...share, isShared }));
    return { ...trial, fingerprint: mayShare ? fingerprintOf(trial.result, reader) : "" };
  };
  const own = draft(false);
  return { share, own, wider: mayShare && target.block.checks.some(({ shared }) => shared) ? draft(true) : own };
}

/** The same for two versions that check the same, whatever they call their variables. */
function fingerprintOf({ checks }: Repaired, { style }: Reader): string {
  const numbers = new Map<string, number>();
  const whole = replaceMentions(
    checks.map(({ kind, text }) => `${kind} ${text}`).join("\n"),
    ({ name, regex = "" }) => {
      if (!numbers.has(name)) numbers.set(name, numbers.size);
      return `[[${numbers.get(name)}:${regex}]]`;
    },
  );
  return style.strictWhitespace && style.matchFullLines ? whole : whole.replace(/ +/g, " ");
}

/** Equal checks can still differ in the variables that they take from other blocks, so they are tried. */
function suits(offered: Draft, own: Draft, { reader, target }: Share): boolean {
  if (offered.fingerprint !== own.fingerprint) return false;
  const isIdentical = offered.result.checks.every(({ text }, i) => text === own.result.checks[i].text);
  return isIdentical || reader.log.trial(() => reader.follow(offered.result.checks, target)).result !== undefined;
}

/** The prefix that the calls have now stays if it still fits them. */
function prefixesFor(shares: readonly Share[], readers: readonly Reader[]): string[] | undefined {
  const wanted = shares.map(({ reader }) => reader);
  const { rewrites, scripts } = wanted[0].setting;
  const current = rewrites ? undefined : shares[0].section?.outline.prefix;
  if (current && readers.every((reader) => reader.prefixes.includes(current) === wanted.includes(reader))) {
    return [current];
  }
  // LLVM's scripts take the first prefix of a RUN line that fits, and dlit the one that most calls share.
  return coveringPrefixes(wanted, readers, ({ prefixes }) => prefixes, scripts.length > 0 ? "listed" : "shared");
}

function conflict(shares: readonly Share[], readers: readonly Reader[]): Refusal {
  const alike = shares.map(({ reader }) => reader);
  const { name } = shares[0].target.block;
  const needy = alike.find((reader) => !coveringPrefixes([reader], readers, ({ prefixes }) => prefixes)) ?? alike[0];
  const sharers = readers.filter(({ prefixes }) => prefixes.some((prefix) => needy.prefixes.includes(prefix)));
  const rivals = sharers.filter((reader) => !alike.includes(reader));
  const lines = nameLines([needy, ...rivals.length ? rivals : sharers].map(({ call }) => call.site.line));
  const trouble = rivals.length
    ? `${name} differs between them, and this one has no prefix of its own; add one, as in ` +
      `--check-prefixes=${needy.prefixes.join(",")},OWN`
    : `${name} is the same for them, but their prefixes overlap, so one would check it twice; give them a common prefix`;
  const reason = `the FileCheck calls at ${lines} conflict: ${trouble}`;
  return new Refusal(needy.setting.round.test.path, needy.call.site.line, reason);
}

/** One order that keeps that of each list, as far as they agree. */
export function mergeOrders(lists: readonly (readonly string[])[]): string[] {
  const followers = new Map<string | undefined, string | undefined>([[undefined, undefined]]);
  for (const list of lists) {
    for (const [i, key] of list.entries()) {
      if (followers.has(key)) continue;
      followers.set(key, followers.get(list[i - 1])).set(list[i - 1], key);
    }
  }
  const merged: string[] = [];
  for (let key = followers.get(undefined); key !== undefined; key = followers.get(key)) merged.push(key);
  return merged;
}
