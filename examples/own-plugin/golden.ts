import { defineFormat, literal, type Plugin } from "dlit";

export interface Options {
  /** The command that gets each `.in` file as its standard input. */
  readonly command: readonly string[];
}

/** Passes `x.in` when the command's output for it equals `x.out`. A line `ARGS: …` in `x.in` adds arguments. */
export default function golden({ command }: Options): Plugin {
  return {
    name: "golden",
    keywords: [{ name: "ARGS:", kind: "space-list" }],
    formats: [defineFormat({
      name: "golden",
      matches: (path) => path.endsWith(".in"),
      run(test) {
        const script = test.readScript();
        const args = script.keywords["ARGS:"].map(({ value }) => String(value));
        const program = [...command, ...args].map(literal).join(" ");
        const expected = literal(test.path.replace(/\.in$/, ".out"));
        return test.runScript({ script, commands: [`grep -v "^#" %s | ${program} | diff -u ${expected} -`] });
      },
    })],
  };
}
