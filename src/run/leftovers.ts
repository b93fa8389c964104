// The files that an earlier run of a test left: `%t`, and all whose names start with it, such as `%t.o`.

import type { FoundTest } from "../discovery/test.ts";
import type { Test } from "../model/format.ts";
import { statOf } from "../process/which.ts";
import { attempt, describeError, systemReason, TextError } from "../text/errors.ts";
import { basename, dirname, join } from "../text/paths.ts";
import type { RunContext } from "./context.ts";
import type { Outcome } from "./outcome.ts";

const REMEDY = 'Start the test with "rm -rf %t*", or run with --clean';

export const ONLY_ONCE_HINT: string =
  `only its first run passed, so it may trip over the %t files that a run leaves. ${REMEDY}.`;

export const OLD_FILES_HINT: string = `it may have tripped over the %t files of an earlier run. ${REMEDY}.`;

/** Puts a hint below the first line of a test's output, in place of any that is there. */
export function withHint(output: string, hint: string): string {
  const [first, ...rest] = output.split("\n");
  return [first, `hint: ${hint}`, ...rest.slice(rest[0]?.startsWith("hint: ") ? 1 : 0)].join("\n");
}

/** The paths of a test's `%t` files. `names` is what their folder holds. */
export function tempFilesOf(
  { path, tempPath }: Pick<Test, "path" | "tempPath">,
  names: readonly string[] = namesIn(dirname(tempPath)),
): string[] {
  const start = basename(tempPath);
  // The files of a test named "a.t.tmpl" start as those of "a.t" do.
  const isAnothers = (name: string) => {
    const end = name.indexOf(".tmp", start.length);
    return end >= 0 && statOf(join(dirname(path), name.slice(0, end))) !== undefined;
  };
  return names.filter((name) => name.startsWith(start) && !isAnothers(name))
    .map((name) => join(dirname(tempPath), name));
}

/** What a folder held, and the tests whose files have been removed from it since. */
interface Listing {
  readonly names: readonly string[];
  readonly cleaned: Set<FoundTest>;
}

/** By run, and then by folder. Thousands of tests may share a folder, so one listing serves them all. */
const listings = new WeakMap<RunContext["workspace"], Map<string, Listing>>();

/** Removes a test's `%t` files if `--clean` or its config asks for that. If one has to stay, it gives the outcome. */
export function cleanBeforeRun(test: FoundTest, { clean, noExecute, workspace }: RunContext): Outcome | undefined {
  if (noExecute || !clean && !test.config.clean) return undefined;
  const byFolder = listings.get(workspace) ?? new Map<string, Listing>();
  listings.set(workspace, byFolder);
  const folder = dirname(test.tempPath);
  let listing = byFolder.get(folder);
  // A test that comes a second time has run since the listing was made.
  if (!listing || listing.cleaned.has(test)) listing = { names: namesIn(folder), cleaned: new Set() };
  byFolder.set(folder, listing);
  listing.cleaned.add(test);
  try {
    for (const path of tempFilesOf(test, listing.names)) removeTempFile(path);
  } catch (error) {
    return { status: "UNRESOLVED", output: describeError(error) };
  }
}

/** Removes a file, a link or a folder, even one that a test made read-only. It throws a {@link TextError}. */
export function removeTempFile(path: string): void {
  try {
    makeWritable(path);
    Deno.removeSync(path, { recursive: true });
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw new TextError(`cannot remove ${path}: ${systemReason(error)}`);
  }
}

function makeWritable(path: string): void {
  if (!Deno.lstatSync(path).isDirectory) return;
  attempt(() => Deno.chmodSync(path, 0o700));
  for (const { name, isDirectory } of Deno.readDirSync(path)) if (isDirectory) makeWritable(join(path, name));
}

function namesIn(folder: string): string[] {
  return attempt(() => Array.from(Deno.readDirSync(folder), ({ name }) => name)) ?? [];
}
