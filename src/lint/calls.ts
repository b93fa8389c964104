// Which files a test gives to FileCheck, and with what options.

import { dirname, isAbsolute, resolve } from "@std/path";
import { parseFlags } from "../filecheck/flags.ts";
import { parseCommand } from "../filecheck/mod.ts";
import { checkPrefixesOf, type Options } from "../filecheck/options.ts";
import type { Step } from "../model/script.ts";
import { statOf } from "../process/which.ts";
import { attempt } from "../text/errors.ts";
import { type Part, splitParts } from "../text/parts.ts";
import { hasFolder } from "../text/paths.ts";
import { commandsFrom, type ParsedCommand, programName } from "./commands.ts";
import type { ReadTest } from "./read_test.ts";

/** One call of FileCheck, and the source text that it reads checks from. */
export interface CheckCall {
  readonly test: ReadTest;
  readonly step: Step;
  readonly file: string;
  /** The split-file part of `file` that it reads, if not the whole. */
  readonly part?: Part;
  readonly options: Options;
  /** The check prefixes, or `CHECK` if the call names none. */
  readonly prefixes: readonly string[];
  /** Whether the check file is made while the test runs, perhaps out of `file`. */
  readonly derived: boolean;
  /** Whether FileCheck surely gets this very text and these options, and is meant to accept them. */
  readonly exact: boolean;
}

const MENTION = /filecheck/i;
/** FileCheck, a versioned one such as `FileCheck-22`, a wrapper such as `SanitizingFileCheck`, or `%FileCheck`. */
const PROGRAM = /^(?:%\{?)?[\w-]*filecheck(?:[-_][\w.-]+|\.exe|\.py|\.sh)?\}?$/i;
/** LLVM's own. Other programs are named `filecheck`: they know its prefixes, but have other patterns and other errors. */
const LLVM_PROGRAM = /^FileCheck(?:-\d+)?(?:\.exe)?$/;
const NEGATION = /(?:^|\/)not$|^!$/;
/** A response file, a shell variable, or a substitution that the config lacks. */
const UNEXPANDED = /^[@%]|^(?!-D#?\w+=).*\$[{(]|prefix.*%/;
/** Programs that take no command among their arguments. */
const INERT = new Set("echo printf grep sed cp mv rm ln cat mkdir cd touch which".split(" "));
/** Programs through which a check file is commonly made of another file. */
export const TEXT_TOOLS: ReadonlySet<string> = new Set(
  ["sed", "grep", "egrep", "fgrep", "awk", "gawk", "cat", "cp", "ln", "tr", "head", "tail", "cut", "perl", "m4"],
);

export function checkCalls(test: ReadTest): CheckCall[] {
  const calls: CheckCall[] = [];
  let mayHaveFlags = false;
  for (const line of test.checkingLines) {
    const mention = line.text.search(MENTION);
    if (mention < 0) continue;
    mayHaveFlags ||= line.text.includes("export FILECHECK_OPTS");
    for (const command of commandsFrom(line.text, mention, line.step, test.config.shell)) {
      const at = fileCheckIndex(command, test);
      if (at >= 0) calls.push(...callsOf(command, at, test, line.speculative || mayHaveFlags));
    }
  }
  return calls;
}

/**
 * The index of FileCheck among a command's words, or -1. Words after the test's own path are not searched: in
 * `tool %s FileCheck %s`, a pipe is missing, and FileCheck is only an argument of the tool.
 */
function fileCheckIndex({ words, program }: ParsedCommand, { path, tempPath }: ReadTest): number {
  if (INERT.has(programName(words[program]))) return -1;
  for (let at = program; at < words.length && words[at] !== path; at++) {
    const word = words[at];
    if (word === "FileCheck") return at;
    if (word[0] === "-" || !MENTION.test(word) || word.startsWith(tempPath)) continue;
    if (PROGRAM.test(programName(word))) return at;
  }
  return -1;
}

function callsOf(
  { words, program, step }: ParsedCommand,
  at: number,
  test: ReadTest,
  speculative: boolean,
): CheckCall[] {
  const args = words.slice(at + 1);
  const before = words.slice(0, at);
  const given = before.findLast((word) => word.startsWith("FILECHECK_OPTS="))?.slice("FILECHECK_OPTS=".length);
  const parsed = parseCommand(args, given === undefined ? test.config.environment : { FILECHECK_OPTS: given });
  const isValid = "options" in parsed;
  // A wrapper has flags of its own, among which FileCheck's can still be told.
  const { options, checkFile } = isValid ? parsed : parseFlags(args).command;
  const name = !isValid && args.includes(test.path) ? test.path : isValid ? checkFile : guessedFile(args, test);
  if (name === undefined) return [];

  const prefixes = checkPrefixesOf(options);
  const isDlit = words[at] === "filecheck" && /^(?:%?dlit|mod\.ts)$/.test(programName(words[at - 1]));
  const hasLlvmGrammar = isDlit || (at === program && LLVM_PROGRAM.test(programName(words[at])));
  const exact = isValid && !speculative && hasLlvmGrammar && !before.some((word) => NEGATION.test(word)) &&
    !args.some((word) => word !== name && UNEXPANDED.test(word));
  const call = { test, step, file: name, options, prefixes, exact, derived: false };
  if (name === test.path) return [call];
  const source = sourceOf(name, test);
  // With extensions, a split-file part may include another part. That is no file until the test runs, so it cannot be parsed.
  if (source) return [{ ...call, ...source, exact: exact && !(source.part && options.extensions) }];
  return ingredients(test).map((file) => ({ ...call, file, derived: true, exact: false }));
}

function guessedFile(args: readonly string[], test: ReadTest): string | undefined {
  const operands = args.filter((word) => word[0] !== "-" && !MENTION.test(programName(word)));
  return operands.findLast((word) => sourceOf(word, test)) ?? operands.at(-1);
}

/** The source text that a check file's name stands for, unless the test makes that file. */
function sourceOf(name: string, test: ReadTest): { file: string; part?: Part } | undefined {
  const file = sourceFile(name, test);
  if (file && isAbsolute(name)) return { file };
  const part = partsOf(test).filter((part) => `/${name}`.endsWith(`/${part.name}`))
    .sort((a, b) => b.name.length - a.name.length)[0];
  return part ? { file: test.path, part } : file ? { file } : undefined;
}

/** The file that a word names, if it exists and is not an earlier run's output. A relative one is sought in `%S`. */
export function sourceFile(word: string, test: ReadTest): string | undefined {
  const path = resolve(dirname(test.path), word);
  return !path.startsWith(dirname(test.tempPath)) && statOf(path)?.isFile ? path : undefined;
}

const knownParts = new WeakMap<ReadTest, readonly Part[]>();

/** The parts of a test that splits itself. */
export function partsOf(test: ReadTest): readonly Part[] {
  if (!knownParts.has(test)) {
    const splits = test.lines.some(({ text }) => /split[-_]file/.test(text));
    knownParts.set(test, splits && attempt(() => splitParts(test.text, test.path)) || []);
  }
  return knownParts.get(test)!;
}

/** The files that a check file made by the test may come from. */
function ingredients(test: ReadTest): string[] {
  const words = test.commands.filter(({ words, program }) => TEXT_TOOLS.has(programName(words[program])))
    .flatMap(({ words, program, redirected }) => [...words.slice(program + 1), ...redirected]);
  return [...new Set([test.path, ...words.flatMap((word) => hasFolder(word) && sourceFile(word, test) || [])])];
}
