// A reader is one FileCheck call as an update follows it down the check file: its output, the fresh checks for that
// output, and what each variable stands for so far.

import { Escaper } from "../escape.ts";
import type { Settings } from "../options.ts";
import type { LineRange } from "../schemes/lines.ts";
import { type Block, type Check, isVariable, type Piece, type Variable } from "../schemes/scheme.ts";
import type { CheckCall } from "../stand_in.ts";
import type { Generation, Setting } from "./blocks.ts";
import type { CheckText } from "./document.ts";
import { prefixesOf, type Verdict } from "./judging.ts";
import { type Found, Output } from "./output.ts";
import { type Namer, type Style, writePattern } from "./patterns.ts";
import type { PlacedBlock, Slot } from "./placement.ts";
import { UndoLog } from "./undo_log.ts";

/** A line of output with its fresh checks, if it has any. A check that matches no line, such as a NOT, has a row of its own. */
export interface Row {
  readonly line?: number;
  readonly checks: readonly Check[];
}

/** A fresh block, ready to be compared with old checks. */
export interface Target {
  readonly block: Block;
  readonly slot: Slot;
  /** The same for the blocks of two calls that are about the same thing. */
  readonly key: string;
  /** The lines of output that are its own. Those of a function reach up to the next block. */
  readonly range: LineRange;
  readonly rows: readonly Row[];
}

/** What a variable stands for: a value of one block, or with no `block` a value of them all. */
export interface Meaning {
  readonly block?: string;
  readonly variable: string;
}

/** How many lines after the last check of a block may still have an old check that is kept. */
const MAX_TRAILING_ROWS = 100;

export class Reader {
  readonly log: UndoLog = new UndoLog();
  readonly output: Output;
  readonly prefixes: readonly string[];
  readonly targets: readonly Target[];
  /** By the name of each variable that has a value. A variable that captured no known value has no meaning. */
  readonly meanings: Map<string, Meaning | null> = this.log.newMap();
  /** The last name of each value, by its {@link valueKey}. */
  readonly names: Map<string, string> = this.log.newMap();
  readonly #escapers = new Map<Settings, Escaper>();
  readonly #valuesByText = new Map<Target, Map<string | undefined, Variable[]>>();

  /** `verdict` is FileCheck's on the checks as they are. */
  constructor(
    readonly call: CheckCall,
    readonly setting: Setting,
    readonly style: Style,
    readonly generation: Generation,
    readonly verdict: Verdict,
  ) {
    this.output = new Output(call, this.log);
    this.prefixes = prefixesOf(call);
    const placed = this.#located(generation.placed);
    const starts = [...placed.map(({ block }) => block), ...generation.leftAlone]
      .flatMap((block) => firstLine(block) ?? []).sort((a, b) => a - b);
    const nextStart = new Map(starts.map((line, i) => [line, starts[i + 1]]));
    const seen = new Map<string, number>();
    this.targets = placed.map(({ block, slot, range: given }) => {
      const id = `${block.after} ${given ? slot.from : ""} ${block.name}`;
      seen.set(id, (seen.get(id) ?? 0) + 1);
      const from = firstLine(block) ?? 0;
      const isWhole = starts.length <= 1 && !isLabelled(block) && !block.definitions;
      const range = given ?? { from: isWhole ? 0 : from, to: nextStart.get(from) ?? this.output.lineCount };
      return { block, slot, key: `${id} ${seen.get(id)}`, range, rows: rowsOf(block, range) };
    });
  }

  write(pattern: readonly Piece[], slot: Slot, namer: Namer): string {
    return writePattern(pattern, this.#escaperAt(slot), this.style, namer);
  }

  /** Whether a variable must not have this name, whatever else has it. */
  isBarred(name: string, slot: Slot): boolean {
    return this.style.reserved.includes(name) || this.#escaperAt(slot).holdsDirective(`${name}:`);
  }

  /** Whether a label matches a line of the block before its own, which cuts that block short. */
  isMisled(check: CheckText, target: Target): boolean {
    if (check.kind !== "label" || this.verdict.passes) return false;
    const line = this.verdict.matches.get(check.index!)?.[0] ?? Infinity;
    return line < target.range.from &&
      this.targets.some(({ block }) => block.checks.some((one) => one.line === line && one.kind !== "LABEL"));
  }

  /** Matches checks against a block's lines of output, and notes what they capture. Gives the lines that they match. */
  follow(checks: readonly CheckText[], target: Target): Set<number> | undefined {
    if (checks.some((check) => this.isMisled(check, target))) return;
    const matches = this.output.walk(checks, target.range)?.flat();
    if (!matches) return;
    const rows = new Map(target.rows.map((row) => [row.line, row]));
    for (const found of matches) this.noteCaptures(found, rows.get(found.line), target);
    return new Set(matches.map(({ line }) => line));
  }

  noteCaptures({ captures }: Found, row: Row | undefined, target: Target): void {
    for (const [name, text] of captures) {
      // A person's check may capture a value on a line that the scheme does not check, such as a signature.
      const variable = row && (capturedValue(text, row) ?? this.#onlyValue(text, target));
      if (variable) this.bind(name, variable, target);
      else this.meanings.set(name, null);
    }
  }

  bind(name: string, { variable, isGlobal }: Variable, { key }: Target): void {
    const meaning = { block: isGlobal ? undefined : key, variable };
    this.meanings.set(name, meaning);
    this.names.set(valueKey(meaning), name);
  }

  /** The value of a block that has this text, unless several do. */
  #onlyValue(text: string, target: Target): Variable | undefined {
    const values = this.#valuesByText.getOrInsertComputed(target, () => {
      const distinct = new Map(target.rows.flatMap(variablesIn).map((one) => [one.variable, one]));
      return Map.groupBy(distinct.values(), (one) => one.text);
    });
    const alike = values.get(text) ?? values.get(`%${text}`) ?? [];
    return alike.length === 1 && !alike[0].isGlobal ? alike[0] : undefined;
  }

  #escaperAt({ gap }: Slot): Escaper {
    const { round, document, fileText, prefixes } = this.setting;
    const settings = document.settings[gap];
    if (!this.#escapers.has(settings)) {
      const own = (settings["--replace-value-regex"] ?? []).filter(Boolean)
        .map((regex) => ({ finds: new RegExp(regex, "g"), regex, keepsGroups: this.setting.scripts.length > 0 }));
      const wildcards = [{ finds: round.machinePaths, regex: ".+" }, ...own];
      const hasBlockComments = document.leaderAt(gap) !== ";" && this.generation.scheme.name !== "mir";
      this.#escapers.set(settings, new Escaper(round.test.config, fileText, prefixes, wildcards, hasBlockComments));
    }
    return this.#escapers.get(settings)!;
  }

  /** A plugin's scheme does not say which line a check is for, or what a variable stands for. Matching tells. */
  #located(placed: readonly PlacedBlock[]): readonly PlacedBlock[] {
    const isLocated = ({ block }: PlacedBlock) =>
      block.checks.every(({ kind, line }) => kind === "NOT" || line !== undefined);
    if (placed.every(isLocated)) return placed;
    let from = 0;
    return placed.map((one) => {
      const names = new Map<string, string>();
      const namer: Namer = ({ variable }) => {
        const defines = !names.has(variable);
        if (defines) names.set(variable, `V${names.size}`);
        return { name: names.get(variable)!, defines };
      };
      const texts = one.block.checks.map((check) => ({
        kind: kindOf(check),
        text: this.write(check.pattern, one.slot, namer),
      }));
      const matches = this.log.trial(() => this.output.walk(texts, { from, to: this.output.lineCount })).result ?? [];
      const captures = new Map(matches.flat().flatMap((found) => [...found.captures]));
      const withText = (piece: Piece) =>
        isVariable(piece) ? { ...piece, text: captures.get(names.get(piece.variable)!) } : piece;
      const checks = one.block.checks.map((check, i) => ({
        ...check,
        line: matches[i]?.[0]?.line,
        pattern: check.pattern.map(withText),
      }));
      from = checks.reduce((last, { line = -1 }) => Math.max(last, line + 1), from);
      return { ...one, block: { ...one.block, checks } };
    });
  }
}

export function kindOf({ kind }: Check): string {
  return kind?.toLowerCase() ?? "plain";
}

export function isLabelled({ checks }: Block): boolean {
  return checks.some(({ kind }) => kind === "LABEL");
}

/** Whether a function is covered only if this check, or another for its line, is in the file. */
export function isEssential({ kind, isMinor, isOptional }: Check): boolean {
  return kind !== "NOT" && !isMinor && !isOptional;
}

export function valueKey({ block, variable }: Meaning): string {
  return `${block ?? ""}\0${variable}`;
}

export function variablesIn({ checks }: Row): Variable[] {
  return checks.flatMap(({ pattern }) => pattern.filter(isVariable));
}

export function withoutSigil(text: string): string {
  return text.replace(/^[%@!#^]/, "");
}

/** The value of a row that a variable captured. An old check may have drawn the line around it differently. */
export function capturedValue(captured: string, row: Row): Variable | undefined {
  const variables = variablesIn(row);
  const bare = /[-\w$.]*/.exec(withoutSigil(captured))![0];
  return variables.find(({ text }) => text === captured) ??
    variables.find(({ text }) => text && withoutSigil(text) === bare);
}

function firstLine({ checks }: Block): number | undefined {
  const lines = checks.flatMap(({ line }) => line ?? []);
  return lines.length > 0 ? lines.reduce((a, b) => Math.min(a, b)) : undefined;
}

function rowsOf({ checks, definitions }: Block, range: LineRange): Row[] {
  const rows: { line?: number; checks: Check[] }[] = [];
  const isOrdered = !definitions && checks.every(({ kind }) => kind !== "DAG");
  let next = range.from;
  const addUnchecked = (end: number) => {
    for (; isOrdered && next < end; next++) rows.push({ line: next, checks: [] });
  };
  for (const check of checks) {
    if (check.kind === "SAME" && rows.length > 0) {
      rows.at(-1)!.checks.push(check);
      continue;
    }
    addUnchecked(check.line ?? next);
    rows.push({ line: check.line, checks: [check] });
    next = Math.max(next, (check.line ?? -1) + 1);
  }
  addUnchecked(Math.min(range.to, next + MAX_TRAILING_ROWS));
  return rows;
}
