// `CHECK-DEFINE-PATTERN: name(a, b): BODY`, and its uses: `[[@name("x", "y")]]` and `[[VAR @name()]]`.

import { didYouMean } from "../../text/nearest.ts";
import { skipBlanks } from "../byte_string.ts";
import type { Meter } from "../meter.ts";
import { type NamedPatternUse, regexEnd } from "../patterns/parser.ts";
import { RegexError } from "../regex/node.ts";
import { compilePiece } from "../regex/piece.ts";
import { escapeRegex } from "../regex/syntax.ts";
import { matchAt } from "../scanner.ts";
import { Rejection, type Source } from "../source.ts";

/** A regex with holes: a number stands for the argument with that index. */
type Template = (string | number)[];

interface Definition {
  parameters: string[];
  body: Template;
}

const NAME = /[A-Za-z_]\w*/y;
const USE = /(\$?[A-Za-z_]\w*[ \t]+)?@(?!LINE\b)[A-Za-z_]/y;
const STRING = /"(?:[^"\\\r\n]|\\[^\r\n])*"/y;
const MAX_SIZE = 100_000;
const MAX_DEPTH = 100;

/** The patterns defined so far. A later definition replaces an earlier one. Methods throw a {@link Rejection}. */
export class NamedPatterns {
  readonly #definitions = new Map<string, Definition>();

  constructor(private readonly meter: Meter) {}

  define(source: Source, start: number, end: number): void {
    this.#definitions.set(...new TemplateReader(source, start, end, this.#definitions, this.meter).definition());
  }

  /** Reads the block whose text starts at `start`, if it uses a named pattern. */
  expand(source: Source, start: number, end: number): NamedPatternUse | undefined {
    USE.lastIndex = start;
    const use = USE.exec(source.text);
    if (use === null) return undefined;
    const variable = use[1] ?? "";
    const reader = new TemplateReader(source, start + variable.length, end, this.#definitions, this.meter);
    const regex = reader.use().join("");
    return { regex, nameEnd: variable === "" ? undefined : start + variable.trimEnd().length, end: reader.at };
  }
}

class TemplateReader {
  #parameters: string[] = [];
  #depth = 0;

  constructor(
    private readonly source: Source,
    public at: number,
    private readonly end: number,
    private readonly definitions: ReadonlyMap<string, Definition>,
    private readonly meter: Meter,
  ) {}

  definition(): [name: string, Definition] {
    const start = this.#skipBlanks();
    const name = this.#match(NAME) ?? this.#fail("expected the name of a pattern, as in 'name(a, b): {{regex}} a b'");
    if (name === "LINE") this.#fail("a pattern cannot be called LINE, since [[@LINE]] is the line number", start);
    const parameters = this.#parameters;
    this.#list(() => {
      const offset = this.#skipBlanks();
      const parameter = this.#match(NAME) ?? this.#fail("expected the name of a parameter");
      if (parameters.includes(parameter)) this.#fail(`parameter '${parameter}' is listed twice`, offset);
      parameters.push(parameter);
    });
    this.#expect(":", `expected ':' before the body of pattern '${name}'`);
    const body: Template = [];
    do this.#append(body, this.#item(), start); while (this.#skipBlanks() < this.end);
    return [name, { parameters, body }];
  }

  /** Reads a use up to and including its `]]`. */
  use(): Template {
    const template = this.#item();
    this.#expect("]]", "expected ']]' after the use of a pattern");
    return template;
  }

  /** A `{{regex}}`, a quoted string, a parameter or a pattern, which may stand in `[[ ]]`. */
  #item(): Template {
    const start = this.#skipBlanks();
    this.#depth++;
    if (this.#depth > MAX_DEPTH) this.#fail(`patterns nested more than ${MAX_DEPTH} deep`);
    const quoted = this.#match(STRING);
    let template: Template;
    if (quoted !== undefined) template = [escapeRegex(quoted.slice(1, -1).replace(/\\(["\\])/g, "$1"))];
    else if (this.#take("{{")) template = [this.#regex(start)];
    else if (this.#take("[[")) template = this.use();
    else template = this.#reference(start);
    this.#depth--;
    return template;
  }

  #regex(open: number): string {
    const close = regexEnd(this.source.text, open, this.end, true);
    if (close < 0) this.#fail("found start of regex string with no end '}}'", open);
    const regex = this.source.text.slice(open + 2, close);
    const piece = compilePiece(regex, { ignoreCase: false, openBounds: true }, this.meter);
    if (piece instanceof RegexError) this.#fail(`invalid regex: ${piece.message}`);
    if (piece.entangled) this.#fail("a named pattern cannot have a back-reference");
    this.at = close + 2;
    return /[|{]/.test(regex) ? `(${regex})` : regex;
  }

  #reference(start: number): Template {
    const marked = this.#take("@");
    const name = this.#match(NAME) ?? this.#fail('expected a {{regex}}, a "string", a parameter or a pattern');
    const parameter = marked ? -1 : this.#parameters.indexOf(name);
    if (parameter >= 0) return [parameter];
    const definition = this.definitions.get(name);
    if (definition === undefined) {
      const advice = didYouMean(name, [...this.#parameters, ...this.definitions.keys()]) ||
        (marked ? "" : `; to match it literally, write "${name}"`);
      this.#fail(`undefined pattern '${name}'${advice}`, start);
    }
    const args: Template[] = [];
    this.#list(() => args.push(this.#item()));
    const wanted = definition.parameters.length;
    if (args.length !== wanted) {
      this.#fail(
        `pattern '${name}' takes ${wanted} argument${wanted === 1 ? "" : "s"} but ${args.length} given`,
        start,
      );
    }
    const template: Template = [];
    for (const part of definition.body) this.#append(template, typeof part === "number" ? args[part] : [part], start);
    return template;
  }

  /** Definitions can double in size with each line, so every template is measured. */
  #append(template: Template, parts: Template, blame: number): void {
    for (const part of parts) {
      const last = template.at(-1);
      if (typeof part === "string" && typeof last === "string") template[template.length - 1] = last + part;
      else template.push(part);
    }
    const size = template.reduce((sum: number, part) => sum + (typeof part === "string" ? part.length : 100), 0);
    this.meter.spend(10 + template.length);
    if (size > MAX_SIZE) this.#fail(`the pattern expands to more than ${MAX_SIZE} bytes`, blame);
  }

  /** Reads `(item, item)`, if it is there. */
  #list(readItem: () => void): void {
    if (!this.#take("(") || this.#take(")")) return;
    do readItem(); while (this.#take(","));
    this.#expect(")", "expected ',' or ')'");
  }

  #match(form: RegExp): string | undefined {
    const found = matchAt(form, this.source.text, this.at);
    if (found === undefined || this.at + found.length > this.end) return undefined;
    this.at += found.length;
    return found;
  }

  #take(token: string): boolean {
    const at = this.#skipBlanks();
    if (at + token.length > this.end || !this.source.text.startsWith(token, at)) return false;
    this.at += token.length;
    return true;
  }

  #expect(token: string, message: string): void {
    if (!this.#take(token)) this.#fail(message);
  }

  #skipBlanks(): number {
    this.at = skipBlanks(this.source.text, this.at, this.end);
    return this.at;
  }

  #fail(message: string, at: number = this.at): never {
    throw new Rejection([this.source.problem(message, at)]);
  }
}
