// What each kind of test runs, and what it makes of each command's result.

import { type Exit, readDiagnostics, type Step, type TestResult } from "dlit";
import { describeExit } from "../executable/programs.ts";
import { cLanguageOf, inputOf, madeStep } from "./substitutions.ts";

const KIND = /\.(?:((?:compile|link)\.(?:pass|fail)|pass)\.(?:c|cc|cpp|cxx|c\+\+|C|m|mm)|(sh)\.[\w+]+)$/;

/** The kind of test that a file's name declares, such as `"compile.fail"`. */
export function kindOf(path: string): string | undefined {
  const found = KIND.exec(path);
  return found?.[1] ?? found?.[2];
}

/** The template of `%{build}` for a file. */
export function buildCommand(path: string): string {
  // Libraries among the link flags are not C. Where there are none, clang would warn that `-x none` has no effect.
  const endOfC = cLanguageOf(path) ? " -x none -Wno-unused-command-line-argument" : "";
  return `%{cxx} ${inputOf(path)} %{flags} %{compile_flags}${endOfC} %{link_flags} -o %t.exe`;
}

/** The commands that a test runs before its own RUN lines. */
export function stepsFor(path: string): Step[] {
  const compile = `%{cxx} ${inputOf(path)} %{flags} %{compile_flags}`;
  switch (kindOf(path)) {
    case "pass":
      return [accepted("%{build}", "build"), madeStep("RUN", "%{run}", { judge: judgeProgram })];
    case "compile.pass":
      return [accepted(`${compile} -fsyntax-only`, "compile")];
    case "compile.fail":
      return [rejected(`${compile} -fsyntax-only`, "compile")];
    case "link.pass":
      return [accepted("%{build}", "build")];
    case "link.fail":
      return [
        accepted(`${compile} -c -o %t.o`, "compile"),
        rejected("%{cxx} %t.o %{flags} %{link_flags} -o %t.exe", "link"),
      ];
    default:
      return [];
  }
}

function judgeProgram(exit: Exit): TestResult | undefined {
  if (exit.code !== 0) return { status: "FAIL", output: `The program ${describeExit(exit)}.`, exit };
}

type Stage = "compile" | "link" | "build";

/** A command of the compiler that has to succeed. */
export function accepted(command: string, stage: Stage): Step {
  const judge: Step["judge"] = async (exit, log) => {
    if (exit.code === 0) return undefined;
    return await breakdown(exit, log, stage) ?? { status: "FAIL", output: `The test does not ${stage}.`, exit };
  };
  return madeStep("RUN", command, { judge });
}

function rejected(command: string, stage: Stage): Step {
  const judge: Step["judge"] = (exit, log) =>
    exit.code === 0
      ? { status: "FAIL", output: `The test should fail to ${stage}, but it ${stage}s.` }
      : breakdown(exit, log, stage);
  return madeStep("RUN", command, { judge });
}

/** What gcc, clang and their linkers say of a wrong flag or a missing input. */
const BAD_COMMAND =
  /^[^\s$]+: (?:(?:fatal )?error: )?((?:unrecognized (?:command.line )?option|unknown argument|unsupported option|invalid (?:value|linker)|no such file|no input files|cannot find -l|unable to find library|could not find compiler).*)/im;

/**
 * The result of a command that failed for a reason other than the test's code. It is UNRESOLVED, so that neither a
 * `.fail` name nor XFAIL can make a success of it.
 */
async function breakdown(exit: Exit, log: string, stage: Stage): Promise<TestResult | undefined> {
  const unresolved = (reason: string): TestResult => ({
    status: "UNRESOLVED",
    output: `There is no verdict: ${reason}.`,
    exit,
  });
  const { crash, diagnostics } = await readDiagnostics({ ...exit, stdout: "", stderr: log });
  if (crash) return unresolved(crash);
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  if (errors.some(({ file }) => file !== undefined)) return undefined;
  const complaint = BAD_COMMAND.exec(log)?.[1] ?? (stage === "compile" ? errors[0]?.message : undefined);
  if (complaint) return unresolved(`the compiler failed for a reason outside the test (${complaint})`);
  if (!/^[^$#\n]/m.test(log)) return unresolved("the compiler failed without saying why");
}
