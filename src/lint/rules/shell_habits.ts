// `$NAME` and `$(…)` in lit's dialect, where they are plain text.

import type { Step } from "../../model/script.ts";
import { commandsIn, type ParsedCommand, programName } from "../commands.ts";
import type { ReadTest } from "../read_test.ts";
import type { CoreProblem } from "../rules.ts";

/** Text in single quotes and escaped characters, which no shell would expand; then what a POSIX shell would. */
const TOKEN = /'[^']*'|\\.|"|(?<![\w$?@[])\$(?:\{[A-Za-z_]\w*[^}]*\}|\([a-z%][^)]*\)|[A-Za-z_]\w*|\?)/g;

/** Programs that expand variables in their arguments, or hand them to a shell. */
const EXPANDING = new RegExp(
  "^(?:(?:ba|da|z|k|c|tc|fi)?sh|cmd|pwsh|powershell|eval|ssh|adb|docker|envsubst|g?make|ninja|cmake|git|g?awk|perl|" +
    "ruby|php|tclsh|expect|python[\\d.]*|gdb|lldb|jq|script|su|watch|parallel)(?:\\.exe)?$",
);
/** Names that a dynamic loader expands in a search path. */
const LOADER_NAMES = new Set(["ORIGIN", "LIB", "PLATFORM"]);

export function unexpandedVariables(test: ReadTest): CoreProblem[] {
  const { config, script } = test;
  if (config.shell !== "lit" || !script.steps.some(({ value }) => value.includes("$"))) return [];
  // Such a test runs only where the config picks another shell.
  if (!config.features.shell && script.requires.some(({ value }) => /\bshell\b/.test(value))) return [];
  return test.lines.flatMap(({ text, step }): CoreProblem[] => {
    const commands = commandsIn(text, step, "lit");
    // A substitution that this config lacks may hold a shell.
    if (commands.some(({ words, program }) => words[program].startsWith("%"))) return [];
    const written = expansionsIn(step.value).find((expansion) => {
      const holders = commands.filter(({ words, redirected }) =>
        [...words, ...redirected].some((word) => word.includes(expansion.split(/[\s%]/)[0]))
      );
      return isMeantToExpand(expansion, script.steps) && holders.length > 0 && !holders.some(passesOn);
    });
    if (!written) return [];
    const advice = written.startsWith("$(") ? "write the output to a file" : "use a substitution";
    const message = `lit's shell does not expand "${written}", so the command gets that very text; ${advice}, ` +
      'or run the line with "sh -c"';
    return [{ ...test.find(written, step), rule: "unexpanded-variable", message }];
  });
}

/** What a POSIX shell would expand in a line. */
function expansionsIn(line: string): string[] {
  const expansions = [];
  let isInDoubleQuotes = false;
  TOKEN.lastIndex = 0;
  for (let match = TOKEN.exec(line); match; match = TOKEN.exec(line)) {
    const [token] = match;
    if (token === '"') isInDoubleQuotes = !isInDoubleQuotes;
    else if (token[0] === "$") expansions.push(token);
    else if (token[0] === "'" && isInDoubleQuotes) TOKEN.lastIndex = match.index + 1;
  }
  return expansions;
}

/** `$sp` is a register and `$s4main` a symbol, so a bare name has to be in capitals, or be set by the test. */
function isMeantToExpand(expansion: string, steps: readonly Step[]): boolean {
  const name = /^\$\{?(\w+)/.exec(expansion)?.[1];
  if (name === undefined) return true;
  if (LOADER_NAMES.has(name)) return false;
  const isSet = steps.some(({ value }) => new RegExp(`(?:^|\\s)${name}=`).test(value));
  return isSet || /^[A-Z][A-Z_]{2}[A-Z\d_]*$/.test(name);
}

/** Whether a command's words reach something that gives `$` a meaning: a shell, a script in the making, or a pattern. */
function passesOn({ words, program, redirected, feedsPipe }: ParsedCommand): boolean {
  const name = programName(words[program]);
  if (name === "echo" || name === "printf") return redirected.length > 0 || feedsPipe;
  return /filecheck/i.test(name) || words.some((word) => EXPANDING.test(programName(word)));
}
