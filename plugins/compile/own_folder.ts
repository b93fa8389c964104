import {
  type Keyword,
  literal,
  type Located,
  type Script,
  type ScriptOptions,
  type Step,
  type TestContext,
  type TestResult,
} from "dlit";
import { dirname, join, resolve } from "@std/path";
import { statOf } from "../shared/stat.ts";
import { copyInto, IS_WINDOWS } from "./host.ts";
import { accepted } from "./kinds.ts";
import { isModuleName, MODULE_DEPENDENCIES, MODULE_DIR, modulesOf, precompileCommand } from "./modules.ts";
import { ADDITIONAL_COMPILE_FLAGS, madeStep, sharedText, wantsBash } from "./substitutions.ts";

const FILE_DEPENDENCIES: Keyword = { name: "FILE_DEPENDENCIES:", kind: "list" };

/** The directives of the compile and verify formats. */
export const KEYWORDS: readonly Keyword[] = [ADDITIONAL_COMPILE_FLAGS, FILE_DEPENDENCIES, MODULE_DEPENDENCIES];

/**
 * Runs `commands`, and then the test's own RUN lines, in a folder that is the test's alone and starts with nothing but its
 * FILE_DEPENDENCIES and its compiled MODULE_DEPENDENCIES. Preparing the folder is part of the script, so that a run which skips the build keeps it.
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
  const judged = commands.length > 0 || !wantsBash(test.config);
  const problem = moduleProblem(script, test);
  if (problem) return test.applyConditions(script) ?? problem;
  const preparations = [...copySteps(script, test), ...moduleSteps(script, test)]
    .map((step) => judged ? step : { ...step, judge: undefined });

  const firstRun = found < 0 ? script.steps.length : found;
  const own = script.steps.map((step) =>
    judged && step.kind === "RUN" ? { ...step, judge: judgeLine?.(step, test) } : step
  );
  const steps = own.toSpliced(
    firstRun,
    0,
    madeStep("RUN", "rm -rf %T && mkdir -p %T && cd %T"),
    ...preparations,
    ...commands,
  );
  const folder = test.tempPath.replace(/(\.tmp)?$/, ".dir");
  return await test.runScript({
    builtins: IS_WINDOWS ? { ...builtins, "copy-into": copyInto } : builtins,
    script: { ...script, steps },
    tempPath: join(folder, "t.tmp"),
    cwd: folder,
  });
}

function copySteps(script: Script, test: TestContext): Step[] {
  const copy = IS_WINDOWS && !wantsBash(test.config) ? "copy-into" : "cp -RL";
  return script.keywords[FILE_DEPENDENCIES.name].map((dependency) => {
    const name = dependency.value as string;
    // What is no file's name may be a pattern, a substitution or several names, which the shell works out.
    const words = statOf(resolve(dirname(test.path), name)) ? literal(name) : name;
    const failure = unresolvedAt(dependency, test, `cannot copy the dependency "${name}"`);
    return madeStep("RUN", `cd %S && ${copy} ${words} %T && cd %T`, {
      judge: ({ code }) => code ? failure : undefined,
    });
  });
}

/** As in libc++, a module gets the config's flags and not the test's own. */
function moduleSteps(script: Script, { config }: TestContext): Step[] {
  const names = modulesOf(script).map(({ value }) => value);
  const flags = sharedText("%{compile_flags}", config);
  return names.map((name, i) => accepted(precompileCommand(name, names.slice(0, i), flags), "compile"));
}

function moduleProblem(script: Script, test: TestContext): TestResult | undefined {
  const modules = modulesOf(script);
  const odd = modules.find(({ value }) => !isModuleName(value));
  if (odd) return unresolvedAt(odd, test, `"${odd.value}" is not the name of a module`);
  if (modules.length === 0 || sharedText(MODULE_DIR, test.config)) return undefined;
  const reason = `the config must define the substitution ${MODULE_DIR}, the folder that holds ${
    modules[0].value
  }.cppm`;
  return unresolvedAt(modules[0], test, reason);
}

function unresolvedAt({ line, column }: Located<unknown>, { path: file }: TestContext, reason: string): TestResult {
  return { status: "UNRESOLVED", output: `${file}:${line}:${column}: ${reason}`, location: { file, line, column } };
}
