// Loading all of FileCheck takes longer than running a small test, so the shell's builtin loads these three parts when a
// check first needs them. Everyone else imports `mod.ts`, which has them all.

import { OnDemand } from "../text/lazy.ts";

/** For any pattern that is more than plain text. */
export const patterns = new OnDemand<typeof import("./patterns/mod.ts")>(import.meta, "./patterns/mod.ts");

/** For `--extensions`. */
export const extensions = new OnDemand<typeof import("./extensions/mod.ts")>(import.meta, "./extensions/mod.ts");

/** For a call that has anything to print. */
export const reporting = new OnDemand<typeof import("./render/mod.ts")>(import.meta, "./render/mod.ts");
