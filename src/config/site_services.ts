import type { SiteContext } from "../model/plugin.ts";
import type { Environment } from "../model/process.ts";
import { execAlone } from "../process/exec.ts";
import { which } from "../process/which.ts";
import { DELIMITER } from "../text/paths.ts";

/** What a plugin may do with processes while its config loads. */
export function siteServices(cwd: string, env: Environment): Pick<SiteContext, "exec" | "which"> {
  return {
    exec: (argv, options) => execAlone({ cwd, env }, argv, options),
    which: (name, folders) => which(name, cwd, folders ? folders.join(DELIMITER) : env.PATH),
  };
}
