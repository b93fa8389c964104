// Ways in which a test may read check lines that no plain FileCheck call shows. Each one is a reason to stay silent.

import type { Step } from "../model/script.ts";
import { which } from "../process/which.ts";
import { hasFolder } from "../text/paths.ts";
import { escapeRegExp } from "../text/regexp.ts";
import { sourceFile, TEXT_TOOLS } from "./calls.ts";
import { commandsIn, type ParsedCommand, programName } from "./commands.ts";
import type { ReadTest } from "./read_test.ts";
import { textIfAny } from "./read_text.ts";

const INTERPRETER = /^(?:python[\d.]*|perl|ruby|node|deno|lua|(?:ba|da|z|k)?sh)$/;
const PREFIX_FLAG = /check[-_](?:prefix|suffix)(?:es)?(?:=|\s+)["']?([^\s"'|]+)/g;

/** The commonest line by far, in which nothing but FileCheck reads checks. */
const COMPILE_AND_CHECK =
  /^(?:not )?(?:\S*\/)?(?:clang|llc|opt|llvm-mc|ld\.lld) (?:[^|;&]|>&)*(?:\|\s*FileCheck [^|;&]*)?$/;
/** The start of a parked or misspelled RUN line, or a remark that may say that a command is parked. */
const MARK =
  /^\W*(?:[\w-]{0,20}R[\W_x]?UN|[RUNXx_]{2,4}\b|R\w\w:|Run:|run:|COM:)|\b(?:FIXME|TODO|XXX|[Dd]isabled?|DISABLED?|BROKEN)\b/;

/** Tells whether a test may, on some machine or by some other tool, read the lines of `file` that have a prefix. */
export function otherReaders(test: ReadTest, file: string): (prefix: string) => boolean {
  const commands = test.lines.filter(({ text }) => !COMPILE_AND_CHECK.test(text))
    .flatMap(({ text, step }) => commandsIn(text, step, test.config.shell));
  const given = commands.filter(({ words, redirected }) => words.includes(file) || redirected.includes(file));
  const byScript = new Map(given.map((command) => {
    const name = command.words[command.program];
    return [INTERPRETER.test(programName(name)) ? command : name, command];
  }));
  const scripts = [...byScript.values()].map((command) => scriptOf(command, test));
  if (scripts.some((script) => script === undefined || /filecheck/i.test(script))) return () => true;

  const filters = commands.filter(({ words, program }) => TEXT_TOOLS.has(programName(words[program])));
  const mentions = [
    ...scripts,
    ...given.some((command) => filters.includes(command)) ? filters.flatMap(({ words }) => words) : [],
    ...given.flatMap(({ words }) =>
      words.some((word) => /filecheck/i.test(word)) ? [] : namedPrefixes(words.join(" "))
    ),
  ].join("\n").replaceAll(file, "");
  const patterns = variablePrefixes(test);
  const parked = parkedPrefixes(test);
  return (prefix) =>
    parked.has(prefix) || patterns.some((pattern) => pattern.test(prefix)) ||
    new RegExp(`(?<![A-Z\\d_])${escapeRegExp(prefix)}(?![A-Z\\d_])`).test(mentions);
}

function namedPrefixes(text: string): string[] {
  return [...text.matchAll(PREFIX_FLAG)].flatMap(([, list]) => list.split(","));
}

/** The text of the script that a command runs; empty for a compiled program, and nothing if there is no telling. */
function scriptOf({ words, program }: ParsedCommand, test: ReadTest): string | undefined {
  const name = words[program];
  if (/filecheck/i.test(programName(name))) return "";
  if (/^[%$]/.test(name) || test.config.plugins.some(({ commands }) => commands && Object.hasOwn(commands, name))) {
    // A substitution that this config lacks, such as `%clang`, is taken for what it says.
    return /^%\{?(?:target-|clang|swift|cc|cxx|gcc|llc|opt|lld)/.test(name) || name === "verify" ? "" : undefined;
  }
  if (INTERPRETER.test(programName(name))) {
    const operands = words.slice(program + 1);
    if (operands.some((word) => /^-\w*[ce]$/.test(word))) return operands.join(" ").replace(/filecheck/gi, "");
    const script = operands.map((word) => sourceFile(word, test)).find(Boolean);
    if (script === test.path) return test.text.replace(/^.*\b[A-Z][\w-]*:.*$/gm, "");
    return script && textIfAny(script);
  }
  const path = hasFolder(name) ? name : which(name, test.execDir, test.config.environment.PATH, true);
  return path && textIfAny(path) || "";
}

/** Prefixes such as `CHECK-%target-os`, which stand for others on other machines, and `$prefix` in a loop. */
function variablePrefixes({ script, lines }: ReadTest): RegExp[] {
  const isVariable = ({ value }: Step) => /(?:prefix|suffix)(?:es)?[=\s]+\S*[%$`]/.test(value);
  if (!script.steps.some(isVariable) && !lines.some(({ text }) => /[$`]/.test(text))) return [];
  const defined = script.steps.flatMap(({ kind, name }) => kind === "DEFINE" ? [name!] : []);
  const values = (name: string) => script.steps.filter((step) => step.name === name).map(({ value }) => value);
  const written = script.steps.flatMap(({ value }) => namedPrefixes(value)).flatMap((prefix) => {
    const name = defined.find((name) => prefix.includes(name));
    return name ? values(name).flatMap((value) => prefix.replace(name, () => value).split(",")) : [prefix];
  }).map((prefix) => prefix.replace(/%(?:if|else|\}).*|%\{$/, ""))
    .filter((prefix) => !defined.some((name) => prefix.includes(name)));
  const fromShell = lines.flatMap(({ text }) => namedPrefixes(text)).filter((prefix) => /[$`]/.test(prefix));
  return [...written, ...fromShell].filter((prefix) => /[%$`]/.test(prefix))
    .map((prefix) => new RegExp(`^${escapeRegExp(prefix.slice(0, prefix.search(/[%$`]/)))}`));
}

/** The prefixes of FileCheck commands that are parked, as by `RUNX:` or `FIXME:`, or whose RUN is misspelled. */
function parkedPrefixes({ text }: ReadTest): Set<string> {
  const prefixes = new Set<string>();
  if (!/^(?!.*RUN:).*(?:FileCheck|-check-prefix)/m.test(text)) return prefixes;
  let isMarked = false;
  for (const line of text.split("\n")) {
    const isLive = /(?:RUN|DEFINE):/.test(line);
    // A mark lasts to the end of its paragraph.
    isMarked = !isLive && /\w/.test(line) && (isMarked || MARK.test(line));
    if (!isMarked || !/FileCheck|-check-prefix/.test(line)) continue;
    const named = namedPrefixes(line);
    const isCall = /\|\s*%?FileCheck\b|FileCheck\b.*%s/.test(line.slice(0, 2000));
    for (const prefix of named.length === 0 && isCall ? ["CHECK"] : named) prefixes.add(prefix);
  }
  return prefixes;
}
