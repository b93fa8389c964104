// The whole of FileCheck, loaded at once.

import * as allExtensions from "./extensions/mod.ts";
import { extensions, patterns, reporting } from "./on_demand.ts";
import * as allPatterns from "./patterns/mod.ts";
import * as allReporting from "./render/mod.ts";

patterns.provide(allPatterns);
extensions.provide(allExtensions);
reporting.provide(allReporting);

export * from "./check_file.ts";
export * from "./checker.ts";
export * from "./command.ts";
export { runSession, type Session } from "./session.ts";
