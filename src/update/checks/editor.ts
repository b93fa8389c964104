// The edits to a check file. Lines that no edit names stay byte for byte, and so do the bare comment lines around a
// block unless its neighbours change.

import { joinLines, usualEnding } from "../comments.ts";
import { type BlockOutline, type Neighbour, OWN_SEPARATORS, type Scheme } from "../schemes/scheme.ts";
import { type CheckDocument, NEVER, UNUSED_NOTE, type WrittenCheck } from "./document.ts";
import { type NewCheck, suffixOf } from "./repair.ts";
import type { Section } from "./sections.ts";

/** A line of the result, in a doubly linked list. */
export interface Line {
  text: string;
  /** Its index in the old text, or for a new line that of the line next to it. It only serves to compare places. */
  readonly index: number;
  readonly gap: number;
  block?: Written;
  /** The prefix, if it is a check. */
  prefix?: string;
  isRemoved?: boolean;
  previous?: Line;
  next?: Line;
}

/** A block in the result. */
interface Written {
  outline: BlockOutline;
  readonly scheme: Scheme;
  readonly margin: string;
  /** The separators that the block had: those that its old neighbours called for, and the lines that were there. */
  readonly old: Partial<Record<Side, { called: string; lines: string[] }>>;
}

type Side = "before" | "after";

/** A block to write. */
export interface Version {
  readonly outline: BlockOutline;
  readonly scheme: Scheme;
  readonly checks: readonly NewCheck[];
  /** For a block that is new to the file. By default it is the file's comment marker. */
  readonly margin?: string;
  /** Whether each pattern has to start right after its colon, so that the prefixes are lined up instead. */
  readonly keepsMargins: boolean;
}

export class Editor {
  readonly #start: Line = { text: "", index: -1, gap: 0, isRemoved: true };
  /** The old lines by their index, and one more for the end. */
  readonly #lines: Line[];
  readonly #blocks = new Map<Section, Written>();

  constructor(private readonly document: CheckDocument, sections: Iterable<Section>) {
    let gap = 0;
    this.#lines = [...document.lines, ""].map((text, index): Line => {
      while (gap < document.kept.length && document.indexAt(gap) < index) gap++;
      return { text, index, gap, isRemoved: index === document.lines.length };
    });
    this.#lines.reduce(insertAfter, this.#start);
    for (const { index, prefix } of document.checks) this.#lines[index].prefix = prefix;
    for (const section of sections) {
      const { outline, scheme, checks } = section;
      const margin = checks.find((check) => check.margin !== undefined)?.margin ?? document.leaderAt(checks[0].gap);
      const block = { outline, scheme, margin, old: {} };
      this.#blocks.set(section, block);
      for (const { index } of checks) this.#lines[index].block = block;
    }
    for (const side of ["after", "before"] as const) {
      for (const [section, block] of this.#blocks) this.#takeSeparators(section, block, side);
    }
  }

  lineAt(index: number): Line {
    return this.#lines[index];
  }

  /** Cuts a check out of its line, which goes too unless it holds code. */
  remove({ index, rest }: WrittenCheck): void {
    Object.assign(this.#lines[index], { text: rest, isRemoved: rest === "", block: undefined, prefix: undefined });
  }

  /** Writes a version in the place of a section, each check where the one that it replaces was. Gives its last line. */
  replace(section: Section, version: Version): Line {
    const block = this.#blocks.get(section)!;
    const { prefix } = version.outline;
    block.outline = version.outline;
    const staying = new Set(
      version.checks.filter(({ isKept, old }) => isKept && old!.prefix === prefix).map(({ old }) => old),
    );
    for (const check of section.checks) if (!staying.has(check)) this.remove(check);

    const own = new Set(section.checks);
    const first = section.checks[0];
    let last = first.rest && !staying.has(first) ? this.#lines[first.index] : this.#lines[first.index].previous!;
    let margin = block.margin;
    for (const check of version.checks) {
      const old = check.old && own.has(check.old) ? check.old : undefined;
      margin = old?.margin ?? margin;
      if (old) last = this.#lines[old.index];
      if (!old || !staying.has(old)) last = this.#add(last, check, version, block, margin);
    }
    return last;
  }

  /** Writes a version after a line, and gives its last line. */
  insert(after: Line, version: Version): Line {
    const margin = version.margin ?? this.document.leaderAt(after.next?.gap ?? after.gap);
    const block = { outline: version.outline, scheme: version.scheme, margin, old: {} };
    return version.checks.reduce((last, check) => this.#add(last, check, version, block, margin), after);
  }

  /** The prefixes that have a check, stubs aside. */
  usedPrefixes(): Set<string> {
    return new Set(this.#remaining().flatMap(({ prefix }) => prefix ?? []));
  }

  /** The checks that a prefix has now, as text. */
  checksOf(prefix: string): string {
    return this.#remaining().filter((line) => line.prefix === prefix).map(({ text }) => text.trim()).join("\n");
  }

  /** Gives each of `needy` a stub, and takes theirs from the prefixes that have come into use. */
  setStubs(needy: readonly string[], isScript: boolean, end: number): void {
    const { document } = this;
    const used = this.usedPrefixes();
    const hadChecks = new Set(document.checks.map(({ prefix }) => prefix));
    const staying = document.stubs.filter(({ prefix }) => !used.has(prefix) || hadChecks.has(prefix));
    for (const stub of document.stubs) if (!staying.includes(stub)) this.remove(stub);
    const added = needy.filter((prefix) => !staying.some((stub) => stub.prefix === prefix)).sort();
    const note = document.stubsNote === undefined ? undefined : this.#lines[document.stubsNote];
    if (note && document.stubs.length > 0) note.isRemoved = staying.length + added.length === 0;
    if (added.length === 0) return;

    const leader = document.leaderAt(end);
    const comment = (after: Line, text: string) =>
      insertAfter(after, { text: [leader, text].filter(Boolean).join(" "), index: after.index, gap: after.gap });
    let last = note ?? this.#lines[document.indexAt(end)].previous!;
    // Under a prefix of that name, the note would be a check.
    if (!note && !used.has("NOTE") && !added.includes("NOTE")) {
      last = comment(last, UNUSED_NOTE);
      if (isScript) last.text = `${leader}${last.text} Do not add tests below this line:`;
    }
    for (const prefix of added) {
      const above = staying.findLast((stub) => stub.prefix < prefix);
      if (above && above.index > last.index) last = this.#lines[above.index];
      last = comment(last, isScript ? `${prefix}: {{.*}}` : `${prefix}-NOT: ${NEVER}`);
    }
  }

  text(): string {
    const lines = this.#remaining();
    const [firsts, lasts] = [new Map<Written, Line>(), new Map<Written, Line>()];
    for (const line of lines) {
      if (line.block && !firsts.has(line.block)) firsts.set(line.block, line);
      if (line.block) lasts.set(line.block, line);
    }
    const texts = lines.flatMap((line) => {
      const { block } = line;
      if (!block) return line.text;
      return [
        ...firsts.get(block) === line ? this.#separators(block, line, "before") : [],
        line.text,
        ...lasts.get(block) === line ? this.#separators(block, line, "after") : [],
      ];
    });
    const { text } = this.document;
    return joinLines(texts, text, usualEnding(text));
  }

  #remaining(): Line[] {
    const lines: Line[] = [];
    for (let line: Line | undefined = this.#start; line; line = line.next) if (!line.isRemoved) lines.push(line);
    return lines;
  }

  #add(after: Line, check: NewCheck, { outline, keepsMargins }: Version, block: Written, margin: string): Line {
    const { prefix, kind } = outline;
    const width = keepsMargins ? `${prefix}${kind === "function" ? "-LABEL" : "-NEXT"}:`.length : 0;
    const directive = `${prefix}${suffixOf(check)}:`.padStart(width) + check.text;
    const text = margin === "" ? directive : `${margin} ${directive}`;
    return insertAfter(after, { text, index: after.index, gap: after.next?.gap ?? after.gap, block, prefix });
  }

  /** Takes the separators on one side of a section out of the list, to be put back if they are still called for. */
  #takeSeparators({ checks }: Section, block: Written, side: Side): void {
    const edge = this.#lines[checks.at(side === "before" ? 0 : -1)!.index];
    const called = this.#calledFor(block, edge, side);
    const lines: string[] = [];
    let line = side === "before" ? edge.previous : edge.next;
    for (const text of this.document.isGenerated ? called : []) {
      if (!line || line.isRemoved || this.document.bareText(line.text, line.gap) !== text) break;
      lines.push(line.text);
      line.isRemoved = true;
      line = side === "before" ? line.previous : line.next;
    }
    block.old[side] = { called: JSON.stringify(called), lines };
  }

  #separators(block: Written, edge: Line, side: Side): readonly string[] {
    const called = this.#calledFor(block, edge, side);
    const old = block.old[side];
    return old?.called === JSON.stringify(called) ? old.lines : called.map((text) => block.margin + text);
  }

  #calledFor({ scheme, outline }: Written, edge: Line, side: Side): readonly string[] {
    return (scheme.separators ?? OWN_SEPARATORS)[side]?.(outline, this.#neighbour(edge, side)) ?? [];
  }

  #neighbour(edge: Line, side: Side): Neighbour {
    const step = (line: Line) => side === "before" ? line.previous : line.next;
    let line = step(edge);
    while (line && (line.isRemoved || this.document.bareText(line.text, line.gap) !== undefined)) line = step(line);
    return line?.block?.outline ??
      (line && !line.prefix && this.document.isCode(line.text, line.gap) ? "code" : undefined);
  }
}

function insertAfter(previous: Line, line: Line): Line {
  line.previous = previous;
  line.next = previous.next;
  if (previous.next) previous.next.previous = line;
  previous.next = line;
  return line;
}
