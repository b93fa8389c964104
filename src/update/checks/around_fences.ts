// The plain scheme, where hand-written checks of the same prefix already cover some lines of the output.

import type { SchemeContext } from "../../model/update.ts";
import { linesOf } from "../comments.ts";
import { outputLines } from "../schemes/lines.ts";
import { plain } from "../schemes/plain.ts";
import type { CheckCall } from "../stand_in.ts";
import type { CheckDocument, WrittenCheck } from "./document.ts";
import { judge, prefixesOf } from "./judging.ts";
import { lastSlot, type PlacedBlock } from "./placement.ts";

/** The fenced checks that have to match a line of this call's input. */
export function fencedMatchers(call: CheckCall, document: CheckDocument): WrittenCheck[] {
  return document.fenced.filter(({ prefix, kind }) => kind !== "not" && prefixesOf(call).includes(prefix));
}

/** Blocks for the lines before, between and after those that the fences match. Nothing if a fence does not match. */
export function blocksAroundFences(
  call: CheckCall,
  output: string,
  document: CheckDocument,
  contextAt: (gap: number) => SchemeContext,
): PlacedBlock[] | undefined {
  const fences: WrittenCheck[][] = [];
  for (const check of fencedMatchers(call, document)) {
    const last = fences.at(-1)?.at(-1);
    if (last && !lastSlot(document, last.gap + 1, check.gap)) fences.at(-1)!.push(check);
    else fences.push([check]);
  }
  const matched = matchedLines(call, document.text) ?? matchedLines(call, fencesAlone(document, fences));
  if (!matched) return;

  const lines = outputLines(output);
  const placed: PlacedBlock[] = [];
  let [line, gap] = [0, 0];
  for (const [index, fence] of [...fences, undefined].entries()) {
    const covered = fence?.flatMap((check) => matched.get(check.line) ?? []).sort((a, b) => a - b);
    const slot = lastSlot(document, gap, fence?.[0].gap);
    const stretch = lines.slice(line, covered?.[0]).join("\n");
    for (const block of slot && stretch.trim() ? plain.blocks(stretch, contextAt(slot.gap)) : []) {
      // A hand-written check may match only part of its line, so nothing can be ruled out next to one.
      const checks = block.checks.filter(({ kind }, i) => kind !== "NOT" || (i === 0 ? index === 0 : !fence));
      placed.push({ block: { ...block, checks }, slot: slot! });
    }
    if (fence) [line, gap] = [(covered!.at(-1) ?? line - 1) + 1, fence.at(-1)!.gap + 1];
  }
  return placed;
}

/** For each line of `checks`, the first and last line of each match in the input, from 0. Nothing if the checks fail. */
function matchedLines(call: CheckCall, checks: string): Map<number, number[]> | undefined {
  const { status, findings, input } = judge(call, checks, {
    verbosity: 1,
    allowUnusedPrefixes: true,
    implicitCheckNot: [],
  });
  if (status !== 0) return;
  const lines = new Map<number, number[]>();
  for (const { directive: { line = 0 }, start, end } of findings) {
    lines.set(line, [...lines.get(line) ?? [], ...[start, end].map((offset) => input!.position(offset).line - 1)]);
  }
  return lines;
}

/** The file with only those checks, each on its own line still. The first of a fence no longer needs one before it. */
function fencesAlone(document: CheckDocument, fences: readonly WrittenCheck[][]): string {
  const lines = linesOf(document.text);
  const alone = lines.map(() => "\n");
  for (const fence of fences) {
    for (const { line } of fence) alone[line - 1] = lines[line - 1];
    const [{ line, prefix, kind, pattern }] = fence;
    if (kind === "next" || kind === "same") alone[line - 1] = `${prefix}:${pattern}\n`;
    if (kind === "empty") alone[line - 1] = `${prefix}:{{[[:space:]]^$}}\n`;
  }
  return alone.join("");
}
