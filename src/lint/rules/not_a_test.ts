import { basename, extname } from "@std/path";
import type { Folder } from "../../discovery/test.ts";
import type { Problem } from "../rules.ts";
import type { TextFile } from "../text_file.ts";

/** Documents, configs and what editors and patches leave behind, all of which may quote RUN lines. */
const NEVER_TESTS =
  /^(?:README|CMakeLists|LICENSE)|^lit\..*cfg|\.(?:md|markdown|rst|html|orig|rej|bak|swp|patch|diff)$|[~#]$/i;

/** Whether it is worth reading a file that no format takes. */
export function mayBeLostTest(path: string, { config, prefix }: Folder): boolean {
  // `suffixes: []` is how a config says that a folder has no shell tests.
  const isOptedOut = config.suffixes.length === 0 && config.layers.some(({ settings }) => settings.suffixes);
  const isExcluded = `${prefix}${basename(path)}`.split("/").some((step) =>
    step === "Inputs" || config.excludes.includes(step)
  );
  return !isOptedOut && !isExcluded && !NEVER_TESTS.test(basename(path));
}

export function lostTestProblems(file: TextFile, { config: { suffixes } }: Folder): Problem[] {
  const run = /^[^\w\n"'`]*(?=RUN:)/m.exec(file.text);
  if (!run) return [];
  const suffix = extname(file.path);
  // One letter is all that tells `.cu` from `.c`, so only a doubled or swapped one counts as a slip.
  const letters = (text: string) => [...new Set(text.toLowerCase())].sort().join("");
  const meant = suffixes.find((known) => letters(known) === letters(suffix));
  const lacks = suffix ? `"suffixes" lacks "${suffix}"` : "its name has no suffix";
  const advice = meant
    ? `did you mean "${basename(file.path, suffix)}${meant}"?`
    : "rename the file, or change the config";
  const message = `no format picks up this file, so its RUN lines never run: ${lacks}; ${advice}`;
  return [{ ...file.place(run.index + run[0].length), rule: "not-a-test", message }];
}
