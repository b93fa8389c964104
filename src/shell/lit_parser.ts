// lit's dialect: words, quotes, pipes, lists and redirections. `$`, `#`, `(` and backquotes are plain text.

import { TextError } from "../text/errors.ts";
import { IS_WINDOWS } from "../text/paths.ts";
import {
  ERRORS_TO_OUTPUT,
  type List,
  MissingSyntax,
  type Pipeline,
  type Redirect,
  redirectFrom,
  REDIRECTION,
  type SimpleCommand,
  type Word,
} from "./ast.ts";

const SPACE = /\s*/y;
const LIST_OPERATOR = /;|&&|\|\|/y;
const PIPE = /\|&|\|(?!\|)/y;
/** As in lit, a backslash outside quotes is plain text on Windows, where paths have it. */
const ORDINARY = IS_WINDOWS ? /[^\s|&;<>'"]+/y : /[^\s|&;<>'"\\]+/y;

/** The dialect has no descriptor above 2. As in lit, `>&3` therefore writes a file named `3`. */
function litRedirect(match: RegExpExecArray, target: Word): Redirect {
  if (Number(match[1]) > 2) {
    throw new MissingSyntax(`this shell lacks redirections of descriptor ${match[1]}`, match.index);
  }
  const namesFile = match[0] === ">&" && target[0].kind === "text" && /^[3-9]$/.test(target[0].text);
  return namesFile ? { fd: 1, operator: "&>", target } : redirectFrom(match, target);
}

/** It throws a {@link TextError} if the line is malformed. */
export function parseLit(line: string): List {
  let at = 0;

  function take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = at;
    const match = pattern.exec(line);
    if (match) at = pattern.lastIndex;
    return match;
  }

  function fail(expected: string): never {
    if (line[at] === "&" && line[at + 1] !== "&") throw new MissingSyntax('this shell lacks background jobs ("&")', at);
    const found = at < line.length ? `"${line.slice(at, at + 20)}"` : "the end of the line";
    throw new TextError(`expected ${expected}, found ${found}`, at);
  }

  function quoted(): string {
    const [start, quote] = [at, line[at]];
    for (at++; at < line.length && line[at] !== quote; at++) if (quote === '"' && line[at] === "\\") at++;
    if (at >= line.length) throw new TextError(`the quote in ${line.slice(start, start + 40)} is never closed`, start);
    const text = line.slice(start + 1, at++);
    return quote === '"' ? text.replace(/\\(["\\$])/g, "$1") : text;
  }

  /** An unquoted `*` or `?` makes the whole word a glob, its quoted pieces too. */
  function word(): Word | undefined {
    const start = at;
    let text = "";
    let glob = false;
    for (;;) {
      const ordinary = take(ORDINARY);
      if (ordinary) {
        // lit overlooks a word's first character, unless nothing but white space ends the word.
        const overlooked = ordinary.index === start && /\S/.test(line.charAt(at)) ? 1 : 0;
        glob ||= /[*?]/.test(ordinary[0].slice(overlooked));
        text += ordinary[0];
      } else if (line[at] === "'" || line[at] === '"') text += quoted();
      else if (line[at] !== "\\") break;
      else {
        // In lit, a backslash that starts a word escapes nothing: `grep \.text` gets the backslash.
        if (at > start && at + 1 < line.length) at++;
        text += line[at];
        at++;
      }
    }
    return at === start ? undefined : [{ kind: "text", text, quoted: !glob }];
  }

  function command(): SimpleCommand & { redirects: Redirect[] } {
    const words: Word[] = [];
    const redirects: Redirect[] = [];
    for (take(SPACE);; take(SPACE)) {
      const redirection = words.length ? take(REDIRECTION) : null;
      if (redirection) take(SPACE);
      const next = word();
      if (redirection) redirects.push(litRedirect(redirection, next ?? fail(`a file after "${redirection[0]}"`)));
      else if (next) words.push(next);
      else return words.length ? { kind: "command", assignments: [], words, redirects } : fail("a command");
    }
  }

  function pipeline(): Pipeline {
    const stages = [command()];
    for (let pipe = take(PIPE); pipe; pipe = take(PIPE)) {
      if (pipe[0] === "|&") stages.at(-1)!.redirects.push(ERRORS_TO_OUTPUT);
      stages.push(command());
    }
    return { kind: "pipeline", negated: false, stages };
  }

  const items: List["items"][number][] = [];
  for (let operator = line.trim() && ";"; operator; operator = take(LIST_OPERATOR)?.[0] ?? "") {
    items.push({ operator: operator as ";", pipeline: pipeline() });
  }
  return items.length && at < line.length ? fail("an operator") : { kind: "list", items };
}
