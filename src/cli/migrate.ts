// `dlit migrate FOLDER`

import { shortPath } from "../config/load.ts";
import { compareWithLit } from "../migrate/compare.ts";
import type { BuildLine } from "../migrate/build_line.ts";
import { type Migration, planMigration } from "../migrate/migrate.ts";
import { shellFormat } from "../../plugins/shell.ts";
import { printable } from "../report/statuses.ts";
import { quoteForTyping } from "../script/literal.ts";
import { UsageError } from "../text/errors.ts";
import type { FlagGroups } from "../text/help.ts";
import { basename } from "../text/paths.ts";
import { suiteFinder } from "./arguments.ts";
import { printNote } from "./display.ts";
import { launcher } from "./command_line.ts";
import { Flags, helpText } from "./flags.ts";
import { print } from "./output.ts";
import { HELP_FLAG } from "./run_flags.ts";

const USAGE = `usage: dlit migrate [FLAG]... FOLDER

Writes a TypeScript config beside each of lit's Python configs. FOLDER is what you would give to lit: a source folder, \
or a build folder with a site config. None of the project's code is run. The exit status is 0 only if all was translated.`;

export const FLAGS: FlagGroups = {
  Writing: [
    { spellings: ["--dry-run"], help: "Print the files, and write nothing" },
    { spellings: ["--force"], help: "Also overwrite the files that have been edited" },
    HELP_FLAG,
  ],
  Comparing: [
    { spellings: ["--compare"], help: "Write nothing; list what differs between lit's and dlit's view of FOLDER" },
    {
      spellings: ["--lit"],
      value: "PROGRAM",
      help: "The lit to compare with; by default the build's or the one on PATH",
    },
    { spellings: ["-D", "--param"], value: "NAME=VALUE", help: "Give both runners a parameter" },
  ],
};

/** More files than this are counted, and not listed. */
const MAX_LISTED = 12;

export async function main(args: string[]): Promise<number> {
  const flags = new Flags(args, FLAGS);
  if (flags.has("help")) {
    print(helpText(USAGE, FLAGS));
    return 0;
  }
  if (flags.operands.length !== 1) throw new UsageError(`expected one folder\n${USAGE.split("\n")[0]}`);
  const [folder] = flags.operands;
  const misplaced = (flags.has("compare") ? ["dry-run", "force"] : ["lit", "param"]).find((name) => flags.has(name));
  if (misplaced) {
    throw new UsageError(`--${misplaced} ${flags.has("compare") ? "does not go with" : "needs"} --compare`);
  }
  if (flags.has("compare")) return await compare(folder, flags);

  const migration = await planMigration(folder, flags.has("force"));
  if (flags.has("dry-run")) {
    for (const { path, text, state } of migration.files) {
      if (state === "write") print(`==> ${shortPath(path)} <==\n${text}\n`);
    }
  } else migration.write();
  return report(migration, folder, flags.has("dry-run"));
}

function say(text: string = ""): void {
  print(`${text.split("\n").map(printable).join("\n")}\n`);
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

function report({ files, problems, buildLines, needsBuild }: Migration, folder: string, isDryRun: boolean): number {
  const { write = [], current = [], edited = [] } = Object.groupBy(files, ({ state }) => state);
  const verb = isDryRun ? "Would write" : "Wrote";
  const locals = write.length > MAX_LISTED ? write.filter(({ path }) => basename(path) === "lit.local.cfg.ts") : [];
  for (const { path } of write.filter((file) => !locals.includes(file))) say(`${verb} ${shortPath(path)}`);
  if (locals.length > 0) say(`${verb} ${counted(locals.length, "local config")}`);
  if (current.length > 0) say(`${counted(current.length, "file")} needed no change`);
  for (const { path } of edited) {
    say(`Kept ${shortPath(path)}, which is not as dlit migrate wrote it; --force overwrites it`);
  }
  buildLines.forEach(advise);

  if (problems.length > 0) {
    say();
    for (const { location, reason } of problems) say(`${shortPath(location.file)}:${location.line}: ${reason}`);
    say(
      `\n${counted(problems.length, "place")} ${problems.length === 1 ? "is" : "are"} left for you to translate. ` +
        "A run stops when it reaches a call of untranslated().",
    );
  } else if (needsBuild) {
    say(
      "\nThe tests run from the build folder, once it has its lit.site.cfg.ts. dlit migrate on that folder writes one too.",
    );
  } else if (!isDryRun && edited.length === 0) {
    const command = (...words: string[]) => [...launcher(), ...words, folder].map(quoteForTyping).join(" ");
    say(`\nCompare with lit:  ${command("migrate", "--compare")}\nRun the tests:     ${command()}`);
  }
  return problems.length + edited.length > 0 ? 1 : 0;
}

function advise({ template, after, text }: BuildLine): void {
  const place = after
    ? `after line ${after.line} of ${shortPath(after.file)}`
    : `where it fills in ${shortPath(template)}`;
  say(`\nFor the build to fill in the new template, add this ${place}:\n\n${text.replace(/^/gm, "  ")}`);
}

async function compare(folder: string, flags: Flags): Promise<number> {
  const finder = suiteFinder(flags);
  const warn = (message: string) => printNote(flags, "warning", message);
  const { lit, tests, folders, differences } = await compareWithLit(folder, finder, {
    lit: flags.text("lit"),
    params: flags.all("param"),
    discovery: { defaultFormat: shellFormat, warn },
  });
  for (const { places, text } of differences) {
    const others = places.length > 1 ? ` (and ${counted(places.length - 1, "other folder")})` : "";
    say(`${places[0]}${others}: ${text}`);
  }
  const scope = `${counted(tests, "test")} in ${counted(folders, "folder")}`;
  say(
    `${
      differences.length > 0 ? `\n${counted(differences.length, "difference")}` : "No difference"
    } from ${lit}, over ${scope}.`,
  );
  return differences.length > 0 ? 1 : 0;
}
