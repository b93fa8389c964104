import type { Environment } from "../model/process.ts";

/** A copy of `base` with `changes` applied; `null` removes a variable. */
export function withVariables(base: Environment, changes: Readonly<Record<string, string | null>> = {}): Environment {
  const environment = { ...base };
  for (const [name, value] of Object.entries(changes)) {
    if (value === null) delete environment[name];
    else environment[name] = value;
  }
  return environment;
}
