// Suites for the tests that run on Windows alone.

import { assertEquals } from "@std/assert";
import { join } from "@std/path";
import { DLIT, folderWith, results, ROOT } from "../harness.ts";

export const PROBE = [Deno.execPath(), "run", "-A", "--no-config", join(ROOT, "tests/windows/probe.js")];

export function windowsTest(name, fn) {
  Deno.test({ name, fn, ignore: Deno.build.os !== "windows", sanitizeOps: false, sanitizeResources: false });
}

/** A root config with `%probe`, and with the folder `bin` on the PATH. `fields` is the source of further fields. */
export function configWith(fields = "", imports = "") {
  return `import { literal } from "dlit";
${imports}
export default {
  name: "demo", suffixes: [".t"], path: ["bin"],
  substitutions: [["%probe", ${JSON.stringify(PROBE)}.map(literal).join(" ")]],
  ${fields}
};`.replaceAll("\n", "\r\n");
}

/** The batch file `bin/relay.cmd` hands its arguments to the probe. */
export const BIN = { "bin/relay.cmd": `@${PROBE.map((word) => `"${word}"`).join(" ")} %*\r\n` };

/** Runs each script as a test, and asserts that all of them pass. */
export async function assertPass(scripts, fields = "", files = {}) {
  const tests = Object.fromEntries(scripts.map((script, i) => [`${i}.t`, script]));
  using suite = folderWith({ "lit.cfg.ts": configWith(fields), ...BIN, ...files, ...tests });
  const found = Object.values(await results(DLIT, suite.dir, "."));
  assertEquals(found.filter(({ code }) => code !== "PASS").map(({ output }) => output), []);
  assertEquals(found.length, scripts.length);
}
