// Measures how many planted defects `dlit lint` finds. It copies a suite, puts one defect of a kind into each test that
// has a line for it, and counts the tests that gain a finding.
//
//   deno run -A scripts/lint_recall.ts [--misses] SUITE...

import { parseArgs } from "@std/cli/parse-args";
import { copy, walkSync } from "@std/fs";
import { fromFileUrl, join } from "@std/path";

/** A line that starts with a check, whose prefix is `$2` and whose suffix is `$3`. */
const check = (suffix: string) =>
  new RegExp(
    String
      .raw`^([^\w\n]*)(?!RUN|REQUIRES|XFAIL|UNSUPPORTED|FIXME|TODO|NOTE|PR\d)([A-Z][A-Z\d_-]*?)(${suffix}):(?= +\S)`,
    "gm",
  );
const PLAIN = "(?<!-(?:NEXT|NOT|DAG|SAME|LABEL|EMPTY|COUNT-\\d+))";

const DEFECTS: Record<string, [RegExp, string]> = {
  "Swapped letters in a suffix": [check("-NEXT"), "$1$2-NXET:"],
  "An underscore before a suffix": [check("-(?:NEXT|NOT|DAG|SAME)"), "$1$2_NOT:"],
  "A space before the colon": [check(""), "$1$2 :"],
  "No colon, with a suffix": [check("-(?:NEXT|NOT|DAG|SAME|LABEL)"), "$1$2$3"],
  "No colon, with no suffix": [check(PLAIN), "$1$2"],
  "A wrong letter in a prefix": [check(PLAIN), "$1$2Q:"],
  "A RUN line without its colon": [/^([^\w\n]*)RUN:/gm, "$1RUN"],
  "A FileCheck call that is lost": [/\| *FileCheck(?=[^|\\\n]*$)(?<!FileCheck[^]+FileCheck)(?![^]*FileCheck).*/gm, ""],
  "A misspelled REQUIRES": [/\bREQUIRES:/g, "REQUIRE:"],
  "A misspelled expectation": [/\bexpected-error\b(?= *[{@])/g, "expected-eror"],
};

const flags = parseArgs(Deno.args, { boolean: ["misses"] });
const folder = Deno.realPathSync(Deno.makeTempDirSync());
const suites = flags._.map((_, index) => join(folder, String(index)));

/** Each file's findings, as text. */
function findings(): Map<string, string[]> {
  const params = ["out", "tools", "include"].map((name) => `-D${name}=${join(folder, name)}`);
  const program = fromFileUrl(new URL("../mod.ts", import.meta.url));
  const { stdout } = new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", program, "lint", ...params, ...suites],
    stderr: "inherit",
  }).outputSync();
  return Map.groupBy(new TextDecoder().decode(stdout).split("\n"), (line) => line.split(":")[0]);
}

try {
  for (const [index, source] of flags._.entries()) await copy(String(source), suites[index]);
  const before = findings();
  const tests = [...walkSync(folder, { includeDirs: false, skip: [/Inputs/] })]
    .map(({ path }) => ({ path, text: Deno.readTextFileSync(path) }))
    .filter(({ path, text }) => text.includes("RUN:") && !before.has(path));

  console.log("| Planted defect | Tests | Found |\n|---|--:|--:|");
  for (const [name, [pattern, replacement]] of Object.entries(DEFECTS)) {
    const planted = tests.flatMap(({ path, text }, i) => {
      const matches = [...text.matchAll(pattern)];
      if (matches.length === 0) return [];
      const sticky = new RegExp(pattern.source, "my");
      const at = matches[i % matches.length].index;
      sticky.lastIndex = at;
      const changed = text.replace(sticky, replacement);
      Deno.writeTextFileSync(path, changed);
      return [{ path, text, line: changed.slice(at).trimStart().split("\n")[0] }];
    });
    const after = findings();
    for (const { path, text } of planted) Deno.writeTextFileSync(path, text);
    const missed = planted.filter(({ path }) => !after.has(path));
    console.log(`| ${name} | ${planted.length} | ${(100 - 100 * missed.length / planted.length).toFixed(1)}% |`);
    if (flags.misses) { for (const { path, line } of missed) console.log(`    ${path.slice(folder.length)}: ${line}`); }
  }
} finally {
  Deno.removeSync(folder, { recursive: true });
}
