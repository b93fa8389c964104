// Flags in the manner of lit's: `-j4`, `-sv`, `-Dname=value`, and any unambiguous start of a long name.

import { parseArgs } from "@std/cli/parse-args";
import { UsageError } from "../text/errors.ts";
import { type Flag, type FlagGroups, helpPage } from "../text/help.ts";
import { didYouMean } from "../text/nearest.ts";
import { helpWidth } from "./output.ts";

/** A parsed command line. Names are given without their dashes; of a repeated flag, the last counts. */
export class Flags {
  readonly operands: readonly string[];
  #values: Record<string, unknown>;

  /** It throws a {@link UsageError} for an unknown flag or a wrong value. */
  constructor(args: readonly string[], groups: FlagGroups) {
    const flags = Object.values(groups).flat();
    const defaults = flags.flatMap((flag) => {
      const value = flag.variable && Deno.env.get(flag.variable);
      return value ? [`--${nameOf(flag)}=${value}`] : [];
    });
    const { options, operands } = normalize([...defaults, ...args], flags);
    const names = flags.map(nameOf);
    this.#values = parseArgs(options, { string: names, collect: names });
    this.operands = operands;
  }

  all(name: string): string[] {
    return this.#values[name] as string[] | undefined ?? [];
  }

  text(name: string): string | undefined {
    return this.all(name).at(-1);
  }

  has(name: string): boolean {
    return this.text(name) !== undefined;
  }

  /** A number that is at least `least`, and whole if `least` is 1. */
  number(name: string, least: 0 | 1): number | undefined {
    const text = this.text(name);
    if (text === undefined) return;
    if ((least ? /^\d+$/ : /^\d*\.?\d+$/).test(text) && Number(text) >= least) return Number(text);
    throw new UsageError(`--${name} needs a ${least ? "positive whole " : ""}number, found "${text}"`);
  }
}

export function nameOf({ spellings }: Flag): string {
  return spellings.find((spelling) => spelling.startsWith("--"))!.slice(2);
}

/** Rewrites each flag as `--name` or `--name=value`, which is the form that parseArgs reads without guessing. */
function normalize(args: readonly string[], flags: readonly Flag[]): { options: string[]; operands: string[] } {
  const bySpelling = new Map(flags.flatMap((flag) => flag.spellings.map((spelling) => [spelling, flag])));
  const options: string[] = [];
  const operands: string[] = [];
  const words = args.toReversed();
  while (words.length > 0) {
    const word = words.pop()!;
    if (word === "--") return { options, operands: operands.concat(words.reverse()) };
    if (!/^-./s.test(word)) {
      operands.push(word);
      continue;
    }
    const isLong = word.startsWith("--");
    const written = bySpelling.has(word) ? word : isLong ? word.split("=")[0] : word.slice(0, 2);
    const rest = word.slice(written.length);
    const flag = bySpelling.get(written) ?? abbreviated(written, bySpelling);
    if (flag.value) {
      const value = rest ? rest.replace(/^=/, "") : words.pop();
      if (value === undefined) throw new UsageError(`${written} needs a value`);
      if (typeof flag.value !== "string" && !flag.value.includes(value)) {
        throw new UsageError(`${written} must be one of ${flag.value.join(", ")}, found "${value}"`);
      }
      options.push(`--${nameOf(flag)}`.concat(value && `=${value}`));
      continue;
    }
    if (rest && isLong) throw new UsageError(`${written} takes no value`);
    if (rest) words.push(`-${rest}`);
    options.push(...flag.means ?? [`--${nameOf(flag)}`]);
  }
  return { options, operands };
}

function abbreviated(written: string, bySpelling: ReadonlyMap<string, Flag>): Flag {
  const fitting = [...bySpelling.keys()].filter((spelling) => written.length > 2 && spelling.startsWith(written));
  if (new Set(fitting.map((spelling) => bySpelling.get(spelling))).size === 1) return bySpelling.get(fitting[0])!;
  if (fitting.length) throw new UsageError(`${written} could be ${fitting.join(" or ")}`);
  const hint = written.length > 2 && didYouMean(written, bySpelling.keys());
  throw new UsageError(`unknown flag ${written}${hint || "; --help lists the flags"}`);
}

/** The text of `--help`, wrapped to the terminal. `between` goes after the usage and before the flags. */
export function helpText(usage: string, groups: FlagGroups, between: string = ""): string {
  return helpPage(usage, groups, helpWidth(), between);
}
