// Shards that share a build folder each run a generator, so one may be reading the files that another writes.

import { dirname, join } from "@std/path";
import { replaceFile } from "../shared/replace_file.ts";

/** Makes `folder` hold just these files (name → contents). A file that is wanted is never absent or half written. */
export async function syncFolder(folder: string, files: ReadonlyMap<string, Uint8Array>): Promise<void> {
  await Deno.mkdir(folder, { recursive: true });
  const folders = new Set([...files.keys()].flatMap(foldersOf));
  const prune = async (prefix: string) => {
    for await (const entry of Deno.readDir(join(folder, prefix))) {
      const name = prefix + entry.name;
      if (entry.isDirectory && folders.has(name)) await prune(name + "/");
      else if (!entry.isFile || !files.has(name)) await removeIfThere(join(folder, name));
    }
  };
  await prune("");
  for (const name of folders) await Deno.mkdir(join(folder, name), { recursive: true });
  for (const [name, bytes] of files) await replaceFile(join(folder, name), bytes, dirname(folder));
}

export async function removeIfThere(path: string): Promise<void> {
  await Deno.remove(path, { recursive: true }).catch((error) => {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  });
}

/** `a` and `a/b`, for `a/b/c`. */
function foldersOf(name: string): string[] {
  return [...name.matchAll(/\//g)].map(({ index }) => name.slice(0, index));
}
