// The commands in a RUN line. It may be in any dialect, bash included, so this finds words and operators and no more.

import type { Dialect } from "../model/config.ts";
import { protect, unprotect } from "../script/literal.ts";
import { IS_WINDOWS, programName } from "../text/paths.ts";

/** A word without its quotes, and where it is written in the line. */
export interface Word {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

export interface WrittenCommand {
  /** From the program on: without `not`, `env`, assignments and redirections. */
  readonly words: readonly Word[];
  /** The files after `<`. */
  readonly reads: readonly string[];
  /** The files after `>`. */
  readonly writes: readonly string[];
  /** Whether the script goes on if it fails, as after `not` or `if`, or before `||`. */
  readonly mayFail: boolean;
  /** Whether its output goes to the next command. */
  readonly piped: boolean;
}

const TOKEN =
  /(\d*(?:&>>?|>>?[&|]?|<<?<?&?))|(\|[|&]?|&&?|[;()`\n])|(?:[^\s|&;()<>`'"\\]+|\\.?|'[^']*'?|"[^"\\]*(?:\\.[^"\\]*)*"?)+/gs;
const QUOTING = /\\(.)|'([^']*)'|"([^"\\]*(?:\\.[^"\\]*)*)"/gs;
const TESTS = new Set(["if", "elif", "while", "until"]);
const WRAPPERS = /^(?:\{|then|else|do|time|command|exec|(?:.*\/)?(?:env|timeout|nice|xargs))$/;
const SHELL = /(?:^|\/)(?:ba|da|z|k)?sh$/;
const MAX_NESTING = 3;

/** The commands of a line in order, those in the script of a `sh -c` too. In lit's shell, `!` negates only one command. */
export function commandsOf(line: string, dialect: Dialect, offset: number = 0, depth: number = 0): WrittenCommand[] {
  // In lit's dialect on Windows, a backslash escapes nothing but a quote.
  if (IS_WINDOWS && dialect === "lit") line = line.replace(/\\(?!")/g, protect);
  const commands: WrittenCommand[] = [];
  let [words, reads, writes]: [Word[], string[], string[]] = [[], [], []];
  let redirection: string | undefined;
  let negatesPipeline = false;
  const finish = (operator: string) => {
    const { start, negated, tested } = programStart(words);
    negatesPipeline ||= tested || words[0]?.text === "!" && dialect !== "lit";
    const piped = operator === "|" || operator === "|&";
    const mayFail = negated || !piped && negatesPipeline || operator === "||";
    const command = { words: words.slice(start), reads, writes, mayFail, piped };
    const flag = SHELL.test(command.words[0]?.text ?? "") ? words.findIndex(({ text }) => /^-\w*c$/.test(text)) : -1;
    const script = flag >= 0 && depth < MAX_NESTING ? words[flag + 1] : undefined;
    if (command.words.length) commands.push(command);
    if (script && /['"]/.test(line[script.start - offset])) {
      const text = line.slice(script.start - offset + 1, script.end - offset - 1);
      const inner = commandsOf(text, "posix", script.start + 1, depth + 1);
      commands.push(...inner.map((one, i) => {
        const isLast = i === inner.length - 1;
        return isLast ? { ...one, mayFail: one.mayFail !== mayFail, piped: one.piped || piped } : one;
      }));
    }
    [words, reads, writes] = [[], [], []];
    negatesPipeline &&= piped;
  };

  for (const { 0: written, 1: redirects, 2: operator, index } of line.matchAll(TOKEN)) {
    if (operator) finish(operator);
    else if (!redirects) {
      const text = unprotect(written.replace(QUOTING, (_, one, single, double) => one ?? single ?? double));
      if (redirection) (redirection.includes("<") ? reads : writes).push(text);
      else words.push({ text, start: offset + index, end: offset + index + written.length });
    }
    redirection = redirects;
  }
  finish("");
  return commands;
}

/** Steps over what only says how to run the program. */
function programStart(words: readonly Word[]): { start: number; negated: boolean; tested: boolean } {
  let [start, negated, tested] = [0, false, false];
  for (; start < words.length; start++) {
    const { text } = words[start];
    if (text === "!" || programName(text) === "not") negated = !negated;
    else if (TESTS.has(text)) tested = true;
    else if (start > 0 && text === "-u") start++;
    else if (!WRAPPERS.test(text) && !/^\w+=/.test(text) && !(start > 0 && /^(-|[\d.]+[smh]?$)/.test(text))) break;
  }
  return { start, negated, tested };
}
