// The arguments of sbatch that would take the jobs out of dlit's sight, or keep their id from it.

const LONG = ["array", "error", "help", "output", "quiet", "requeue", "test-only", "usage", "version", "wait", "wrap"];
const SHORT = "aehoQVW";
/** The one-letter options that take no value. Several can share one dash, as in `-vQ`. */
const SWITCHES = /^-[HOsv]*/;

/** The first such argument, if there is one. */
export function reservedArgument(args: readonly string[]): string | undefined {
  return args.find((word, index) => {
    // sbatch takes any word that is no option's value for the script, and all that follows for the script's arguments.
    if (!/^-./.test(word)) return !/^(-[HOsv]*[^-HOsv]|--[^=]+)$/.test(args[index - 1] ?? "");
    // A long option may be abbreviated. `--` alone ends the options.
    if (word.startsWith("--")) return LONG.some((name) => name.startsWith(word.slice(2).split("=")[0]));
    const letter = word.replace(SWITCHES, "")[0];
    return letter !== undefined && SHORT.includes(letter);
  });
}
