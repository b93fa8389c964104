// One real GoogleTest program reads its cases from a file beside it, so a single build serves every test here.

import { assert, assertEquals } from "@std/assert";
import { join } from "@std/path";
import fc from "fast-check";
import { DLIT, folderWith, LLVM, run } from "../harness.ts";

const SOURCE = String.raw`#include <gtest/gtest.h>
#include <fstream>
using std::string;
string habit;
struct Case : testing::Test {
  string act;
  Case(string act) : act(act) {}
  void TestBody() override {
    static bool primed;
    if (act == "fail") FAIL() << "<testcase name=\"x\"/> ]]> \xff";
    if (act == "skip") GTEST_SKIP() << "no <disk> here";
    if (act == "crash") abort();
    if (act == "exit") exit(0);
    if (act == "hang") pause();
    if (act == "leak") atexit([] { fputs("leaked\n", stderr); _exit(1); });
    if (act == "mute") ASSERT_TRUE(freopen("/dev/null", "w", stdout));
    if (act == "prime") primed = true;
    if (act == "crash-if-primed" && primed) abort();
    if (act == "fail-once") ASSERT_EQ(fopen("tried", "wx"), nullptr);
    if (act == "spoil") habit = "tear-down-fails";
  }
};
struct World : testing::Environment {
  void SetUp() override {
    if (habit == "set-up-skips") GTEST_SKIP() << "no accelerator";
    if (habit == "set-up-fails") FAIL() << "no database";
    if (habit == "set-up-complains") ADD_FAILURE() << "no database";
    if (habit == "set-up-crashes") abort();
  }
  void TearDown() override { if (habit == "tear-down-fails") FAIL() << "no database"; }
};
int main(int argc, char **argv) {
  std::ofstream("starts", std::ios::app) << '.';
  std::ifstream plan(string(argv[0]) + ".plan");
  getline(plan, habit, '\0');
  if (habit == "banner") printf("Fake.\n  Case\nno newline");
  testing::InitGoogleTest(&argc, argv);
  auto &listeners = testing::UnitTest::GetInstance()->listeners();
  if (habit == "no-printer") delete listeners.Release(listeners.default_result_printer());
  if (habit == "fail-fast") testing::GTEST_FLAG(fail_fast) = true;
  if (habit == "shuffle") testing::GTEST_FLAG(shuffle) = true;
  testing::AddGlobalTestEnvironment(new World);
  for (string suite, name, act; getline(plan, suite, '\0') && getline(plan, name, '\0') && getline(plan, act, '\0');)
    testing::RegisterTest(suite.c_str(), name.c_str(), nullptr, nullptr, "", 1, [=] { return new Case(act); });
  return RUN_ALL_TESTS();
}
`;

const build = folderWith({ "cases.cc": SOURCE });
addEventListener("unload", () => build[Symbol.dispose]());
const compiled = await run(["g++", "cases.cc", "-o", "cases", "-lgtest", "-pthread"], build.dir).catch(() => undefined);
const ignore = compiled?.code !== 0;

/** A suite with a program for each `[habit, cases]`. A case is `[suite, name, act]`, or just an act. */
function suiteOf(programs, options = {}, fields = {}) {
  const folder = folderWith({
    "lit.cfg.ts": `import googletest from "dlit/plugins/googletest";
      const reporter = (event) => event.type === "end" && Deno.writeTextFileSync("records", JSON.stringify(event.records));
      const plugins = [googletest({ match: /Tests$/, ...${
      JSON.stringify(options)
    } }), { name: "records", reporters: [reporter] }];
      export default { name: "s", plugins, ...${JSON.stringify(fields)} };`,
    "lit.cfg.py": `import os, lit.formats
config.name = "s"
config.test_format = lit.formats.GoogleTest(".", "Tests")
config.test_source_root = config.test_exec_root = os.path.dirname(__file__)`,
  });
  for (const [i, [habit, cases]] of programs.entries()) {
    const words = cases.flatMap((one, at) => Array.isArray(one) ? one : ["S", `C${at}`, one]);
    folder.write(`${i}Tests.plan`, [habit, ...words, ""].join("\0"));
    Deno.linkSync(join(build.dir, "cases"), join(folder.dir, `${i}Tests`));
  }
  return folder;
}

async function runSuite({ dir }, flags = [], env = {}) {
  const { code, output } = await run([...DLIT, "-j1", ...flags, "."], dir, env);
  assert(code <= 1, output);
  const records = JSON.parse(Deno.readTextFileSync(join(dir, "records")));
  records.sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
  const starts = Deno.readTextFileSync(join(dir, "starts")).length;
  return { code, records, starts, statuses: records.map(({ status }) => status).join(" ") };
}

async function runProgram(habit, cases, { flags, env, options, fields } = {}) {
  using suite = suiteOf([[habit, cases]], options, fields);
  return await runSuite(suite, flags, env);
}

const VERDICTS = {
  pass: "PASS",
  mute: "PASS",
  skip: "SKIPPED",
  fail: "FAIL",
  crash: "FAIL",
  exit: "FAIL",
  leak: "FAIL",
};

Deno.test({ name: "whatever the names, printers and outcomes, each case gets its own verdict", ignore }, async () => {
  const unit = fc.constantFrom(..."ab_ #.,/()-<&\"'\\\t\n\x01é€", "  # ", "/../", "[ RUN      ] ");
  const word = fc.string({ unit, minLength: 1, maxLength: 3 });
  // No filter tells these characters from any other, so the names that have them are made to differ elsewhere too.
  const wild = fc.tuple(word, fc.constantFrom(":", "*", "?"), fc.uuid()).map((parts) => parts.join(""));
  const act = fc.oneof(fc.constant("pass"), fc.constantFrom(...Object.keys(VERDICTS)));
  const cases = fc.uniqueArray(fc.tuple(fc.oneof(fc.constant("S"), word), fc.oneof(word, word, wild), act), {
    minLength: 1,
    maxLength: 12,
    selector: ([suite, name]) => `${suite}.${name}`.replaceAll("\x01", ""),
  });
  const habit = fc.constantFrom("", "banner", "no-printer", "fail-fast", "shuffle");
  const property = fc.asyncProperty(
    fc.array(fc.tuple(habit, cases), { minLength: 15, maxLength: 15 }),
    fc.constantFrom(["-j1"], ["-j2"], ["--no-gtest-sharding"]),
    fc.constantFrom({}, { args: ["--gtest_brief=1"] }, { args: ["--gtest_repeat=2"] }, { isolate: true }),
    async (programs, flags, options) => {
      using suite = suiteOf(programs, options);
      const { records } = await runSuite(suite, flags);
      const expected = programs.flatMap(([, cases], i) =>
        cases.map(([suite, name, act]) => [`${i}Tests/${suite}.${name}`, VERDICTS[act]])
      );
      const found = records.map(({ name, status }) => [decodeURIComponent(name), status]);
      assertEquals(Object.fromEntries(found), Object.fromEntries(expected));
    },
  );
  await fc.assert(property, { seed: 13, numRuns: 6, endOnFailure: true });
});

Deno.test({ name: "lit's GoogleTest format gives the same verdicts", ignore: ignore || !LLVM }, async () => {
  const cases = ["pass", "fail", "skip", "mute", "pass", ["S", "DISABLED_a", "fail"], ["S", "b.DISABLED_c", "fail"]];
  const all = [[[], {}], [[], { GTEST_FILTER: "-S.C1" }], [["--no-gtest-sharding", "--xfail", "./0Tests;0Tests"], {}]];
  for (const [flags, env] of all) {
    using suite = suiteOf([["", cases]]);
    const lit = await run([join(LLVM, "lit"), ...flags, "-o", "lit.json", "."], suite.dir, env);
    const { tests } = JSON.parse(Deno.readTextFileSync(join(suite.dir, "lit.json")));
    const { code, records } = await runSuite(suite, flags, env);
    // lit leaves skipped cases out of its report.
    const ran = records.filter(({ status }) => status !== "SKIPPED");
    assertEquals(
      [code, Object.fromEntries(ran.map(({ caseName, status }) => [caseName, status]))],
      [lit.code, Object.fromEntries(tests.map(({ name, code }) => [name.replace(/.*\bS\//, "S."), code]))],
    );
  }
});

Deno.test({ name: "a global set-up or tear-down that fails is reported once", ignore }, async () => {
  const cases = Array(40).fill("pass");
  const mostStarts = { "set-up-fails": 3, "set-up-complains": 7, "set-up-crashes": 7, "tear-down-fails": 7 };
  for (const [habit, most] of Object.entries(mostStarts)) {
    const { code, records, starts } = await runProgram(habit, cases, { flags: ["-j2"], fields: { retries: 1 } });
    const failures = records.filter(({ status }) => status !== "SKIPPED");
    assertEquals([code, failures.map(({ status }) => status), starts], [1, ["UNRESOLVED"], most], habit);
    assert(/no database|SIGABRT/.test(failures[0].output), failures[0].output);
  }
});

Deno.test({ name: "a tear-down that one case makes fail is that case's failure", ignore }, async () => {
  assertEquals((await runProgram("", ["spoil", "pass", "pass"])).statuses, "FAIL PASS PASS");
});

Deno.test({ name: "a skip keeps its reason", ignore }, async () => {
  const { code, records, starts } = await runProgram("set-up-skips", ["fail", "pass"]);
  const reasons = records.map(({ skipReason }) => skipReason);
  assertEquals([code, starts, reasons], [0, 2, Array(2).fill("A set-up skipped it: no accelerator")]);
  assertEquals((await runProgram("", ["skip", "pass"])).records[0].skipReason, "no <disk> here");
});

Deno.test({ name: "a failure that does not recur when its cases run again is still reported", ignore }, async () => {
  assertEquals((await runProgram("", ["prime", "crash-if-primed", "pass"])).statuses, "PASS FAIL PASS");
  assertEquals((await runProgram("no-printer", ["prime", "crash-if-primed"])).statuses, "PASS FAIL");
  assertEquals((await runProgram("", ["fail-once", "crash", "pass"])).statuses, "FAIL FAIL PASS");
  const options = { args: ["--gtest_repeat=2"] };
  assertEquals((await runProgram("", ["fail-once", "fail", "pass"], { options })).statuses, "FAIL FAIL PASS");
});

Deno.test({ name: "a case that hides the output is not blamed for another's hang", ignore }, async () => {
  const { statuses } = await runProgram("", ["mute", "pass", "hang", "pass"], { fields: { timeout: 2 } });
  assertEquals(statuses, "PASS PASS TIMEOUT PASS");
});

Deno.test({ name: "a case whose name needs a wildcard does not run its lookalikes", ignore }, async () => {
  const cases = [["S", "a-b", "pass"], ["S", "a_b", "crash"]];
  assertEquals((await runProgram("", cases, { flags: ["--filter", "a-b"] })).code, 0);
});

Deno.test({ name: "disabled cases run under each spelling that GoogleTest takes", ignore }, async () => {
  const cases = ["pass", ["S", "DISABLED_a", "fail"]];
  const flag = "--gtest_also_run_disabled_tests";
  const under = async (args, environment = {}) =>
    (await runProgram("", cases, { options: { args }, fields: { environment } })).statuses;
  assertEquals(await under([`${flag}=1`]), "PASS FAIL");
  assertEquals(await under([], { GTEST_ALSO_RUN_DISABLED_TESTS: "1" }), "PASS FAIL");
  assertEquals(await under([flag, `${flag}=false`], { GTEST_ALSO_RUN_DISABLED_TESTS: "1" }), "PASS");
});

Deno.test({ name: "--no-gtest-sharding starts a program once to list and once to run", ignore }, async () => {
  const { starts, statuses } = await runProgram("", ["pass", "fail", "pass"], {
    flags: ["-j2", "--no-gtest-sharding"],
  });
  assertEquals([starts, statuses], [2, "PASS FAIL PASS"]);
});
