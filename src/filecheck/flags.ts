// LLVM's flag syntax: one dash or two, a value after `=` or as the next word, and `=false` after a switch.

import { nearest } from "../text/nearest.ts";
import { DEFAULT_OPTIONS, type Options } from "./options.ts";
import type { DumpFilter } from "./render/dump.ts";

/** A FileCheck command line, as plain data. */
export interface FileCheckCommand {
  checkFile: string;
  /** Undefined for standard input. */
  inputFile: string | undefined;
  /** A longer input is refused, so a caller may stop reading just past this. */
  maxInputBytes: number;
  options: Options;
  dumpInput: "help" | "always" | "fail" | "never";
  /** Undefined for the default, which depends on `dumpInput`. */
  dumpFilter: DumpFilter | undefined;
  dumpContext: number;
  /** Undefined leaves it to the host. */
  color: boolean | undefined;
  /** The words given, for the message about empty input. */
  args: readonly string[];
}

/** What the words came to. With `errors` or a `request`, the command is not to be run. */
export interface ParsedFlags {
  command: FileCheckCommand;
  errors: string[];
  request: "help" | "version" | undefined;
}

export const DEFAULT_MAX_INPUT = 512 * 2 ** 20;

const SWITCHES = new Map<string, keyof Options & Switch>([
  ["allow-deprecated-dag-overlap", "allowDagOverlap"],
  ["allow-empty", "allowEmpty"],
  ["allow-unused-prefixes", "allowUnusedPrefixes"],
  ["check-word", "checkWord"],
  ["enable-var-scope", "enableVarScope"],
  ["extensions", "extensions"],
  ["ignore-case", "ignoreCase"],
  ["match-full-lines", "matchFullLines"],
  ["plain", "plain"],
  ["strict-whitespace", "strictWhitespace"],
]);
type Switch = { [Key in keyof Options]: Options[Key] extends boolean ? Key : never }[keyof Options];

const HELP = ["h", "help", "help-hidden", "help-list", "help-list-hidden"];
/** Every LLVM tool takes these, and none changes what FileCheck does. */
const IDLE_SWITCHES = ["disable-symbolication", "stats", "stats-json", "track-memory", "sort-timers"];
const IDLE_VALUES = ["crash-diagnostics-dir", "info-output-file", "rng-seed"];
const OTHER_SWITCHES = ["v", "vv", "color", "version", ...HELP, ...IDLE_SWITCHES];
const VALUES = [
  ...["check-prefix", "check-prefixes", "comment-prefixes", "implicit-check-not", "input-file"],
  ...["dump-input", "dump-input-context", "dump-input-filter", "max-input-size", "mode", ...IDLE_VALUES],
];
/** When one is given twice, the earlier in its list wins. */
const DUMPS = ["help", "always", "fail", "never"] as const;
const FILTERS = ["all", "annotation-full", "annotation", "error"] as const;
const TRUE = ["", "true", "TRUE", "True", "1"];
const FALSE = ["false", "FALSE", "False", "0"];

export function parseFlags(words: readonly string[]): ParsedFlags {
  return new FlagParser(words).parse();
}

class FlagParser {
  readonly #options: Options = { ...DEFAULT_OPTIONS };
  readonly #errors: string[] = [];
  /** The last value of each switch outside the options, and the winning value of each other flag. */
  readonly #switches = new Map<string, boolean>();
  #inputFile: string | undefined;
  #maxInputBytes = DEFAULT_MAX_INPUT;
  #dumpInput: FileCheckCommand["dumpInput"] | undefined;
  #dumpFilter: DumpFilter | undefined;
  #dumpContext: number | undefined;
  #index = 0;

  constructor(private readonly words: readonly string[]) {}

  parse(): ParsedFlags {
    const { words } = this;
    const positionals: string[] = [];
    let flagsEnded = false;
    while (this.#index < words.length) {
      const word = words[this.#index++];
      if (flagsEnded || word[0] !== "-" || word === "-") positionals.push(word);
      else if (word === "--") flagsEnded = true;
      else this.#flag(word);
    }
    if (positionals.length > 1) {
      this.#errors.push(
        "Too many positional arguments specified!\nCan specify at most 1 positional arguments: See: FileCheck --help",
      );
    }
    const switches = this.#switches;
    this.#options.verbosity = switches.get("vv") ? 2 : switches.get("v") ? 1 : 0;
    return {
      command: {
        checkFile: positionals[0] ?? "",
        inputFile: this.#inputFile === "-" ? undefined : this.#inputFile,
        maxInputBytes: this.#maxInputBytes,
        options: this.#options,
        dumpInput: this.#dumpInput ?? "fail",
        dumpFilter: this.#dumpFilter,
        dumpContext: this.#dumpContext ?? 5,
        color: switches.get("color"),
        args: words,
      },
      errors: this.#errors,
      request: HELP.some((name) => switches.get(name)) ? "help" : switches.get("version") ? "version" : undefined,
    };
  }

  #flag(word: string): void {
    const body = word.slice(word[1] === "-" ? 2 : 1);
    const equals = body.indexOf("=");
    const name = equals < 0 ? body : body.slice(0, equals);
    const attached = equals < 0 ? undefined : body.slice(equals + 1);
    if (VALUES.includes(name)) {
      const value = attached ?? this.words[this.#index++];
      if (value === undefined) this.#reject(name, "requires a value!");
      else this.#value(name, value);
    } else if (SWITCHES.has(name) || OTHER_SWITCHES.includes(name)) this.#switch(name, attached ?? "");
    else if (body === "D") this.#reject("D", "requires a value!");
    else if (body[0] === "D") this.#options.defines = [...this.#options.defines, body.slice(1)];
    else if (/^v+$/.test(name)) this.#switch("v", attached ?? "");
    else {
      this.#errors.push(`Unknown command line argument '${word}'.  Try: 'FileCheck --help'`);
      const meant = nearest(name, [...SWITCHES.keys(), ...VALUES, "color", "version", "help"]);
      if (meant !== undefined) this.#errors.push(`Did you mean '--${meant}${equals < 0 ? "" : body.slice(equals)}'?`);
    }
  }

  #switch(name: string, value: string): void {
    const on = TRUE.includes(value);
    const option = SWITCHES.get(name);
    if (!on && !FALSE.includes(value)) {
      this.#reject(name, `'${value}' is invalid value for boolean argument! Try 0 or 1`);
    } else if (option !== undefined) this.#options[option] = on;
    else this.#switches.set(name, on);
  }

  #value(name: string, value: string): void {
    const options = this.#options;
    switch (name) {
      case "check-prefix":
        options.checkPrefixes = [...options.checkPrefixes, value];
        break;
      case "check-prefixes":
        options.checkPrefixes = [...options.checkPrefixes, ...value.split(",")];
        break;
      case "comment-prefixes":
        options.commentPrefixes = [...options.commentPrefixes, ...value.split(",")];
        break;
      case "implicit-check-not":
        options.implicitCheckNot = [...options.implicitCheckNot, value];
        break;
      case "mode":
        options.modes = [...options.modes, value];
        break;
      case "input-file":
        this.#inputFile = value;
        break;
      case "dump-input":
        this.#dumpInput = this.#choose(name, value, DUMPS, this.#dumpInput);
        break;
      case "dump-input-filter":
        this.#dumpFilter = this.#choose(name, value, FILTERS, this.#dumpFilter);
        break;
      case "dump-input-context": {
        const lines = /^(?:0[0-7]*|[1-9][0-9]*|0x[0-9a-f]+|0b[01]+|0o[0-7]+)$/i.test(value)
          ? Number(value.replace(/^0(?=[0-7])/, "0o"))
          : Infinity;
        if (lines < 2 ** 32) this.#dumpContext = Math.max(lines, this.#dumpContext ?? 0);
        else this.#reject(name, `'${value}' value invalid for uint argument!`);
        break;
      }
      case "max-input-size": {
        const size = /^([0-9]+)(?:([KMG])(?:i?B)?|B)?$/i.exec(value);
        if (size === null) this.#reject(name, `'${value}' is not a size such as 4096, 64K, 512M or 1G!`);
        else this.#maxInputBytes = Number(size[1]) * 1024 ** (size[2] ? 1 + "KMG".indexOf(size[2].toUpperCase()) : 0);
      }
    }
  }

  #choose<Choice extends string>(
    name: string,
    value: string,
    choices: readonly Choice[],
    previous: Choice | undefined,
  ): Choice | undefined {
    if (!choices.some((choice) => choice === value)) this.#reject(name, `Cannot find option named '${value}'!`);
    return choices.find((choice) => choice === value || choice === previous);
  }

  #reject(name: string, reason: string): void {
    this.#errors.push(`for the ${name.length === 1 ? "-" : "--"}${name} option: ${reason}`);
  }
}

/** Splits `FILECHECK_OPTS` into words. Quotes of either kind group, and a backslash hides the next character. */
export function splitWords(text: string): string[] {
  const words: string[] = [];
  let word = "";
  let quote: string | undefined;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === "\\" && at + 1 < text.length) word += text[++at];
    else if (character === quote) quote = undefined;
    else if (quote !== undefined) word += character;
    else if (character === '"' || character === "'") quote = character;
    else if (!" \t\r\n".includes(character)) word += character;
    else if (word !== "") {
      words.push(word);
      word = "";
    }
  }
  return word === "" ? words : [...words, word];
}
