// The update of the checks in one file or split-file part, for all the FileCheck calls that read it.

import type { Origin } from "../drafts.ts";
import { leavesOutputOut } from "../options.ts";
import { Refusal } from "../refusal.ts";
import type { CheckCall } from "../stand_in.ts";
import { dialectOf, type Generation, Generator, type Setting, styleOf } from "./blocks.ts";
import type { WrittenCheck } from "./document.ts";
import { type Loss, lossAmong, lossOutsideBlocks, lostMatches } from "./guard.ts";
import { prefixesOf, type Verdict, verdictOn } from "./judging.ts";
import { lastSlot } from "./placement.ts";
import { isEssential, Reader } from "./reader.ts";
import { type Care, Obstacle, Revision } from "./revision.ts";

export const FORCE_ADVICE = `"dlit update --force" replaces them, and "UTC_ARGS: --disable" fences them off`;

/** Puts the new text into the round's drafts, and returns whether it has generated checks. It throws unless that text passes. */
export function updateDocument(origin: Origin, calls: readonly CheckCall[], setting: Setting): boolean {
  return new DocumentUpdate(origin, calls, setting).perform();
}

class DocumentUpdate {
  constructor(
    private readonly origin: Origin,
    private readonly calls: readonly CheckCall[],
    private readonly setting: Setting,
  ) {}

  perform(): boolean {
    const { origin, setting } = this;
    const { round, document } = setting;
    const before = this.#verdicts(document.text);
    const generated = this.#generatedCalls();
    const plans = generated.map((call) => {
      if (call.input === "" && !call.command.options.allowEmpty) {
        this.#refuseCall(call, "the output is empty, which FileCheck takes only with --allow-empty");
      }
      const style = styleOf(call, generated);
      return { call, style, generation: new Generator(call, setting, style).generate(), verdict: before.get(call)! };
    });
    const isCurrent = !setting.rewrites && [...before.values()].every(({ passes }) => passes) &&
      plans.every(({ generation, verdict }) => isCovered(generation, verdict));
    const isFencedOff = plans.every(({ generation }) => generation.placed.length === 0) &&
      document.checks.every(({ isPinned }) => isPinned);
    if (isFencedOff || generated.length === 0) {
      this.#requirePasses(before, isFencedOff ? "the fenced checks fail" : undefined);
      round.skip(isFencedOff ? "its checks are fenced off" : "its checks are hand-written");
      return false;
    }
    if (isCurrent) {
      this.#claim(
        generated,
        (prefix) =>
          document.checks.filter((check) => check.prefix === prefix).map(({ index }) => document.lines[index].trim())
            .join("\n"),
      );
      return true;
    }

    const attempt = (care: Care) =>
      this.#revise(
        plans.map(({ call, style, generation, verdict }) => new Reader(call, setting, style, generation, verdict)),
        care,
      );
    let revision: Revision;
    try {
      revision = attempt({ spares: true, extends: true });
    } catch (error) {
      // What an update does beyond its task may be what fails: the hand-written checks that --force spares may not fit
      // in among the new ones, and in a script's file new blocks may not fit in among the hand-written ones.
      if (!(error instanceof Refusal) || !round.force && (setting.rewrites || setting.scripts.length === 0)) {
        throw error;
      }
      try {
        revision = attempt({ spares: false, extends: round.force });
      } catch (second) {
        throw round.force || !(second instanceof Refusal) ? second : error;
      }
      if (!round.force) round.warn(`some output is left without checks, since adding them fails: ${error.message}`);
    }
    revision.warnings.forEach(round.warn);
    if (revision.spared.length > 0) {
      round.warn(
        `the hand-written check "${
          revision.spared[0].text.trim()
        }" stays, as no generated check covers what it matches`,
      );
    }
    this.#claim(generated, (prefix) => revision.editor.checksOf(prefix));
    round.drafts.setText(origin, revision.editor.text());
    return true;
  }

  /** It throws unless the result passes and leaves nothing unchecked that had a check. */
  #revise(readers: readonly Reader[], care: Care): Revision {
    const { calls, setting } = this;
    const { document, round, scripts } = setting;
    const revision = new Revision(setting, readers, care);
    // New checks could take the text that a person's NOT objects to out of its reach.
    const [objection] = round.force
      ? []
      : readers.flatMap(({ verdict }) =>
        verdict.failures.filter(({ isExclusion }) => isExclusion).map(({ index }) => ({
          verdict,
          check: this.#checkAt(index),
        }))
      ).filter(({ check }) => check && revision.isHandWritten(check));
    if (objection) this.#refuseHandWritten(objection.check!, objection.verdict);
    try {
      revision.perform();
    } catch (error) {
      if (!(error instanceof Obstacle)) throw error;
      const reader = readers.find(({ prefixes, verdict }) => prefixes.includes(error.check.prefix) && !verdict.passes);
      this.#refuseHandWritten(error.check, reader?.verdict);
    }

    const used = revision.editor.usedPrefixes();
    const hasChecks = (call: CheckCall, prefixes: ReadonlySet<string>) =>
      prefixesOf(call).some((prefix) => prefixes.has(prefix));
    const usedBefore = new Set(document.checks.map(({ prefix }) => prefix));
    const idle = readers.find(({ call, verdict }) =>
      !hasChecks(call, used) && (hasChecks(call, usedBefore) || !verdict.passes)
    );
    if (idle) this.#refuseCall(idle.call, "no check would be left for this FileCheck call");
    const strict = calls.filter(({ command }) => !command.options.allowUnusedPrefixes);
    const needy = [...new Set(strict.flatMap(prefixesOf))].filter((prefix) => !used.has(prefix));
    revision.editor.setStubs(needy, scripts.length > 0, lastSlot(document)!.gap);
    const text = revision.editor.text();
    const after = this.#verdicts(text);
    // @LINE is right only for output that was made from this very text, and the next round brings that.
    const isProvisional = text.includes("@LINE") && (text !== document.text || round.drafts.changes().length > 0);
    if (!isProvisional) this.#requirePasses(after, undefined, revision);
    for (const reader of readers) {
      const verdict = after.get(reader.call)!;
      if (verdict.passes) this.#guard(reader, revision, verdict);
    }
    return revision;
  }

  /** The calls whose checks are generated. The others' are hand-written, or all fenced off. */
  #generatedCalls(): readonly CheckCall[] {
    const { document, scripts, round } = this.setting;
    if (!lastSlot(document)) return [];
    const [fenced, open] = [true, false].map((wanted) =>
      new Set(document.checks.filter(({ isFenced }) => isFenced === wanted).map(({ prefix }) => prefix))
    );
    // A script passes over the RUN lines of other tools. Such a line that has no check yet has nothing to lose.
    const isPassedOver = (call: CheckCall) =>
      scripts.length > 0 && !round.force && !dialectOf(call, this.setting) &&
      prefixesOf(call).some((prefix) => open.has(prefix));
    const calls = this.calls.filter((call) => !isPassedOver(call));
    const others = calls.filter((call) => !prefixesOf(call).every((prefix) => fenced.has(prefix) && !open.has(prefix)));
    const shared = new Set(others.flatMap(prefixesOf));
    return others.length ? calls.filter((call) => prefixesOf(call).some((prefix) => shared.has(prefix))) : calls;
  }

  #verdicts(text: string): Map<CheckCall, Verdict> {
    const { origin, setting: { round } } = this;
    return new Map(this.calls.map((call) => {
      const isPadded = origin.part !== undefined &&
        leadingLines(call.checks.bytes!) > leadingLines(this.setting.document.text);
      const padding = isPadded ? round.drafts.linesBefore(origin) : 0;
      return [call, verdictOn(call, "\n".repeat(padding) + text, {}, padding)];
    }));
  }

  /** Without a `reason`, it says whether a hand-written check is to blame. */
  #requirePasses(verdicts: ReadonlyMap<CheckCall, Verdict>, reason?: string, revision?: Revision): void {
    const { document, round } = this.setting;
    const generated = this.#generatedCalls();
    for (const [call, verdict] of verdicts) {
      if (verdict.passes) continue;
      const lines = revision?.editor.text().split("\n");
      const failed = verdict.failures.map(({ index }) => (lines ?? document.lines)[index]?.trim());
      const blamed = reason || round.force
        ? undefined
        : document.checks.find((check) =>
          !check.isPinned && prefixesOf(call).includes(check.prefix) &&
          failed.includes(document.lines[check.index].trim()) &&
          (!generated.includes(call) || revision?.isHandWritten(check))
        );
      if (blamed) this.#refuseHandWritten(blamed, verdict);
      this.#refuseCall(call, reason ?? "FileCheck would fail even with the new checks", verdict.report());
    }
  }

  #guard(reader: Reader, revision: Revision, after: Verdict): void {
    const { round, rewrites, document } = this.setting;
    const describe = ({ line, text }: Loss) =>
      `line ${line + 1} of the output of the RUN line at line ${reader.call.site.line}, "${text}"`;
    const hidden = lossOutsideBlocks(revision.obsoleteFor(reader), reader, after);
    const losses = rewrites ? [...lostMatches(reader, after), ...hidden ? [hidden] : []] : [];
    // --force gives leave to drop a hand-written check, and an option that narrows the checks to drop what it leaves out.
    const isAllowed = ({ check }: Loss) =>
      !document.isGenerated || round.options.length > 0 || revision.isHandWritten(check) ||
      leavesOutputOut(document.settings[check.gap]);
    const loss = rewrites
      ? losses.find((one) => !isAllowed(one))
      : lossAmong(revision.droppedBy(reader), reader, after) ?? hidden;
    if (loss) {
      const reason = `this check covers ${describe(loss)}, which no check would cover after the update; ` +
        `correct the checks around it by hand, or delete it if that line needs no check`;
      throw new Refusal(this.origin.file, this.#lineOf(loss.check), reason);
    }
    const others = new Set(losses.map(({ line }) => line)).size - 1;
    const more = others > 0 ? `, nor ${others === 1 ? "is one more line" : `are ${others} more lines`}` : "";
    if (losses.length > 0) revision.warnings.push(`${describe(losses[0])}, is no longer checked${more}`);
  }

  #claim(calls: readonly CheckCall[], contentOf: (prefix: string) => string): void {
    const { round } = this.setting;
    for (const prefix of new Set(calls.flatMap(prefixesOf))) round.claim(this.origin, prefix, contentOf(prefix));
  }

  #checkAt(index: number): WrittenCheck | undefined {
    return this.setting.document.checks.find((check) => check.index === index);
  }

  #lineOf({ index }: WrittenCheck): number {
    return index + 1 + this.setting.round.drafts.linesBefore(this.origin);
  }

  #refuseHandWritten(check: WrittenCheck, verdict?: Verdict): never {
    const [script] = this.setting.scripts;
    const reason =
      `${
        script ?? "dlit"
      } would not have written this check, so it counts as hand-written, and it no longer fits the output; ` +
      `correct it, or replace all hand-written checks with "dlit update --force"`;
    throw new Refusal(this.origin.file, this.#lineOf(check), reason, verdict?.report());
  }

  #refuseCall({ site }: CheckCall, reason: string, details?: string): never {
    throw new Refusal(this.setting.round.test.path, site.line, reason, details);
  }
}

function isCovered({ placed }: Generation, { checked }: Verdict): boolean {
  return placed.every(({ block }) =>
    block.isOptional || block.checks.every((check) => !isEssential(check) || checked.has(check.line!))
  );
}

function leadingLines(text: string): number {
  return /^[\r\n]*/.exec(text)![0].length;
}
