/**
 * Runs the cases of GoogleTest programs, each as a test of its own named `Program/Suite.Case`.
 *
 * ```ts
 * import googletest from "dlit/plugins/googletest";
 *
 * export default { plugins: [googletest({ match: /Tests$/ })] };
 * ```
 *
 * @module
 */

import { checkOptions, defineFormat, type Plugin, shapes, type SubTest, type TestResult } from "dlit";
import { dirname } from "@std/path";
import { describeExit, PROGRAM_OPTIONS, type ProgramOptions, Programs } from "./executable/programs.ts";
import { CaseBatch } from "./googletest/case_batch.ts";
import { type Case, casesNamed, filterFor } from "./googletest/filter.ts";
import { History } from "./googletest/history.ts";
import { Program } from "./googletest/program.ts";

/** The options of {@link googletest}. */
export interface Options extends ProgramOptions {
  /** Runs each case in a process of its own, so that none can affect another. */
  isolate?: boolean;
}

/** Makes a test of each case of each matching program, in the source folder or the build folder. */
export default function googletest(options: Options): Plugin {
  checkOptions("googletest", options, { ...PROGRAM_OPTIONS, isolate: shapes.flag });
  const programs = new Programs(options);
  /** By the program's path. Listing a program starts its history afresh. */
  const histories = new Map<string, History>();
  return {
    name: "googletest",
    configure: ({ dir }) => programs.anchorAt(dir),
    formats: [defineFormat<Case>({
      name: "googletest",
      searchExecRoot: true,
      matches: (path) => programs.matches(path),
      async expand(file) {
        histories.set(file.path, new History());
        return programs.applyConditions(file) ?? await listCases(new Program(file, programs.command(file)));
      },
      async run(test) {
        const ruledOut = programs.applyConditions(test);
        if (ruledOut) return ruledOut;
        const process = await new Program(test, programs.command(test)).runLogged(test.data);
        return histories.get(test.path)!.verdictAlone(test.data.name, process);
      },
      command: (test) => ({
        argv: [...programs.command(test), `--gtest_filter=${filterFor([test.data])}`],
        cwd: dirname(test.path),
        debugArguments: ["--gtest_break_on_failure", "--gtest_catch_exceptions=0"],
      }),
      runBatch: options.isolate ? undefined : async (file, tests, report, ended) => {
        // A case with directives of its own is left to `run`, which can apply them.
        const plain = new Map(tests.filter((test) => !programs.directivesOf(test)).map((test) => [test.data, test]));
        const batch = new CaseBatch(new Program(file, programs.command(file)), histories.get(file.path)!, {
          ended: (one) => ended(plain.get(one)!),
          report: (one, result) => report(plain.get(one)!, result),
        });
        await batch.settle([...plain.keys()].sort((a, b) => a.index - b.index));
      },
    })],
  };
}

async function listCases(program: Program): Promise<SubTest<Case>[] | TestResult> {
  const { exit, listing } = await program.list();
  if (exit.code !== 0) {
    return { status: "UNRESOLVED", output: `The program ${describeExit(exit)} when it was asked for its cases.` };
  }
  if (!listing) {
    const output = "The program wrote no list of its cases. It needs GoogleTest 1.8.1 or later, and its arguments " +
      "have to reach InitGoogleTest. Under a wrapper, it has to be able to write to dlit's temporary folder.";
    return { status: "UNRESOLVED", output };
  }
  if (listing.cases.length === 0) {
    if (listing.total === 0) return { status: "UNRESOLVED", output: "The program lists no GoogleTest case." };
    return { status: "EXCLUDED", output: "GoogleTest's filter selects none of the program's cases." };
  }
  const enabled = program.runsDisabledCases() ? listing.cases : listing.cases.filter(({ isDisabled }) => !isDisabled);
  if (enabled.length === 0) return { status: "UNSUPPORTED", output: "All of the program's cases are disabled." };
  const cases = casesNamed([...new Set(enabled.map(({ name }) => name))], listing.cases.map(({ name }) => name));
  return cases.map((data) => ({ name: testName(data.name), data }));
}

/** A test's name fits on one line and has no `..` between slashes, so those are written as in a URL. */
function testName(caseName: string): string {
  return caseName.replace(/\p{Cc}/gu, encodeURIComponent).replace(/(?<=^|\/)\.\.(?=\/|$)/g, "%2E%2E");
}
