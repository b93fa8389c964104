// What differs on Windows for programs that tests build and run.

import type { Command, ResolvedConfig, Settings, Substitution } from "dlit";
import { basename, join, resolve } from "@std/path";
import { statOf } from "../shared/stat.ts";
import { applyAll } from "./substitutions.ts";

export const IS_WINDOWS: boolean = Deno.build.os === "windows";

/** `%exeext` and `%shlibext` for this system, unless the config or another plugin has them. */
export function extensions({ substitutions }: ResolvedConfig): Substitution[] {
  const library = IS_WINDOWS ? ".dll" : Deno.build.os === "darwin" ? ".dylib" : ".so";
  const all = [["%exeext", IS_WINDOWS ? ".exe" : ""], ["%shlibext", library]] as const;
  return all.filter(([name]) => applyAll(substitutions, name) === name);
}

/** A Windows program cannot record where its libraries are, as `-rpath` does elsewhere. It seeks them on the PATH. */
export function libraryPath(linkWords: readonly string[]): Settings["path"] {
  if (!IS_WINDOWS) return undefined;
  return linkWords.flatMap((word, i) =>
    linkWords[i - 1] === "-L" ? word : /^(?:-L|[-/]libpath:)(.+)/i.exec(word)?.[1] ?? []
  )
    .filter((folder) => statOf(folder)?.isDirectory);
}

/** Stands in for `cp -RL`, which Windows lacks. */
export const copyInto: Command = {
  help: "copy-into PATH... FOLDER",
  async run({ args, cwd }) {
    const [folder, ...paths] = args.toReversed().map((path) => resolve(cwd, path));
    for (const path of paths) await copy(path, join(folder, basename(path)));
    return 0;
  },
};

async function copy(from: string, to: string): Promise<void> {
  if (!(await Deno.stat(from)).isDirectory) return await Deno.copyFile(from, to);
  await Deno.mkdir(to, { recursive: true });
  for await (const { name } of Deno.readDir(from)) await copy(join(from, name), join(to, name));
}
