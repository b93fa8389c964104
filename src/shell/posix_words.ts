// The words of the POSIX dialect: quotes, variables and command substitution.

import { TextError } from "../text/errors.ts";
import { MissingSyntax, type Node, type Word, type WordPart } from "./ast.ts";
import { unescape } from "./escapes.ts";

export const MAX_DEPTH = 200;

const NAME = /[A-Za-z_]\w*|[\d?$#@*!-]/y;
const BASH_PARAMETER = /^(?:[!-]|RANDOM|E?UID|PPID|OSTYPE|SECONDS|LINENO|PIPESTATUS|BASH(?:PID|_SOURCE))$/;
const OPERATOR = /:?[-=+?]|##?|%%?/y;
/** Characters that stand for themselves wherever they are, and end nothing. Most words have no others. */
const PLAIN_TEXT = /[\w/.,:=+%@-]+/y;
const BRACE_EXPANSION = /\{[^\s{}'"\\$|&;<>(),]*(?:,|\.\.)[^\s{}|&;<>()]*\}/y;

/** A position in a line, and the reading of words from there. The grammar of commands is the subclass's. */
export abstract class WordReader {
  protected at = 0;

  constructor(protected readonly line: string, private depth: number) {}

  /** Reads commands up to an unmatched `)`. */
  protected abstract commands(): Node;
  /** Parses the whole of other text. */
  protected abstract parseInner(text: string, depth: number): Node;

  protected peek(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    return pattern.exec(this.line);
  }

  protected take(pattern: RegExp): RegExpExecArray | null {
    const match = this.peek(pattern);
    if (match) this.at += match[0].length;
    return match;
  }

  protected fail(expected: string): never {
    const rest = this.line.slice(this.at, this.at + 20);
    throw new TextError(`expected ${expected}, found ${rest ? `"${rest}"` : "the end of the line"}`, this.at);
  }

  protected lacks(what: string): never {
    throw new MissingSyntax(`this shell lacks ${what}`, this.at);
  }

  protected nested<T>(read: () => T): T {
    if (++this.depth > MAX_DEPTH) throw new MissingSyntax(`the line is nested more than ${MAX_DEPTH} deep`, this.at);
    const result = read();
    this.depth--;
    return result;
  }

  /** The next word, or nothing at an operator or the end. */
  protected word(): Word | undefined {
    const start = this.at;
    const home: WordPart[] = this.take(/~(?=[\s/]|$)/y) ? [{ kind: "variable", name: "HOME", quoted: true }] : [];
    const parts = [...home, ...this.#parts(/[\s|&;<>()]/, false)];
    return this.at === start ? undefined : parts;
  }

  #parts(end: RegExp, quoted: boolean): WordPart[] {
    const parts: WordPart[] = [];
    const addText = (text: string, isQuoted: boolean) => {
      const last = parts.at(-1);
      if (last?.kind === "text" && last.quoted === isQuoted) {
        parts[parts.length - 1] = { ...last, text: last.text + text };
      } else parts.push({ kind: "text", text, quoted: isQuoted });
    };
    while (this.at < this.line.length && !end.test(this.line[this.at])) {
      const plain = this.take(PLAIN_TEXT);
      if (plain) {
        addText(plain[0], quoted);
        continue;
      }
      if (!quoted && this.peek(BRACE_EXPANSION)) this.lacks(`brace expansion ("${this.peek(BRACE_EXPANSION)![0]}")`);
      const character = this.line[this.at++];
      const next = this.line.charAt(this.at);
      if (character === "\\" && next && (!quoted || '$`"\\'.includes(next) || end.test(next))) {
        addText(this.line[this.at++], true);
      } else if (character === "'" && !quoted) addText(this.#upTo("'", false), true);
      else if (character === "$" && next === "'" && !quoted) {
        this.at++;
        addText(unescape(this.#upTo("'", true), "ansi-c").text, true);
      } else if (character === '"') {
        addText("", true);
        for (const part of this.nested(() => this.#parts(/"/, true))) parts.push(part);
        if (!this.take(/"/y)) this.fail("a closing quote");
      } else if (character === "`") {
        const text = this.#upTo("`", true).replace(quoted ? /\\([$`\\"])/g : /\\([$`\\])/g, "$1");
        parts.push({ kind: "output", body: this.nested(() => this.parseInner(text, this.depth)), quoted });
      } else if (character === "$" && (next === "(" || next === "{" || this.peek(NAME))) {
        parts.push(this.nested(() => this.#expansion(quoted)));
      } else addText(character, quoted);
    }
    return parts;
  }

  #upTo(quote: string, allowEscapes: boolean): string {
    const start = this.at;
    for (; this.line[this.at] !== quote; this.at += allowEscapes && this.line[this.at] === "\\" ? 2 : 1) {
      if (this.at >= this.line.length) this.fail(`a closing ${quote}`);
    }
    return this.line.slice(start, this.at++);
  }

  /** What follows a `$`. */
  #expansion(quoted: boolean): WordPart {
    if (this.peek(/\(\(/y)) this.lacks('arithmetic expansion ("$((")');
    if (this.take(/\(/y)) {
      const body = this.commands();
      return this.take(/\)/y) ? { kind: "output", body, quoted } : this.fail('")"');
    }
    if (!this.take(/\{/y)) return { kind: "variable", name: this.#name(), quoted };

    const length = this.take(/#(?!\})/y);
    const name = this.#name();
    const operator = length ? "length" : this.take(OPERATOR)?.[0];
    // Double quotes around the whole expansion leave a pattern's wildcards active.
    const operand = operator && !length ? this.#parts(/\}/, quoted && !/[#%]/.test(operator)) : undefined;
    if (this.at === this.line.length) this.fail('"}"');
    if (!this.take(/\}/y)) this.lacks(`the parameter expansion "\${${name}${this.line[this.at]}…}"`);
    return { kind: "variable", name, quoted, operator, operand };
  }

  #name(): string {
    const name = this.take(NAME)?.[0] ?? this.fail("a variable's name");
    return BASH_PARAMETER.test(name) ? this.lacks(`the parameter "$${name}"`) : name;
  }
}
