// What the rest of dlit uses of FileCheck.

export * from "./check_file.ts";
export * from "./checker.ts";
export * from "./command.ts";
export { type CheckRun, runChecks } from "./check_run.ts";
