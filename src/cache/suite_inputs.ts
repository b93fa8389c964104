// What all the tests of a folder or a suite depend on.

import { configSources } from "../config/sources.ts";
import type { ResolvedConfig } from "../model/config.ts";
import { statOf } from "../process/which.ts";

const VARIABLE = /\benv(?:\.(?:get|has)\(\s*["'`]|\[["'`]|\.)(\w+)/g;

/** The config files, the local modules that they import, and the environment variables that those name. */
export function configInputs(config: ResolvedConfig): { files: string[]; variables: string[] } {
  const sources = configSources(config);
  const variables = [...sources.values()].flatMap((text) => Array.from(text.matchAll(VARIABLE), ([, name]) => name));
  return { files: [...sources.keys()], variables: [...new Set(variables)] };
}

/** All of a config as text, with the source of its functions. */
export function configText({ layers: _, ...settings }: ResolvedConfig): string {
  return JSON.stringify(
    settings,
    (_, value) => typeof value === "function" || value instanceof RegExp ? `${value}` : value,
  );
}

/** The paths that the config's `cacheInputs` match now. */
export async function extraInputs({ cacheInputs }: ResolvedConfig): Promise<string[]> {
  if (cacheInputs.length === 0) return [];
  const { expandGlobSync } = await import("@std/fs");
  return cacheInputs.flatMap((glob) =>
    statOf(glob) ? glob : Array.from(expandGlobSync(glob), ({ path }) => path).sort()
  );
}
