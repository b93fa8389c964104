// The output that one FileCheck call reads, searched for one check at a time by FileCheck's own matcher.

import { countUpTo } from "../../diagnostics/source_file.ts";
import { fromBytes, fromText, toBytes, toText } from "../../filecheck/byte_string.ts";
import { parseCheckFile } from "../../filecheck/check_file.ts";
import { Variables } from "../../filecheck/declarations.ts";
import type { Directive } from "../../filecheck/directive.ts";
import { Haystack } from "../../filecheck/haystack.ts";
import { capturesOf, Matcher, Unsearchable } from "../../filecheck/matcher.ts";
import { Meter } from "../../filecheck/meter.ts";
import type { Options } from "../../filecheck/options.ts";
import { canonicalize } from "../../filecheck/source.ts";
import { encode } from "../../text/encoding.ts";
import type { LineRange } from "../schemes/lines.ts";
import type { CheckCall } from "../stand_in.ts";
import type { CheckText } from "./document.ts";
import type { UndoLog } from "./undo_log.ts";

/** A match. Its offsets are in the output as FileCheck sees it, with each run of blanks as one. */
export interface Found {
  readonly start: number;
  readonly end: number;
  /** The line on which it starts, from 0. */
  readonly line: number;
  /** What it gave to each variable that the check defines. */
  readonly captures: ReadonlyMap<string, string>;
}

export class Output {
  readonly #bytes: Uint8Array;
  readonly #starts = [0];
  readonly #matcher: Matcher;
  readonly #options: Options;
  readonly #directives = new Map<string, Directive | undefined>();

  /** Each change of a variable goes into `log`. */
  constructor({ input, command: { options } }: CheckCall, log: UndoLog) {
    this.#bytes = canonicalize(toBytes(input), options.strictWhitespace);
    for (let at = this.#bytes.indexOf(10); at >= 0; at = this.#bytes.indexOf(10, at + 1)) this.#starts.push(at + 1);
    this.#options = { ...options, checkPrefixes: ["P"], commentPrefixes: ["C"], implicitCheckNot: [], modes: [] };
    const defined = parseCheckFile("", encode("P: x"), this.#options).variables;
    const variables = new Variables(log.newMap(defined.strings), log.newMap(defined.numbers));
    this.#matcher = new Matcher(new Haystack(this.#bytes, options.ignoreCase, new Meter()), options, variables);
  }

  get lineCount(): number {
    return this.#starts.length;
  }

  startOf(line: number): number {
    return this.#starts[line] ?? this.#bytes.length;
  }

  endOf(line: number): number {
    return line + 1 < this.#starts.length ? this.#starts[line + 1] - 1 : this.#bytes.length;
  }

  lineOf(offset: number): number {
    return countUpTo(this.#starts, offset) - 1;
  }

  slice(start: number, end: number): string {
    return fromBytes(this.#bytes, Math.max(start, 0), Math.min(end, this.#bytes.length));
  }

  valueOf(name: string): string | undefined {
    const value = this.#matcher.variables.strings.get(name);
    return value && toText(value);
  }

  setValue(name: string, text: string): void {
    this.#matcher.variables.strings.set(name, fromText(text));
  }

  /** The first match between two offsets, wherever the check's kind wants it. It sets the variables that it defines. */
  match(check: CheckText, from: number, to: number): Found | undefined {
    return this.#search(check, from, to, true);
  }

  /** As {@link match}, but it sets no variable. */
  find(check: CheckText, from: number, to: number): Found | undefined {
    return this.#search(check, from, to, false);
  }

  findOnLine(check: CheckText, line: number): Found | undefined {
    return this.find(check, this.startOf(line), this.endOf(line));
  }

  /** Matches checks in order within some lines, and gives each one's matches. Nothing if one of them fails. */
  walk(checks: readonly CheckText[], range: LineRange): Found[][] | undefined {
    const to = this.startOf(range.to);
    const matches: Found[][] = [];
    let at = this.startOf(range.from);
    /** Where the group of DAGs that is under way began. */
    let groupStart = at;
    let excluded: CheckText[] = [];
    for (const [i, check] of checks.entries()) {
      matches.push([]);
      if (check.kind === "not") excluded.push(check);
      if (check.kind === "dag" && checks[i - 1]?.kind !== "dag") groupStart = at;
      for (let left = check.kind === "not" ? 0 : check.count ?? 1; left > 0; left--) {
        const found = check.kind === "empty"
          ? this.#emptyLineAfter(at)
          : this.match(check, check.kind === "dag" ? groupStart : at, to);
        if (!found || i > 0 && !isPlaced(check, found.line - this.lineOf(at))) return;
        if (excluded.some((one) => this.find(one, at, Math.max(at, found.start)))) return;
        excluded = [];
        at = Math.max(at, found.end);
        matches[i].push(found);
      }
    }
    return excluded.some((one) => this.find(one, at, to)) ? undefined : matches;
  }

  #emptyLineAfter(offset: number): Found | undefined {
    const line = this.lineOf(offset) + 1;
    return line < this.lineCount ? this.findOnLine({ kind: "empty", text: "" }, line) : undefined;
  }

  #search(check: CheckText, from: number, to: number, defines: boolean): Found | undefined {
    if (check.kind === "empty") {
      return from === to ? { start: from, end: from, line: this.lineOf(from), captures: new Map() } : undefined;
    }
    const directive = this.#directiveFor(check);
    if (!directive) return;
    // @LINE stands for the line of the check.
    directive.line = (check.index ?? 0) + 1;
    const match = defines ? this.#matcher.match(directive, from, to) : this.#matcher.find(directive, from, to, from);
    if (match === undefined || match instanceof Unsearchable) return;
    const captures = new Map<string, string>();
    for (const { name, start, end } of capturesOf(directive, match)) captures.set(name, toText(this.slice(start, end)));
    return { start: match[0], end: match[1], line: this.lineOf(match[0]), captures };
  }

  /** Nothing for a pattern that FileCheck would refuse. */
  #directiveFor({ kind, text, isLiteral }: CheckText): Directive | undefined {
    const line = `P${kind === "not" ? "-NOT" : ""}${isLiteral ? "{LITERAL}" : ""}:${text}\n`;
    if (!this.#directives.has(line)) {
      const { directives, errors } = parseCheckFile("", encode(line), this.#options);
      this.#directives.set(line, errors.length > 0 ? undefined : directives[0]);
    }
    return this.#directives.get(line);
  }
}

/** Whether a match that is so many lines below the last one is where its check wants it. */
function isPlaced({ kind }: CheckText, distance: number): boolean {
  return kind === "same" ? distance === 0 : kind === "next" || kind === "empty" ? distance === 1 : true;
}
