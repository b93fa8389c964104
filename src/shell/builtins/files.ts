import { currentObserver } from "../../process/trace/observer.ts";
import { pathFrom, statOf } from "../../process/which.ts";
import { errorNumber, systemReason } from "../../text/errors.ts";
import { IS_WINDOWS } from "../../text/paths.ts";
import type { Builtin, ShellCall } from "../invoke.ts";
import { Fatal } from "../state.ts";
import { parseOptions } from "./options.ts";

export const mkdir: Builtin = {
  help: "mkdir [-p] FOLDER...",
  run(call) {
    const { options, operands } = parseOptions(call.args, { flags: ["-p"], fatal: true });
    const isLit = call.host.dialect === "lit";
    const mode = 0o777 & ~(!isLit && call.state.umask || 0);
    return forEachPath("mkdir", operands, call, (path) => {
      // lit's mkdir accepts a folder that exists even without -p.
      if (!(isLit && statOf(path)?.isDirectory)) Deno.mkdirSync(path, { recursive: options.has("-p"), mode });
    });
  },
};

/** A path that ends in `.` or `..`, or is a root. */
const NOT_TO_REMOVE = IS_WINDOWS ? /(^|[\\/])\.\.?[\\/]*$|^(\w:)?[\\/]+$/ : /(^|\/)\.\.?\/*$|^\/+$/;

export const rm: Builtin = {
  help: "rm [-f] [-r] PATH...",
  run(call) {
    const { options, operands } = parseOptions(call.args, { flags: ["-f", "-r", "-R"], fatal: true });
    const force = options.has("-f");
    if (force && operands.length === 0 && call.host.dialect === "posix") return 0;
    return forEachPath("rm", operands, call, async (path) => {
      if (NOT_TO_REMOVE.test(path)) throw new Error('refusing to remove ".", ".." or "/"');
      try {
        if (!Deno.lstatSync(path).isDirectory) Deno.removeSync(path);
        else if (options.has("-r") || options.has("-R")) await Deno.remove(path, { recursive: true });
        else throw new Error("Is a directory");
      } catch (error) {
        if (!force || !isMissing(error)) throw error;
        currentObserver()?.note("remove", path);
      }
    });
  },
};

/** Windows' error for a name that no file can have, such as a glob that has matched nothing. */
const INVALID_NAME = 123;

function isMissing(error: unknown): boolean {
  return error instanceof Deno.errors.NotFound || error instanceof Deno.errors.NotADirectory ||
    IS_WINDOWS && errorNumber(error) === INVALID_NAME;
}

async function forEachPath(
  name: string,
  operands: readonly string[],
  { host, cwd, stderr }: ShellCall,
  act: (path: string) => void | Promise<void>,
): Promise<number> {
  if (operands.length === 0) {
    throw host.dialect === "lit" ? new Fatal(`${name}: expected a path`) : new Error("expected a path");
  }
  let status = 0;
  for (const operand of operands) {
    try {
      await act(pathFrom(cwd, operand));
    } catch (error) {
      await stderr.write(`${name}: ${operand}: ${systemReason(error)}\n`);
      status = 1;
    }
  }
  return status;
}
