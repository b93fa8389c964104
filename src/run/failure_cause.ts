// Why a script failed. The shell knows only that a line did; this finds the command to blame, and what may help.

import type { Test } from "../model/format.ts";
import type { Exit } from "../model/process.ts";
import type { TestResult } from "../model/result.ts";
import { describeExit } from "../process/signals.ts";
import { reasonForBash } from "../shell/needs_bash.ts";
import type { runLines, ShellJob } from "../shell/run_lines.ts";
import type { Entry } from "../shell/transcript.ts";
import { attempt } from "../text/errors.ts";
import { formatLocation } from "../text/location.ts";
import { basename } from "../text/paths.ts";
import { OLD_FILES_HINT, tempFilesOf, withHint } from "./leftovers.ts";

/** A command that failed, as opposed to those that failed only because it did. */
interface Culprit {
  readonly entry: Entry;
  /** The program behind any `not` or `env`. */
  readonly name: string;
  readonly exit: Exit;
}

/** The programs that a signal ended, by name. `not` hides such an end behind its own exit status. */
type Crashes = Map<string, Exit>;

/** Words that start a command in a POSIX shell, and that lit's dialect takes for the names of programs. */
const SHELL_WORD = /^(?:for|while|until|if|case|function|source|set|unset|exit|eval|exec|trap|\.|\{|\[\[|[($`].*)$/s;
const ASSIGNMENT = /^[A-Za-z_]\w*=/;

/** The clock that stamps files runs a little behind the one that dlit reads. */
const FILE_CLOCK_LAG_MS = 20;

/** Runs a script. If a RUN line fails, the result says why, and has the output of the command to blame. */
export async function runAndExplain(run: typeof runLines, test: Test, job: ShellJob): Promise<TestResult> {
  const startedAt = Date.now();
  const crashes: Crashes = new Map();
  const result = await run({
    ...job,
    onLine(location) {
      crashes.clear();
      job.onLine(location);
    },
    tree: {
      async run(launch) {
        const exit = await job.tree.run(launch);
        if (isCrash(exit)) crashes.set(basename(launch.argv[launch.prefixLength ?? 0]), exit);
        return exit;
      },
    },
  });
  if (result.status !== "FAIL" && result.status !== "UNRESOLVED") return result;

  const pipeline = job.transcript.lastPipeline;
  const culprit = result.exit && culpritOf(pipeline, crashes, job.state.pipefail);
  const step = job.lines.find(({ line }) => line === result.location?.line);
  let output = result.output ?? "";
  // A line's judge has its own words for the failure.
  if (culprit && step && !step.judge) output = `${formatLocation(result.location!)}: ${whatHappened(culprit)}`;
  if (step && job.dialect === "lit" && result.status === "FAIL") output += dialectAdvice(step.value, pipeline, job);
  if (culprit && tripsOverOldFiles(culprit, job, test, startedAt)) output = withHint(output, OLD_FILES_HINT);
  // If a command could not even start, what the others printed is only the echo of that.
  const hasNotStarted = !result.exit && step !== undefined && !step.judge;
  return { ...result, output, evidence: hasNotStarted ? "" : culprit?.entry.output.text() };
}

/** SIGPIPE is no crash: it is what a writer gets when its reader has failed. */
export function isCrash({ signal }: Exit): boolean {
  return signal !== undefined && signal !== "SIGPIPE";
}

/** A crash comes first, and then the first failure, since each later command got less input than it should have. */
function culpritOf(pipeline: readonly Entry[], crashes: Crashes, pipefail: boolean): Culprit | undefined {
  const failed = pipeline.filter(({ argv, exit }) => argv.length > 0 && exit?.code).map((entry): Culprit => {
    const name = programOf(entry.argv);
    return { entry, name, exit: entry.argv[0] === "not" && crashes.get(name) || entry.exit! };
  });
  const counted = pipefail ? failed : failed.filter(({ entry }) => entry === pipeline.at(-1));
  return failed.find(({ exit }) => isCrash(exit)) ?? counted.find(({ exit }) => !exit.signal) ?? counted[0];
}

/** The name of the program that a command runs, which may stand behind `not`, `!` and `env`. */
function programOf(argv: readonly string[]): string {
  const isPrefix = (word: string, index: number) =>
    ["not", "!", "env"].includes(word) || index > 0 && (/^-|=/.test(word) || argv[index - 1] === "-u");
  return basename(argv.find((word, index) => !isPrefix(word, index)) ?? argv[0]);
}

function whatHappened({ entry: { argv }, name, exit }: Culprit): string {
  if (exit.signal) return `${name} died of ${describeExit(exit)}`;
  const negations = argv.slice(0, argv.findIndex((word) => basename(word) === name));
  if (negations.includes("--crash")) return `${name} should have crashed, but did not`;
  const isNegated = negations.filter((word) => word === "not" || word === "!").length % 2 === 1;
  return isNegated ? `${name} did not fail as "not" expects` : `${name} failed with ${describeExit(exit)}`;
}

/** What to add to the reason if the line was written for another shell than lit's. */
function dialectAdvice(line: string, pipeline: readonly Entry[], { state: { cwd, env } }: ShellJob): string {
  const unstarted = pipeline.filter(({ exit }) => !exit).map(({ argv }) => argv[0] ?? "");
  const remedy = () => `set shell: "${reasonForBash([line], cwd, env) ? "bash" : "posix"}" in the config`;
  if (unstarted.some((word) => ASSIGNMENT.test(word))) {
    return `; lit's dialect has no assignments, so put "env" first or ${remedy()}`;
  }
  const keyword = unstarted.find((word) => SHELL_WORD.test(word));
  if (keyword) return `; lit's dialect has no "${/^(?:\$\(|[($`])/.exec(keyword)?.[0] ?? keyword}", so ${remedy()}`;

  // An inner shell or awk may read what is in quotes, and in assembly `$sp` is no variable.
  const unquoted = line.replace(/'[^']*'|"[^"]*"/g, "");
  const expansion = [...unquoted.matchAll(/\$\(|\$\?|`|\$\{?(\w+)\}?/g)]
    .find(([, name]) => name === undefined || name === "PWD" || Object.hasOwn(env, name));
  return expansion ? `; lit's dialect leaves "${expansion[0]}" as it is, so you may want to ${remedy()}` : "";
}

/**
 * Nearly every test finds `%t` files from its last run, so it takes a further sign: the command complains that something
 * exists, it fails in silence or under `not` on a file that this run has not touched, or the script's first use of a file
 * appends to it.
 */
function tripsOverOldFiles({ entry, exit }: Culprit, { transcript }: ShellJob, test: Test, startedAt: number): boolean {
  const complaint = entry.output.text();
  const log = transcript.text();
  const saysExists = /(file|already) exists|not empty/i.test(complaint.slice(0, 300));
  const isSilent = complaint === "" || entry.argv[0] === "not";
  // Listing a folder that thousands of tests share takes time, which most failures, and most XFAILs, are spared.
  if (exit.signal || !saysExists && !isSilent && !log.includes(">> ")) return false;

  const isOld = (time?: Date | null) => time != null && time.getTime() < startedAt - FILE_CLOCK_LAG_MS;
  return tempFilesOf(test).some((path) => {
    const info = attempt(() => Deno.lstatSync(path));
    if (!isOld(info?.birthtime ?? info?.mtime)) return false;
    const firstUse = new RegExp(`(>> '?)?${RegExp.escape(path)}(?![\\w.-])`).exec(log);
    const isUntouchedOperand = isOld(info?.mtime) && entry.argv.some((word) => word.includes(path));
    return saysExists || firstUse?.[1] !== undefined || isSilent && isUntouchedOperand;
  });
}
