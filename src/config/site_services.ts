import type { SiteContext } from "../model/plugin.ts";
import type { Environment, ExecOptions, ExecResult } from "../model/process.ts";
import { execAlone, type Place } from "../process/exec.ts";
import { currentObserver, unobserved } from "../process/trace/observer.ts";
import { which } from "../process/which.ts";
import { DELIMITER } from "../text/paths.ts";

/** What a plugin may do with processes while its config loads. */
export function siteServices(cwd: string, env: Environment): Pick<SiteContext, "exec" | "which"> {
  return {
    exec: (argv, options) => ask({ cwd, env }, argv, options),
    which: (name, folders) => which(name, cwd, folders ? folders.join(DELIMITER) : env.PATH),
  };
}

/** A config's program is not traced, so for the cache it counts by what it gives back. */
async function ask(place: Place, argv: readonly string[], options?: ExecOptions): Promise<ExecResult> {
  const observer = currentObserver();
  const report = (answer: unknown) => observer?.report({ action: "answer", detail: JSON.stringify([argv, answer]) });
  if (options?.onStdout) observer?.report({ action: "opaque", detail: "a config's program that has onStdout" });
  try {
    const result = await unobserved(() => execAlone(place, argv, options));
    report([result.code, result.stdout, result.stderr]);
    return result;
  } catch (error) {
    report(String(error));
    throw error;
  }
}
