// FileCheck lines: which may be replaced, and whether the new ones pass.

import { toText } from "../../filecheck/byte_string.ts";
import { commentLeader, joinLines, linesOf, usualEnding, withoutEnding } from "../comments.ts";
import type { Origin } from "../drafts.ts";
import { writtenPrefixes } from "../escape.ts";
import { type FileOptions, readFileOptions } from "../fences.ts";
import { writeHeader } from "../options.ts";
import { Refusal } from "../refusal.ts";
import type { Round } from "../round.ts";
import { schemesFor } from "../schemes/table.ts";
import type { CheckCall } from "../stand_in.ts";
import { blocksFor } from "./blocks.ts";
import { CheckDocument } from "./document.ts";
import { commentPrefixesOf, judge, prefixesOf } from "./judging.ts";
import { lastSlot } from "./placement.ts";
import { shareBlocks } from "./sharing.ts";
import { weave } from "./weave.ts";

/** The calls that read one file or part. */
interface Readers {
  readonly origin: Origin;
  readonly calls: readonly CheckCall[];
}

/** `others` are further prefixes that generated text must not seem to use. */
export function updateChecks(calls: readonly CheckCall[], round: Round, others: readonly string[]): void {
  const active = calls.filter(({ site }) => !site.passive).map((call) => ({
    call,
    origin: round.origins.of(call.checks),
  }));
  for (const { call, origin } of active) {
    if (!origin) confirm(call, undefined, round, "FileCheck fails, and its checks are in no file of the suite");
  }
  const groups = [
    ...Map.groupBy(active.filter(({ origin }) => origin), ({ origin }) => JSON.stringify(origin)).values(),
  ]
    .map((group): Readers => ({ origin: group[0].origin!, calls: group.map(({ call }) => call) }));
  const prefixes = [...calls.flatMap(prefixesOf), ...others];
  for (const [file, readers] of Map.groupBy(groups, ({ origin }) => origin.file)) {
    new CheckFileUpdate(file, readers, prefixes, round).perform();
  }
}

class CheckFileUpdate {
  constructor(
    private readonly file: string,
    private readonly readers: readonly Readers[],
    private readonly prefixes: readonly string[],
    private readonly round: Round,
  ) {}

  perform(): void {
    const { file, readers, round } = this;
    const options = this.#options();
    if (!round.force && this.#isHandWritten(options)) return;
    for (const name of options.ignored) round.warn(`${name} after UTC_ARGS: is kept, but has no effect`);
    const wasEmpty = round.drafts.text({ file }) === "";
    const isGenerated = readers.map((one) => this.#regenerate(one)).includes(true);
    if (isGenerated) this.#writeHeader(wasEmpty);
    const failure = isGenerated ? "FileCheck would fail even with the new checks" : "the fenced checks fail";

    const isChanged = round.drafts.changes().length > 0;
    for (const { origin, calls } of readers) {
      const text = round.drafts.text(origin);
      // @LINE is right only for output that was made from this very text, and the next round brings that.
      if (isChanged && text.includes("@LINE")) continue;
      for (const call of calls) {
        const isPadded = origin.part !== undefined && leadingLines(call.checks.bytes!) > leadingLines(text);
        const padding = "\n".repeat(isPadded ? round.drafts.linesBefore(origin) : 0);
        confirm(call, padding + text, round, failure);
      }
    }
  }

  #options(): FileOptions {
    const { file, round } = this;
    return readFileOptions(file, round.drafts.text({ file }), round.options, schemesFor(round.test.config));
  }

  #document({ origin, calls }: Readers, prefixes: readonly string[]): CheckDocument {
    const { drafts } = this.round;
    const { before, header, headerAt } = this.#options();
    return new CheckDocument(origin.part ?? origin.file, drafts.text(origin), {
      before: before.slice(drafts.linesBefore(origin)),
      firstGap: origin.part === undefined ? headerAt + (header ? 1 : 0) : 0,
      prefixes: [...new Set(prefixes)],
      commentPrefixes: [...new Set(calls.flatMap(commentPrefixesOf))],
      isGenerated: header !== undefined,
    });
  }

  /** Whether there are checks that only `--force` may replace. It throws if they are in the way. */
  #isHandWritten({ header }: FileOptions): boolean {
    const { file, readers, round } = this;
    if (header && !header.foreign) return false;
    // The NOTE line would also give up the checks of a RUN line that is switched off today.
    const idle = writtenPrefixes(round.drafts.text({ file })).filter((prefix) => !this.prefixes.includes(prefix));
    const [line] = readers.flatMap((one) =>
      this.#document(one, [...one.calls.flatMap(prefixesOf), ...idle]).old
        .map(({ line }) => line + round.drafts.linesBefore(one.origin))
    );
    if (line === undefined) return false;

    const what = header ? `these checks are from ${header.foreign}` : "these checks are hand-written";
    const advice = `"dlit update --force" replaces them, and "UTC_ARGS: --disable" fences them off`;
    const failure = readers.flatMap(({ calls }) => calls).map((call) => judge(call)).find(({ status }) => status !== 0);
    if (failure) throw new Refusal(file, line, `${what}, and they fail; ${advice}`, toText(failure.report));
    if (round.insists) throw new Refusal(file, line, `${what}; ${advice}`);
    round.skip(what.replace("these", "its"));
    return true;
  }

  /** Returns whether it wrote any checks. */
  #regenerate(readers: Readers): boolean {
    const { round, file, prefixes } = this;
    const document = this.#document(readers, readers.calls.flatMap(prefixesOf));
    const calls = generatedCalls(readers.calls, document);
    const setting = { round, document, calls, prefixes, fileText: round.drafts.text({ file }) };
    for (const { input, command, site } of calls) {
      if (input !== "" || command.options.allowEmpty) continue;
      throw new Refusal(
        round.test.path,
        site.line,
        "the output is empty, which FileCheck takes only with --allow-empty",
      );
    }
    const blocks = shareBlocks(new Map(calls.map((call) => [call, blocksFor(call, setting)])), round.test.path);
    if (blocks.length === 0 && document.old.length === 0) {
      round.skip("its checks are fenced off");
      return false;
    }

    const used = new Set([...blocks, ...document.fenced].map(({ prefix }) => prefix));
    const idle = calls.find((call) => !prefixesOf(call).some((prefix) => used.has(prefix)));
    if (idle) throw new Refusal(round.test.path, idle.site.line, "no check would be left for this FileCheck call");
    const strict = readers.calls.filter(({ command }) => !command.options.allowUnusedPrefixes);
    const unused = [...new Set(strict.flatMap(prefixesOf))].filter((prefix) => !used.has(prefix)).sort();
    const partners = (prefix: string) => calls.map(prefixesOf).filter((list) => list.includes(prefix)).flat();
    for (const [prefix, own] of Map.groupBy(blocks, ({ prefix }) => prefix)) {
      round.claim(readers.origin, prefix, own.map(({ fingerprint }) => fingerprint).join("\n"));
    }
    round.drafts.setText(readers.origin, weave(document, blocks, partners, unused));
    return true;
  }

  #writeHeader(wasEmpty: boolean): void {
    const { file, round: { drafts }, readers } = this;
    const text = drafts.text({ file });
    const { header, headerAt, recorded } = this.#options();
    // Under a prefix of its own name, the line would be a check.
    const hiding = this.prefixes.some((prefix) => prefix === "NOTE" || prefix === "UTC_ARGS")
      ? `${commentPrefixesOf(readers[0].calls[0])[0]}:`
      : "";
    const lead = [commentLeader(file, text), hiding].filter(Boolean).map((word) => `${word} `).join("");
    const lines = linesOf(text);
    const ending = header ? lines[headerAt].slice(withoutEnding(lines[headerAt]).length) : "";
    const line = writeHeader({ lead: header?.lead.includes(hiding) ? header.lead : lead, options: recorded });
    lines.splice(headerAt, header ? 1 : 0, line + ending);
    drafts.setText({ file }, joinLines(lines, wasEmpty ? "" : text, usualEnding(text)));
  }
}

/** Leaves out the calls whose checks are all fenced off, unless there are no others. */
function generatedCalls(calls: readonly CheckCall[], document: CheckDocument): readonly CheckCall[] {
  if (!lastSlot(document)) return [];
  const isAmong = (checks: readonly { prefix: string }[], prefix: string) =>
    checks.some((check) => check.prefix === prefix);
  const isFencedOff = (call: CheckCall) =>
    prefixesOf(call).every((prefix) => isAmong(document.fenced, prefix) && !isAmong(document.old, prefix));
  const others = calls.filter((call) => !isFencedOff(call));
  const shared = new Set(others.flatMap(prefixesOf));
  return others.length ? calls.filter((call) => prefixesOf(call).some((prefix) => shared.has(prefix))) : calls;
}

function leadingLines(text: string): number {
  return /^[\r\n]*/.exec(text)![0].length;
}

function confirm(call: CheckCall, checks: string | undefined, round: Round, reason: string): void {
  const { status, report } = judge(call, checks);
  if (status !== 0) throw new Refusal(round.test.path, call.site.line, reason, toText(report));
}
