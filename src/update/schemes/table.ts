import type { ResolvedConfig } from "../../model/config.ts";
import type { UpdateScheme } from "../../model/update.ts";
import { asm } from "./asm.ts";
import { llvmIr } from "./llvm_ir.ts";
import { plain } from "./plain.ts";

/** The schemes for a folder's tests. Of two that fit, the earlier counts. */
export function schemesFor(config: ResolvedConfig): UpdateScheme[] {
  return [...config.plugins.flatMap((plugin) => plugin.updateSchemes ?? []), llvmIr, asm, plain];
}
