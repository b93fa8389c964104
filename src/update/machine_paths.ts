// The folders whose names would tie an expectation to this machine or this checkout.

import { DELIMITER, dirname, isAbsolute } from "@std/path";
import type { Test } from "../model/format.ts";
import { attempt } from "../text/errors.ts";
import { IS_WINDOWS } from "../text/paths.ts";
import { escapeRegExp } from "../text/regexp.ts";

/** Folders that every machine has. A test may well print them on purpose. */
const COMMON = /^\/(?:(?:usr\/(?:local\/)?)?(?:s?bin|lib|share|games)|usr|usr\/local|[^/]*|var\/tmp)$/;

/** Finds those folders in a text. `scratch` is the run's own folder, in which file names are random too. */
export function machinePaths({ path, tempPath, execDir, config }: Test, scratch: string): RegExp {
  const withParents = (folder: string): string[] =>
    COMMON.test(folder) || dirname(folder) === folder ? [] : [folder, ...withParents(dirname(folder))];
  const own = [dirname(path), dirname(tempPath), execDir, config.sourceRoot, config.execRoot];
  const others = [...config.environment.PATH?.split(DELIMITER) ?? [], ...Object.values(config.params)];
  const folders = [
    ...own,
    config.environment.HOME ?? "",
    ...[...own, ...others].filter(isAbsolute).flatMap(withParents),
  ];

  const spellings = (folder: string) => [folder, attempt(() => Deno.realPathSync(folder)) ?? folder];
  const either = (paths: readonly string[]) =>
    [...new Set(paths.flatMap(spellings))].filter((one) => one.length > 1).sort((a, b) => b.length - a.length)
      .map((one) => one.lastIndexOf("/") === 0 ? `(?<![\\w.]{2})${escapeRegExp(one)}` : patternFor(one)).join("|");
  return new RegExp(
    `(?:${either([scratch])})[\\w.${IS_WINDOWS ? "\\\\" : ""}/-]*|(?:${either([...new Set(folders)])})(?![\\w-])`,
    IS_WINDOWS ? "gi" : "g",
  );
}

/** Windows tools print a path with either slash, and inside a string with its backslashes doubled. */
function patternFor(path: string): string {
  return IS_WINDOWS ? path.split(/[\\/]/).map(escapeRegExp).join(String.raw`[\\/]{1,2}`) : escapeRegExp(path);
}
