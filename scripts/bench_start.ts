// Times one small test under lit 22, under the installed npm package, and under dlit's sources, as whole processes. Each
// time is the median of alternating runs. It builds the package from the last commit. Run it on an idle machine.
//
//   deno run -A scripts/bench_start.ts [RUNS]      It exits with 1 if a ratio is over its limit.

import { assert } from "@std/assert";
import { join } from "@std/path";
import { ROOT, scratchFolder, succeed } from "./package/commands.ts";
import { buildRelease } from "./release.ts";

using scratch = scratchFolder("dlit-bench-");
const { npmPackage } = await buildRelease(scratch.path);
succeed(["npm", "install", "--silent", "-g", "--prefix", scratch.path, npmPackage]);

const suite = join(scratch.path, "suite");
Deno.mkdirSync(suite);
const FILES = {
  "lit.cfg.py":
    'import lit.formats\nconfig.name, config.suffixes, config.test_format = "one", [".t"], lit.formats.ShTest()\n',
  "lit.cfg.ts": 'export default { name: "one", suffixes: [".t"] };\n',
  "a.t": "RUN: echo hello | FileCheck %s\nCHECK: hello\n",
};
for (const [name, text] of Object.entries(FILES)) Deno.writeTextFileSync(join(suite, name), text);

const llvm = succeed(["llvm-config-22", "--bindir"]).trim();
const RUNNERS = [
  { title: "lit", command: [join(llvm, "lit"), `--path=${llvm}`], limit: 1 },
  { title: "dlit, installed", command: [join(scratch.path, "bin/dlit")], limit: 0.5 },
  { title: "dlit, from the sources", command: [Deno.execPath(), "run", "-A", join(ROOT, "mod.ts")], limit: 0.75 },
];

function milliseconds(command: readonly string[]): number {
  const started = performance.now();
  const output = succeed([...command, suite]);
  assert(output.includes("Passed: 1"), output);
  return performance.now() - started;
}

// The first runs fill Deno's and Python's caches.
const WARM_UP = 3;
const rounds = Array.from(
  { length: WARM_UP + Number(Deno.args[0] ?? 41) },
  () => RUNNERS.map(({ command }) => milliseconds(command)),
).slice(WARM_UP);
const medians = RUNNERS.map((_, i) => rounds.map((round) => round[i]).sort((a, b) => a - b)[rounds.length >> 1]);

console.log("| One small test | Time | Ratio | At most |\n|---|--:|--:|--:|");
for (const [i, { title, limit }] of RUNNERS.entries()) {
  const ratio = medians[i] / medians[0];
  if (ratio > limit) Deno.exitCode = 1;
  console.log(`| ${title} | ${medians[i].toFixed(0)} ms | ${ratio.toFixed(2)} | ${limit} |`);
}
