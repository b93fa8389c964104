// The commands of the POSIX dialect. Whatever else bash has is refused by name, never misread.

import {
  ERRORS_TO_OUTPUT,
  type List,
  type Node,
  type Pipeline,
  plainWord,
  type Redirect,
  redirectFrom,
  REDIRECTION,
  type SimpleCommand,
  type Stage,
  type Word,
} from "./ast.ts";
import { WordReader } from "./posix_words.ts";

const keyword = (names: string) => new RegExp(`(?:${names})(?=[\\s|&;<>()]|$)`, "y");

const BLANK = /[^\S\n]*(?:#[^\n]*)?/y;
const NEWLINES = /\s*(?:#[^\n]*\s*)*/y;
const PIPE = /\|&|\|(?!\|)/y;
const CLOSER = keyword("\\}|then|elif|else|fi|do|done");
const OPENER = keyword("\\{|for|if");
const [BANG, THEN, ELIF, ELSE, FI, IN, DO, DONE, CLOSE_GROUP] = "! then elif else fi in do done \\}".split(" ")
  .map(keyword);
const MISSING_COMMAND = keyword(
  "while|until|case|select|function|coproc|time|\\[\\[|source|\\.|eval|exec|read|trap|alias|local|declare|typeset|" +
    "readonly|let|shift|shopt|wait|return|getopts|mapfile|command|builtin|type|printf -v",
);

/** It throws a `TextError` if the line is malformed, or a `MissingSyntax` if it needs bash. */
export function parsePosix(line: string): List {
  return new Parser(line, 0).whole();
}

class Parser extends WordReader {
  whole(): List {
    const list = this.commands();
    return this.at < this.line.length ? this.fail("a command") : list;
  }

  protected override parseInner(text: string, depth: number): Node {
    return new Parser(text, depth).whole();
  }

  protected override commands(): List {
    const items: List["items"][number][] = [];
    for (let operator: string | undefined = ";"; operator; operator = this.take(/;|\n|&&|\|\|/y)?.[0]) {
      this.take(NEWLINES);
      const needed = operator === "&&" || operator === "||";
      if (!needed && (this.peek(/\)|$/y) || this.peek(CLOSER))) break;
      items.push({ operator: needed ? operator as "&&" : ";", pipeline: this.#pipeline() });
      if (this.peek(/&(?!&)/y)) this.lacks('background jobs ("&")');
    }
    return { kind: "list", items };
  }

  #pipeline(): Pipeline {
    let negated = false;
    for (; this.take(BANG); this.take(BLANK)) negated = !negated;
    const stages = [this.#stage()];
    for (let pipe = this.take(PIPE); pipe; pipe = this.take(PIPE)) {
      const last = stages.pop()!;
      stages.push(pipe[0] === "|&" ? { ...last, redirects: [...last.redirects, ERRORS_TO_OUTPUT] } : last);
      this.take(NEWLINES);
      stages.push(this.#stage());
    }
    return { kind: "pipeline", negated, stages };
  }

  #stage(): Stage {
    const start = this.at;
    if (this.peek(/\(\(/y)) this.lacks('arithmetic commands ("((")');
    const opener = (this.take(/\(/y) ?? this.take(OPENER))?.[0];
    if (!opener) return this.#simple();

    const body = this.nested(() =>
      opener === "for"
        ? this.#for()
        : opener === "if"
        ? this.#if()
        : opener === "("
        ? this.#body(/\)/y, '")"')
        : this.#body(CLOSE_GROUP, '"}"')
    );
    const source = this.line.slice(start, this.at);
    const redirects: Redirect[] = [];
    for (let redirect = this.#redirect(); redirect; redirect = this.#redirect()) redirects.push(redirect);
    return { kind: "compound", source, subshell: opener === "(", body, redirects };
  }

  /** One command or more, and then the word that closes them, if one is named. */
  #body(closer?: RegExp, expected: string = ""): List {
    const list = this.commands();
    if (list.items.length === 0) this.fail("a command");
    return !closer || this.take(closer) ? list : this.fail(expected);
  }

  #for(): Node {
    this.take(BLANK);
    if (this.peek(/\(\(/y)) this.lacks('arithmetic loops ("for ((")');
    const name = this.take(/[A-Za-z_]\w*/y)?.[0] ?? this.fail("a variable's name");
    this.take(NEWLINES);
    if (!this.take(IN)) this.fail('"in"');
    const words: Word[] = [];
    this.take(BLANK);
    for (let word = this.word(); word; word = this.word()) {
      words.push(word);
      this.take(BLANK);
    }
    if (!(this.take(/[;\n]\s*/y) && this.take(DO))) this.fail('"; do"');
    return { kind: "for", name, words, body: this.#body(DONE, '"done"') };
  }

  #if(): Node {
    const condition = this.#body(THEN, '"then"');
    const then = this.#body();
    if (this.take(ELIF)) return { kind: "if", condition, then, otherwise: this.nested(() => this.#if()) };
    if (this.take(ELSE)) return { kind: "if", condition, then, otherwise: this.#body(FI, '"fi"') };
    return this.take(FI) ? { kind: "if", condition, then } : this.fail('"fi"');
  }

  #simple(): SimpleCommand {
    const assignments: { name: string; value: Word }[] = [];
    const words: Word[] = [];
    const redirects: Redirect[] = [];
    if (this.peek(CLOSER)) this.fail("a command");
    for (;;) {
      const redirect = this.#redirect();
      if (redirect) {
        redirects.push(redirect);
        continue;
      }
      if (words.length === 0) {
        const missing = this.peek(MISSING_COMMAND) ?? this.peek(/[A-Za-z_]\w*\+=/y);
        if (missing) this.lacks(`"${missing[0]}"`);
        const name = this.take(/([A-Za-z_]\w*)=/y)?.[1];
        if (name) {
          if (this.peek(/\(/y)) this.lacks(`arrays ("${name}=(")`);
          assignments.push({ name, value: this.word() ?? [] });
          continue;
        }
      }
      const word = this.word();
      if (!word) break;
      words.push(word);
    }
    if (words.length === 1 && this.peek(/\(\s*\)/y)) this.lacks("function definitions");
    if (assignments.length + words.length + redirects.length === 0) this.fail("a command");
    // `$(< file)` stands for the file's contents.
    const isBareInput = words.length + assignments.length === 0 && redirects.length === 1 &&
      redirects[0].operator === "<";
    if (isBareInput && this.peek(/\)/y)) words.push(plainWord("cat"));
    return { kind: "command", assignments, words, redirects };
  }

  #redirect(): Redirect | undefined {
    this.take(BLANK);
    this.#refuseProcessSubstitution();
    const match = this.take(REDIRECTION);
    if (!match) return;
    this.take(BLANK);
    this.#refuseProcessSubstitution();
    return redirectFrom(match, this.word() ?? this.fail(`a word after "${match[0]}"`));
  }

  #refuseProcessSubstitution(): void {
    const found = this.peek(/[<>]\(/y);
    if (found) this.lacks(`process substitution ("${found[0]}")`);
  }
}
