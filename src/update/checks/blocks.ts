// One FileCheck call's output as blocks of patterns, each with its place.

import { toText } from "../../filecheck/byte_string.ts";
import type { CheckBlock, SchemeContext, UpdateScheme } from "../../model/update.ts";
import { describeError } from "../../text/errors.ts";
import { withoutEnding } from "../comments.ts";
import { Escaper } from "../escape.ts";
import type { Settings } from "../options.ts";
import { Refusal } from "../refusal.ts";
import type { Round } from "../round.ts";
import { plain } from "../schemes/plain.ts";
import { schemesFor } from "../schemes/table.ts";
import type { CheckCall } from "../stand_in.ts";
import { blocksAroundFences, fencedMatchers } from "./around_fences.ts";
import type { CheckDocument, WrittenCheck } from "./document.ts";
import { prefixesOf } from "./judging.ts";
import { type Pattern, type Style, writePatterns } from "./patterns.ts";
import { lastSlot, placeBlocks, type PlacedBlock, type Slot } from "./placement.ts";

export interface WrittenBlock {
  readonly name: string;
  readonly slot: Slot;
  /** The same for the blocks of two calls that are about the same thing in the same place. */
  readonly key: string;
  readonly patterns: readonly Pattern[];
  readonly fingerprint: string;
  /** Whether the patterns start right after the colon. */
  readonly keepsMargins: boolean;
}

/** What the calls that share a check file have in common. */
export interface Setting {
  readonly round: Round;
  readonly document: CheckDocument;
  readonly calls: readonly CheckCall[];
  /** The whole file that holds the document. */
  readonly fileText: string;
  /** Every prefix in use, for FileCheck or for expected-… comments. */
  readonly prefixes: readonly string[];
}

export function blocksFor(call: CheckCall, setting: Setting): WrittenBlock[] {
  const { round, document, fileText, prefixes } = setting;
  const style = styleOf(call, setting.calls);
  const escapers = new Map<Settings, Escaper>();
  const seen = new Map<string, number>();
  return new Generator(call, setting, style).place().map(({ block: { name, checks }, slot }) => {
    const settings = document.settings[slot.gap];
    if (!escapers.has(settings)) {
      const own = (settings["--replace-value-regex"] ?? []).filter(Boolean)
        .map((regex) => ({ finds: new RegExp(regex, "g"), regex }));
      const wildcards = [{ finds: round.machinePaths, regex: ".+" }, ...own];
      escapers.set(settings, new Escaper(round.test.config, fileText, prefixes, wildcards));
    }
    const id = `${slot.gap} ${slot.from} ${name}`;
    seen.set(id, (seen.get(id) ?? 0) + 1);
    const keepsMargins = style.strictWhitespace && style.matchFullLines;
    return {
      name,
      slot,
      key: `${id} ${seen.get(id)}`,
      keepsMargins,
      ...writePatterns(checks, escapers.get(settings)!, style),
    };
  });
}

/** Calls that could share their checks get a style that suits the strictest of them. */
function styleOf(call: CheckCall, calls: readonly CheckCall[]): Style {
  const sharing = calls.filter((other) =>
    other.input === call.input && prefixesOf(other).some((prefix) => prefixesOf(call).includes(prefix))
  ).map(({ command }) => command.options);
  return {
    strictWhitespace: sharing.some((options) => options.strictWhitespace),
    matchFullLines: sharing.some((options) => options.matchFullLines),
    reserved: calls.flatMap(({ command }) =>
      command.options.defines.map((define) => /\w*(?==)/.exec(define)?.[0] ?? "")
    ),
  };
}

/** Runs the schemes for one call, once for each set of options that the file has. */
class Generator {
  readonly #output: string;
  readonly #source: string;
  readonly #results = new Map<Settings, { scheme: UpdateScheme; blocks: readonly CheckBlock[] }>();

  constructor(private readonly call: CheckCall, private readonly setting: Setting, private readonly style: Style) {
    this.#output = toText(call.input);
    this.#source = sourceFor(call, setting.document);
  }

  place(): PlacedBlock[] {
    const { call, setting: { document } } = this;
    const end = lastSlot(document);
    if (!end) return [];
    const { scheme, blocks } = this.#generate(document.settings[end.gap]);
    const fenced = fencedMatchers(call, document);
    if (scheme !== plain || fenced.length === 0) {
      const wanted = blocks.filter((block) => !fenced.some((check) => isAbout(check, block, document)));
      return placeBlocks(wanted.map((block) => this.#withOwnOptions(block)), document);
    }
    return blocksAroundFences(call, this.#output, document, (gap) => this.#context(document.settings[gap])) ??
      this.#refuse("the checks behind --disable do not match the output; correct them first");
  }

  /** The block as the options at its own place have it. */
  #withOwnOptions(block: CheckBlock): CheckBlock {
    const { document } = this.setting;
    const settings = block.after !== undefined && document.isOpen(block.after) && document.settings[block.after];
    const { blocks } = settings ? this.#generate(settings) : { blocks: [] as readonly CheckBlock[] };
    return blocks.includes(block)
      ? block
      : blocks.find(({ name, after }) => name === block.name && after === block.after) ?? block;
  }

  #generate(settings: Settings): { scheme: UpdateScheme; blocks: readonly CheckBlock[] } {
    if (!this.#results.has(settings)) {
      const schemes = schemesFor(this.setting.round.test.config);
      const named = (name?: string) => schemes.find((scheme) => scheme.name === name);
      const chosen = named(settings["--scheme"]?.[0]);
      const byTool = this.call.site.producers.map((argv) => schemes.find((scheme) => scheme.matches?.(argv))).find(
        Boolean,
      );
      let scheme = chosen ?? byTool ?? named("plain")!;
      let blocks = this.#run(scheme, settings);
      if (blocks.length === 0 && !chosen) blocks = this.#run(scheme = named("plain")!, settings);
      if (blocks.length === 0) this.#refuse(`the ${scheme.name} scheme finds nothing to check in the output`);
      this.#results.set(settings, { scheme, blocks });
    }
    return this.#results.get(settings)!;
  }

  #run(scheme: UpdateScheme, settings: Settings): readonly CheckBlock[] {
    try {
      return scheme.blocks(this.#output, this.#context(settings)).filter(({ checks }) => checks.length > 0);
    } catch (error) {
      this.#refuse(`the ${scheme.name} scheme failed: ${describeError(error)}`);
    }
  }

  #context(options: Settings): SchemeContext {
    const { matchFullLines, strictWhitespace } = this.style;
    return { source: this.#source, options, matchFullLines, strictWhitespace };
  }

  #refuse(reason: string): never {
    throw new Refusal(this.setting.round.test.path, this.call.site.line, reason);
  }
}

/** Whether a fenced check is a person's own for a function: it is its label, or stands where its block would. */
function isAbout(check: WrittenCheck, { name, after }: CheckBlock, document: CheckDocument): boolean {
  const words = check.kind === "label" ? check.pattern.split(/[^-\w$."]+/) : [];
  if (words.includes(name) && (check.pattern.includes(`@${name}`) || check.pattern.includes(`${name}:`))) return true;
  let gap = after ?? Infinity;
  while (gap < check.gap && !document.isCode(document.kept[gap], gap)) gap++;
  return gap === check.gap;
}

/** Two split-file parts may define the same function, so those that the call's tools did not read are left blank. */
function sourceFor({ site }: CheckCall, { kept, parts }: CheckDocument): string {
  const words = site.producers.flat();
  const isRead = ({ name }: { name: string }) => words.some((word) => word === name || word.endsWith(`/${name}`));
  const lines = kept.map(withoutEnding);
  for (const [i, part] of parts.some(isRead) ? parts.entries() : []) {
    if (!isRead(part)) lines.fill("", part.gap, parts[i + 1]?.gap);
  }
  return lines.join("\n");
}
