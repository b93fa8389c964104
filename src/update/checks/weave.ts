// Puts the new checks among the kept lines. Each takes the place of the old check that it most resembles, so that a
// comment between two checks stays between them.

import { countUpTo } from "../../diagnostics/source_file.ts";
import { joinLines, usualEnding } from "../comments.ts";
import { alignChecks } from "./alignment.ts";
import { type CheckDocument, isSeparated, UNUSED_NOTE, type WrittenCheck } from "./document.ts";
import { lastSlot } from "./placement.ts";
import type { PrefixedBlock } from "./sharing.ts";

/** A line to write, without its comment marker. */
interface NewLine {
  readonly prefix: string;
  readonly kind: string;
  readonly pattern: string;
  readonly text: string;
}

/** Matches nothing. FileCheck refuses a prefix without a directive, and this one cannot disturb the others. */
const NEVER = "{{.^}}";

/** `partners` gives the prefixes that share a call with one. `unused` have no check, but need one. */
export function weave(
  document: CheckDocument,
  blocks: readonly PrefixedBlock[],
  partners: (prefix: string) => readonly string[],
  unused: readonly string[],
): string {
  const added = new Map<number, NewLine[]>();
  const add = (gap: number, line: NewLine) => added.get(gap)?.push(line) ?? added.set(gap, [line]);
  const old = document.old.filter(({ pattern }) => ![NEVER, "{{.*}}"].includes(pattern.trim()));
  const oldGaps = old.map(({ gap }) => gap);

  for (const inSlot of Map.groupBy(blocks, ({ slot }) => `${slot.gap} ${slot.from}`).values()) {
    const [{ slot, key }] = inSlot;
    const near = old.slice(countUpTo(oldGaps, slot.from - 1), countUpTo(oldGaps, slot.to));
    const present = new Set(inSlot.map(({ prefix }) => prefix));
    // The versions of one block are independent, and a person may have moved each beside its RUN line.
    for (const group of inSlot.every((block) => block.key === key) ? inSlot.map((block) => [block]) : [inSlot]) {
      const own = new Set(group.map(({ prefix }) => prefix));
      const given = new Set([...own].flatMap(partners).filter((prefix) => !present.has(prefix)));
      const isNew = group.length > 1 || !near.some(({ prefix }) => own.has(prefix));
      const replaced = near.filter(({ prefix }) => own.has(prefix) || isNew && given.has(prefix));
      const lines = group.flatMap(linesOfBlock);
      for (const [i, gap] of gapsFor(replaced, lines, slot.gap).entries()) add(gap, lines[i]);
    }
  }
  for (const prefix of unused) {
    add(lastSlot(document)!.gap, { prefix, kind: "unused", pattern: NEVER, text: `${prefix}-NOT: ${NEVER}` });
  }
  return assemble(document, added, !blocks.some(({ prefix }) => prefix === "NOTE") && !unused.includes("NOTE"));
}

function linesOfBlock({ prefix, patterns, keepsMargins }: PrefixedBlock): NewLine[] {
  const headOf = (kind: string) => `${prefix}${kind === "plain" ? "" : `-${kind.toUpperCase()}`}:`;
  const width = headOf(patterns.some(({ kind }) => kind === "label") ? "label" : "next").length;
  return patterns.map(({ kind, text: pattern }) => {
    const head = headOf(kind);
    const lead = keepsMargins ? head.padStart(width) : pattern && kind !== "same" ? `${head.padEnd(width)} ` : head;
    return { prefix, kind, pattern, text: lead + (kind === "same" && !keepsMargins ? " " : "") + pattern };
  });
}

/** The gap for each new line: that of the check which it replaces, or else that of the line before. */
function gapsFor(old: readonly WrittenCheck[], lines: readonly NewLine[], fallback: number): number[] {
  let gap = old[0]?.gap ?? fallback;
  if (old.every((check) => check.gap === gap)) return lines.map(() => gap);
  return alignChecks(old, lines).map((index) => gap = index === undefined ? gap : old[index].gap);
}

function assemble(document: CheckDocument, added: ReadonlyMap<number, readonly NewLine[]>, canNote: boolean): string {
  const lines: string[] = [];
  const labelled = new Set<string>();
  for (let gap = 0; gap <= document.kept.length; gap++) {
    const comment = (text: string) => lines.push([document.leaderAt(gap), text].filter(Boolean).join(" "));
    let previous: NewLine | undefined;
    for (const line of added.get(gap) ?? []) {
      if (line.kind === "unused") {
        if (previous?.kind !== "unused" && canNote) comment(UNUSED_NOTE);
      } else if (previous && isSeparated(previous, line, false)) comment("");
      if (line.kind === "label") labelled.add(line.prefix);
      comment(line.text);
      previous = line;
    }
    const next = document.kept[gap];
    if (next === undefined) break;
    if (previous && document.isCode(next, gap) && isSeparated(previous, "code", labelled.has(previous.prefix))) {
      comment("");
    }
    lines.push(next);
  }
  return joinLines(lines, document.text, usualEnding(document.text));
}
