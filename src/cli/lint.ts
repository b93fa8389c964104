import { shellFormat } from "../../plugins/shell.ts";
import type { SuiteFinder } from "../discovery/suites.ts";
import { applyRepairs } from "../lint/fix.ts";
import { asJson, asSarif, asText, findingLine } from "../lint/formats.ts";
import { lint, type LintReport } from "../lint/lint.ts";
import { CORE_RULES, RuleSet, unknownRule } from "../lint/rules.ts";
import { UsageError } from "../text/errors.ts";
import { flag, type FlagGroups } from "../text/help.ts";
import { suiteFinder } from "./arguments.ts";
import { Flags, helpText } from "./flags.ts";
import { print, printError } from "./output.ts";
import { CONFIG_FLAGS, HELP_FLAG } from "./run_flags.ts";

const USAGE = `usage: dlit lint [FLAG]... PATH...

Finds the tests at these paths that check less than they seem to. It runs none of them.
A "dlit-lint-ignore RULE" comment turns a rule off for the next line, and "dlit-lint-ignore-file RULE" for a file.
Exit status: 0 if nothing was found, 1 if anything was, 2 for a wrong call or config.`;

const FORMATS = { text: asText, json: asJson, sarif: asSarif };

export const FLAGS: FlagGroups = {
  "Flags": [
    HELP_FLAG,
    flag("--format", "How to print the findings; text by default", { value: Object.keys(FORMATS) }),
    flag("--fix", "Apply the repairs that are certain, and report what is left"),
    flag("--enable", "Turn rules on, whatever the configs say", { value: "RULE,..." }),
    flag("--disable", "Turn rules off", { value: "RULE,..." }),
    flag("--list-rules", "List the rules, with those of the plugins at PATH"),
    ...CONFIG_FLAGS,
  ],
};

/** One repair can bring another to light, as when a mended RUN line uses a prefix. */
const MAX_FIX_ROUNDS = 5;

/** `dlit lint [FLAG]... PATH...` */
export async function main(args: string[]): Promise<number> {
  const flags = new Flags(args, FLAGS);
  if (flags.has("help")) {
    print(helpText(USAGE, FLAGS));
    return 0;
  }
  const named = (name: string) => flags.all(name).flatMap((list) => list.split(",")).filter(Boolean);
  const overrides = Object.fromEntries([
    ...named("enable").map((name) => [name, true]),
    ...named("disable").map((name) => [name, false]),
  ]);
  const finder = suiteFinder(flags);
  if (flags.has("list-rules")) {
    print(await ruleList(flags.operands[0], finder, overrides));
    return 0;
  }
  if (flags.operands.length === 0) throw new UsageError(`no path was given\n${USAGE}`);

  const warn = (message: string) => printError(`dlit: warning: ${message}\n`);
  const options = { defaultFormat: shellFormat, overrides };
  let report = await lint(flags.operands, finder, { ...options, warn });
  const known = report.rules.map(({ name }) => name);
  const unknown = Object.keys(overrides).find((name) => !known.includes(name));
  if (unknown) throw new UsageError(unknownRule(unknown, known));

  for (let round = 0; flags.has("fix") && round < MAX_FIX_ROUNDS; round++) {
    const repaired = applyRepairs(report.findings);
    if (repaired.length === 0) break;
    for (const finding of repaired) printError(`fixed ${findingLine(finding)}\n`);
    report = await lint(flags.operands, finder, options);
  }
  const format = (flags.text("format") ?? "text") as keyof typeof FORMATS;
  print(FORMATS[format](report));
  if (format === "text" && Deno.stderr.isTerminal()) printError(summary(report));
  return report.findings.length ? 1 : 0;
}

function summary({ findings, files }: LintReport): string {
  const counted = (count: number, noun: string) => `${count || "No"} ${noun}${count === 1 ? "" : "s"}`;
  const fixable = findings.filter(({ repair }) => repair?.certain).length;
  return `${counted(findings.length, "finding")} in ${counted(files, "file").toLowerCase()}${
    fixable ? `; --fix repairs ${fixable}` : ""
  }.\n`;
}

async function ruleList(
  path: string | undefined,
  finder: SuiteFinder,
  overrides: Record<string, boolean>,
): Promise<string> {
  let rules: RuleSet | undefined;
  if (path !== undefined) {
    const { suite, steps } = await finder.locate(path);
    let folder = await finder.top(suite);
    for (const step of steps) folder = await finder.below(folder, step);
    rules = new RuleSet(folder.config, overrides);
  }
  const all = rules?.all ?? CORE_RULES;
  const width = Math.max(...all.map(({ name }) => name.length));
  return all.map(({ name, description, offByDefault }) => {
    const isOn = rules?.has(name) ?? overrides[name] ?? !offByDefault;
    return `${name.padEnd(width)}  ${isOn ? "on " : "off"}  ${description}\n`;
  }).join("");
}
