import { dirname, join } from "@std/path";
import { verifyCommand } from "../../src/diagnostics/command_line.ts";
import { execAlone } from "../../src/process/exec.ts";
import { which } from "../../src/process/which.ts";

/** The first of these programs that is installed. */
export function installed(...names) {
  return names.find((name) => which(name, ".", Deno.env.get("PATH")));
}

export const CLANG = installed("clang-22", "clang");
export const GCC = installed("gcc");

export function run(cwd, command, env = {}) {
  return execAlone({ cwd, env: Deno.env.toObject() }, command, { env });
}

/** Calls `body` with a new folder that holds `files`. */
export async function inFolder(files, body) {
  const dir = await Deno.realPath(await Deno.makeTempDir());
  try {
    for (const [name, content] of Object.entries(files)) {
      await Deno.mkdir(dirname(join(dir, name)), { recursive: true });
      await Deno.writeFile(join(dir, name), typeof content === "string" ? new TextEncoder().encode(content) : content);
    }
    return await body(dir);
  } finally {
    await Deno.remove(dir, { recursive: true });
  }
}

/** Runs `dlit verify ARGS` among `files`, with real processes. */
export function verifyFiles(files, args) {
  return inFolder(files, (cwd) => verifyCommand(args, { cwd, run: (command, env) => run(cwd, command, env) }));
}

/** Verifies the first of `files` against output that is given, not produced. */
export function verifyPrinted(files, printed, { args = [], readers = [], ...exit } = {}) {
  const run = () => Promise.resolve({ code: 0, stdout: printed, stderr: "", ...exit });
  return inFolder(
    files,
    (cwd) => verifyCommand([...args, Object.keys(files)[0], "--", "print"], { cwd, run, readers }),
  );
}

/** A diagnostic in one line, to compare at a glance. */
export function brief({ file, line, column, severity, message }) {
  return `${[file?.replace(/.*\//, ""), line, column].filter(Boolean).join(":")} ${severity} ${message}`.trim();
}
