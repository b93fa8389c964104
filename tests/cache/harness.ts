// Runs suites with the cache, and reads off what was served and why the rest was not.

import { assertEquals } from "@std/assert";
import { loadTracer } from "../../src/process/trace/tracer.ts";
import { which } from "../../src/process/which.ts";
import { DLIT, run } from "../harness.ts";

const canTrace = !(await loadTracer()).problem;

/** The options of a test that needs the tracer and these programs. */
export function needing(...programs) {
  return { ignore: !canTrace || programs.some((name) => !has(name)) };
}

export function has(program) {
  return which(program, "/", Deno.env.get("PATH")) !== undefined;
}

/** For each test by its name without `.t`: "cached" or its status, and what `-v` said of it. */
export async function cachedRun(dir, args = ["--cache", "suite"], env = {}) {
  const { output } = await run([...DLIT, "-j2", "-v", "--events-output=-", ...args], dir, env);
  const events = output.split("\n").filter((line) => line.startsWith('{"type"')).map((line) => JSON.parse(line));
  const records = events.filter(({ type }) => type === "result").map(({ record }) => record);
  if (records.length === 0) throw new Error(`no test ran:\n${output}`);
  const short = (name) => name.replace(/\.t$/, "");
  const notes = output.matchAll(/note: demo :: (\S+) (.*)/g);
  return {
    output,
    verdicts: Object.fromEntries(records.map(({ name, status, cached }) => [short(name), cached ? "cached" : status])),
    reasons: Object.fromEntries(Array.from(notes, ([, name, reason]) => [short(name), reason])),
  };
}

/** The names of the tests that really ran. */
export async function ranIn(...call) {
  const { verdicts } = await cachedRun(...call);
  return Object.keys(verdicts).filter((name) => verdicts[name] !== "cached").sort();
}

export async function shell(dir, script) {
  const { code, output } = await run(["sh", "-ec", script], dir);
  assertEquals(code, 0, `${script}\n${output}`);
}
