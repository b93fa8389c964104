// The plain scheme, where hand-written checks of the same prefix already cover some lines of the output.

import { outputLines } from "../schemes/lines.ts";
import { plainBlocks } from "../schemes/plain.ts";
import type { Context } from "../schemes/scheme.ts";
import type { CheckCall } from "../stand_in.ts";
import type { CheckDocument, WrittenCheck } from "./document.ts";
import { prefixesOf, type Verdict, verdictOn } from "./judging.ts";
import { lastSlot, type PlacedBlock } from "./placement.ts";

/** The fenced checks that have to match a line of this call's input. */
export function fencedMatchers(call: CheckCall, document: CheckDocument): WrittenCheck[] {
  return document.checks.filter(({ prefix, kind, isFenced }) =>
    isFenced && kind !== "not" && prefixesOf(call).includes(prefix)
  );
}

/** Blocks for the lines before, between and after those that the fences match. Nothing if a fence does not match. */
export function blocksAroundFences(
  call: CheckCall,
  output: string,
  document: CheckDocument,
  contextAt: (gap: number) => Context,
): PlacedBlock[] | undefined {
  const fences: WrittenCheck[][] = [];
  for (const check of fencedMatchers(call, document)) {
    const last = fences.at(-1)?.at(-1);
    if (last && !lastSlot(document, last.gap + 1, check.gap)) fences.at(-1)!.push(check);
    else fences.push([check]);
  }
  const matched = matchesOf(call, document.text) ?? matchesOf(call, fencesAlone(document, fences));
  if (!matched) return;

  const lines = outputLines(output);
  const placed: PlacedBlock[] = [];
  let [line, gap] = [0, 0];
  for (const [index, fence] of [...fences, undefined].entries()) {
    const covered = fence?.flatMap((check) => matched.get(check.index) ?? []).sort((a, b) => a - b);
    const slot = lastSlot(document, gap, fence?.[0].gap);
    const range = { from: line, to: covered?.[0] ?? lines.length };
    for (const block of slot ? plainBlocks(lines, range, contextAt(slot.gap)) : []) {
      // A hand-written check may match only part of its line, so nothing can be ruled out next to one.
      const checks = block.checks.filter(({ kind }, i) => kind !== "NOT" || (i === 0 ? index === 0 : !fence));
      placed.push({ block: { ...block, checks }, slot: slot!, range });
    }
    if (fence) [line, gap] = [(covered!.at(-1) ?? line - 1) + 1, fence.at(-1)!.gap + 1];
  }
  return placed;
}

/** Nothing if the checks fail. */
function matchesOf(call: CheckCall, checks: string): Verdict["matches"] | undefined {
  const { passes, matches } = verdictOn(call, checks, { allowUnusedPrefixes: true, implicitCheckNot: [] });
  return passes ? matches : undefined;
}

/** The file with only those checks, each on its own line still. The first of a fence no longer needs one before it. */
function fencesAlone(document: CheckDocument, fences: readonly WrittenCheck[][]): string {
  const { lines } = document;
  const alone = lines.map(() => "\n");
  for (const fence of fences) {
    for (const { index } of fence) alone[index] = lines[index];
    const [{ index, prefix, kind, text }] = fence;
    if (kind === "next" || kind === "same") alone[index] = `${prefix}:${text}\n`;
    if (kind === "empty") alone[index] = `${prefix}:{{[[:space:]]^$}}\n`;
  }
  return alone.join("");
}
