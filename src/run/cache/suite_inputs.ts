// What all the tests of a folder or a suite depend on.

import type { ResolvedConfig } from "../../config/types.ts";
import { statOf } from "../../process/which.ts";
import { dirname, fromFileUrl, resolve } from "../../text/paths.ts";
import { scriptText } from "./programs.ts";

const LOCAL_IMPORT = /\b(?:from|import)\s*\(?\s*["']((?:\.{0,2}\/|file:)[^"'\n]+)["']/g;
const VARIABLE = /\benv(?:\.(?:get|has)\(\s*["'`]|\[["'`]|\.)(\w+)/g;

/** dlit's own code, if it is in files. */
export const OWN_SOURCE: readonly string[] = import.meta.url.startsWith("file:")
  ? ["../..", "../../../plugins"].map((folder) => resolve(fromFileUrl(new URL(folder, import.meta.url))))
  : [];

/** The config files, the local modules that they import, and the environment variables that those name. */
export function configSources({ layers }: ResolvedConfig): { files: string[]; variables: string[] } {
  const files = new Set(layers.map(({ file }) => file));
  const variables = new Set<string>();
  for (const file of files) {
    const text = scriptText(file) ?? "";
    for (const [, name] of text.matchAll(VARIABLE)) variables.add(name);
    for (const [, specifier] of text.matchAll(LOCAL_IMPORT)) {
      const path = specifier.startsWith("file:") ? fromFileUrl(specifier) : resolve(dirname(file), specifier);
      if (statOf(path)?.isFile) files.add(path);
    }
  }
  return { files: [...files], variables: [...variables] };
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
