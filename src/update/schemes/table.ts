// The schemes that there are: dlit's own and the plugins', and the dialects of LLVM's scripts.

import type { ResolvedConfig } from "../../model/config.ts";
import { asm } from "./asm.ts";
import { isTool } from "./lines.ts";
import { llvmIr } from "./llvm_ir.ts";
import { mir, scriptMir } from "./mir.ts";
import { mlir, scriptMlir } from "./mlir.ts";
import { plain } from "./plain.ts";
import type { Context, Scheme } from "./scheme.ts";
import { scriptAnalysis } from "./scripts/analysis.ts";
import { scriptAsm } from "./scripts/asm.ts";
import { scriptIr } from "./scripts/ir.ts";

/** The schemes for a folder's tests. Of two that fit, the earlier counts. */
export function schemesFor(config: ResolvedConfig): Scheme[] {
  return [...config.plugins.flatMap((plugin) => plugin.updateSchemes ?? []), llvmIr, asm, mir, mlir, plain];
}

/** A FileCheck call as a script sees it: the commands that made its input, that input, and the options. */
export interface ScriptInput {
  readonly producers: readonly (readonly string[])[];
  readonly output: string;
  readonly options: Context["options"];
}

/** For each of LLVM's scripts, the dialect in which it writes the checks of a call. Nothing if it passes the call over. */
export const SCRIPTS: Readonly<Record<string, (input: ScriptInput) => Scheme | undefined>> = {
  "update_test_checks.py": (input) => runs(input, "opt") && isIr(input) ? scriptIr : undefined,
  "update_cc_test_checks.py": (input) =>
    runs(input, String.raw`clang(?:\+\+|-cl|-dxc)?`) && isIr(input) ? scriptIr : undefined,
  "update_llc_test_checks.py": (input) => {
    if (!runs(input, "llc")) return undefined;
    if (!mir.recognizes!(input.output)) return scriptAsm;
    return Number(input.options["--version"]?.at(-1)) >= 6 ? scriptMir : undefined;
  },
  "update_mir_test_checks.py": (input) => runs(input, "llc") && mir.recognizes!(input.output) ? scriptMir : undefined,
  "update_analyze_test_checks.py": (input) => runs(input, "opt") ? scriptAnalysis : undefined,
  "generate-test-checks.py": ({ output }) => mlir.recognizes!(output) ? scriptMlir : undefined,
};

/** Whether the script's tool, or the one that `--tool` names, had a part in the output. */
function runs({ producers, options }: ScriptInput, tool: string): boolean {
  const named = options["--tool"]?.at(-1);
  return producers.some((argv) => isTool(argv, tool) || named !== undefined && argv[0].endsWith(named));
}

function isIr({ output, options }: ScriptInput): boolean {
  return /^define /m.test(output) || "--check-globals" in options && /^@/m.test(output);
}
