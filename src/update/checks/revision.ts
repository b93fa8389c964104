// One pass down a check file, block by block and for all its calls at once: what stays, what is mended and what is new.

import { namesFunction, type Setting } from "./blocks.ts";
import type { WrittenCheck } from "./document.ts";
import { Editor, type Line, type Version } from "./editor.ts";
import { loosened } from "./pairing.ts";
import { mentionsIn } from "./patterns.ts";
import { isEssential, isLabelled, type Reader, type Target } from "./reader.ts";
import type { Dropped } from "./repair.ts";
import { type Section, sortChecks, type Sorting } from "./sections.ts";
import { mergeOrders, type Share, type SharedVersion, shareVersions } from "./sharing.ts";

/** A hand-written check that fails, or that stands in the way of a change. */
export class Obstacle extends Error {
  constructor(readonly check: WrittenCheck) {
    super("a hand-written check is in the way");
  }
}

/** What an update does beyond mending or replacing checks. */
export interface Care {
  /** Whether `--force` leaves the hand-written checks for output that no generated check covers. */
  readonly spares: boolean;
  /** Whether output that has no checks gets some, though nothing near it is stale. */
  readonly extends: boolean;
}

/** Where one call stands on the way down the file. */
interface Progress {
  readonly sorting: Sorting;
  readonly targets: ReadonlyMap<string, Target>;
  /** Whether a script's file has checks for this call and all are hand-written, so that the call gets no new blocks. */
  readonly isByHand: boolean;
  /** The lines of output that the checks outside the sections match. */
  readonly checkedByHand: ReadonlySet<number>;
  /** For each name, the checks that define it. */
  readonly definitions: ReadonlyMap<string, readonly WrittenCheck[]>;
  /** The sections that stay in their places and are still to come, the last first. */
  readonly ahead: Section[];
  /** The hand-written checks outside the sections that are still to come, the last first. */
  readonly othersAhead: WrittenCheck[];
  /** The last line of its last block, and how many blocks had been written then. */
  last?: { readonly line: Line; readonly turn: number };
  /** The line of output at which its last block starts. */
  outputLine: number;
  readonly dropped: (readonly Dropped[])[];
}

export class Revision {
  readonly editor: Editor;
  /** The hand-written checks that `--force` leaves, since no generated check covers what they match. */
  readonly spared: WrittenCheck[] = [];
  readonly warnings: string[] = [];
  readonly #progress = new Map<Reader, Progress>();
  /** The sections that have to leave their places, and those that keep them. */
  readonly #misplaced: ReadonlySet<Section>;
  readonly #staying = new Set<Section>();
  readonly #sections = new Map<WrittenCheck, Section>();
  /** The keys of the blocks that have a section for some call. */
  readonly #checkedKeys: ReadonlySet<string>;
  #turn = 0;

  constructor(
    private readonly setting: Setting,
    private readonly readers: readonly Reader[],
    private readonly care: Care,
  ) {
    const sortings = readers.map((reader) => sortChecks(reader, this.#sections));
    // A file that is written anew gets its blocks where the scheme wants them.
    const astray = !setting.round.force ? [] : sortings.flatMap(({ sections }) => [...sections])
      .filter(([{ slot }, { checks: [{ gap }] }]) => gap < slot.from || gap > slot.to).map(([, section]) => section);
    this.#misplaced = new Set([...sortings.flatMap(({ misplaced }) => misplaced), ...astray]);
    this.#checkedKeys = new Set(sortings.flatMap(({ sections }) => [...sections.keys()].map(({ key }) => key)));
    this.editor = new Editor(setting.document, this.#sections.values());
    for (const [i, reader] of readers.entries()) {
      const sorting = sortings[i];
      const sections = reader.targets.flatMap((target) => sorting.sections.get(target) ?? []);
      const definers = [...sections.flatMap(({ checks }) => checks), ...sorting.others].flatMap((check) =>
        mentionsIn(check.text).filter(({ regex }) => regex !== undefined).map(({ name }) => ({ name, check }))
      );
      const byName = Map.groupBy(setting.round.force ? [] : definers, ({ name }) => name);
      this.#progress.set(reader, {
        sorting,
        isByHand: setting.scripts.length > 0 && sorting.others.some(({ isPinned }) => !isPinned) &&
          sorting.obsolete.length === 0 &&
          sections.every(({ handWritten }) => handWritten.size > 0),
        checkedByHand: new Set(sorting.others.flatMap(({ index }) => reader.verdict.matches.get(index) ?? [])),
        targets: new Map(reader.targets.map((target) => [target.key, target])),
        definitions: new Map([...byName].map(([name, group]) => [name, group.map(({ check }) => check)])),
        ahead: sections.filter((section) => !this.#misplaced.has(section)).reverse(),
        othersAhead: sorting.others.toReversed(),
        outputLine: 0,
        dropped: [],
      });
    }
  }

  /** The old checks of a call that are gone. */
  droppedBy(reader: Reader): readonly Dropped[] {
    return this.#progress.get(reader)!.dropped.flat();
  }

  /** The checks of the functions that a call's output seems to have lost. */
  obsoleteFor(reader: Reader): readonly WrittenCheck[] {
    return this.#progress.get(reader)!.sorting.obsolete.flatMap(({ checks }) => checks);
  }

  /** Whether a check is one that the file's generator would not have written. */
  isHandWritten(check: WrittenCheck): boolean {
    return [...this.#progress.values()].some(({ sorting }) => sorting.others.includes(check)) ||
      this.#sections.values().some(({ handWritten }) => handWritten.has(check));
  }

  perform(): void {
    const { readers, setting } = this;
    if (setting.round.force) this.#removeOthers();
    for (const key of mergeOrders(readers.map(({ targets }) => targets.map(({ key }) => key)))) {
      const shares = readers.flatMap((reader) => this.#shareOf(reader, key) ?? []);
      // The calls that share a section go on doing so if they can. New blocks come last, as they go by their neighbours.
      const groups = [...Map.groupBy(shares, ({ section }) => setting.rewrites || section).values()]
        .sort((a, b) => Number(!a[0].section) - Number(!b[0].section));
      const written: { line: Line; first: Reader }[] = [];
      for (const group of groups) this.#revise(group, written);
    }
    for (const section of this.#sections.values()) {
      if (!this.#staying.has(section)) section.checks.forEach((check) => this.editor.remove(check));
    }
  }

  /** Nothing if the call has no such block, or needs none. */
  #shareOf(reader: Reader, key: string): Share | undefined {
    const progress = this.#progress.get(reader)!;
    const target = progress.targets.get(key);
    if (!target) return;
    const section = progress.sorting.sections.get(target);
    if (section && progress.ahead.at(-1) === section) progress.ahead.pop();
    this.#followOthers(reader, section?.checks[0].index ?? this.setting.document.indexAt(target.slot.gap));
    progress.outputLine = target.range.from;
    if (!section && !this.#needsBlock(reader, target)) return;
    const own = new Set(section?.checks);
    const isDefinedElsewhere = (name: string) =>
      progress.definitions.get(name)?.some((check) => !own.has(check)) ?? false;
    const checkedByHand = this.setting.round.force ? new Set<number>() : progress.checkedByHand;
    return { reader, target, section, isDefinedElsewhere, checkedByHand };
  }

  /** Whether a block that has no section is to get one. */
  #needsBlock(reader: Reader, target: Target): boolean {
    const { block } = target;
    const { sorting, isByHand } = this.#progress.get(reader)!;
    const isNamed = isLabelled(block) && sorting.others.some(({ text }) => namesFunction(text, block.name));
    const isChecked = this.#isCheckedByHand(reader, target);
    if (block.checks.every(({ isOptional }) => isOptional)) return false;
    if (this.setting.round.force) return !block.isOptional || isChecked;
    if (block.isOptional || sorting.takenOver.has(target) || isByHand || !this.care.extends) return false;
    if (isLabelled(block) && this.#isLeftOutOnPurpose(reader, target)) return false;
    return !(block.definitions ? isChecked : isLabelled(block) && (isNamed || isChecked));
  }

  /** Whether a check outside the sections matches one of a block's lines. */
  #isCheckedByHand(reader: Reader, target: Target): boolean {
    const { checkedByHand } = this.#progress.get(reader)!;
    return target.block.checks.some(({ line }) => checkedByHand.has(line!));
  }

  /**
   * Whether a person seems to have chosen that a call does not check a function of a script's file: the call passes over
   * several functions that other calls have blocks for, or all the checks that this function has are hand-written.
   */
  #isLeftOutOnPurpose(reader: Reader, { block, slot, key }: Target): boolean {
    const { document, scripts } = this.setting;
    if (scripts.length === 0 || block.after === undefined) return false;
    if (this.#checkedKeys.has(key)) {
      const { sections } = this.#progress.get(reader)!.sorting;
      const isPassedOver = (other: Target) =>
        other.key !== key && this.#checkedKeys.has(other.key) && !sections.has(other);
      return sections.size > 0 && reader.targets.some(isPassedOver);
    }
    return document.checks.some(({ gap, kind, text }) =>
      kind === "label" && gap >= slot.from && gap <= slot.to && namesFunction(text, block.name)
    );
  }

  /** A person's checks outside the sections may define variables that those within use. */
  #followOthers(reader: Reader, upTo: number): void {
    const { othersAhead, outputLine } = this.#progress.get(reader)!;
    const { output } = reader;
    while (!this.setting.round.force && othersAhead.length > 0 && othersAhead.at(-1)!.index < upTo) {
      const check = othersAhead.pop()!;
      if (check.kind === "not" || !check.text.includes("[[")) continue;
      const line = reader.verdict.matches.get(check.index)?.[0] ?? outputLine;
      const found = output.match(check, output.startOf(line), output.startOf(output.lineCount));
      for (const name of found?.captures.keys() ?? []) reader.meanings.set(name, null);
    }
  }

  /** `written` gathers the versions of this block so far, each with its last line and the first call that reads it. */
  #revise(group: readonly Share[], written: { line: Line; first: Reader }[]): void {
    const { setting, editor, readers } = this;
    const [{ section }] = group;
    const trials = section && !setting.rewrites && !this.#misplaced.has(section)
      ? group.map(({ reader, target }) => reader.log.trial(() => reader.follow(section.checks, target)))
      : [];
    const users = readers.filter(({ prefixes }) => prefixes.includes(section?.outline.prefix ?? ""));
    // A call that has the section's prefix and is not of the group has lost the function, unless it has other checks for it.
    const isLostTo = (reader: Reader) => this.#progress.get(reader)!.sorting.obsolete.includes(section!);
    const passes = trials.length > 0 && trials.every(({ result }) => result) && !users.some(isLostTo);
    const leave = () => {
      trials.forEach(({ commit }) => commit());
      this.#staying.add(section!);
      const line = editor.lineAt(section!.checks.at(-1)!.index);
      this.#advance(group, line);
      written.push({ line, first: group[0].reader });
    };
    const isComplete = (share: Share, i: number) =>
      covers(trials[i].result!, share.target) || this.#isCheckedByHand(share.reader, share.target);
    if (passes && (!this.care.extends || section!.handWritten.size > 0 || group.every(isComplete))) return leave();

    const { versions, conflicts } = shareVersions(group, readers);
    for (const { shares, refusal } of conflicts) {
      if (passes) return leave();
      // LLVM's scripts leave a function unchecked where the prefixes do not suffice.
      if (setting.scripts.length === 0 || shares.some(({ section }) => section)) throw refusal;
      this.warnings.push(`${shares[0].target.block.name} has no checks: ${refusal.reason}`);
    }
    for (const version of versions) {
      const [handWritten] = setting.round.force
        ? []
        : version.shares.flatMap(({ section }) =>
          section && section.outline.prefix !== version.prefix ? [...section.handWritten] : []
        );
      const obstacle = version.repaired.obstacle ?? handWritten;
      if (obstacle) throw new Obstacle(obstacle);
      version.commit();
      for (const [i, { reader }] of version.shares.entries()) {
        this.#progress.get(reader)!.dropped.push(version.dropped[i]);
      }
      if (version.repaired.checks.length === 0) continue;
      const line = this.#write(version, written);
      this.#advance(version.shares, line);
      written.push({ line, first: version.shares[0].reader });
    }
  }

  #advance(shares: readonly Share[], line: Line): void {
    this.#turn++;
    for (const { reader } of shares) this.#progress.get(reader)!.last = { line, turn: this.#turn };
  }

  #write({ prefix, shares, repaired }: SharedVersion, written: readonly { line: Line; first: Reader }[]): Line {
    const [{ reader, target: { block }, section }] = shares;
    const version: Version = {
      outline: {
        kind: isLabelled(block) ? "function" : block.definitions ? "definitions" : "other",
        name: block.name,
        prefix,
      },
      scheme: reader.generation.scheme,
      checks: repaired.checks,
      margin: block.margin ?? (section && !this.#misplaced.has(section) ? section.checks[0].margin : undefined),
      keepsMargins: reader.style.strictWhitespace && reader.style.matchFullLines,
    };
    const [lower, upper] = this.#bounds(shares);
    const isFree = section && !this.#misplaced.has(section) && !this.#staying.has(section);
    if (
      isFree && section.checks[0].index > (lower?.index ?? -1) && section.checks[0].index < (upper?.index ?? Infinity)
    ) {
      this.#staying.add(section);
      return this.editor.replace(section, version);
    }
    return this.editor.insert(this.#placeFor(shares, written, lower, upper), version);
  }

  /** FileCheck reads from the top, so a block has to follow the last block of each of its calls and precede the next. */
  #bounds(shares: readonly Share[]): [Line | undefined, Line | undefined] {
    const progress = shares.map(({ reader }) => this.#progress.get(reader)!);
    const [lower] = progress.flatMap(({ last }) => last ?? []).sort((a, b) =>
      b.line.index - a.line.index || b.turn - a.turn
    );
    const upper = Math.min(...progress.map(({ ahead }) => ahead.at(-1)?.checks[0].index ?? Infinity));
    return [lower?.line, upper === Infinity ? undefined : this.editor.lineAt(upper)];
  }

  /** The line after which a new block goes. */
  #placeFor(
    shares: readonly Share[],
    written: readonly { line: Line; first: Reader }[],
    lower?: Line,
    upper?: Line,
  ): Line {
    const [{ reader, target, section }] = shares;
    const rank = (one: Reader) => this.readers.indexOf(one);
    // The versions of a block stand together, in the order of their RUN lines.
    const sibling = written.findLast(({ first }) => rank(first) < rank(reader));
    const gap = this.editor.lineAt(this.setting.document.indexAt(target.slot.gap));
    const isBesideSibling = sibling &&
      (section !== undefined || !reader.generation.isAtEnd && isLabelled(target.block));
    const wanted = isBesideSibling ? sibling.line : reader.generation.isAtEnd && lower ? lower : gap.previous!;
    if (lower && wanted.index < lower.index) return lower;
    return upper && wanted.index >= upper.index ? upper.previous! : wanted;
  }

  /** `--force` replaces the hand-written checks too, but for those that match only what no block covers. */
  #removeOthers(): void {
    const isSpared = new Map<WrittenCheck, boolean>();
    for (const [reader, { sorting }] of this.#progress) {
      const isCovered = (line: number) =>
        reader.targets.some((one) => line >= one.range.from && line <= lastLineOf(one));
      for (const check of sorting.others.filter(({ isPinned }) => !isPinned)) {
        const { output } = reader;
        const matched = reader.verdict.matches.get(check.index)?.[0];
        const line = check.kind === "not" || check.kind === "empty"
          ? undefined
          : matched ?? output.find(loosened(check), 0, output.startOf(output.lineCount))?.line;
        isSpared.set(
          check,
          this.care.spares && isSpared.get(check) !== false && line !== undefined && !isCovered(line),
        );
      }
    }
    for (const [check, spared] of isSpared) {
      if (spared) this.spared.push(check);
      else this.editor.remove(check);
    }
  }
}

function lastLineOf({ block, range }: Target): number {
  return block.checks.findLast(({ line }) => line !== undefined)?.line ?? range.from - 1;
}

function covers(matched: ReadonlySet<number>, { block }: Target): boolean {
  return block.checks.every((check) => !isEssential(check) || matched.has(check.line!));
}
