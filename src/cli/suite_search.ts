// What to run when the command line names no test, or a folder that lies above the suites.

import { shortPath } from "../config/load.ts";
import { SKIPPED_FOLDERS } from "../discovery/discover.ts";
import { statOf } from "../process/which.ts";
import { quoteForTyping } from "../script/literal.ts";
import { attempt, UsageError } from "../text/errors.ts";
import { foldersAbove, join, resolve } from "../text/paths.ts";
import type { Flags } from "./flags.ts";

/** The endings of a root config's name. lit's own count too, so that discovery can say how to migrate them. */
const ROOT_ENDINGS = ["site.cfg.ts", "cfg.ts", "site.cfg.py", "cfg.py", "site.cfg", "cfg"];

/** The search below a folder ends at these limits, since the folder may be a whole disk. */
const MAX_DEPTH = 5;
const MAX_FOLDERS = 5000;
const MAX_NAMED = 20;

/** The path for a call that gives none: the suite that the current folder is in, or else the one below it. */
export function impliedSuite(args: readonly string[], flags: Flags): string {
  // An empty list of tests, as a script may write, does not ask for all of them.
  const list = args.find((argument) => argument.startsWith("@"));
  if (list) throw new UsageError(`no path was given, and ${list} holds none`);
  const prefix = prefixOf(flags);
  const root = suiteAround(".", prefix) ?? onlySuiteBelow(".", prefix);
  if (root) return shortPath(root);
  throw new UsageError(
    `no path was given, and there is no ${prefix}.cfg.ts here, above or below; ` +
      '"dlit init" writes one, and "dlit help" lists the flags',
  );
}

/** The operands, except that a lone folder which is in no suite stands for the suite below it. */
export function testPaths(flags: Flags): readonly string[] {
  const [folder, another] = flags.operands;
  const prefix = prefixOf(flags);
  if (another !== undefined || !statOf(folder)?.isDirectory || suiteAround(folder, prefix)) return flags.operands;
  const root = onlySuiteBelow(folder, prefix);
  return root ? [shortPath(root)] : flags.operands;
}

/** The "lit" in `lit.cfg.ts`. */
function prefixOf(flags: Flags): string {
  return flags.text("config-prefix") ?? "lit";
}

/** The root of the suite that holds a folder, if one does. */
function suiteAround(folder: string, prefix: string): string | undefined {
  const starts = new Set([resolve(folder), Deno.realPathSync(folder)]);
  return [...starts].flatMap((start) => [start, ...foldersAbove(start)])
    .find((dir) => ROOT_ENDINGS.some((ending) => statOf(join(dir, `${prefix}.${ending}`))));
}

/**
 * The root of the one suite below a folder. If there are several it throws a {@link UsageError} that names them: they may
 * be a source folder and its builds, of which only the user knows the right one.
 */
function onlySuiteBelow(folder: string, prefix: string): string | undefined {
  const roots = suitesBelow(resolve(folder), prefix);
  if (roots.length <= 1) return roots[0];
  const named = roots.slice(0, MAX_NAMED).map((root) => `\n  ${quoteForTyping(shortPath(root))}`).join("");
  const more = roots.length > MAX_NAMED ? `\n  and ${roots.length - MAX_NAMED} more` : "";
  const where = folder === "." ? "this folder" : folder;
  throw new UsageError(`${where} is in no suite, and has ${roots.length} below it; name those to run:${named}${more}`);
}

/** The outermost suites, found level by level. Hidden folders and links are not entered. */
function suitesBelow(top: string, prefix: string): string[] {
  const rootNames = new Set(ROOT_ENDINGS.map((ending) => `${prefix}.${ending}`));
  const roots: string[] = [];
  const queue = [{ dir: top, depth: 0 }];
  for (const { dir, depth } of queue) {
    const entries = attempt(() => [...Deno.readDirSync(dir)]) ?? [];
    if (entries.some(({ name }) => rootNames.has(name))) roots.push(dir);
    else if (depth < MAX_DEPTH && queue.length < MAX_FOLDERS) {
      for (const { name, isDirectory } of entries) {
        const isEntered = isDirectory && !name.startsWith(".") && !SKIPPED_FOLDERS.has(name);
        if (isEntered) queue.push({ dir: join(dir, name), depth: depth + 1 });
      }
    }
  }
  return roots.sort();
}
