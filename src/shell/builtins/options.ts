import { UnknownOption } from "../invoke.ts";

export interface OptionSpec {
  /** The options without a value, such as `-r` and `--strip-trailing-cr`. */
  readonly flags: readonly string[];
  /** The options with a value. */
  readonly valued?: readonly string[];
  /** Whether an unknown option fails the whole test in lit. */
  readonly fatal: boolean;
}

/** Reads options as getopt does: anywhere before `--`, and short ones in clusters. */
export function parseOptions(
  args: readonly string[],
  { flags, valued = [], fatal }: OptionSpec,
): { options: Map<string, string>; operands: string[] } {
  const options = new Map<string, string>();
  const operands: string[] = [];
  for (let i = 0; i < args.length; i++) {
    let word = args[i];
    if (word === "--") return { options, operands: operands.concat(args.slice(i + 1)) };
    if (word === "-" || !word.startsWith("-")) operands.push(word);
    while (word.length > 1 && word.startsWith("-")) {
      const name = word.startsWith("--") ? word : word.slice(0, 2);
      const rest = word.slice(name.length);
      if (!flags.includes(name) && !valued.includes(name)) throw new UnknownOption(name, fatal);
      const value = valued.includes(name) ? rest || args[++i] : "";
      if (value === undefined) throw new Error(`${name} needs a value`);
      options.set(name, value);
      word = valued.includes(name) ? "" : `-${rest}`;
    }
  }
  return { options, operands };
}
