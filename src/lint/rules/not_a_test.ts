import { basename, extname } from "@std/path";
import { type Folder, formatFor } from "../../discovery/test.ts";
import type { Format } from "../../model/format.ts";
import { statOf } from "../../process/which.ts";
import type { CoreProblem } from "../rules.ts";
import type { TextFile } from "../text_file.ts";

/** Documents, configs and what editors and patches leave behind, all of which may quote RUN lines. */
const NEVER_TESTS =
  /^(?:README|CMakeLists|LICENSE)|^lit\..*cfg|\.(?:md|markdown|rst|html|orig|rej|bak|swp|patch|diff)$|[~#]$/i;

/** Endings by which a test is parked. */
const PARKED = /[.-](?:broken|disabled?|failing|fails|fixme|ignored?|off|old|skip(?:ped)?|todo|wip|xfail)$/i;

/** Whether it is worth reading a file that discovery passed over. */
export function mayBeLostTest(path: string, { config, prefix }: Folder, defaultFormat: Format): boolean {
  // Most hidden files belong to editors and other tools, so one counts only if nothing but its dot keeps it from running.
  if (isHidden(path) && (/^\.[#_]/.test(basename(path)) || !formatFor(path, config, defaultFormat))) return false;
  // `suffixes: []` is how a config says that a folder has no shell tests.
  const isOptedOut = config.suffixes.length === 0 && config.layers.some(({ settings }) => settings.suffixes);
  const isExcluded = `${prefix}${basename(path)}`.split("/").some((step) =>
    step === "Inputs" || config.excludes.includes(step)
  );
  return !isOptedOut && !isExcluded && !NEVER_TESTS.test(basename(path)) && !PARKED.test(path) && !isCompanion(path);
}

function isHidden(path: string): boolean {
  return basename(path).startsWith(".");
}

/** Whether a file is named after another, as the expected output `a.c.result` is after the test `a.c`. */
function isCompanion(path: string): boolean {
  const stem = path.slice(0, path.length - extname(path).length);
  return stem !== path && extname(stem) !== "" && (statOf(stem)?.isFile === true || isCompanion(stem));
}

export function lostTestProblems(file: TextFile, { config: { suffixes } }: Folder): CoreProblem[] {
  const run = /^[^\w\n"'`]*(?=RUN:)/m.exec(file.text);
  if (!run) return [];
  const reason = isHidden(file.path) ? 'its name starts with "."; rename the file' : suffixFault(file.path, suffixes);
  const message = `no format picks up this file, so its RUN lines never run: ${reason}`;
  return [{ ...file.place(run.index + run[0].length), rule: "not-a-test", message }];
}

function suffixFault(path: string, suffixes: readonly string[]): string {
  const suffix = extname(path);
  // One letter is all that tells `.cu` from `.c`, so only a doubled or swapped one counts as a slip.
  const letters = (text: string) => [...new Set(text.toLowerCase())].sort().join("");
  const meant = suffixes.find((known) => letters(known) === letters(suffix));
  const lacks = suffix ? `"suffixes" lacks "${suffix}"` : "its name has no suffix";
  const advice = meant ? `did you mean "${basename(path, suffix)}${meant}"?` : "rename the file, or change the config";
  return `${lacks}; ${advice}`;
}
