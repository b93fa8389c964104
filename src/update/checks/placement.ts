// Where in the check file each block goes. FileCheck reads from the top, so the blocks must stay in the output's order.

import type { LineRange } from "../schemes/lines.ts";
import type { Block } from "../schemes/scheme.ts";
import { ascendingRun } from "./alignment.ts";
import type { CheckDocument } from "./document.ts";

/** A place for blocks. They take the places of the old checks in gaps `from` to `to`, or with none go to `gap`. */
export interface Slot {
  readonly gap: number;
  readonly from: number;
  readonly to: number;
}

export interface PlacedBlock {
  readonly block: Block;
  readonly slot: Slot;
  /** The lines of output that it stands for, if those are not simply all up to the next block. */
  readonly range?: LineRange;
}

/** The slot at the end of what is open among these gaps, if anything is. It keeps out of split-file parts if it can. */
export function lastSlot(
  document: CheckDocument,
  from: number = 0,
  to: number = document.kept.length,
): Slot | undefined {
  const search = (gap: number) => {
    while (gap >= from && !document.isOpen(gap)) gap--;
    while (gap > from && document.isOpen(gap - 1) && document.kept[gap - 1].trim() === "") gap--;
    return gap < from ? undefined : { gap, from, to };
  };
  return search(Math.min(to, document.parts[0]?.gap ?? to)) ?? search(to);
}

/** Leaves out the blocks that belong behind a fence. With `isAtEnd`, all go below the code. */
export function placeBlocks(blocks: readonly Block[], document: CheckDocument, isAtEnd: boolean): PlacedBlock[] {
  const end = lastSlot(document);
  if (end && isAtEnd) {
    const wanted = blocks.filter(({ after }) =>
      after === undefined || document.isOpen(Math.min(after, document.kept.length))
    );
    return wanted.map((block) => ({ block, slot: end }));
  }
  const anchors = anchorsOf(blocks, document.kept.length);
  if (anchors.every((gap) => gap === undefined)) return end ? blocks.map((block) => ({ block, slot: end })) : [];

  const open = (gap?: number) => gap !== undefined && document.isOpen(gap) ? slotAt(gap, document) : undefined;
  const lastAnchor = anchors.findLastIndex((gap) => gap !== undefined);
  let previous: number | undefined;
  return blocks.flatMap((block, i) => {
    previous = anchors[i] ?? previous;
    if (block.after !== undefined && !open(Math.min(block.after, document.kept.length))) return [];
    if (anchors[i] !== undefined) return [{ block, slot: open(anchors[i])! }];
    const next = i < lastAnchor ? anchors.find((gap, j) => j > i && gap !== undefined) : undefined;
    const slot = next === undefined && end && end.gap >= previous! ? open(end.gap) : open(previous) ?? open(next);
    return slot ? [{ block, slot }] : [];
  });
}

/** Whether all the generated blocks stand below the code, where LLVM's scripts put them for `--include-generated-funcs`. */
export function keepsChecksAtEnd(document: CheckDocument): boolean {
  const label = document.checks.find(({ kind, isPinned }) => kind === "label" && !isPinned);
  if (!label || !document.isGenerated) return false;
  return !document.kept.some((line, gap) => gap >= label.gap && document.isCode(line, gap));
}

/** The slot of the comments around a gap. */
function slotAt(gap: number, document: CheckDocument): Slot {
  const isComment = (line: number) =>
    line < document.kept.length && document.isOpen(line) && document.isOpen(line + 1) &&
    !document.isCode(document.kept[line], line);
  let [from, to] = [gap, gap];
  while (from > 0 && isComment(from - 1)) from--;
  while (isComment(to)) to++;
  return { gap, from, to };
}

/** The gaps of as many blocks as can be in ascending order. A deferred block keeps its gap only if it fits in with those. */
function anchorsOf(blocks: readonly Block[], lastGap: number): (number | undefined)[] {
  const gaps = blocks.map(({ after }) => after === undefined ? after : Math.min(after, lastGap));
  const firm = ascendingRun(gaps.map((gap, i) => blocks[i].isDeferred ? undefined : gap));
  let [next, previous] = [0, 0];
  return gaps.map((gap, i) => {
    const fits = i === firm[next] || blocks[i].isDeferred && gap! >= previous && gap! <= (gaps[firm[next]] ?? lastGap);
    if (i === firm[next]) next++;
    if (fits) previous = gap!;
    return fits ? gap : undefined;
  });
}
