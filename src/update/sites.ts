// The places in a script where output meets an expectation.

import { basename } from "@std/path";
import { verifiesItself } from "../diagnostics/request.ts";
import type { Dialect } from "../model/config.ts";
import type { Step } from "../model/script.ts";
import { statOf } from "../process/which.ts";
import { isAbsolute, programName } from "../text/paths.ts";
import { commandsOf, type Word, type WrittenCommand } from "./commands.ts";

/** `own-verify` is a compiler that checks the expected-… comments itself, as clang and swiftc do for `-verify`. */
export type Judge = "FileCheck" | "diff" | "verify" | "own-verify";

/** One written call of a judge, as data that survives JSON. */
export interface Site {
  readonly judge: Judge;
  /** The RUN line. */
  readonly line: number;
  /** The words that start the real judge. There are none for a wrapper, which looks for FileCheck on the PATH. */
  readonly program: readonly string[];
  /** Whether the test needs its true verdict, as with `not FileCheck`. Nothing is updated for it. */
  readonly passive: boolean;
  /** The words of the commands that made its input, the nearest first. */
  readonly producers: readonly (readonly string[])[];
}

/** A script's sites, and what its other commands name. */
export interface Survey {
  /** Each site, with the index of its step and the stretch of that step's text that names the judge. */
  readonly sites: readonly { site: Site; step: number; start: number; end: number }[];
  /** The files that split-file is given. */
  readonly splitFiles: readonly string[];
  /** The words that may be files which a tool under test reads. */
  readonly inputs: readonly string[];
}

const FILECHECK = /^FileCheck(?:-[\d.]+)?(?:\.exe)?$/;
const MAX_PRODUCERS = 8;

/** `hasVerify` says whether `verify` is the builtin, and not some program of that name. */
export function survey(steps: readonly Step[], dialect: Dialect, hasVerify: boolean): Survey {
  const sites: Survey["sites"][number][] = [];
  const [splitFiles, inputs]: string[][] = [[], []];
  const earlier: WrittenCommand[] = [];
  for (const [step, { value, line }] of steps.entries()) {
    for (const command of commandsOf(value, dialect)) {
      const found = judgeIn(command.words, hasVerify);
      const isSplit = basename(command.words[0].text) === "split-file";
      if (found) {
        const { judge, words } = found;
        const passive = command.mayFail || judge !== "FileCheck" && command.piped;
        const producers = judge === "FileCheck" ? producersOf(command, earlier) : [];
        const site = { judge, line, program: words.map(({ text }) => text), passive, producers };
        const { start } = words[0] ?? command.words[0];
        sites.push({ site, step, start, end: words.at(-1)?.end ?? start });
      }
      if (isSplit) splitFiles.push(...namesIn(command));
      else if (found?.judge !== "diff") inputs.push(...namesIn(command));
      earlier.push(command);
    }
  }
  return { sites, splitFiles, inputs };
}

function judgeIn(words: readonly Word[], hasVerify: boolean): { judge: Judge; words: readonly Word[] } | undefined {
  const texts = words.map(({ text }) => text);
  const names = texts.map(programName);
  const first = words.slice(0, 1);
  if (FILECHECK.test(names[0])) return { judge: "FileCheck", words: first };
  if (/^g?diff$/.test(names[0])) return { judge: "diff", words: first };
  if (texts[0] === "verify" && hasVerify) return { judge: "verify", words: first };

  const subcommand = names.findIndex((name) => /^(?:dlit|mod\.ts)$/.test(name)) + 1;
  if (subcommand > 0 && /^(?:verify|filecheck)$/.test(texts[subcommand]) && /^(?:dlit|deno)$/.test(names[0])) {
    return { judge: texts[subcommand] === "verify" ? "verify" : "FileCheck", words: words.slice(0, subcommand + 1) };
  }
  if (verifiesItself(texts)) return { judge: "own-verify", words: first };
  // A wrapper may be told where FileCheck is.
  const path = words.find(({ text }, i) => isAbsolute(text) && FILECHECK.test(names[i]) && statOf(text)?.isFile);
  if (path) return { judge: "FileCheck", words: [path] };
  if (/filecheck/i.test(basename(texts[0]))) return { judge: "FileCheck", words: [] };
}

/** Its arguments, the values of its `--flag=value`s, and the files that it reads by redirection. */
function namesIn({ words, reads }: WrittenCommand): string[] {
  return [...words.slice(1).map(({ text }) => text.replace(/^-[^=]*=/, "")), ...reads];
}

/** Follows pipes backwards, and from the head of a pipeline the file that an earlier command wrote. */
function producersOf(command: WrittenCommand, earlier: readonly WrittenCommand[]): string[][] {
  const producers: string[][] = [];
  for (let at = earlier.length; at > 0 && producers.length < MAX_PRODUCERS;) {
    const names = namesIn(command);
    const isWriter = (other: WrittenCommand, index: number) =>
      index < at && filesWrittenBy(other).some((file) => names.includes(file));
    at = earlier[at - 1].piped ? at - 1 : earlier.findLastIndex(isWriter);
    if (at < 0) break;
    command = earlier[at];
    producers.push([...command.words.map(({ text }) => text), ...command.reads]);
  }
  return producers;
}

function filesWrittenBy({ words, writes }: WrittenCommand): string[] {
  const named = words.flatMap(({ text }, i) => words[i - 1]?.text === "-o" ? text : /^-o=?(.+)/.exec(text)?.[1] ?? []);
  return [...writes, ...named].filter((file) => file !== "-" && !/^(?:\d|\/dev\/.*)$/.test(file));
}
