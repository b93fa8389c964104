// Times 2,000 trivial GoogleTest cases under dlit and under lit 22, as whole processes. Run it on an idle machine.
//
//   deno run -A scripts/bench_googletest.ts [--runs=9] [--lit=PATH]
//
// It needs g++ and GoogleTest. Each time is the median of alternating runs. It exits with 1 if dlit is slower than lit.

import { parseArgs } from "@std/cli/parse-args";
import { fromFileUrl, join } from "@std/path";

const CASES = 2000;

// Registering the cases in a loop builds in seconds, where 2,000 TEST macros take most of a minute.
const SOURCE = `#include <gtest/gtest.h>
struct Trivial : testing::Test { void TestBody() override { EXPECT_EQ(1 + 1, 2); } };
int main(int argc, char **argv) {
  testing::InitGoogleTest(&argc, argv);
  for (int i = 0; i < ${CASES}; ++i)
    testing::RegisterTest(("Suite" + std::to_string(i / 50)).c_str(), ("Case" + std::to_string(i)).c_str(), nullptr,
                          nullptr, __FILE__, __LINE__, []() -> testing::Test * { return new Trivial; });
  return RUN_ALL_TESTS();
}
`;
const LIT_CONFIG = `import os, lit.formats
config.name = "bench"
config.test_format = lit.formats.GoogleTest(".", "Tests")
config.test_source_root = config.test_exec_root = os.path.dirname(__file__)
`;
const DLIT_CONFIG = `import googletest from "dlit/plugins/googletest";
export default { name: "bench", plugins: [googletest({ match: /Tests$/ })] };
`;

function outputOf([program, ...args]: string[], cwd?: string): string {
  const { success, stdout, stderr } = new Deno.Command(program, { args, cwd }).outputSync();
  const decoder = new TextDecoder();
  if (!success) throw new Error(`${program} failed:\n${decoder.decode(stdout)}${decoder.decode(stderr)}`);
  return decoder.decode(stdout);
}

function millisecondsToPass(runner: string[], folder: string): number {
  const started = performance.now();
  const summary = outputOf([...runner, "-s", "."], folder);
  if (!new RegExp(`Passed *: ${CASES} `).test(summary)) throw new Error(`not every case passed:\n${summary}`);
  return performance.now() - started;
}

const flags = parseArgs(Deno.args);
const runs = Number(flags.runs ?? 9);
const runners = [
  [String(flags.lit ?? join(outputOf(["llvm-config-22", "--bindir"]).trim(), "lit"))],
  [Deno.execPath(), "run", "-A", fromFileUrl(new URL("../mod.ts", import.meta.url))],
];
const folder = Deno.makeTempDirSync();
try {
  Deno.writeTextFileSync(join(folder, "cases.cc"), SOURCE);
  Deno.writeTextFileSync(join(folder, "lit.cfg.py"), LIT_CONFIG);
  Deno.writeTextFileSync(join(folder, "lit.cfg.ts"), DLIT_CONFIG);
  outputOf(["g++", "cases.cc", "-o", "TrivialTests", "-lgtest", "-pthread"], folder);

  // The first round fills the caches.
  const rounds = Array.from({ length: runs + 1 }, () => runners.map((runner) => millisecondsToPass(runner, folder)))
    .slice(1);
  const [theirs, ours] = runners.map((_, i) => rounds.map((round) => round[i]).sort((a, b) => a - b)[runs >> 1]);
  console.log("| Cases | lit | dlit | dlit/lit |\n|--:|--:|--:|--:|");
  console.log(
    `| ${CASES.toLocaleString("en")} | ${theirs.toFixed(0)} ms | ${ours.toFixed(0)} ms | ${
      (ours / theirs).toFixed(2)
    }× |`,
  );
  Deno.exitCode = ours <= theirs ? 0 : 1;
} finally {
  Deno.removeSync(folder, { recursive: true });
}
