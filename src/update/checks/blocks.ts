// What a scheme makes of one FileCheck call's output: blocks of fresh checks, each with its place in the file.

import { toText } from "../../filecheck/byte_string.ts";
import { describeError } from "../../text/errors.ts";
import { withoutEnding } from "../comments.ts";
import type { Settings } from "../options.ts";
import { Refusal } from "../refusal.ts";
import type { Round } from "../round.ts";
import { plain } from "../schemes/plain.ts";
import { type Block, type Check, type Context, isVariable, type Scheme } from "../schemes/scheme.ts";
import { schemesFor, SCRIPTS } from "../schemes/table.ts";
import type { CheckCall } from "../stand_in.ts";
import { blocksAroundFences, fencedMatchers } from "./around_fences.ts";
import type { CheckDocument, WrittenCheck } from "./document.ts";
import { prefixesOf } from "./judging.ts";
import type { Style } from "./patterns.ts";
import { keepsChecksAtEnd, lastSlot, placeBlocks, type PlacedBlock } from "./placement.ts";

/** What the calls that share a check file have in common. */
export interface Setting {
  readonly round: Round;
  readonly document: CheckDocument;
  /** The scripts of LLVM's that wrote the file. There are none for a file of dlit's. */
  readonly scripts: readonly string[];
  /** The index of the first line on which a generator may have written a check. */
  readonly generatedFrom: number;
  /** Whether every generated check is written anew, and not only the stale ones. */
  readonly rewrites: boolean;
  /** The whole file that holds the document. */
  readonly fileText: string;
  /** Every prefix in use, for FileCheck or for expected-… comments. */
  readonly prefixes: readonly string[];
}

/** The fresh checks for one call. */
export interface Generation {
  readonly scheme: Scheme;
  readonly context: Context;
  /** In the order of the output. */
  readonly placed: readonly PlacedBlock[];
  /** The blocks that an update leaves to a person, as it does those behind a fence. */
  readonly leftAlone: readonly Block[];
  /** Whether the blocks stand below the code, and not each with its function. */
  readonly isAtEnd: boolean;
}

/** The dialect in which the file's script wrote a call's checks. Nothing if the script passes that call over. */
export function dialectOf(call: CheckCall, { scripts, document }: Setting): Scheme | undefined {
  const options = document.settings[lastSlot(document)?.gap ?? 0];
  const input = { producers: call.site.producers, output: call.input, options };
  return scripts.map((script) => SCRIPTS[script](input)).find(Boolean);
}

/** Calls that could share their checks get a style that suits the strictest of them. */
export function styleOf(call: CheckCall, calls: readonly CheckCall[]): Style {
  const sharing = calls.filter((other) =>
    prefixesOf(other).some((prefix) => prefixesOf(call).includes(prefix)) && other.input === call.input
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
export class Generator {
  readonly #output: string;
  readonly #source: string;
  readonly #written: string;
  readonly #results = new Map<Settings, { scheme: Scheme; blocks: readonly Block[] }>();

  constructor(private readonly call: CheckCall, private readonly setting: Setting, private readonly style: Style) {
    const { checks, lines } = setting.document;
    this.#output = toText(call.input);
    this.#source = sourceFor(call, setting.document);
    this.#written = checks.map(({ index }) => lines[index]).join("");
  }

  /** The document must have a place that is not fenced off. */
  generate(): Generation {
    const { call, setting: { document, scripts } } = this;
    const settings = document.settings[lastSlot(document)!.gap];
    const { scheme, blocks } = this.#generate(settings);
    const context = this.#context(settings);
    const isAtEnd = keepsChecksAtEnd(document) || scripts.length > 0 && "--include-generated-funcs" in settings;
    const fenced = fencedMatchers(call, document);
    if (scheme === plain && fenced.length > 0) {
      const placed = blocksAroundFences(call, this.#output, document, (gap) => this.#context(document.settings[gap]));
      if (!placed) this.#refuse("the checks behind --disable do not match the output; correct them first");
      return { scheme, context, placed, leftAlone: [], isAtEnd };
    }
    const only = settings["--function"];
    const own = blocks.map((block) => this.#withOwnOptions(block));
    const wanted = own.filter((block) =>
      (!only || only.includes(block.name)) && !fenced.some((check) => isAbout(check, block, document))
    );
    const placed = placeBlocks(wanted, document, isAtEnd);
    const isPlaced = new Set(placed.map(({ block }) => block));
    const leftAlone = own.filter((block) => !isPlaced.has(block));
    return { scheme, context, placed: withoutUnusedDefinitions(placed), leftAlone, isAtEnd };
  }

  /** The block as the options at its own place have it. */
  #withOwnOptions(block: Block): Block {
    const { document } = this.setting;
    const settings = block.after !== undefined && document.isOpen(block.after) && document.settings[block.after];
    if (!settings || settings === this.#results.keys().next().value) return block;
    return this.#generate(settings).blocks.find(({ name, after }) => name === block.name && after === block.after) ??
      block;
  }

  #generate(settings: Settings): { scheme: Scheme; blocks: readonly Block[] } {
    if (!this.#results.has(settings)) this.#results.set(settings, this.#choose(settings));
    return this.#results.get(settings)!;
  }

  #choose(settings: Settings): { scheme: Scheme; blocks: readonly Block[] } {
    const schemes = schemesFor(this.setting.round.test.config);
    const named = (name?: string) => schemes.find((scheme) => scheme.name === name);
    const chosen = named(settings["--scheme"]?.[0]);
    const dialect = chosen ? undefined : dialectOf(this.call, this.setting);
    const inDialect = dialect && this.#run(dialect, settings);
    // With --force, an output in which the script would find nothing, such as its tool's warnings, gets dlit's checks.
    if (inDialect && (inDialect.length > 0 || !this.setting.round.force)) return { scheme: dialect, blocks: inDialect };

    const byTool = this.call.site.producers.map((argv) => schemes.find((one) => one.matches?.(argv))).find(Boolean);
    const byOutput = schemes.find((scheme) => scheme.recognizes?.(this.#output));
    // Checks that were written line by line stay so, though a scheme by function has come to know their tool.
    const candidates = chosen ? [chosen] : [byTool, byOutput, named("plain")]
      .filter((scheme) => scheme !== undefined).filter((scheme) => !(scheme.nameIn && this.#hasOnlyPlainChecks()));
    for (const scheme of candidates) {
      const blocks = this.#run(scheme, settings);
      if (blocks.some(({ checks, isOptional }) => checks.length > 0 && !isOptional)) return { scheme, blocks };
    }
    this.#refuse(`the ${candidates.at(-1)!.name} scheme finds nothing to check in the output`);
  }

  #hasOnlyPlainChecks(): boolean {
    const { call, setting: { document, round } } = this;
    const own = document.checks.filter(({ prefix, isPinned }) => !isPinned && prefixesOf(call).includes(prefix));
    return !round.force && own.some(({ text }) => text.includes("{{^") || text.trim() === "{{.}}") &&
      !own.some(({ kind }) => kind === "label");
  }

  #run(scheme: Scheme, settings: Settings): readonly Block[] {
    try {
      return scheme.blocks(this.#output, this.#context(settings))
        .filter(({ checks, definitions }) => checks.length > 0 || definitions);
    } catch (error) {
      this.#refuse(`the ${scheme.name} scheme failed: ${describeError(error)}`);
    }
  }

  #context(options: Settings): Context {
    const { matchFullLines, strictWhitespace } = this.style;
    return { source: this.#source, written: this.#written, options, matchFullLines, strictWhitespace };
  }

  #refuse(reason: string): never {
    throw new Refusal(this.setting.round.test.path, this.call.site.line, reason);
  }
}

/** Makes optional each definition that is checked on demand, unless a function's checks lead to it. */
function withoutUnusedDefinitions(placed: readonly PlacedBlock[]): readonly PlacedBlock[] {
  const onDemand = placed.filter(({ block }) => block.isOnDemand).flatMap(({ block }) => block.checks);
  if (onDemand.length === 0) return placed;
  const globalsIn = ({ pattern }: Check) =>
    pattern.filter(isVariable).filter(({ isGlobal }) => isGlobal).map(({ variable }) => variable);
  const definitions = new Map(onDemand.map((check) => [globalsIn(check)[0], check]));
  const roots = placed.filter(({ block }) => !block.isOnDemand && !block.isOptional);
  const used = new Set(roots.flatMap(({ block }) => block.checks.flatMap(globalsIn)));
  // A set's iterator also visits what is added on the way.
  for (const variable of used) {
    const definition = definitions.get(variable);
    for (const other of definition ? globalsIn(definition) : []) used.add(other);
  }
  const marked = (check: Check) => used.has(globalsIn(check)[0]) ? check : { ...check, isOptional: true };
  return placed.map((one) =>
    one.block.isOnDemand ? { ...one, block: { ...one.block, checks: one.block.checks.map(marked) } } : one
  );
}

/** Whether a fenced check is a person's own for a function: it is its label, or stands where its block would. */
function isAbout(check: WrittenCheck, { name, after }: Block, document: CheckDocument): boolean {
  if (check.kind === "label" && namesFunction(check.text, name)) return true;
  let gap = after ?? Infinity;
  while (gap < check.gap && !document.isCode(document.kept[gap], gap)) gap++;
  return gap === check.gap;
}

/** Whether a pattern has a function's name as IR, assembly or MIR would write it. */
export function namesFunction(pattern: string, name: string): boolean {
  return [`@${name}`, `${name}:`, `name: ${name}`].some((form) => pattern.includes(form)) &&
    pattern.split(/[^-\w$."]+/).includes(name);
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
