// Times `--cache` beside a plain run, as whole processes. Run it on an idle machine.
//
//   deno run -A scripts/bench_cache.ts [--suites=FOLDER] [--every=N] [--runs=N] [--jobs=N] [ROW]...
//
// The row `scale` runs 50,000 tests, and needs GNU's time and wc. The rows `clang` and `lld` use the tests that pass, and
// need --suites, which names a folder that holds those suites. With --every, a row takes only each Nth test. It exits
// with 1 if a row misses its limit.

import { parseArgs } from "@std/cli/parse-args";
import { fromFileUrl, join, resolve } from "@std/path";

const flags = parseArgs(Deno.args, { string: ["suites", "every", "runs", "jobs"] });
const scratch = Deno.makeTempDirSync();
const out = join(scratch, "out");
const jobs = `-j${flags.jobs ?? navigator.hardwareConcurrency}`;
const DLIT = [Deno.execPath(), "run", "-A", fromFileUrl(new URL("../mod.ts", import.meta.url)), jobs, `-Dout=${out}`];

function outputOf([program, ...args]: string[]): string {
  const { code, stdout, stderr } = new Deno.Command(program, { args }).outputSync();
  const text = new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr);
  if (code > 1) throw new Error(`${program} failed:\n${text.slice(-2000)}`);
  return text;
}

interface Measure {
  readonly seconds: number;
  readonly megabytes: number;
  readonly cached: number;
}

/** A run in which all `count` tests must pass. */
function measure(args: string[], count: number): Measure {
  const started = performance.now();
  const output = outputOf(["/usr/bin/time", "-f", "peak %M", ...DLIT, "-s", ...args]);
  const seconds = (performance.now() - started) / 1000;
  if (!output.includes(`Passed: ${count} (100`)) throw new Error(`not all tests passed:\n${output.slice(-2000)}`);
  const megabytes = Number(/^peak (\d+)/m.exec(output)![1]) * 1024 / 1e6;
  return { seconds, megabytes, cached: Number(/(\d+) cached/.exec(output)?.[1] ?? 0) };
}

function removeOutput(): void {
  outputOf(["rm", "-rf", out]);
}

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

function row(title: string, base: number, ours: number, unit: string, limit?: number): void {
  const isMissed = limit !== undefined && ours / base > limit;
  if (isMissed) Deno.exitCode = 1;
  const cells = [
    title,
    `${base.toFixed(2)} ${unit}`,
    `${ours.toFixed(2)} ${unit}`,
    (ours / base).toFixed(3),
    limit ?? "",
  ];
  console.log(`| ${cells.join(" | ")}${isMissed ? " MISSED" : ""} |`);
}

/** A plain run and a first one each start with no exec root. The second and third runs follow the first. */
function realSuite(name: string): void {
  const llvm = outputOf(["llvm-config-22", "--bindir"]).trim();
  const include = `${outputOf([join(llvm, "clang"), "-print-resource-dir"]).trim()}/include`;
  const params = [`-Dtools=${llvm}`, `-Dinclude=${include}`];
  const suite = resolve(String(flags.suites), name);
  const shard = ["--order=lexical", `--num-shards=${flags.every ?? 1}`, "--run-shard=1"];
  const passing = [...outputOf([...DLIT, ...params, ...shard, suite]).matchAll(/^PASS: \S+ :: (.*) \(/gm)];
  const args = [...params, ...passing.map(([, test]) => join(suite, test))];

  const rounds = Array.from({ length: Number(flags.runs ?? 3) }, () => {
    removeOutput();
    const plain = measure(args, passing.length);
    removeOutput();
    return [plain, ...[1, 2, 3].map(() => measure(["--cache", ...args], passing.length))];
  });
  const [plain, first, second, third] = [0, 1, 2, 3].map((run) => median(rounds.map((round) => round[run].seconds)));
  const served = (run: number) => `${rounds[0][run].cached} of ${passing.length} cached`;
  row(`${name}, first run`, plain, first, "s", 1.15);
  row(`${name}, second run (${served(2)})`, plain, second, "s", 0.03);
  row(`${name}, third run (${served(3)})`, plain, third, "s", 0.03);
}

/** A suite in which every test reads the same files. */
function sharedInputs(tests: number, files: number): string {
  const root = join(scratch, `shared-${files}`);
  Deno.mkdirSync(join(root, "Inputs"), { recursive: true });
  Deno.writeTextFileSync(
    join(root, "lit.cfg.ts"),
    'export default ({ params }) => ({ name: "bench", suffixes: [".t"], execRoot: params.out });',
  );
  const inputs = Array.from({ length: files }, (_, i) => join(root, "Inputs", `${i}.h`));
  for (const input of inputs) Deno.writeTextFileSync(input, "");
  Deno.writeTextFileSync(join(root, "list"), inputs.join("\0"));
  for (let i = 0; i < tests; i++) {
    const folder = join(root, String(Math.floor(i / 100)));
    if (i % 100 === 0) Deno.mkdirSync(folder);
    Deno.writeTextFileSync(join(folder, `${i}.t`), "RUN: wc -l --files0-from=%S/../list\n");
  }
  return root;
}

/** With a hundred times the inputs for each test, the store and the memory must stay nearly what they were. */
function scale(): void {
  const tests = Math.ceil(50_000 / Number(flags.every ?? 1));
  const [few, many] = [3, 300].map((files) => {
    removeOutput();
    const args = ["--cache", sharedInputs(tests, files)];
    const [first, second] = [measure(args, tests), measure(args, tests)];
    if (second.cached !== tests) throw new Error(`only ${second.cached} of ${tests} tests were cached`);
    return { first, second, store: parseInt(outputOf(["du", "-sb", join(out, ".dlit", "cache")])) / 1e6 };
  });
  const title = `${tests} tests that read 300 files, against 3`;
  row(`${title}: the store`, few.store, many.store, "MB", 1.5);
  row("The memory of the first run", few.first.megabytes, many.first.megabytes, "MB", 1.5);
  row("The memory of the second run", few.second.megabytes, many.second.megabytes, "MB", 1.5);
  row("The time of the second run", few.second.seconds, many.second.seconds, "s");
}

const ROWS: Record<string, () => void> = { clang: () => realSuite("clang"), lld: () => realSuite("lld"), scale };

try {
  const names = flags._.length > 0 ? flags._.map(String) : flags.suites ? Object.keys(ROWS) : ["scale"];
  const unknown = names.find((name) => !Object.hasOwn(ROWS, name) || name !== "scale" && !flags.suites);
  if (unknown) throw new Error(`the rows are scale and, with --suites, clang and lld; found ${unknown}`);
  console.log("| Row | Base | Measured | Ratio | Limit |\n| --- | ---: | ---: | ---: | --- |");
  for (const name of names) ROWS[name]();
} finally {
  Deno.removeSync(scratch, { recursive: true });
}
