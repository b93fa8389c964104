// Times dlit beside lit 22 on the same suites, as whole processes. Run it on an idle machine.
//
//   deno run -A scripts/bench_runner.ts [--suites=FOLDER] [--binaryen=FOLDER] [--runs=N] [--jobs=N] [ROW]...
//
// The rows echo, process, one, list, scale and thread write their own tests. So does the row small, which needs
// binaryen's wasm-opt. The rows lld and clang need --suites, a folder that holds those two suites with twin configs. The
// row binaryen needs --binaryen, a checkout of the version that is installed. Each time is the median of alternating
// runs, every one of them from a cold start. It exits with 1 if a row misses its limit.

import { parseArgs } from "@std/cli/parse-args";
import { walkSync } from "@std/fs";
import { fromFileUrl, join, resolve } from "@std/path";

const flags = parseArgs(Deno.args, { string: ["suites", "binaryen", "runs", "jobs"] });
const workers = Number(flags.jobs ?? navigator.hardwareConcurrency);
const jobs = `-j${workers}`;
const scratch = Deno.makeTempDirSync();
const out = join(scratch, "out");

function outputOf([program, ...args]: string[]): string {
  const { code, stdout, stderr } = new Deno.Command(program, { args }).outputSync();
  const text = new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr);
  if (code > 1) throw new Error(`${program} failed:\n${text.slice(-2000)}`);
  return text;
}

const llvm = outputOf(["llvm-config-22", "--bindir"]).trim();
const LIT = [join(llvm, "lit"), jobs, `--path=${llvm}`, `-Dout=${out}`];
const DLIT = [Deno.execPath(), "run", "-A", fromFileUrl(new URL("../mod.ts", import.meta.url)), jobs, `-Dout=${out}`];

const LIT_CONFIG = `import os, lit.formats
config.name, config.suffixes, config.test_format = "bench", [".t"], lit.formats.ShTest()
config.test_source_root, config.test_exec_root = os.path.dirname(__file__), lit_config.params["out"]
`;
// With -Dthread, it prints the milliseconds of CPU that the main thread spent between the first event and the last.
const DLIT_CONFIG = `const used = () => parseInt(Deno.readTextFileSync("/proc/thread-self/schedstat")) / 1e6;
let before;
const report = ({ type }) => type === "start" ? void (before = used()) : type === "end" && console.log("thread", used() - before);
export default ({ params }) => ({
  name: "bench", suffixes: [".t"], execRoot: params.out,
  plugins: "thread" in params ? [{ name: "thread", reporters: [report] }] : [],
});
`;

// As dlit exits, this prints the seconds of CPU that its child processes have had.
const CHILD_PROBE = `addEventListener("unload", () => {
  const [user, system] = Deno.readTextFileSync("/proc/self/stat").split(") ")[1].split(" ").slice(13);
  console.log("children", (Number(user) + Number(system)) / 100);
});`;

/** The text of test number `i`, by the command that it pipes into FileCheck. */
const TESTS = {
  "echo": (i: number) => `RUN: echo hello${i} | FileCheck %s\nCHECK: hello${i}\n`,
  "printf": (i: number) => `RUN: printf hello${i} | FileCheck %s\nCHECK: hello${i}\n`,
  "wasm-opt": (i: number) =>
    `;; RUN: wasm-opt %s -O1 -S -o - | FileCheck %s\n;; CHECK: (i32.const ${2 * i})\n` +
    `(module (func (export "f") (result i32) (i32.add (i32.const ${i}) (i32.const ${i}))))\n`,
};

/** A suite of so many tests, a hundred to a folder. */
function suiteOf(count: number, command: keyof typeof TESTS): string {
  const root = join(scratch, `${command}-${count}`);
  Deno.mkdirSync(root, { recursive: true });
  if ([...Deno.readDirSync(root)].length > 0) return root;
  Deno.writeTextFileSync(join(root, "lit.cfg.py"), LIT_CONFIG);
  Deno.writeTextFileSync(join(root, "lit.cfg.ts"), DLIT_CONFIG);
  for (let i = 0; i < count; i++) {
    const folder = join(root, String(Math.floor(i / 100)));
    if (i % 100 === 0) Deno.mkdirSync(folder);
    Deno.writeTextFileSync(join(folder, `${i}.t`), TESTS[command](i));
  }
  return root;
}

/** The arguments for one of the real suites. */
function realSuite(name: string): string[] {
  const include = `${outputOf([join(llvm, "clang"), "-print-resource-dir"]).trim()}/include`;
  return [`-Dtools=${llvm}`, `-Dinclude=${include}`, resolve(String(flags.suites), name)];
}

/**
 * A copy of binaryen's tests with twin configs. It leaves out those that spend their time in node, or in the Python
 * script `foreach`, as no runner can speed those up.
 */
function binaryenSuite(): string {
  const root = join(scratch, "binaryen");
  outputOf(["cp", "-r", resolve(String(flags.binaryen), "test/lit"), root]);
  const suffixes = [".wat", ".wast", ".test"];
  const slow = [...walkSync(root, { includeDirs: false })]
    .filter(({ path }) => /RUN:.*\b(foreach|node)\b/.test(Deno.readTextFileSync(path)));
  for (const { path } of slow) Deno.removeSync(path);
  const substitutions = JSON.stringify([["filecheck", "FileCheck"]]);
  const withSuffixes = (config: string) => config.replace('[".t"]', JSON.stringify(suffixes));
  Deno.writeTextFileSync(
    join(root, "lit.cfg.py"),
    `${withSuffixes(LIT_CONFIG)}config.substitutions = ${substitutions}\n`,
  );
  Deno.writeTextFileSync(
    join(root, "lit.cfg.ts"),
    withSuffixes(DLIT_CONFIG).replace("execRoot:", `substitutions: ${substitutions}, execRoot:`),
  );
  return root;
}

/** Seconds for a run whose output must match `proof`. */
function timed(command: string[], proof: RegExp): number {
  return observed(command, proof).seconds;
}

function observed(command: string[], proof: RegExp): { seconds: number; output: string } {
  outputOf(["rm", "-rf", out]);
  const started = performance.now();
  const output = outputOf(command);
  const seconds = (performance.now() - started) / 1000;
  if (!proof.test(output)) {
    throw new Error(`expected ${proof} from ${command.join(" ").slice(0, 500)}:\n${output.slice(-2000)}`);
  }
  return { seconds, output };
}

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

function medians(usualRuns: number, ...measures: (() => number)[]): number[] {
  const runs = Number(flags.runs ?? usualRuns);
  const rounds = Array.from({ length: runs }, () => measures.map((measure) => measure()));
  return measures.map((_, i) => median(rounds.map((round) => round[i])));
}

function row(title: string, [base, ours]: number[], limit: number = Infinity): void {
  const ratio = ours / base;
  if (ratio > limit) Deno.exitCode = 1;
  const cells = [
    title,
    `${base.toFixed(3)} s`,
    `${ours.toFixed(3)} s`,
    ratio.toFixed(3),
    limit < Infinity ? limit : "",
  ];
  console.log(`| ${cells.join(" | ")}${ratio > limit ? " MISSED" : ""} |`);
}

function beside(title: string, args: string[], proof: RegExp, runs: number, limit: number): void {
  row(title, medians(runs, () => timed([...LIT, ...args], proof), () => timed([...DLIT, ...args], proof)), limit);
}

/** Also prints the floor: the time that the processes of dlit's runs would take if nothing else used the cores. */
function besideWithFloor(title: string, args: string[], proof: RegExp, runs: number, limit: number): void {
  const probe = join(scratch, "probe.js");
  Deno.writeTextFileSync(probe, CHILD_PROBE);
  const shares: number[] = [];
  const [theirs, ours] = medians(runs, () => timed([...LIT, ...args], proof), () => {
    const { seconds, output } = observed([...DLIT.toSpliced(3, 0, "--preload", probe), ...args], proof);
    shares.push(Number(/^children (.*)/m.exec(output)![1]) / workers / seconds);
    return seconds;
  });
  row(title, [theirs, ours], limit);
  const floor = ours * median(shares);
  console.log(`| Of that, the processes alone | | ${floor.toFixed(3)} s | ${(floor / theirs).toFixed(3)} | |`);
}

/** Rows for dlit without and with `--resident`. Both must pass as many tests as lit does. */
function besideWithResident(title: string, args: string[], runs: number): void {
  let proof: RegExp;
  const underLit = () => {
    const { seconds, output } = observed([...LIT, ...args], /Passed/);
    proof = new RegExp(`^  Passed *: +${/^ {2}Passed *: +(\d+)/m.exec(output)![1]} `, "m");
    return seconds;
  };
  const underDlit = (...more: string[]) => () => timed([...DLIT, ...more, ...args], proof);
  const [theirs, plain, resident] = medians(runs, underLit, underDlit(), underDlit("--resident"));
  row(title, [theirs, plain]);
  row(`${title}, with \`--resident\``, [theirs, resident], 0.5);
}

const allPass = (count: number) => new RegExp(`Passed: ${count} \\(100`);

const ROWS: Record<string, () => void> = {
  echo: () => beside("1,000 tests of `echo` into FileCheck", [suiteOf(1000, "echo")], allPass(1000), 5, 0.1),
  process: () =>
    besideWithFloor("1,000 tests of a process into FileCheck", [suiteOf(1000, "printf")], allPass(1000), 5, 0.35),
  one: () => beside("One small test", [suiteOf(1, "echo")], allPass(1), 21, 0.5),
  list: () => beside("Listing 100,000 tests", ["--show-tests", suiteOf(100_000, "echo")], /\/99999\.t\n/, 5, 0.5),
  lld: () => besideWithResident("lld's tests", realSuite("lld"), 3),
  clang: () => besideWithResident("clang's tests", realSuite("clang"), 3),
  binaryen: () => besideWithResident("binaryen's tests", [binaryenSuite()], 5),

  small() {
    besideWithResident("500 tests of `wasm-opt` into FileCheck", [suiteOf(500, "wasm-opt")], 3);
    const run = (count: number) => () => timed([...DLIT, "--resident", suiteOf(count, "wasm-opt")], allPass(count));
    row("5,000 of them against 500, both with `--resident`", medians(3, run(500), run(5000)), 12);
  },

  scale() {
    const run = (count: number) => () => timed([...DLIT, suiteOf(count, "echo")], allPass(count));
    row("100,000 tests against 10,000, both under dlit", medians(3, run(10_000), run(100_000)), 12);
    const peak = outputOf(["/usr/bin/time", "-f", "peak %M", ...DLIT, "-s", suiteOf(100_000, "echo")]);
    const megabytes = Number(/^peak (\d+)/m.exec(peak)![1]) * 1024 / 1e6;
    if (megabytes > 500) Deno.exitCode = 1;
    console.log(`| Peak memory for 100,000 tests | | ${megabytes.toFixed(0)} MB | | 500 MB |`);
  },

  thread() {
    const report = (title: string, args: string[], count: number) => {
      const milliseconds = Number(/^thread (.*)/m.exec(outputOf([...DLIT, "-Dthread", ...args]))![1]);
      console.log(`| Main thread for each test: ${title} | | ${(milliseconds / count).toFixed(2)} ms | | |`);
    };
    report("`echo`", [suiteOf(10_000, "echo")], 10_000);
    report("one process", [suiteOf(10_000, "printf")], 10_000);
  },
};

try {
  const inputs: Record<string, unknown> = { lld: flags.suites, clang: flags.suites, binaryen: flags.binaryen };
  const possible = Object.keys(ROWS).filter((name) => !Object.hasOwn(inputs, name) || inputs[name]);
  const names = flags._.length ? flags._.map(String) : possible;
  const wrong = names.find((name) => !possible.includes(name));
  if (wrong) throw new Error(`"${wrong}" is no row, or lacks its flag; the rows are ${Object.keys(ROWS).join(", ")}`);
  outputOf([...DLIT, "--resident", suiteOf(1, "printf")]); // dlit and its helper are compiled once.
  console.log("| Suite | lit | dlit | Ratio | At most |\n|---|--:|--:|--:|--:|");
  for (const name of names) ROWS[name]();
} finally {
  Deno.removeSync(scratch, { recursive: true });
}
