import type { Environment } from "../config/environment.ts";
import type { SiteContext } from "../config/plugin.ts";
import { DELIMITER } from "../text/paths.ts";
import { execAlone } from "./exec.ts";
import { which } from "./which.ts";

/** What a plugin may do with processes while its config loads. */
export function siteServices(cwd: string, env: Environment): Pick<SiteContext, "exec" | "which"> {
  return {
    exec: (argv, options) => execAlone({ cwd, env }, argv, options),
    which: (name, folders) => which(name, cwd, folders ? folders.join(DELIMITER) : env.PATH),
  };
}
