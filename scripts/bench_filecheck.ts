// Times `dlit filecheck` beside LLVM's FileCheck 22, as whole processes. Run it on an idle machine.
//
//   deno run -A scripts/bench_filecheck.ts [--runs=5]
//
// Each time is the median of alternating runs. "Growth" is dlit's time on ten times the input and directives, over
// its time on the usual size. It exits with 1 if dlit is slower than LLVM or grows more than twelvefold.

import { parseArgs } from "@std/cli/parse-args";
import { fromFileUrl } from "@std/path";
import { LLVM_FILECHECK } from "../tests/filecheck/oracle.ts";
import { type Workload, WORKLOADS } from "./filecheck_workloads.ts";

const MAX_RATIO = 1;
const MAX_GROWTH = 12;

if (LLVM_FILECHECK === undefined) {
  console.error("Needs LLVM's FileCheck 22; set LLVM_FILECHECK to its path.");
  Deno.exit(2);
}
const runs = Number(parseArgs(Deno.args).runs ?? 5);
const llvm = [LLVM_FILECHECK];
const dlit = [Deno.execPath(), "run", "-A", fromFileUrl(new URL("../mod.ts", import.meta.url)), "filecheck"];
const folder = Deno.makeTempDirSync();

function save({ checks, input }: Workload): void {
  Deno.writeTextFileSync(`${folder}/checks`, checks);
  Deno.writeTextFileSync(`${folder}/input`, input);
}

function milliseconds([program, ...args]: string[]): number {
  const started = performance.now();
  const done = new Deno.Command(program, { args: [...args, `${folder}/checks`, `--input-file=${folder}/input`] })
    .outputSync();
  if (!done.success) throw new Error(`${program} failed:\n${new TextDecoder().decode(done.stderr).slice(0, 2000)}`);
  return performance.now() - started;
}

/** The median time of each tool, after a run that fills the caches. */
function medians(tools: string[][], count: number): number[] {
  const rounds = Array.from({ length: count + 1 }, () => tools.map(milliseconds)).slice(1);
  return tools.map((_, tool) => rounds.map((round) => round[tool]).sort((a, b) => a - b)[count >> 1]);
}

let met = true;
console.log("| Workload | Input | Directives | LLVM | dlit | dlit/LLVM | Growth |\n|---|--:|--:|--:|--:|--:|--:|");
try {
  for (const [name, make] of Object.entries(WORKLOADS)) {
    const workload = make(1);
    save(workload);
    const [theirs, ours] = medians([llvm, dlit], runs);
    save(make(10));
    const growth = medians([dlit], Math.min(runs, 3))[0] / ours;
    met &&= ours <= MAX_RATIO * theirs && growth <= MAX_GROWTH;
    const cells = [
      name,
      `${(workload.input.length / 1e6).toFixed(1)} MB`,
      (workload.checks.split("\n").length - 1).toLocaleString("en"),
      `${theirs.toFixed(0)} ms`,
      `${ours.toFixed(0)} ms`,
      `${(ours / theirs).toFixed(2)}×`,
      `${growth.toFixed(1)}×`,
    ];
    console.log(`| ${cells.join(" | ")} |`);
  }
} finally {
  Deno.removeSync(folder, { recursive: true });
}
Deno.exit(met ? 0 : 1);
