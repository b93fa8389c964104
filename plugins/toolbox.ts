/**
 * Small functions that configs often need and JavaScript lacks: paths, words, probes and checked look-ups. The configs
 * that `dlit migrate` writes use them wherever JavaScript's own would give another answer than Python's.
 *
 * ```ts
 * import { findProgram, host, words } from "dlit/plugins/toolbox";
 *
 * export default {
 *   features: { gdb: findProgram("gdb") !== undefined, linux: host.platform === "linux" },
 *   excludes: words(host.env.SKIP ?? ""),
 * };
 * ```
 *
 * @module
 */

export * from "./toolbox/data.ts";
export * from "./toolbox/failures.ts";
export * from "./toolbox/host.ts";
export * from "./toolbox/matching.ts";
export * from "./toolbox/paths.ts";
export * from "./toolbox/python.ts";
export * from "./toolbox/substitutions.ts";
export * from "./toolbox/templates.ts";
export * from "./toolbox/text.ts";
export * from "./toolbox/trees.ts";
