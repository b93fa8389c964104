import { plainBytes } from "../text/encoding.ts";
import { fromText, skipBlanks, trimmedEnd } from "./byte_string.ts";
import { Declarations, Variables } from "./declarations.ts";
import { type Directive, type DirectiveKind, newDirective, type PatternPart } from "./directive.ts";
import { Structure } from "./extensions/structure.ts";
import { ExtensionSyntax } from "./extensions/syntax.ts";
import { Meter } from "./meter.ts";
import { checkPrefixesOf, commentPrefixesOf, DEFAULT_OPTIONS, type Options } from "./options.ts";
import { readDefines } from "./patterns/defines.ts";
import { PatternParser } from "./patterns/parser.ts";
import { type Head, Scanner } from "./scanner.ts";
import { canonicalize, type Problem, Rejection, Source } from "./source.ts";

/** What FileCheck makes of a check file. */
export interface CheckFile {
  /** The file with its whitespace made canonical, unless that is strict. Offsets and columns refer to this text. */
  source: Source;
  /** In the order written, with those of included files in place. After an error, those read before it. */
  directives: Directive[];
  /** The patterns of `--implicit-check-not`. */
  implicit: Directive[];
  /** Stands for the end of the input. */
  eof: Directive;
  /** The variables that `-D` sets. */
  variables: Variables;
  /** If there are any, nothing can be checked. */
  errors: readonly Problem[];
  /** Mistakes in `--implicit-check-not`. LLVM prints them, and goes on with as much of the pattern as it read. */
  warnings: Problem[];
}

/** How a check file reaches the world. */
export interface CheckFileHost {
  /** Reads an included file or a mode file. Throws an error whose message names the cause. */
  readFile?(path: string): Uint8Array;
  meter?: Meter;
}

const PREFIX = /^[A-Za-z0-9_-]+$/;

/**
 * Reads the bytes of a check file, as saved. `name` is its path. Mistakes come back as data. To read one file under
 * many sets of options, pass the `source` of an earlier result that had the same `strictWhitespace`.
 */
export function parseCheckFile(
  name: string,
  file: Uint8Array | Source,
  options: Readonly<Options> = DEFAULT_OPTIONS,
  host: CheckFileHost = {},
): CheckFile {
  return new CheckFileReader(options, host).read(name, file);
}

/** Why the prefixes cannot be used, if they cannot. */
export function prefixMistake({ checkPrefixes, commentPrefixes }: Readonly<Options>): string | undefined {
  const seen = new Set([...checkPrefixes.length ? [] : ["CHECK"], ...commentPrefixes.length ? [] : ["COM", "RUN"]]);
  for (const [role, prefixes] of [["check", checkPrefixes], ["comment", commentPrefixes]] as const) {
    for (const prefix of prefixes) {
      const must = `supplied ${role} prefix must`;
      if (prefix === "") return `${must} not be the empty string`;
      if (!PREFIX.test(prefix)) {
        return `${must} start with a letter and contain only alphanumeric characters, hyphens, and underscores: '${prefix}'`;
      }
      if (seen.has(prefix)) return `${must} be unique among check and comment prefixes: '${prefix}'`;
      seen.add(prefix);
    }
  }
}

class CheckFileReader {
  readonly #checkPrefixes: readonly string[];
  readonly #unusedPrefixes: Set<string>;
  readonly #meter: Meter;
  readonly #declarations = new Declarations();
  readonly #directives: Directive[] = [];
  /** Whether a directive has been read that a NEXT or SAME can follow. */
  #hasFollowable = false;
  #structure: Structure | undefined;
  #parser: PatternParser | undefined;

  constructor(private readonly options: Readonly<Options>, private readonly host: CheckFileHost) {
    this.#checkPrefixes = checkPrefixesOf(options);
    this.#unusedPrefixes = new Set(this.#checkPrefixes);
    this.#meter = host.meter ?? new Meter();
  }

  get #patterns(): PatternParser {
    this.#parser ??= new PatternParser(
      { ignoreCase: this.options.ignoreCase, openBounds: this.options.extensions },
      this.#declarations,
      this.#meter,
    );
    return this.#parser;
  }

  read(name: string, given: Uint8Array | Source): CheckFile {
    const source = given instanceof Source ? given : this.#load(name, given);
    const file: CheckFile = {
      source,
      directives: this.#directives,
      implicit: [],
      eof: newDirective("eof", this.#checkPrefixes[0], source, 0, 0, undefined),
      variables: new Variables(),
      errors: [],
      warnings: [],
    };
    try {
      const { defines } = this.options;
      if (defines.length > 0) file.variables = readDefines(defines, this.#declarations);
      if (this.options.extensions) this.#enableExtensions(name);
      file.implicit = this.options.implicitCheckNot.map((pattern) => this.#implicitNot(pattern, file.warnings));
      file.eof.start = this.#scan(source, false);
      file.eof.end = file.eof.start;
      this.#structure?.finish();
      this.#requirePrefixes();
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      file.errors = error.problems;
    }
    return file;
  }

  #enableExtensions(name: string): void {
    const structure = new Structure(name, {
      directives: this.#directives,
      readFile: (path) => {
        this.#meter.spend(5000);
        if (this.host.readFile === undefined) throw new Error("no files can be read here");
        return this.host.readFile(path);
      },
      scan: (path, bytes, asMode) => this.#scan(this.#load(path, bytes), asMode),
    }, this.#meter);
    this.#structure = structure;
    this.#patterns.expand = (source, start, end) => structure.patterns.expand(source, start, end);
    for (const mode of this.options.modes) structure.loadMode(mode);
  }

  #load(name: string, bytes: Uint8Array): Source {
    this.#meter.spend(bytes.length);
    return new Source(fromText(name), canonicalize(plainBytes(bytes), this.options.strictWhitespace));
  }

  #implicitNot(pattern: string, warnings: Problem[]): Directive {
    const lead = "-implicit-check-not='";
    const source = Source.of("command line", `${lead}${fromText(pattern)}'`);
    const directive = newDirective("not", "IMPLICIT-CHECK", source, lead.length, source.bytes.length - 1, undefined);
    try {
      this.#readPattern(directive);
    } catch (error) {
      if (!(error instanceof Rejection) || error.problems[0].cause?.kind === "stray-bracket") throw error;
      warnings.push(...error.problems);
    }
    return directive;
  }

  /** Reads the directives of one source, and returns where the scan ended. */
  #scan(source: Source, asMode: boolean): number {
    const comments = commentPrefixesOf(this.options);
    const meter = this.#meter;
    const prefixes = asMode ? [...new Set(["CHECK", ...this.#checkPrefixes])] : this.#checkPrefixes;
    const scanner = new Scanner(
      source,
      prefixes,
      comments,
      meter,
      this.#structure && new ExtensionSyntax(prefixes, meter),
    );
    for (let head = scanner.next(); head !== undefined; head = scanner.next()) {
      if (this.#unusedPrefixes.size > 0 && !asMode) {
        head.prefixes.forEach((prefix) => this.#unusedPrefixes.delete(prefix));
      }
      const line = scanner.lineOf(head.start);
      scanner.at = scanner.lineEnd(head.suffix.end);
      if (!this.#structure?.read(source, head, scanner.at, line)) this.#add(source, head, scanner.at, line);
    }
    return scanner.at;
  }

  #add(source: Source, { start, prefixes: [prefix], suffix }: Head, end: number, line: number): void {
    const kind = suffix.kind as DirectiveKind;
    const patternStart = this.#keepsMargins ? suffix.end : skipBlanks(source.text, suffix.end, end);
    const directive = newDirective(kind, prefix, source, patternStart, end, line);
    directive.min = suffix.min;
    directive.max = suffix.max;
    directive.unordered = suffix.unordered;
    directive.wholeWords = suffix.wholeWords;
    directive.literal = suffix.literal;
    this.#readPattern(directive);
    if (this.#structure?.addToBlock(directive, start)) return;

    if (kind === "label" && directive.pattern.parts.some(isVariable)) {
      throw new Rejection([source.problem(`found '${prefix}-LABEL:' with variable definition or use`, start)]);
    }
    if (!this.#hasFollowable && (kind === "next" || kind === "same" || kind === "empty")) {
      const message = `found '${prefix}-${kind.toUpperCase()}' without previous '${prefix}: line`;
      throw new Rejection([source.problem(message, start)]);
    }
    this.#hasFollowable ||= kind !== "not" && kind !== "dag";
    this.#directives.push(directive);
  }

  get #keepsMargins(): boolean {
    return this.options.strictWhitespace && this.options.matchFullLines;
  }

  #readPattern(directive: Directive): void {
    const { source, start, kind, prefix, literal } = directive;
    if (!this.#keepsMargins) directive.end = trimmedEnd(source.text, start, directive.end);
    const pattern = source.text.slice(start, directive.end);
    this.#meter.spend(50);
    if ((pattern === "") !== (kind === "empty")) {
      const found = pattern === "" ? "empty check string" : "non-empty check string for empty check";
      throw new Rejection([source.problem(`found ${found} with prefix '${prefix}:'`, start)]);
    }
    if (kind === "empty") return;
    directive.wholeWords ||= this.options.checkWord;
    const wholeLine = this.options.matchFullLines && kind !== "not";
    if (literal || !(wholeLine || pattern.includes("[[") || pattern.includes("{{"))) directive.fixed = pattern;
    else this.#patterns.read(directive, pattern);
  }

  #requirePrefixes(): void {
    const { allowUnusedPrefixes, implicitCheckNot, checkPrefixes } = this.options;
    const unused = [...this.#unusedPrefixes].sort();
    if (unused.length === 0 || (allowUnusedPrefixes && unused.length < this.#checkPrefixes.length)) return;
    if (implicitCheckNot.length > 0 && checkPrefixes.length === 0) return;
    const list = unused.map((prefix) => `'${prefix}:'`).join(", ");
    const message = `error: no check strings found with prefix${unused.length > 1 ? "es" : ""} ${list}`;
    throw new Rejection([{ message, start: 0, cause: { kind: "missing-prefixes", prefixes: unused } }]);
  }
}

/** LLVM lets a label capture a number, but nothing else. */
function isVariable(part: PatternPart): boolean {
  return part.kind === "number" ? part.block.expression !== undefined : part.kind !== "text" && part.kind !== "regex";
}
