// Tables of flags, and the help that is made from them.

import { wrapWords } from "./wrap.ts";

/** The width of a help text in a pipe, or on a wider terminal. */
export const HELP_WIDTH = 120;

export interface Flag {
  /** Its spellings. The first long one is its name. */
  readonly spellings: readonly string[];
  /** What to call its value, or the values allowed. Without this it takes none. */
  readonly value?: string | readonly string[];
  /** The flags that it is short for. */
  readonly means?: readonly string[];
  /** The environment variable that gives its default. */
  readonly variable?: string;
  readonly help: string;
}

/** Flags under the headings of `--help`. */
export type FlagGroups = Readonly<Record<string, readonly Flag[]>>;

/** `spellings` has spaces between them. */
export function flag(spellings: string, help: string, more: Partial<Flag> = {}): Flag {
  return { spellings: spellings.split(" "), help, ...more };
}

/** The usage, then `between`, and then the flags. */
export function helpPage(usage: string, groups: FlagGroups, width: number, between: string = ""): string {
  const opening = usage.split("\n").flatMap((line) => wrapWords(line, width)).join("\n");
  const sections = Object.entries(groups).map(([title, flags]) =>
    `\n${title}:\n${helpTable(flags.map(helpRow), width)}`
  );
  return `${opening}\n${between}${sections.join("")}`;
}

/** What a flag does, in a few words. */
export function describeFlag({ help, means }: Flag): string {
  return help || `The same as ${means?.join(" ")}`;
}

interface HelpRow {
  readonly term: string;
  readonly text: string;
}

function helpRow(flag: Flag): HelpRow {
  const { spellings, value, variable } = flag;
  const written = typeof value === "object" ? value.join("|") : value;
  return {
    term: spellings.join(", ") + (written ? ` ${written}` : ""),
    text: describeFlag(flag) + (variable ? ` (or ${variable})` : ""),
  };
}

/** Terms with their explanations in a second column. A term that reaches into that column gets a line of its own. */
export function helpTable(rows: readonly HelpRow[], width: number): string {
  const margin = " ".repeat(Math.min(32, Math.floor(0.4 * width)));
  return rows.map(({ term, text }) => {
    const head = `  ${term}`;
    const start = head.length + 2 <= margin.length ? head.padEnd(margin.length) : `${head}\n${margin}`;
    return `${start}${wrapWords(text, width - margin.length).join(`\n${margin}`)}\n`;
  }).join("");
}
