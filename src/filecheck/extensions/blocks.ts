// Checks `CHECK-NOT-BEGIN:` and `CHECK-DAG-BEGIN:` blocks.

import type { Directive } from "../directive.ts";
import { type Match, Unsearchable } from "../matcher.ts";
import type { CheckContext } from "../section.ts";
import { type Claim, Taken } from "../taken.ts";
import { type DeadEnd, SequenceSearch } from "./sequence_search.ts";

/** How much work one search may do, and how much more for each byte of its range. */
const MAX_WORK = 100_000_000;
const WORK_PER_BYTE = 100;

/** Returns whether the block's sequence is absent from `from..to`. What it captures is forgotten afterwards. */
export function checkNotBlock(
  directive: Directive,
  { matcher, recorder }: CheckContext,
  from: number,
  to: number,
): boolean {
  const lines = directive.block!;
  const { variables, haystack } = matcher;
  const search = new SequenceSearch(lines, matcher, from, to, undefined);
  const matches = search.next(haystack.meter.used + MAX_WORK + WORK_PER_BYTE * (to - from));
  const { deadEnd } = search;
  let absent = false;
  if (matches !== undefined) {
    recorder.excluded(directive, [matches[0][0], matches[lines.length - 1][1]]);
    lines.forEach(({ line }, i) =>
      recorder.hint({ message: `the pattern on line ${line} matches here`, at: matches[i][0], end: matches[i][1] })
    );
  } else if (deadEnd?.reason !== undefined) recorder.failed(deadEnd.directive, deadEnd.reason, deadEnd.from, to);
  else if (!search.exhausted) {
    const message = "gave up: the lines of this block match in too many ways to try them all; make them more specific";
    recorder.failed(directive, new Unsearchable([directive.source.problem(message, directive.start)], true), from, to);
  } else {
    recorder.absent(directive, from, to);
    absent = true;
  }
  matcher.variables = variables;
  return absent;
}

/** A member of the group, and the sequence that it has for now. */
interface Member {
  lines: readonly Directive[];
  search: SequenceSearch;
  matches: readonly Match[];
  claims: Claim[];
}

/**
 * Checks a group of DAGs of which some are blocks, and returns what they matched. If a member finds nothing free,
 * earlier ones are tried at their other places.
 */
export function checkDagBlocks(
  group: readonly Directive[],
  { matcher, recorder }: CheckContext,
  from: number,
  to: number,
): Claim[] | undefined {
  const { meter } = matcher.haystack;
  const taken = matcher.options.allowDagOverlap ? undefined : new Taken();
  const members: Member[] = [];
  let furthest: { index: number; deadEnd: DeadEnd | undefined } = { index: -1, deadEnd: undefined };
  let deadline = Infinity;
  for (let index = 0; index >= 0 && index < group.length;) {
    const lines = group[index].block ?? [group[index]];
    members[index] ??= {
      lines,
      search: new SequenceSearch(lines, matcher, from, to, taken),
      matches: [],
      claims: [],
    };
    const member = members[index];
    for (const claim of member.claims) taken?.remove(claim);
    const matches = member.search.next(Math.min(deadline, meter.used + MAX_WORK + WORK_PER_BYTE * (to - from)));
    if (matches !== undefined) {
      member.matches = matches;
      member.claims = matches.map(([start, end], i) => ({ start, end, directive: lines[i] }));
      for (const claim of member.claims) taken?.add(claim);
      meter.spend(200 * lines.length);
      index++;
      continue;
    }

    const { deadEnd, exhausted } = member.search;
    if (index > furthest.index || deadEnd?.reason !== undefined) furthest = { index, deadEnd };
    deadline = Math.min(deadline, meter.used + MAX_WORK / 4);
    members.length = index;
    index--;
    if (index >= 0 && exhausted && deadEnd?.reason === undefined) continue;
    const { directive = lines[0], from: start = from, variables = matcher.variables, reason, claim } =
      furthest.deadEnd ??
        {};
    matcher.variables = variables;
    recorder.failed(directive, reason, start, to, 1, claim);
    if (!exhausted && reason === undefined) {
      recorder.hint({ message: "the blocks of its group can be arranged in too many ways to try them all" });
    }
    return undefined;
  }
  for (const { lines, matches } of members) lines.forEach((line, i) => recorder.found(line, matches[i]));
  return members.flatMap(({ claims }) => claims);
}
