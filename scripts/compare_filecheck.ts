// Compares dlit's FileCheck with LLVM's on generated cases: the exit status and every byte of stderr.
//
//   deno run -A scripts/compare_filecheck.ts [--cases=50000] [--seed=1] [--family=NAME] [--show=3]
//
// It prints the shortest differing cases of each family, and exits with 1 if there are any.

import { parseArgs } from "@std/cli/parse-args";
import fc from "fast-check";
import { FAMILIES } from "../tests/filecheck/cases.ts";
import { compare, describe, LLVM_FILECHECK } from "../tests/filecheck/oracle.ts";

const flags = parseArgs(Deno.args, { default: { cases: 50_000, seed: 1, show: 3 } });
const families = Object.entries(FAMILIES).filter(([name]) => (flags.family ?? name) === name);
if (LLVM_FILECHECK === undefined || families.length === 0) {
  console.error(`Needs LLVM's FileCheck 22 (set LLVM_FILECHECK), and a family among: ${Object.keys(FAMILIES)}`);
  Deno.exit(2);
}

const folder = Deno.makeTempDirSync();
const table: Record<string, Record<string, number>> = {};
for (const [name, family] of families) {
  const row = { "exit 0": 0, "exit 1": 0, "exit 2": 0, "no answer from LLVM": 0, different: 0 };
  table[name] = row;
  const differences: string[] = [];
  const numRuns = Math.ceil(Number(flags.cases) / families.length);
  for (const testCase of fc.sample(family, { seed: Number(flags.seed), numRuns })) {
    const comparison = await compare(testCase, folder);
    const { same, theirs } = comparison;
    row[!same ? "different" : theirs ? `exit ${theirs.status as 0 | 1 | 2}` as const : "no answer from LLVM"]++;
    if (!same) differences.push(describe(testCase, comparison));
  }
  console.error(`${name}: ${row.different} of ${numRuns} differ`);
  differences.sort((a, b) => a.length - b.length);
  for (const difference of differences.slice(0, Number(flags.show))) console.log(`=== ${name}: ${difference}`);
}
Deno.removeSync(folder, { recursive: true });
console.table(table);
Deno.exit(Object.values(table).some((row) => row.different > 0) ? 1 : 0);
