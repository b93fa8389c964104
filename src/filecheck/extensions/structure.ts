// The directives that shape a check file instead of matching: definitions, includes and the edges of blocks.

import { systemReason } from "../../text/errors.ts";
import { didYouMean } from "../../text/nearest.ts";
import { fromText, skipBlanks, toBytes, toText, trimmedEnd } from "../byte_string.ts";
import { type Directive, nameOf, newDirective } from "../directive.ts";
import type { Meter } from "../meter.ts";
import type { Head } from "../scanner.ts";
import { Rejection, type Source } from "../source.ts";
import { MODES } from "./modes.ts";
import { NamedPatterns } from "./named_patterns.ts";

/** What the reader of the check file lends. */
export interface StructureHost {
  /** Where finished directives go. */
  directives: Directive[];
  readFile(path: string): Uint8Array;
  /** Reads the directives of another file as if they stood here. With `asMode` they count as no use of a prefix. */
  scan(path: string, bytes: Uint8Array, asMode: boolean): void;
}

/** Links can hide a cycle from the comparison of paths, and a few files can include each other many times over. */
const MAX_DEPTH = 50;
const MAX_INCLUDES = 10_000;

/** Methods throw a {@link Rejection}. */
export class Structure {
  readonly patterns: NamedPatterns;
  /** The NOT or DAG block that is open. */
  #block: Directive | undefined;
  /** The files being read, outermost first. */
  readonly #chain: string[];
  #includes = 0;
  #inMode = false;

  constructor(path: string, private readonly host: StructureHost, meter: Meter) {
    this.patterns = new NamedPatterns(meter);
    this.#chain = [normalize(path)];
  }

  loadMode(name: string): void {
    const shipped = MODES.get(name);
    let bytes: Uint8Array;
    try {
      bytes = shipped === undefined ? this.host.readFile(name) : toBytes(shipped);
    } catch (error) {
      const advice = didYouMean(name, MODES.keys()) || `; the built-in modes are ${[...MODES.keys()].join(" and ")}`;
      throw new Rejection([{
        message: fromText(`Could not open mode file '${name}': ${systemReason(error)}${advice}`),
        start: 0,
      }]);
    }
    this.#inMode = true;
    this.#scan(name, bytes);
    this.#inMode = false;
  }

  /** Takes a directive that ends at `end`, if it is one of these. */
  read(source: Source, { start, prefixes: [prefix], suffix }: Head, end: number, line: number): boolean {
    const { kind } = suffix;
    const textStart = skipBlanks(source.text, suffix.end, end);
    const fail = (message: string, at: number = start): never => {
      throw new Rejection([source.problem(message, at)]);
    };
    if (kind === "define-pattern") this.patterns.define(source, textStart, end);
    else if (kind === "include") this.#include(source, textStart, trimmedEnd(source.text, textStart, end));
    else if (this.#inMode) fail("a mode file may only define patterns and include other files");
    else if (kind === "not-begin" || kind === "dag-begin" || kind === "not-end" || kind === "dag-end") {
      const name = `${prefix}-${kind.toUpperCase()}:`;
      const blockKind = kind.startsWith("not") ? "not" : "dag";
      const block = this.#block;
      // What follows may close a comment, but a word there would be a pattern that is never checked.
      if (/\w/.test(source.text.slice(textStart, end))) {
        fail(`'${name}' takes no pattern; put it on a line inside the block`, textStart);
      }
      if (kind.endsWith("begin")) {
        if (block !== undefined) {
          fail(`found '${name}' inside the block that starts on line ${block.line}; blocks do not nest`);
        }
        this.#block = { ...newDirective(blockKind, prefix, source, start, start, line), block: [] };
      } else if (block?.kind !== blockKind) {
        fail(`found '${name}' without previous '${name.replace(/END:$/, "BEGIN:")}'`);
      } else if (block.block!.length === 0) fail(`the block that ends here is empty`);
      else {
        this.host.directives.push(block);
        this.#block = undefined;
      }
    } else return false;
    return true;
  }

  /** Takes a directive whose name starts at `start`, if a block is open. */
  addToBlock(directive: Directive, start: number): boolean {
    const lines = this.#block?.block;
    if (lines === undefined) return false;
    const { kind, prefix, source, min, max } = directive;
    let mistake: string | undefined;
    if (kind === "not" || kind === "dag" || kind === "label" || min !== 1 || max !== 1) {
      mistake = `a block holds only '${prefix}:', -NEXT, -SAME and -EMPTY lines, without counts`;
    } else if (lines.length === 0 && kind !== "plain") {
      mistake = `a block must start with '${prefix}:', not '${nameOf(directive)}:'`;
    }
    if (mistake !== undefined) throw new Rejection([source.problem(mistake, start)]);
    lines.push(directive);
    return true;
  }

  finish(): void {
    if (this.#block === undefined) return;
    const { source, start } = this.#block;
    const name = nameOf(this.#block);
    throw new Rejection([source.problem(`found '${name}:' with no '${name.replace(/BEGIN$/, "END")}:'`, start)]);
  }

  #include(source: Source, start: number, end: number): void {
    const fail = (message: string): never => {
      throw new Rejection([source.problem(fromText(message), start)]);
    };
    const written = toText(source.text.slice(start, end)).replace(/^"(.*)"$/, "$1");
    if (written === "") fail("expected the path of a file to include");
    const folder = /^(?:[A-Za-z]:)?[\\/]/.test(written) ? "" : toText(source.name).replace(/[^\\/]*$/, "");
    const path = folder + written;
    const earlier = this.#chain.indexOf(normalize(path));
    if (earlier >= 0) fail(`include cycle: ${[...this.#chain.slice(earlier), normalize(path)].join(" -> ")}`);
    if (this.#chain.length > MAX_DEPTH) {
      fail(`includes nested more than ${MAX_DEPTH} deep; is there a cycle through a link?`);
    }
    this.#includes++;
    if (this.#includes > MAX_INCLUDES) fail(`more than ${MAX_INCLUDES} includes`);
    let bytes: Uint8Array;
    try {
      bytes = this.host.readFile(path);
    } catch (error) {
      return fail(`could not open included file '${path}': ${systemReason(error)}`);
    }
    this.#scan(path, bytes);
  }

  #scan(path: string, bytes: Uint8Array): void {
    this.#chain.push(normalize(path));
    this.host.scan(path, bytes, this.#inMode);
    this.#chain.pop();
  }
}

/** Resolves `.` and `..`. Loading `@std/path` for this would take a sixth of FileCheck's start-up time. */
function normalize(path: string): string {
  const parts: string[] = [];
  for (const part of path.split(/[\\/]+/)) {
    if (part === ".." && parts.length > 0 && parts.at(-1) !== "..") parts.pop();
    else if (part !== ".") parts.push(part);
  }
  return parts.join("/");
}
