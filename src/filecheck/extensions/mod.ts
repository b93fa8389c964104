export { checkDagBlocks, checkNotBlock } from "./blocks.ts";
export { checkWithRepeats } from "./repeats.ts";
export { Structure } from "./structure.ts";
export { ExtensionSyntax } from "./syntax.ts";
