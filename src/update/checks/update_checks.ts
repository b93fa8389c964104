// FileCheck lines: which of them an update may change, and whether the test passes with the new ones.

import { commentLeader, joinLines, linesOf, usualEnding, withoutEnding } from "../comments.ts";
import type { Origin } from "../drafts.ts";
import { writtenPrefixes } from "../escape.ts";
import { type FileOptions, readFileOptions, topLine } from "../fences.ts";
import { withOptions, writeHeader } from "../header.ts";
import { isForScripts } from "../options.ts";
import { Refusal } from "../refusal.ts";
import type { Round } from "../round.ts";
import { schemesFor } from "../schemes/table.ts";
import type { CheckCall } from "../stand_in.ts";
import { CheckDocument } from "./document.ts";
import { commentPrefixesOf, prefixesOf, verdictOn } from "./judging.ts";
import { FORCE_ADVICE, updateDocument } from "./update_document.ts";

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
    const verdict = origin ? undefined : verdictOn(call);
    if (verdict?.passes !== false) continue;
    const reason = "FileCheck fails, and its checks are in no file of the suite";
    throw new Refusal(round.test.path, call.site.line, reason, verdict.report());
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
  #known?: { text: string; options: FileOptions };

  constructor(
    private readonly file: string,
    private readonly readers: readonly Readers[],
    private readonly prefixes: readonly string[],
    private readonly round: Round,
  ) {}

  perform(): void {
    const { file, readers, round } = this;
    const options = this.#options();
    const { header, hasNewOptions } = options;
    if (!round.force && this.#isHandWritten(options)) return;
    for (const name of options.ignored) round.warn(`${name} after UTC_ARGS: is kept, but has no effect`);
    const scripts = this.#scripts(options);
    const wasEmpty = round.drafts.text({ file }) === "";
    const isGenerated = readers.map((one) => {
      const { origin, calls } = one;
      const document = this.#document(one, calls.flatMap(prefixesOf));
      const setting = {
        round,
        document,
        scripts,
        generatedFrom: header ? options.headerAt - round.drafts.linesBefore(origin) : 0,
        rewrites: round.force || hasNewOptions,
        fileText: round.drafts.text({ file }),
        prefixes: this.prefixes,
      };
      return updateDocument(origin, calls, setting);
    }).includes(true);
    const isCurrent = header && !header.foreign && header.scripts.length === scripts.length && !hasNewOptions;
    if (isGenerated && !isCurrent) this.#writeHeader(wasEmpty, scripts.length > 0);
  }

  #options(): FileOptions {
    const { file, round } = this;
    const text = round.drafts.text({ file });
    if (this.#known?.text !== text) {
      this.#known = { text, options: readFileOptions(file, text, round.options, schemesFor(round.test.config)) };
    }
    return this.#known.options;
  }

  /** The scripts whose dialect the file is to keep. It becomes dlit's if it gets an option that they would refuse. */
  #scripts({ header, headerAt }: FileOptions): readonly string[] {
    const { file, round } = this;
    if (!header || header.foreign) return [];
    const unknown = round.options.find((option) => !isForScripts(option));
    if (header.scripts.length === 0 || !unknown) return header.scripts;
    if (round.force) return [];
    const reason = `${
      header.scripts[0]
    } wrote this file, and has no ${unknown.name}; with --force the file becomes dlit's`;
    throw new Refusal(file, headerAt + 1, reason);
  }

  #document({ origin, calls }: Readers, prefixes: readonly string[]): CheckDocument {
    const { drafts } = this.round;
    const { before, header, firstLine } = this.#options();
    return new CheckDocument(origin.part ?? origin.file, drafts.text(origin), {
      before: before.slice(drafts.linesBefore(origin)),
      firstLine: origin.part === undefined ? firstLine : 0,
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
      this.#document(one, [...one.calls.flatMap(prefixesOf), ...idle]).checks.filter(({ isPinned }) => !isPinned)
        .map(({ index }) => index + 1 + round.drafts.linesBefore(one.origin))
    );
    if (line === undefined) return false;

    const what = header ? `these checks are from ${header.foreign}` : "these checks are hand-written";
    const failure = readers.flatMap(({ calls }) => calls).map((call) => verdictOn(call)).find(({ passes }) => !passes);
    if (failure) throw new Refusal(file, line, `${what}, and they fail; ${FORCE_ADVICE}`, failure.report());
    if (round.insists) throw new Refusal(file, line, `${what}; ${FORCE_ADVICE}`);
    round.skip(what.replace("these", "its"));
    return true;
  }

  #writeHeader(wasEmpty: boolean, isScript: boolean): void {
    const { file, round: { drafts }, readers } = this;
    const text = drafts.text({ file });
    const { header, headerAt, recorded } = this.#options();
    // Under a prefix of its own name, the line would be a check.
    const hiding = this.prefixes.some((prefix) => prefix === "NOTE" || prefix === "UTC_ARGS")
      ? `${commentPrefixesOf(readers[0].calls[0])[0]}:`
      : "";
    const lead = [commentLeader(file, text), hiding].filter(Boolean).map((word) => `${word} `).join("");
    const lines = linesOf(text);
    const old = header ? withoutEnding(lines[headerAt]) : "";
    const line = isScript
      ? withOptions(old, recorded)
      : writeHeader(header?.lead.includes(hiding) ? header.lead : lead, recorded);
    const ending = header ? lines[headerAt].slice(old.length) : "";
    // dlit looks for its own NOTE line only at the top.
    lines.splice(headerAt, header ? 1 : 0);
    lines.splice(isScript ? headerAt : topLine(text), 0, line + ending);
    drafts.setText({ file }, joinLines(lines, wasEmpty ? "" : text, usualEnding(text)));
  }
}
