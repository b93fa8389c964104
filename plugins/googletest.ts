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

import { checkOptions, type Plugin, shapes, type SubTest, type Test, type TestContext, type TestResult } from "dlit";
import { dirname } from "@std/path";
import { describeExit, PROGRAM_OPTIONS, type ProgramOptions, Programs } from "./executable/programs.ts";
import { parseList } from "./googletest/output.ts";
import { CaseBatch, PLAIN_ENVIRONMENT } from "./googletest/case_batch.ts";

/** The options of {@link googletest}. */
export interface Options extends ProgramOptions {
  /** Runs each case in a process of its own, so that none can affect another. */
  isolate?: boolean;
}

/** Makes a test of each case of each matching program, in the source folder or the build folder. */
export default function googletest(options: Options): Plugin {
  checkOptions("googletest", options, { ...PROGRAM_OPTIONS, isolate: shapes.flag });
  const programs = new Programs(options);
  return {
    name: "googletest",
    configure: ({ dir }) => programs.anchorAt(dir),
    formats: [{
      name: "googletest",
      searchExecRoot: true,
      matches: (path) => programs.matches(path),
      expand: (file) => listCases(file, programs),
      async run(test) {
        let result = programs.applyConditions(test);
        if (!result) {
          await new CaseBatch(test, programs.command(test), (_, ended) => result = ended).settle([caseOf(test).name]);
        }
        return result!;
      },
      runBatch: options.isolate ? undefined : async (file, tests, report, ended) => {
        // A case with directives of its own is left to `run`, which can apply them.
        const inOrder = tests.filter((test) => !programs.directivesOf(test)).sort((a, b) =>
          caseOf(a).index - caseOf(b).index
        );
        const plain = new Map(inOrder.map((test) => [caseOf(test).name, test]));
        const batch = new CaseBatch(
          file,
          programs.command(file),
          (name, result) => report(plain.get(name)!, result),
          (name) => ended(plain.get(name)!),
        );
        await batch.settle([...plain.keys()]);
      },
    }],
  };
}

/** A case's name, and its place in the program's list. */
function caseOf({ data }: Test): { name: string; index: number } {
  return data as ReturnType<typeof caseOf>;
}

async function listCases(file: TestContext, programs: Programs): Promise<SubTest[] | TestResult> {
  const ruledOut = programs.applyConditions(file);
  if (ruledOut) return ruledOut;
  const command = programs.command(file);
  const listing = await file.exec([...command, "--gtest_list_tests"], {
    cwd: dirname(file.path),
    env: PLAIN_ENVIRONMENT,
  });
  if (listing.code !== 0) {
    return { status: "UNRESOLVED", output: `The program ${describeExit(listing)} when it was asked for its cases.` };
  }
  const names = [...new Set(parseList(listing.stdout))];
  if (names.length === 0) return { status: "UNRESOLVED", output: "The program lists no GoogleTest case." };
  const runsDisabled = command.includes("--gtest_also_run_disabled_tests") ||
    (file.config.environment.GTEST_ALSO_RUN_DISABLED_TESTS ?? "0") !== "0";
  const enabled = names.filter((name) => runsDisabled || !/(^|[./])DISABLED_/.test(name));
  if (enabled.length === 0) return { status: "UNSUPPORTED", output: "All of the program's cases are disabled." };
  return enabled.map((name, index) => ({ name, data: { name, index } }));
}
