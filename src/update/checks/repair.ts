// The new checks of one block for one call: the old checks that still match, and fresh ones for the other lines.

import type { LineRange } from "../schemes/lines.ts";
import type { Check } from "../schemes/scheme.ts";
import type { CheckText, WrittenCheck } from "./document.ts";
import { Naming } from "./naming.ts";
import type { Found } from "./output.ts";
import { isAboutOneRow, Pairer, type Pairing, type Unit, unitsOf } from "./pairing.ts";
import {
  capturedValue,
  isEssential,
  isLabelled,
  kindOf,
  type Reader,
  type Row,
  type Target,
  variablesIn,
  withoutSigil,
} from "./reader.ts";
import type { Section } from "./sections.ts";
import { Spelling } from "./spelling.ts";

/** A check of the new version of a block. */
export interface NewCheck extends CheckText {
  /** The old check whose place it takes. */
  readonly old?: WrittenCheck;
  /** Whether it is that old check, unchanged. */
  readonly isKept?: boolean;
}

/** An old check that is gone, with the lines of output between the checks around it. */
export interface Dropped {
  readonly check: WrittenCheck;
  readonly between: LineRange;
}

export interface Repaired {
  readonly checks: readonly NewCheck[];
  readonly dropped: readonly Dropped[];
  /** A hand-written check that fails. */
  readonly obstacle?: WrittenCheck;
}

export interface RepairOptions {
  /** Whether to write the wider patterns that more calls can share. */
  readonly isShared: boolean;
  /** The lines of output that a person's checks outside the sections match. */
  readonly checkedByHand: ReadonlySet<number>;
  /** Whether a check of another block defines a name. */
  isDefinedElsewhere(name: string): boolean;
}

/** It sets the reader's variables as the new checks would. Without a section, all checks are fresh. */
export function repair(reader: Reader, target: Target, section: Section | undefined, options: RepairOptions): Repaired {
  return new Repair(reader, target, section, options).perform();
}

const NO_PAIRING: Pairing = { matching: new Map(), resembling: new Map(), values: new Map(), names: new Map() };
/** The length of the longest suffix in a block, whose patterns all start one space after it. */
const SUFFIX_WIDTH = { labelled: "-LABEL".length, unlabelled: "-NEXT".length };

class Repair {
  readonly #units: readonly Unit[];
  readonly #pairing: Pairing;
  readonly #naming: Naming;
  readonly #rewrites: boolean;
  readonly #width: number;
  readonly #checks: NewCheck[] = [];
  readonly #dropped: Dropped[] = [];
  #obstacle?: WrittenCheck;
  /** The line of output that the last check is for. */
  #lastLine?: number;
  /** For each value, the last row that mentions it. */
  readonly #lastRows = new Map<string, Row>();
  /** The identities of the old variables that are used after their definition, and the names that are defined. */
  readonly #used = new Set<string>();
  readonly #defined = new Set<string>();

  constructor(
    private readonly reader: Reader,
    private readonly target: Target,
    section: Section | undefined,
    private readonly options: RepairOptions,
  ) {
    const { rewrites, round } = reader.setting;
    this.#rewrites = rewrites;
    this.#width = isLabelled(target.block) ? SUFFIX_WIDTH.labelled : SUFFIX_WIDTH.unlabelled;
    this.#units = section ? unitsOf(section.checks, round.force ? new Set() : section.handWritten) : [];
    this.#pairing = section ? new Pairer(this.#units, target, reader).pair() : NO_PAIRING;
    const { matching, names } = this.#pairing;
    const staying = this.#units.filter((unit, i) => unit.isHandWritten || !rewrites && matching.has(i));
    const wanted = round.force ? new Map<string, string>() : names;
    const inBlock = new Set([
      ...wanted.values(),
      ...staying.flatMap(({ mentions }) => mentions.map(({ name }) => name)),
    ]);
    const spelling = new Spelling(section && !rewrites ? section.checks.map(({ text }) => text) : []);
    const { isDefinedElsewhere } = options;
    this.#naming = new Naming(reader, target, { wanted, inBlock, spelling, isDefinedElsewhere });
    for (const { name, identity, regex } of this.#units.flatMap(({ mentions }) => mentions)) {
      if (regex === undefined) this.#used.add(identity);
      else this.#defined.add(name);
    }
    for (const row of section ? target.rows : []) {
      for (const { variable } of variablesIn(row)) this.#lastRows.set(variable, row);
    }
  }

  perform(): Repaired {
    const { rows } = this.target;
    let [i, j] = [0, 0];
    for (const [unit, row] of this.#pairing.matching) {
      this.#between(i, unit, j, row);
      this.#pair(this.#units[unit], rows[row]);
      [i, j] = [unit + 1, row + 1];
    }
    this.#between(i, this.#units.length, j, rows.length);
    return { checks: this.#checks, dropped: this.#dropped, obstacle: this.#obstacle };
  }

  /** Deals with the old checks and the rows between two that match. */
  #between(firstUnit: number, endUnit: number, firstRow: number, endRow: number): void {
    const { output } = this.reader;
    const units = this.#units.slice(firstUnit, endUnit);
    const rows = this.target.rows.slice(firstRow, endRow);
    if (units.length + rows.length === 0) return;
    const [previous, next] = [this.#units[firstUnit - 1], this.#units[endUnit]];
    const lines = {
      from: this.#lastLine === undefined ? this.target.range.from : this.#lastLine + 1,
      to: this.target.rows[endRow]?.line ?? this.target.range.to,
    };

    // New checks would narrow the stretch in which a person's NOT is looked for, so it is tried on all of that now.
    const byHand = units.filter((unit) => unit.isHandWritten).flatMap(({ checks }) => checks);
    if (byHand.length > 0 && !output.walk(byHand, lines)) {
      this.#obstacle ??= byHand.find((check) => !output.walk([check], lines)) ?? byHand[0];
    }
    this.#obstacle ??= units.find((unit) => unit.isHandWritten && isAboutOneRow(unit))?.checks[0];

    const isTied = next !== undefined && ["next", "empty"].includes(next.checks[0].kind);
    const isStale = units.some((unit) => !unit.isHandWritten);
    const isLeftOut = byHand.length > 0 && !isStale || byHand.some(({ kind }) => kind !== "not") ||
      !isStale && (next ?? previous)?.isHandWritten === true;
    const isUncovered = rows.some(({ line, checks }) =>
      checks.some(isEssential) && !this.options.checkedByHand.has(line!)
    );
    const fills = isTied || !isLeftOut && (isStale || isUncovered || this.#rewrites || this.#units.length === 0);

    let row = firstRow;
    const addRowsUpTo = (end: number) => {
      for (; fills && row < end; row++) {
        if (!this.target.rows[row].checks[0]?.isOptional) this.#writeRow(this.target.rows[row]);
      }
    };
    const lastStale = units.findLastIndex((unit) => !unit.isHandWritten);
    for (const [k, unit] of units.entries()) {
      const resembled = fills ? this.#pairing.resembling.get(firstUnit + k) : undefined;
      if (unit.isHandWritten) {
        if (k > lastStale && !isTied) addRowsUpTo(endRow);
        this.#keep(unit);
        continue;
      }
      this.#dropped.push({ check: unit.checks[0], between: lines });
      if (resembled === undefined) continue;
      addRowsUpTo(resembled);
      this.#writeRow(this.target.rows[row++], unit);
    }
    addRowsUpTo(endRow);
  }

  /** Deals with an old check and the row that it matches if its variables are taken loosely. */
  #pair(unit: Unit, row: Row): void {
    const [first] = unit.checks;
    const isRewritten = this.#rewrites && !unit.isHandWritten;
    const isTied = first.kind === "next" || first.kind === "empty";
    const follows = row.line !== undefined && this.#lastLine === row.line - 1;
    // A tied check that has lost its neighbour and matches only a line that the scheme skips matches by chance.
    const isChance = isTied && !follows && (row.checks.length === 0 || first.kind === "empty");
    const trial = isRewritten || isChance ? undefined : this.reader.log.trial(() => this.#holds(unit, row));
    if (!trial?.result) {
      if (unit.isHandWritten) this.#obstacle ??= first;
      else if (row.checks.length > 0 && !(isRewritten && row.checks[0].isOptional)) this.#writeRow(row, unit);
      else this.#dropped.push({ check: first, between: { from: row.line ?? 0, to: (row.line ?? 0) + 1 } });
      return;
    }
    trial.commit();
    // Where the first line of the output has moved down, nothing may slip in above it unnoticed.
    const wasFirst = this.#units[1] === unit && this.#units[0].checks[0].kind === "not" &&
      !this.#units[0].isHandWritten;
    const kind = isTied && !follows ? "plain" : first.kind === "plain" && follows && wasFirst ? "next" : first.kind;
    const start = this.#checks.length;
    this.#keep(unit);
    if (kind !== first.kind) {
      const indent = this.#spacing(kind, row.checks[0]) + " ".repeat(this.#indentOf(first));
      this.#checks[start] = {
        kind,
        text: this.#keepsMargins ? first.text : indent + first.text.trimStart(),
        old: first,
      };
    }
    this.#lastLine = row.line ?? this.#lastLine;
  }

  /** Whether an old check matches a row, with its variables standing for what they should. */
  #holds(unit: Unit, row: Row): boolean {
    const { output, meanings } = this.reader;
    if (row.line === undefined) return unit.mentions.length === 0;
    if (!unit.isHandWritten && this.reader.isMisled(unit.checks[0], this.target)) return false;
    const own = new Set<string>();
    for (const { name, regex } of unit.mentions) {
      // If the check that defined a variable is gone, a value left over from another function must not stand in.
      const block = meanings.get(name)?.block;
      if (regex !== undefined) own.add(name);
      else if (!own.has(name) && this.#defined.has(name) && block !== undefined && block !== this.target.key) {
        return false;
      }
    }
    let at = output.startOf(row.line);
    for (const check of unit.checks) {
      const found = output.match(check, at, output.endOf(row.line));
      if (!found || !unit.isHandWritten && (this.#stopsShort(check, found) || !this.#capturesWell(unit, row, found))) {
        return false;
      }
      this.reader.noteCaptures(found, row, this.target);
      at = found.end;
    }
    return true;
  }

  /** FileCheck takes `ret i32 1` for `ret i32 10`, and `%a` for `%add`, but such a check no longer tells the truth. */
  #stopsShort({ text }: WrittenCheck, { end }: Found): boolean {
    const seam = this.reader.output.slice(end - 1, end + 1);
    return /^\d\d$/.test(seam) && /\d\s*$/.test(text) || /^\w[\w.]$/.test(seam) && /\[\[\w+\]\]\s*$/.test(text);
  }

  #capturesWell(unit: Unit, row: Row, { captures }: Found): boolean {
    return unit.mentions.every(({ name, identity, regex }) => {
      const text = regex === undefined ? undefined : captures.get(name);
      const value = text === undefined ? undefined : capturedValue(text, row);
      if (!value) return true;
      if ((this.#pairing.values.get(identity) ?? value.variable) !== value.variable) return false;
      // A variable that takes in more than its value is of no use to a new check that refers to that value.
      const isExact = withoutSigil(text!) === withoutSigil(value.text ?? "");
      return isExact || this.#used.has(identity) || this.#lastRows.get(value.variable) === row;
    });
  }

  #keep({ checks }: Unit): void {
    for (const old of checks) this.#checks.push({ ...old, old, isKept: true });
  }

  /** Writes the fresh checks of a row, in the place of an old check if one is given. */
  #writeRow({ line, checks }: Row, replaced?: Unit): void {
    const follows = line !== undefined && this.#lastLine === line - 1;
    if (checks.length === 0 || checks[0].kind === "EMPTY" && line !== undefined && !follows) return;
    for (const [k, check] of checks.entries()) {
      const old = replaced?.checks[k];
      let kind = kindOf(check);
      if (kind === "next" && line !== undefined && !follows) kind = "plain";
      // A person may have tied a check that the scheme leaves loose.
      else if (kind === "plain" && old?.kind === "next" && follows && !this.#rewrites && this.#isTiedByHand(check)) {
        kind = "next";
      }
      const pattern = this.#naming.write(this.options.isShared && check.shared || check.pattern);
      const isSame = old?.kind === kind && !this.#rewrites && old.text.trim() === pattern.trim();
      const text = pattern && this.#spacing(kind, check) + pattern;
      this.#checks.push(isSame ? { ...old, old, isKept: true } : { kind, text, old });
    }
    this.#lastLine = line ?? this.#lastLine;
  }

  /** A check that follows its block's label is loose on purpose, and only happens to come next. */
  #isTiedByHand(check: Check): boolean {
    return this.#checks.at(-1)?.kind !== "label" && check.spacing !== 2;
  }

  get #keepsMargins(): boolean {
    const { strictWhitespace, matchFullLines } = this.reader.style;
    return strictWhitespace && matchFullLines;
  }

  /** The spaces between the colon and the pattern. */
  #spacing(kind: string, check?: Pick<Check, "spacing">): string {
    if (this.#keepsMargins) return "";
    return " ".repeat(
      check?.spacing ?? (kind === "same" ? 1 : Math.max(1, this.#width - suffixOf({ kind }).length + 1)),
    );
  }

  /** How far an old check's pattern is indented beyond the usual spacing. */
  #indentOf({ kind, text }: WrittenCheck): number {
    const spacing = this.target.block.checks.at(-1)?.spacing;
    return Math.max(0, text.search(/\S|$/) - this.#spacing(kind, { spacing }).length);
  }
}

/** What stands between the prefix and the colon. */
export function suffixOf({ kind, count, isLiteral }: Omit<CheckText, "text">): string {
  const name = kind === "plain" ? "" : kind === "count" ? `-COUNT-${count}` : `-${kind.toUpperCase()}`;
  return isLiteral ? `${name}{LITERAL}` : name;
}
