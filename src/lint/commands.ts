// The commands in an expanded RUN line.

import type { Dialect } from "../model/config.ts";
import type { LintedCommand } from "../model/lint.ts";
import type { Step } from "../model/script.ts";
import { unprotect } from "../script/literal.ts";
import { type Node, pipelinesOf, type Word } from "../shell/ast.ts";
import { parseLit } from "../shell/lit_parser.ts";
import { parsePosix } from "../shell/posix_parser.ts";
import { attempt } from "../text/errors.ts";
import { programName } from "../text/paths.ts";

export interface ParsedCommand extends LintedCommand {
  /** The files that it is redirected from and to. */
  readonly redirected: readonly string[];
  /** Whether it writes to a pipe. It is false where that cannot be told. */
  readonly feedsPipe: boolean;
}

const SHELLS = /^(?:ba|da|z|k)?sh$/;
const WRAPPERS = new Set(["not", "!", "env", "time", "timeout", "nice", "exec", "command", "xargs", "stdbuf"]);
/** A flag, a variable for `env`, or a time for `timeout`. */
const WRAPPER_ARGUMENT = /^(?:-|\w+=|[\d.]+[smh]?$)/;
const MAX_NESTING = 4;

export { programName };

/** Text in which no character quotes, expands or groups, in any dialect. */
const UNQUOTED = /^[^'"\\`$(]*$/;
/** One command of plain words. */
const PLAIN_WORDS = /^[\w\s=:,./+@%\udc00-\udc7f-]+$/;

/**
 * At least those commands of a line that hold the text from `offset` on. In the usual `tool … | FileCheck …`, that is
 * only the last, and the line need not be parsed.
 */
export function commandsFrom(line: string, offset: number, step: Step, dialect: Dialect): ParsedCommand[] {
  const pipe = line.lastIndexOf("|", offset);
  if (pipe < 0 || line[pipe - 1] === "|" || line[pipe + 1] === "&") return commandsIn(line, step, dialect);
  if (!UNQUOTED.test(line.slice(0, pipe))) return commandsIn(line, step, dialect);
  const rest = line.slice(pipe + 1);
  if (!PLAIN_WORDS.test(rest) || /^\s*\w+=|\s-\w*c\s/.test(rest)) return commandsIn(line, step, dialect);
  const words = rest.trim().split(/\s+/).map(unprotect);
  return [{ words, program: programIndex(words), piped: true, step, redirected: [], feedsPipe: false }];
}

/** It gives what it can of any line: where no parser takes it, the line is cut at its operators. */
export function commandsIn(line: string, step: Step, dialect: Dialect, depth: number = 0): ParsedCommand[] {
  const commands: ParsedCommand[] = [];
  const add = (words: string[], piped: boolean, redirected: string[], feedsPipe: boolean = false) => {
    const program = programIndex(words);
    commands.push({ words, program, piped, step, redirected, feedsPipe });
    const script = words.findIndex((word, i) => /^-\w*c$/.test(word) && SHELLS.test(programName(words[i - 1]))) + 1;
    if (script && script < words.length && depth < MAX_NESTING) {
      for (const inner of commandsIn(words[script], step, "posix", depth + 1)) commands.push(inner);
    }
  };
  const textOf = (word: Word): string => {
    let text = "";
    for (const part of word) {
      if (part.kind === "output") walk(part.body);
      text += part.kind === "text" ? unprotect(part.text) : part.kind === "variable" ? `\${${part.name}}` : "$(…)";
    }
    return text;
  };
  const walk = (node: Node): void => {
    for (const { stages, negated } of pipelinesOf(node)) {
      stages.forEach((stage, index) => {
        if (stage.kind !== "command") return;
        for (const { value } of stage.assignments) textOf(value);
        const words = stage.words.map(textOf);
        if (negated && index === stages.length - 1) words.unshift("!");
        const redirected = stage.redirects.map(({ target }) => textOf(target));
        if (words.length) add(words, index > 0, redirected, index < stages.length - 1);
      });
    }
  };

  const tree = (dialect === "lit" ? attempt(() => parseLit(line)) : undefined) ?? attempt(() => parsePosix(line));
  if (tree) walk(tree);
  else {
    for (const [, operator, text] of line.matchAll(/(^|[|;&()`]+)([^|;&()`]*)/g)) {
      const words = unprotect(text.replace(/["']|\d?[<>]+\s*\S*/g, "")).split(/\s+/).filter(Boolean);
      if (words.length) add(words, operator === "|", []);
    }
  }
  return commands;
}

function programIndex(words: readonly string[]): number {
  let at = 0;
  while (at < words.length - 1 && WRAPPERS.has(programName(words[at]))) {
    at++;
    while (at < words.length - 1 && WRAPPER_ARGUMENT.test(words[at])) at += words[at] === "-u" ? 2 : 1;
  }
  return Math.min(at, words.length - 1);
}
