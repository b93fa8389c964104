// Times `dlit lint` on 10,000 tests beside a script that only reads and decodes them. Run it on an idle machine.
//
//   deno run -A scripts/bench_lint.ts [--runs=5] [--tests=10000] SUITE...
//
// The tests are copies of those in the given suites, such as lld's and clang's, each suite with its own config. Each time
// is the median of alternating runs of whole processes. It exits with 1 if lint takes longer than four times the
// reading, plus 1.33 seconds.

import { parseArgs } from "@std/cli/parse-args";
import { walkSync } from "@std/fs";
import { dirname, fromFileUrl, join, relative } from "@std/path";

const flags = parseArgs(Deno.args);
if (flags._.length === 0) {
  console.error("usage: bench_lint.ts [--runs=N] [--tests=N] SUITE...");
  Deno.exit(2);
}
const wanted = Number(flags.tests ?? 10_000);
const folder = Deno.makeTempDirSync();
const suites = flags._.map((source, index) => ({
  source: String(source),
  copy: join(folder, "suites", String(index)),
}));

function copyFile(from: string, to: string): void {
  Deno.mkdirSync(dirname(to), { recursive: true });
  Deno.writeFileSync(to, Deno.readFileSync(from));
}

/** Copies the suites' tests, round after round, and returns their size in bytes. */
function layOut(): number {
  const tests = suites.flatMap(({ source, copy }) => {
    copyFile(join(source, "lit.cfg.ts"), join(copy, "lit.cfg.ts"));
    return [...walkSync(source, { includeDirs: false, skip: [/Inputs/] })]
      .filter(({ path }) => Deno.readTextFileSync(path).includes("RUN:"))
      .map(({ path }) => ({ path, copy, name: relative(source, path) }));
  });
  let bytes = 0;
  for (let i = 0; i < wanted; i++) {
    const { path, copy, name } = tests[i % tests.length];
    copyFile(path, join(copy, String(Math.floor(i / tests.length)), name));
    bytes += Deno.statSync(path).size;
  }
  return bytes;
}

const READER = `
const decoder = new TextDecoder();
function read(dir) {
  for (const { name, isDirectory } of Deno.readDirSync(dir)) {
    if (isDirectory) read(dir + "/" + name);
    else decoder.decode(Deno.readFileSync(dir + "/" + name));
  }
}
read(Deno.args[0]);
`;

function seconds(args: string[]): number {
  const started = performance.now();
  const { code, stderr } = new Deno.Command(Deno.execPath(), { args: ["run", "-A", ...args] }).outputSync();
  if (code > 1 || stderr.length) throw new Error(`${args[0]} failed:\n${new TextDecoder().decode(stderr)}`);
  return (performance.now() - started) / 1000;
}

try {
  const bytes = layOut();
  Deno.writeTextFileSync(join(folder, "read.js"), READER);
  const params = ["out", "tools", "include"].map((name) => `-D${name}=${join(folder, name)}`);
  const commands = [
    [join(folder, "read.js"), join(folder, "suites")],
    [fromFileUrl(new URL("../mod.ts", import.meta.url)), "lint", ...params, ...suites.map(({ copy }) => copy)],
  ];
  const runs = Number(flags.runs ?? 5);
  const rounds = Array.from({ length: runs + 1 }, () => commands.map(seconds)).slice(1);
  const [read, lint] = commands.map((_, i) => rounds.map((round) => round[i]).sort((a, b) => a - b)[runs >> 1]);
  const limit = 4 * read + 1.33;
  const times = [read, lint, limit].map((time) => `${time.toFixed(2)} s`);
  console.log("| Tests | Size | Read and decode | `dlit lint` | Limit |\n|--:|--:|--:|--:|--:|");
  console.log(`| ${[wanted.toLocaleString("en"), `${(bytes / 1e6).toFixed(0)} MB`, ...times].join(" | ")} |`);
  Deno.exitCode = lint <= limit ? 0 : 1;
} finally {
  Deno.removeSync(folder, { recursive: true });
}
