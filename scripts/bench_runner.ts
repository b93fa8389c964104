// Times dlit beside lit 22 on the same suites, as whole processes. Run it on an idle machine.
//
//   deno run -A scripts/bench_runner.ts [--suites=FOLDER] [--runs=N] [--jobs=N] [ROW]...
//
// The rows are echo, process, one, list, scale and thread; with --suites, which names a folder that holds the suites
// `lld` and `clang` with twin configs, also lld, clang and cache. Each time is the median of alternating runs, every one
// of them from a cold start. It exits with 1 if a row misses its limit.

import { parseArgs } from "@std/cli/parse-args";
import { fromFileUrl, join, resolve } from "@std/path";

const flags = parseArgs(Deno.args, { string: ["suites", "runs", "jobs"] });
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

/** A suite of tests that pipe `command hello` into FileCheck, a hundred to a folder. */
function suiteOf(count: number, command: "echo" | "printf"): string {
  const root = join(scratch, `${command}-${count}`);
  Deno.mkdirSync(root, { recursive: true });
  if ([...Deno.readDirSync(root)].length > 0) return root;
  Deno.writeTextFileSync(join(root, "lit.cfg.py"), LIT_CONFIG);
  Deno.writeTextFileSync(join(root, "lit.cfg.ts"), DLIT_CONFIG);
  for (let i = 0; i < count; i++) {
    const folder = join(root, String(Math.floor(i / 100)));
    if (i % 100 === 0) Deno.mkdirSync(folder);
    Deno.writeTextFileSync(join(folder, `${i}.t`), `RUN: ${command} hello${i} | FileCheck %s\nCHECK: hello${i}\n`);
  }
  return root;
}

/** The arguments for one of the real suites. */
function realSuite(name: string): string[] {
  const include = `${outputOf([join(llvm, "clang"), "-print-resource-dir"]).trim()}/include`;
  return [`-Dtools=${llvm}`, `-Dinclude=${include}`, resolve(String(flags.suites), name)];
}

/** Seconds for a run whose output must match `proof`. */
function timed(command: string[], proof: RegExp, cold: boolean = true): number {
  return observed(command, proof, cold).seconds;
}

function observed(command: string[], proof: RegExp, cold: boolean = true): { seconds: number; output: string } {
  if (cold) outputOf(["rm", "-rf", out]);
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

function row(title: string, [base, ours]: number[], limit: number): void {
  const ratio = ours / base;
  if (ratio > limit) Deno.exitCode = 1;
  const cells = [title, `${base.toFixed(3)} s`, `${ours.toFixed(3)} s`, ratio.toFixed(3), limit];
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

const allPass = (count: number) => new RegExp(`Passed: ${count} \\(100`);

const ROWS: Record<string, () => void> = {
  echo: () => beside("1,000 tests of `echo` into FileCheck", [suiteOf(1000, "echo")], allPass(1000), 5, 0.1),
  process: () =>
    besideWithFloor("1,000 tests of a process into FileCheck", [suiteOf(1000, "printf")], allPass(1000), 5, 0.35),
  one: () => beside("One small test", [suiteOf(1, "echo")], allPass(1), 21, 0.5),
  list: () => beside("Listing 100,000 tests", ["--show-tests", suiteOf(100_000, "echo")], /\/99999\.t\n/, 5, 0.5),
  lld: () => besideWithFloor("lld's tests", realSuite("lld"), /Passed/, 3, 0.92),
  clang: () => besideWithFloor("clang's tests", realSuite("clang"), /Passed/, 3, 0.92),

  cache() {
    const args = realSuite("lld");
    outputOf(["rm", "-rf", out]);
    const passing = [...outputOf([...DLIT, "--cache", ...args]).matchAll(/^PASS: lld :: (.*) \(/gm)];
    const paths = [...args.slice(0, -1), ...passing.map(([, name]) => join(args.at(-1)!, name))];
    const cached = new RegExp(`Passed: ${passing.length} .* cached`);
    console.error(/Passed.*/.exec(outputOf([...DLIT, "--cache", ...paths]))?.[0]);
    const [ours] = medians(5, () => timed([...DLIT, "--cache", ...paths], cached, false));
    const theirs = timed([...LIT, ...paths], allPass(passing.length));
    row("lld's passing tests, unchanged, with `--cache`", [theirs, ours], 0.05);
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
  const needsSuites = (name: string) => ["lld", "clang", "cache"].includes(name);
  const names = flags._.length
    ? flags._.map(String)
    : Object.keys(ROWS).filter((name) => flags.suites || !needsSuites(name));
  const wrong = names.find((name) => !Object.hasOwn(ROWS, name) || needsSuites(name) && !flags.suites);
  if (wrong) throw new Error(`"${wrong}" is no row, or needs --suites; the rows are ${Object.keys(ROWS).join(", ")}`);
  outputOf([...DLIT, suiteOf(1, "printf")]); // Deno compiles dlit once.
  console.log("| Suite | lit | dlit | Ratio | At most |\n|---|--:|--:|--:|--:|");
  for (const name of names) ROWS[name]();
} finally {
  Deno.removeSync(scratch, { recursive: true });
}
