// Runs dlit's tests: Deno's in tests/, and then the dlit suite in tests/e2e. The last line has the counts.
// The arguments are files and folders, from the project's root; without any, it runs all the tests.

import { fromFileUrl, join, resolve } from "@std/path";
import { isFailure, type Status } from "../mod.ts";
import { IS_WINDOWS, isInside } from "../src/text/paths.ts";

const cwd = fromFileUrl(new URL("..", import.meta.url));

/** Runs a command that writes `report`, and returns what that holds. It throws if there is none. */
function reportOf(args: string[], report: string): string {
  const { success } = new Deno.Command(Deno.execPath(), { args, cwd, stdout: "inherit", stderr: "inherit" })
    .outputSync();
  if (!success) Deno.exitCode = 1;
  return Deno.readTextFileSync(report);
}

function runUnitTests(paths: string[], report: string): Status[] {
  const skipping = IS_WINDOWS ? ["--preload=./tests/windows/skip.ts"] : [];
  const flags = ["-A", "--no-check", "--parallel", `--junit-path=${report}`, "--ignore=tests/e2e", ...skipping];
  return reportOf(["test", ...flags, ...paths], report).split("<testcase ").slice(1)
    .map((text) => /<(failure|error)\b/.test(text) ? "FAIL" : /<skipped\b/.test(text) ? "SKIPPED" : "PASS");
}

function runSuite(paths: string[], report: string): Status[] {
  const text = reportOf(["run", "-A", "mod.ts", "-v", "--show-unsupported", "-o", report, ...paths], report);
  return JSON.parse(text).tests.map(({ code }: { code: Status }) => code);
}

const { unit, suite } = Object.groupBy(
  Deno.args.length ? Deno.args : ["tests", "tests/e2e"],
  (path) => isInside(resolve(cwd, path), join(cwd, "tests", "e2e")) ? "suite" : "unit",
);
const scratch = Deno.makeTempDirSync();
try {
  const statuses = [
    ...unit ? runUnitTests(unit, join(scratch, "unit.xml")) : [],
    ...suite ? runSuite(suite, join(scratch, "e2e.json")) : [],
  ];
  const failed = statuses.filter(isFailure).length;
  const skipped = statuses.filter((status) => status === "SKIPPED" || status === "UNSUPPORTED").length;
  console.log(`\n${statuses.length - failed - skipped} passed, ${failed} failed, ${skipped} skipped`);
} finally {
  Deno.removeSync(scratch, { recursive: true });
}
