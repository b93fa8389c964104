// Deno resolves every import by the one deno.json that it started with, which is dlit's own. A config that belongs to
// some other project needs the hooks in hooks.ts, which take time to load and so are left out where they can be.

import { configObserver } from "../../process/trace/observer.ts";
import { statOf } from "../../process/which.ts";
import { attempt } from "../../text/errors.ts";
import { lazily } from "../../text/lazy.ts";
import { dirname, foldersAbove, join, toFileUrl } from "../../text/paths.ts";
import { OWN_SOURCE } from "../sources.ts";
import { firstTwin, twinKey } from "./twins.ts";

export const DENO_CONFIGS: readonly string[] = ["deno.json", "deno.jsonc"];

/** An import of anything but dlit or a module of Node's. It may match too much, which only costs time. */
const OTHER_IMPORT = /\b(?:from|import)\s*(?:\(\s*)?["'`](?!dlit[/"'`]|node:)|\bimport\(\s*\w/;

/** The files that were loaded while the hooks were in place. Deno's own module graph may not reach them. */
export const hookedModules: Set<string> = new Set();

/** The default export of a config file. */
export async function importConfig(file: string): Promise<unknown> {
  const text = Deno.readTextFileSync(file);
  const url = toFileUrl(configObserver().stampsFiles ? file : firstTwin(file, text)).href;
  if (hasOtherImports(text) && isInOtherProject(file)) {
    const { prepareImports } = await lazily<typeof import("./hooks.ts")>(import.meta, "./hooks.ts");
    await prepareImports(url);
  }
  configObserver().willImport();
  return (await import(url)).default;
}

/**
 * Has Deno read some configs in one go, and runs none of them. Each import of a file that is new to Deno makes it check all
 * of dlit's own modules again, which for a small config takes longer than the rest of loading it. Deno reads a file once
 * more if it changes before it is imported.
 */
export async function readAhead(files: readonly string[]): Promise<void> {
  const wanted = new Map<string, string>();
  for (const file of files) {
    const text = attempt(() => Deno.readTextFileSync(file));
    // Deno would fetch the packages that a config imports, though that config may never be needed.
    if (text !== undefined && !hasOtherImports(text)) wanted.getOrInsert(twinKey(file, text), toFileUrl(file).href);
  }
  const source = [...wanted.values()].map((url) => `() => import(${JSON.stringify(url)});`).join("\n");
  // A config's mistakes are reported when it is imported.
  await import(`data:text/javascript,${encodeURIComponent(source)}`).catch(() => {});
}

function hasOtherImports(text: string): boolean {
  return OTHER_IMPORT.test(text.replace(/^import type .*;$/gm, ""));
}

/** The files with one of these names in the folders above a path, nearest first. */
export function nearestFiles(path: string, names: readonly string[]): string[] {
  return foldersAbove(path).flatMap((folder) => names.map((name) => join(folder, name)).find(statOf) ?? []);
}

function isInOtherProject(file: string): boolean {
  const [marker] = nearestFiles(file, [...DENO_CONFIGS, "package.json", "node_modules"]);
  return marker !== undefined && !OWN_SOURCE.some((own) => dirname(own) === dirname(marker));
}
