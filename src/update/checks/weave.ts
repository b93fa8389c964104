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

/** New lines that go together into one gap. */
interface Stretch {
  readonly gap: number;
  /** Orders those in one gap: the line of the first check that they replace. */
  readonly rank: number;
  readonly lines: NewLine[];
}

const LAST = Number.MAX_SAFE_INTEGER;
/** Matches nothing. FileCheck refuses a prefix without a directive, and this one cannot disturb the others. */
const NEVER = "{{.^}}";

/** `partners` gives the prefixes that share a call with one. `unused` have no check, but need one. */
export function weave(
  document: CheckDocument,
  blocks: readonly PrefixedBlock[],
  partners: (prefix: string) => readonly string[],
  unused: readonly string[],
): string {
  const stretches: Stretch[] = [];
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
      stretches.push(...spread(group.flatMap(linesOfBlock), replaced, slot.gap));
    }
  }
  if (unused.length) {
    const lines = unused.map((prefix) => ({ prefix, kind: "unused", pattern: NEVER, text: `${prefix}-NOT: ${NEVER}` }));
    stretches.push({ gap: lastSlot(document)!.gap, rank: LAST, lines });
  }
  const added = Map.groupBy(stretches.sort((a, b) => a.rank - b.rank), ({ gap }) => gap);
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

/** Each line goes to the gap of the check that it replaces, or else follows the line before. */
function spread(lines: NewLine[], old: readonly WrittenCheck[], fallback: number): Stretch[] {
  const first = { gap: old[0]?.gap ?? fallback, rank: old[0]?.line ?? LAST };
  if (old.every(({ gap }) => gap === first.gap)) return [{ ...first, lines }];
  const stretches: Stretch[] = [{ ...first, lines: [] }];
  for (const [i, index] of alignChecks(old, lines).entries()) {
    const model = index === undefined ? undefined : old[index];
    if (model && model.gap !== stretches.at(-1)!.gap) stretches.push({ gap: model.gap, rank: model.line, lines: [] });
    stretches.at(-1)!.lines.push(lines[i]);
  }
  return stretches;
}

function assemble(document: CheckDocument, added: ReadonlyMap<number, readonly Stretch[]>, canNote: boolean): string {
  const lines: string[] = [];
  const labelled = new Set<string>();
  for (let gap = 0; gap <= document.kept.length; gap++) {
    const comment = (text: string) => lines.push([document.leaderAt(gap), text].filter(Boolean).join(" "));
    let previous: NewLine | undefined;
    for (const line of added.get(gap)?.flatMap(({ lines }) => lines) ?? []) {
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
