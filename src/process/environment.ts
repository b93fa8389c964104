import type { Environment } from "../model/process.ts";
import { IS_WINDOWS } from "../text/paths.ts";

/**
 * The key under which `env` has a variable, or would have it. On Windows names ignore case, so a variable keeps its first
 * spelling; except `PATH`, which is always spelled so.
 */
export function keyOf(env: Environment, name: string): string {
  if (!IS_WINDOWS) return name;
  const upper = name.toUpperCase();
  return Object.keys(env).find((key) => key.toUpperCase() === upper) ?? (upper === "PATH" ? upper : name);
}

/** A copy of `base` with `changes` applied; `null` removes a variable. */
export function withVariables(base: Environment, changes: Readonly<Record<string, string | null>> = {}): Environment {
  const environment = { ...base };
  for (const [name, value] of Object.entries(changes)) {
    const key = keyOf(environment, name);
    if (value === null) delete environment[key];
    else environment[key] = value;
  }
  return environment;
}
