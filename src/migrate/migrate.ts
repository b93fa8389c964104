// `dlit migrate` in two steps: a plan, which is only data, and the writing of it.

import { statOf } from "../process/which.ts";
import { writeAtomically } from "../text/atomic_write.ts";
import { decode, encode } from "../text/encoding.ts";
import { attempt, LocatedError, systemReason, UsageError } from "../text/errors.ts";
import { dirname } from "../text/paths.ts";
import { type BuildLine, buildLineFor } from "./build_line.ts";
import { formatAll } from "./format.ts";
import { WrittenTwins } from "./record.ts";
import { findSources, twinOf } from "./sources.ts";
import { translateProject } from "./translate/project.ts";

export interface PlannedFile {
  readonly path: string;
  readonly text: string;
  /** `"write"` if it is new or outdated, `"current"` if it holds this text already, and `"edited"` if it is to be kept. */
  readonly state: "write" | "current" | "edited";
}

export interface Migration {
  readonly files: readonly PlannedFile[];
  /** What is left for a person, by its place in the Python. */
  readonly problems: readonly LocatedError[];
  readonly buildLines: readonly BuildLine[];
  /** Whether the suite needs a site config that only a build can give it. */
  readonly needsBuild: boolean;
  /** Writes the files whose state is `"write"`. It throws a {@link UsageError}. */
  write(): void;
}

/** Translates the configs that belong to a folder. With `force`, an edited twin is to be written like any other. */
export async function planMigration(input: string, force: boolean): Promise<Migration> {
  const { sources, failures } = findSources(input);
  const record = new WrittenTwins(Deno.realPathSync(statOf(input)!.isDirectory ? input : dirname(input)));
  const existing = (path: string) => statOf(path)?.isFile ? attempt(() => decode(Deno.readFileSync(path))) : undefined;
  const isEdited = (path: string) =>
    !force && statOf(path) !== undefined && !record.isUntouched(path, existing(path) ?? "");

  const twins = translateProject(sources, ({ path }) => {
    const twin = twinOf(path);
    return !isEdited(twin) || /^export interface Values\b/m.test(existing(twin) ?? "");
  });
  const texts = twins.length > 0 ? await formatAll(twins.map(({ code }) => code), sources.at(-1)!.path) : [];
  const files = twins.map(({ source }, index): PlannedFile => {
    const [path, text] = [twinOf(source.path), texts[index]];
    return { path, text, state: existing(path) === text ? "current" : isEdited(path) ? "edited" : "write" };
  });

  const untranslated = twins.flatMap(({ source, problems }) =>
    problems.map(({ line, reason }) => new LocatedError({ file: source.path, line }, `cannot translate ${reason}`))
  );
  const buildLines = sources.filter(({ isTemplate }) => isTemplate).flatMap(({ path, python }) =>
    buildLineFor(path, python.lines.some((line) => line.includes("@LIT_SITE_CFG_IN_HEADER@"))) ?? []
  );
  const sites = sources.filter(({ role }) => role === "site");
  const needsBuild = sites.length > 0 && sites.every(({ isTemplate }) => isTemplate);
  return { files, problems: [...failures, ...untranslated], buildLines, needsBuild, write: () => write(files, record) };
}

function write(files: readonly PlannedFile[], record: WrittenTwins): void {
  try {
    for (const { path, text, state } of files.filter(({ state }) => state !== "edited")) {
      try {
        if (state === "write") writeAtomically(path, encode(text));
      } catch (error) {
        throw new UsageError(`cannot write ${path}: ${systemReason(error)}`);
      }
      record.add(path, text);
    }
  } finally {
    record.save();
  }
}
