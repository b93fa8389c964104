// From the directives in a file to the script that is to run.

import type { ResolvedConfig } from "../model/config.ts";
import type { Test } from "../model/format.ts";
import type { TestResult } from "../model/result.ts";
import type { Script, Step } from "../model/script.ts";
import { immediate } from "../text/callbacks.ts";
import { LocatedError, TextError } from "../text/errors.ts";

/** Puts `commands` in place of the RUN lines, and the config's preamble before them. It throws if nothing is to run. */
export function withCommands(script: Script, config: ResolvedConfig, commands?: readonly string[]): Script {
  const step = (value: string): Step => ({ kind: "RUN", value, line: 0, endLine: 0, column: 0 });
  const steps = commands ? [...script.steps.filter(({ kind }) => kind !== "RUN"), ...commands.map(step)] : script.steps;
  if (!commands && config.preamble.length === 0 && !steps.some(({ kind }) => kind === "RUN")) {
    throw new LocatedError({ file: script.file, line: 0 }, "Test has no 'RUN:' line");
  }
  return { ...script, steps: [...config.preamble.map(step), ...steps] };
}

/** Lets each plugin change the script, or settle the test. */
export function adjustScript(script: Script, test: Test): Script | TestResult {
  for (const plugin of test.config.plugins) {
    if (!plugin.adjustScript) continue;
    const callback = `"adjustScript" of plugin "${plugin.name}"`;
    const adjusted = immediate(plugin.adjustScript(script, test), callback) ?? script;
    if ("status" in Object(adjusted)) return adjusted;
    if (!Array.isArray((adjusted as Script).steps)) throw new TextError(`${callback} must give a script or a result`);
    script = adjusted as Script;
  }
  return script;
}
