// Runs all of dlit's tests: Deno's in tests/, and then the dlit suite in tests/e2e. The last line has the counts.

import { fromFileUrl, join } from "@std/path";
import { isFailure, type Status } from "../mod.ts";

const cwd = fromFileUrl(new URL("..", import.meta.url));
const scratch = Deno.makeTempDirSync();
const [junit, json] = [join(scratch, "unit.xml"), join(scratch, "e2e.json")];

/** Returns whether it succeeded. */
function deno(...args: string[]): boolean {
  return new Deno.Command(Deno.execPath(), { args, cwd, stdout: "inherit", stderr: "inherit" }).outputSync().success;
}

try {
  const succeeded = [
    deno("test", "-A", "--no-check", "--parallel", `--junit-path=${junit}`, "--ignore=tests/e2e", "tests"),
    deno("run", "-A", "mod.ts", "-v", "--show-unsupported", "-o", json, "tests/e2e"),
  ];
  const statuses: Status[] = [
    ...Deno.readTextFileSync(junit).split("<testcase ").slice(1)
      .map((text): Status => /<(failure|error)\b/.test(text) ? "FAIL" : /<skipped\b/.test(text) ? "SKIPPED" : "PASS"),
    ...JSON.parse(Deno.readTextFileSync(json)).tests.map(({ code }: { code: Status }) => code),
  ];
  const failed = statuses.filter(isFailure).length;
  const skipped = statuses.filter((status) => status === "SKIPPED" || status === "UNSUPPORTED").length;
  console.log(`\n${statuses.length - failed - skipped} passed, ${failed} failed, ${skipped} skipped`);
  Deno.exitCode = succeeded.every(Boolean) ? 0 : 1;
} finally {
  Deno.removeSync(scratch, { recursive: true });
}
