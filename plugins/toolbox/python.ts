// Questions for the Python on PATH, which is the one that tests run.

import { failedWith, Failure } from "./failures.ts";
import { host, type Runner } from "./host.ts";

/** With `-c`, Python would also find modules in the current folder, which a test elsewhere does not. */
const PRELUDE = "import sys; sys.path = [folder for folder in sys.path if folder]; ";

/** Has Python run an `import` statement. It throws a "missing module" if that fails, or if there is no Python. */
export async function importInPython(run: Runner, statement: string): Promise<true> {
  try {
    await run([host.python, "-c", PRELUDE + statement], { check: true });
    return true;
  } catch (error) {
    if (!failedWith(error, "system", "command")) throw error;
    throw new Failure("missing module", error.message.split("\n").at(-1)!.replace(/^\w+Error: /, ""));
  }
}

/** Gives true if Python can find a module, and otherwise nothing. It does not import the module. */
export function findPythonModule(run: Runner, name: string): Promise<true | undefined> {
  const statement = `import importlib.util; sys.exit(not importlib.util.find_spec(${JSON.stringify(name)}))`;
  return importInPython(run, statement).catch(() => undefined);
}

/** Python's version, such as `"3.12.1"`. In full, it also tells how Python was built. It throws if there is no Python. */
export async function pythonVersion(run: Runner, form: "short" | "full" = "short"): Promise<string> {
  const { stdout } = await run([host.python, "-c", "import sys; print(sys.version)"], { check: true, text: true });
  return form === "full" ? stdout.trimEnd() : stdout.split(" ")[0];
}
