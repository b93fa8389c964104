// Runs dlit on suites that a test writes.

import { dirname, fromFileUrl, join } from "@std/path";
import { sleep } from "../src/process/pace.ts";
import { attempt } from "../src/text/errors.ts";

export const ROOT = fromFileUrl(new URL("..", import.meta.url));
export const DLIT = [Deno.execPath(), "run", "-A", join(ROOT, "mod.ts")];

/** The folder of LLVM 22's tools, if they are installed. */
export const LLVM = attempt(() =>
  new TextDecoder().decode(new Deno.Command("llvm-config-22", { args: ["--bindir"] }).outputSync().stdout).trim()
);

/** A temporary folder with these files. Declare it with `using`. */
export function folderWith(files) {
  const dir = Deno.realPathSync(Deno.makeTempDirSync());
  const write = (name, content) => {
    Deno.mkdirSync(dirname(join(dir, name)), { recursive: true });
    const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
    Deno.writeFileSync(join(dir, name), bytes, { mode: String(content).startsWith("#!") ? 0o755 : 0o644 });
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  return { dir, write, [Symbol.dispose]: () => Deno.removeSync(dir, { recursive: true }) };
}

export function config(fields = {}) {
  return `export default ${JSON.stringify({ name: "demo", suffixes: [".t"], ...fields })};`;
}

/** Runs a command to its end; `output` has both of its streams. */
export async function run([program, ...args], cwd, env = {}) {
  const { code, stdout, stderr } = await new Deno.Command(program, { args, cwd, env, stdin: "null" }).output();
  return { code, output: new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr) };
}

/** Runs dlit or lit, and gives each test's entry in the JSON report by its name. */
export async function results(runner, dir, ...args) {
  using scratch = folderWith({});
  const report = join(scratch.dir, "report.json");
  const { output } = await run([...runner, "-q", "-o", report, ...args], dir);
  const text = attempt(() => Deno.readTextFileSync(report));
  if (!text) throw new Error(`no report was written:\n${output}`);
  return Object.fromEntries(JSON.parse(text).tests.map((test) => [test.name.split(" :: ")[1], test]));
}

/** Waits until `probe` gives something true, and gives that. */
export async function until(probe) {
  for (const deadline = Date.now() + 60_000; Date.now() < deadline; await sleep(20)) {
    const found = attempt(probe);
    if (found) return found;
  }
  throw new Error(`gave up waiting for ${probe}`);
}
