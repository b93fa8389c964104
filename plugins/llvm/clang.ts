// The substitutions and variables of a suite that runs clang, as `lit.llvm` has them.

import type { Substitution } from "dlit";
import type { ToolSpec } from "./tool_spec.ts";
import { fullTriple, litItaniumTriple, litMicrosoftTriple } from "./triples.ts";

/** These change what clang or libclang does, so no test may inherit them. */
export const CLANG_VARIABLES: readonly string[] = `
  COMPILER_PATH LIBRARY_PATH CPATH C_INCLUDE_PATH CPLUS_INCLUDE_PATH OBJC_INCLUDE_PATH OBJCPLUS_INCLUDE_PATH
  RC_DEBUG_OPTIONS CINDEXTEST_PREAMBLE_FILE LIBCLANG_TIMING LIBCLANG_OBJTRACKING LIBCLANG_LOGGING LIBCLANG_NOTHREADS
  LIBCLANG_BGPRIO_INDEX LIBCLANG_BGPRIO_EDIT LIBCLANG_RESOURCE_USAGE LIBCLANG_CODE_COMPLETION_LOGGING
  ${Deno.build.os === "windows" ? "" : "INCLUDE"}
`.trim().split(/\s+/);

/** `%clang` and its relatives. `flags` go after each. */
export function clangTools(command: string, headers: string, flags: readonly string[]): ToolSpec[] {
  const driver = (key: string, ...args: string[]) => ({ key, command, args: [...args, ...flags] });
  return [
    driver("%clang"),
    { ...driver("%clang_analyze_cc1", "-analyze", "-setup-static-analyzer"), command: "%clang_cc1" },
    driver("%clang_cc1", "-cc1", "-internal-isystem", headers, "-nostdsysteminc"),
    driver("%clang_cpp", "--driver-mode=cpp"),
    driver("%clang_cl", "--driver-mode=cl"),
    driver("%clang_dxc", "--driver-mode=dxc"),
    driver("%clangxx", "--driver-mode=g++"),
  ];
}

/** An empty triple gives empty text. */
export function tripleSubstitutions(host: string, target: string): Substitution[] {
  return [
    ["%itanium_abi_triple", target && fullTriple(litItaniumTriple(target))],
    ["%ms_abi_triple", target && litMicrosoftTriple(target)],
    ["%target_itanium_abi_host_triple", host && `--target=${litItaniumTriple(host)}`],
  ];
}

const STANDARDS = ["98", "11", "14", "17", "20", "23"];
const STANDARD_RANGES = ["98-14", "98-", "11-14", "11-", "14-", "17-20", "17-", "20-", "23-"];

/** `%std_cxx11-` and its like pick the newest standard of their range. Each further `group` picks one older, in a circle. */
export function standardSubstitutions(group: number): Substitution[] {
  return STANDARD_RANGES.map((range) => {
    const [first, last] = range.split("-");
    const choices = STANDARDS.slice(STANDARDS.indexOf(first), last ? STANDARDS.indexOf(last) + 1 : undefined);
    return [`%std_cxx${range}`, `-std=c++${choices.at(-1 - group % choices.length)!.replace("23", "2b")}`];
  });
}

/** Makes a test fail if it would run whichever clang is on PATH, or if it misspells a substitution. */
export function clangGuards(): Substitution[] {
  const bare = {
    "clang": "%clang",
    "clang++": "%clangxx",
    "clang-cc": "%clang_cc1",
    "clang-cl": "%clang_cl",
    "clang -cc1 -analyze": "%clang_analyze_cc1",
    "clang -cc1": "%clang_cc1",
  };
  const refuse = (text: string, advice: string): Substitution => [` ${text} `, `"*** ${advice}. ***"`];
  return [
    ...Object.entries(bare).map(([text, meant]) => refuse(text, `Do not use '${text}' in tests, use '${meant}'`)),
    ...["cc1", "cpp", "cl"].map((mode) => refuse(`%clang-${mode}`, `invalid substitution, use '%clang_${mode}'`)),
  ];
}
