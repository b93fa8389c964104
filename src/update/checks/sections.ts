// Which of the checks in the file belong to which fresh block. The old checks of one block and one prefix are a *section*.

import type { BlockOutline, Scheme } from "../schemes/scheme.ts";
import { ascendingRun } from "./alignment.ts";
import type { CheckDocument, WrittenCheck } from "./document.ts";
import { shapeOf } from "./patterns.ts";
import { isLabelled, kindOf, type Reader, type Target } from "./reader.ts";
import { loosened } from "./pairing.ts";

export interface Section {
  readonly outline: BlockOutline;
  readonly scheme: Scheme;
  readonly checks: readonly WrittenCheck[];
  /** Those of its checks that the file's generator would not have written. */
  readonly handWritten: ReadonlySet<WrittenCheck>;
}

/** One call's checks, sorted. */
export interface Sorting {
  readonly sections: ReadonlyMap<Target, Section>;
  /** The sections that stand in another order than their blocks do in the output. */
  readonly misplaced: readonly Section[];
  /** The sections for functions that the output no longer has. */
  readonly obsolete: readonly Section[];
  /** The blocks that a person checks in a way of their own, so that no section stands for them. */
  readonly takenOver: ReadonlySet<Target>;
  /** The checks that are in no section. They are hand-written. */
  readonly others: readonly WrittenCheck[];
}

/** Checks that stand together under one prefix. */
interface Run {
  readonly checks: WrittenCheck[];
  label?: WrittenCheck;
  /** Whether a check of another prefix interrupts it, as when a person has merged the labels of two blocks. */
  isMixed?: boolean;
}

/** `known` holds the sections that other calls have found, by their first check, so that they all get the same objects. */
export function sortChecks(reader: Reader, known: Map<WrittenCheck, Section>): Sorting {
  const { document, generatedFrom, round, scripts } = reader.setting;
  const all = document.checks.filter(({ prefix }) => reader.prefixes.includes(prefix));
  const open = all.filter(({ isPinned, index }) => !isPinned && (round.force || index >= generatedFrom));
  const unlabelled = reader.targets.filter(({ block }) => !isLabelled(block));
  const hasLabels = unlabelled.length < reader.targets.length || reader.generation.scheme.nameIn !== undefined;
  const runs = runsOf(open, reader, hasLabels);

  const { targets, vanished } = assignLabelled(runs.filter(({ label }) => label), reader);
  const loose = runs.filter(({ label }) => !label)
    .filter(({ checks }) => scripts.length === 0 || !hasLabels || isBetweenDots(checks, document));
  const found = [...targets, ...assignLoose(loose, unlabelled, reader)];

  const sectionOf = ({ checks, label }: Run, target?: Target): Section => {
    if (!known.has(checks[0])) {
      const kind = label ? "function" : target?.block.definitions ? "definitions" : "other";
      const outline: BlockOutline = { kind, name: target?.block.name ?? label!.text, prefix: checks[0].prefix };
      const handWritten = new Set(handWrittenAmong(checks, reader, target));
      known.set(checks[0], { outline, scheme: reader.generation.scheme, checks, handWritten });
    }
    return known.get(checks[0])!;
  };
  const sections = new Map<Target, Section>();
  const takenOver = new Set<Target>();
  const obsolete = vanished.map((run) => sectionOf(run)).filter(({ handWritten }) =>
    round.force || handWritten.size === 0
  );
  for (const [target, own] of Map.groupBy(found, ([, target]) => target)) {
    if (!round.force && (own.length > 1 || own[0][0].isMixed)) takenOver.add(target);
    else sections.set(target, sectionOf(own[0][0], target));
  }

  const ordered = reader.targets.flatMap((target) => sections.get(target) ?? []);
  const inOrder = new Set(ascendingRun(ordered.map(({ checks }) => checks[0].index)));
  const sorted = new Set([...ordered, ...obsolete].flatMap(({ checks }) => checks));
  const misplaced = ordered.filter((_, i) => !inOrder.has(i));
  return { sections, misplaced, obsolete, takenOver, others: all.filter((check) => !sorted.has(check)) };
}

function runsOf(checks: readonly WrittenCheck[], reader: Reader, hasLabels: boolean): Run[] {
  const { document, scripts } = reader.setting;
  const { scheme, context } = reader.generation;
  const definitions = reader.targets.flatMap(({ block }) => block.definitions ?? []);
  const isDefinition = ({ kind, text }: WrittenCheck) =>
    kind === "plain" && definitions.some((regex) => regex.test(text));
  const leadsIn = ({ kind, text }: WrittenCheck) => kind === "plain" && scheme.leadsIn?.(text, context) === true;
  // LLVM's scripts leave no blank line within a block.
  const isBreak = (line: string, gap: number) =>
    document.isCode(line, gap) || document.bareText(line, gap) === "." || scripts.length > 0 && line.trim() === "";
  const isBrokenBetween = (a: WrittenCheck, b: WrittenCheck) => {
    for (let index = a.index + 1; index < b.index; index++) if (isBreak(document.lines[index], b.gap)) return true;
    return hasLabels && b.rest !== "";
  };

  const runs: Run[] = [];
  for (const [i, check] of checks.entries()) {
    const run = runs.at(-1);
    const last = run?.checks.at(-1);
    const adjoins = last !== undefined && !isBrokenBetween(last, check);
    let ahead = i;
    while (ahead < checks.length && leadsIn(checks[ahead])) ahead++;
    const opens = hasLabels && checks[ahead]?.kind === "label";
    const continues = adjoins && last.prefix === check.prefix &&
      (opens ? !run!.label && leadsIn(last) : !(run!.label && isDefinition(check)));
    if (adjoins && run!.label && last.prefix !== check.prefix && !opens && !isDefinition(check)) run!.isMixed = true;
    if (continues) run!.checks.push(check);
    else runs.push({ checks: [check] });
    if (hasLabels && check.kind === "label") runs.at(-1)!.label = check;
  }
  return runs;
}

/** LLVM's scripts put a `;.` line above and below the checks of definitions. */
function isBetweenDots(checks: readonly WrittenCheck[], document: CheckDocument): boolean {
  const [first, last] = [checks[0], checks.at(-1)!];
  return [first.index - 1, last.index + 1].every((index) =>
    document.bareText(document.lines[index] ?? "", first.gap) === "."
  );
}

/** A label finds its block by the name in it, or else by matching the block's first line, or else by standing in its place. */
function assignLabelled(runs: readonly Run[], reader: Reader): { targets: [Run, Target][]; vanished: Run[] } {
  const { output, generation: { scheme, leftAlone, isAtEnd }, setting } = reader;
  const labelled = reader.targets.filter(({ block }) => isLabelled(block));
  const labelOf = ({ block }: Target) => block.checks.find(({ kind }) => kind === "LABEL")!;
  const bare = (name: string) => name.replaceAll('"', "");
  const byName = Map.groupBy(labelled, ({ block }) => bare(block.name));
  const free = new Set(labelled);
  const targets = new Map<Run, Target>();
  const assign = (run: Run, target?: Target) => {
    if (target && free.delete(target)) targets.set(run, target);
  };
  const left = () => runs.filter((run) => !targets.has(run));

  for (const run of runs) {
    const name = scheme.nameIn?.(run.label!.text);
    assign(run, byName.get(bare(name ?? ""))?.find((target) => free.has(target)));
  }
  const matchesLabel = (run: Run, target: Target) => {
    const { line } = labelOf(target);
    return line !== undefined && output.findOnLine(run.label!, line) !== undefined;
  };
  for (const run of left()) assign(run, free.values().find((target) => matchesLabel(run, target)));

  // A label that matches some other line of the output is a person's own, or one whose function the scheme has missed.
  const heads = new Set(labelled.map((target) => labelOf(target).line));
  const matchesElsewhere = ({ label }: Run) => {
    let found = output.find(label!, 0, output.startOf(output.lineCount));
    while (found && heads.has(found.line)) {
      found = output.find(label!, output.startOf(found.line + 1), output.startOf(output.lineCount));
    }
    return found !== undefined;
  };
  const isLeftAlone = ({ label }: Run) => leftAlone.some(({ name }) => name === scheme.nameIn?.(label!.text));
  const lost = left().filter((run) => !isLeftAlone(run) && !matchesElsewhere(run));
  for (const run of isAtEnd ? [] : lost) {
    const { gap } = run.label!;
    assign(
      run,
      free.values().find(({ block, slot }) => block.after === slot.gap && slot.from <= gap && gap <= slot.to),
    );
  }
  const isGenerated = ({ label, isMixed }: Run) =>
    setting.round.force || !isMixed && (!scheme.nameIn || scheme.nameIn(label!.text) !== undefined);
  return { targets: [...targets], vanished: lost.filter((run) => !targets.has(run) && isGenerated(run)) };
}

/** Gives the checks that follow no label to the blocks that have none. */
function assignLoose(runs: readonly Run[], targets: readonly Target[], reader: Reader): [Run, Target][] {
  const claimant = (check: WrittenCheck) => {
    const near = targets.filter(({ block, slot }) =>
      !block.definitions && slot.from <= check.gap && check.gap <= slot.to
    );
    if (near.length === 1) return near[0];
    return targets.find(({ block, rows }) =>
      block.definitions?.test(check.text) ??
        rows.some(({ line }) => line !== undefined && reader.output.findOnLine(loosened(check), line))
    );
  };
  const claims = runs.flatMap(({ checks }) => {
    const claimed = checks.map(claimant);
    // A check that fits no block any more goes with the one before it.
    let target = claimed.find(Boolean) ??
      (targets.length === 1 && targets[0].block.definitions ? targets[0] : undefined);
    const isSure = claimed.some(Boolean) || reader.setting.scripts.length > 0;
    return checks.flatMap((check, i) => {
      target = claimed[i] ?? target;
      return target && isSure ? [{ check, target }] : [];
    });
  });
  const groups = Map.groupBy(claims, ({ check, target }) => `${check.prefix} ${target.key}`);
  return [...groups.values()].map((group) => [{ checks: group.map(({ check }) => check) }, group[0].target]);
}

function handWrittenAmong(checks: readonly WrittenCheck[], reader: Reader, target?: Target): WrittenCheck[] {
  const { scheme, context } = reader.generation;
  const fresh = new Set(target?.block.checks.map(kindOf));
  const labelAt = checks.findIndex(({ kind }) => kind === "label");
  return checks.filter((check, i) => {
    if (check.isLiteral || shapeOf(check.text).includes("@LINE")) return true;
    if (i === labelAt && scheme.nameIn && scheme.nameIn(check.text) === undefined) return true;
    if (i < labelAt || target?.block.definitions && check.kind === "plain") return false;
    return !(scheme.couldWrite?.(check, checks[i - 1], context) ??
      (fresh.has(check.kind) || !["not", "dag", "count"].includes(check.kind)));
  });
}
