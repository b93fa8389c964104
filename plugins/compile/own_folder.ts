import { type Keyword, literal, type ScriptOptions, type Step, type TestContext, type TestResult } from "dlit";
import { dirname, join, resolve } from "@std/path";
import { statOf } from "../shared/stat.ts";
import { ADDITIONAL_COMPILE_FLAGS, madeStep } from "./substitutions.ts";

const FILE_DEPENDENCIES: Keyword = { name: "FILE_DEPENDENCIES:", kind: "list" };

/** The directives of the compile and verify formats. */
export const KEYWORDS: readonly Keyword[] = [ADDITIONAL_COMPILE_FLAGS, FILE_DEPENDENCIES];

/**
 * Runs `commands`, and then the test's own RUN lines, in a folder that is the test's alone and starts with nothing but its
 * FILE_DEPENDENCIES. Preparing the folder is part of the script, so that a run which skips the build keeps it.
 */
export async function runInOwnFolder(
  test: TestContext,
  commands: readonly Step[],
  { builtins, judgeLine }: Pick<ScriptOptions, "builtins"> & {
    judgeLine?(step: Step, test: TestContext): Step["judge"];
  },
): Promise<TestResult> {
  const script = test.readScript();
  const found = script.steps.findIndex(({ kind }) => kind === "RUN");
  if (found < 0 && commands.length === 0) return await test.runScript({ script });

  // A step with a judge would take the test's own lines away from bash.
  const judged = commands.length > 0 || test.config.shell !== "bash";
  const copies = script.keywords[FILE_DEPENDENCIES.name].map(({ value, line, column }) => {
    const name = value as string;
    // What is no file's name may be a pattern, a substitution or several names, which the shell works out.
    const words = statOf(resolve(dirname(test.path), name)) ? literal(name) : name;
    const failure: TestResult = {
      status: "UNRESOLVED",
      output: `${test.path}:${line}:${column}: cannot copy the dependency "${name}"`,
      location: { file: test.path, line, column },
    };
    const judge: Step["judge"] = ({ code }) => code ? failure : undefined;
    return madeStep("RUN", `cd %S && cp -RL ${words} %T && cd %T`, judged ? { judge } : {});
  });

  const firstRun = found < 0 ? script.steps.length : found;
  const own = script.steps.map((step) =>
    judged && step.kind === "RUN" ? { ...step, judge: judgeLine?.(step, test) } : step
  );
  const steps = own.toSpliced(
    firstRun,
    0,
    madeStep("RUN", "rm -rf %T && mkdir -p %T && cd %T"),
    ...copies,
    ...commands,
  );
  const folder = test.tempPath.replace(/(\.tmp)?$/, ".dir");
  return await test.runScript({
    builtins,
    script: { ...script, steps },
    tempPath: join(folder, "t.tmp"),
    cwd: folder,
  });
}
