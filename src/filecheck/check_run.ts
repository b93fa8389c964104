import { systemReason } from "../text/errors.ts";
import { fromText } from "./byte_string.ts";
import { parseCheckFile, prefixMistake } from "./check_file.ts";
import { checkInput } from "./checker.ts";
import type { Variables } from "./declarations.ts";
import type { Finding } from "./finding.ts";
import type { FileCheckCommand } from "./flags.ts";
import { Meter } from "./meter.ts";
import { renderReport, type Results } from "./render/report.ts";
import { canonicalize, type Problem, Source } from "./source.ts";

/** What a FileCheck call needs from its caller. */
export interface Host {
  /** Reads the check file, an included file or a mode file. Throws an error whose message names the cause. */
  readFile(path: string): Uint8Array;
  /** Whether to use colour, unless the command says. */
  color?: boolean;
  /** How much work the call may do before it throws `OverBudget`. A unit is about a byte scanned. */
  budget?: number;
  /** Whether the input may be overwritten, which saves copying it. Not for a call that may be run again. */
  consumeInput?: boolean;
}

/** The input's bytes, the error that reading them gave, or a function that reads them. */
export type Input = Uint8Array | Error | (() => Uint8Array);

/** All that a call came to, as data and as text. */
export interface CheckRun {
  status: number;
  /** What stopped the call before any matching, and mistakes in `--implicit-check-not`. */
  problems: readonly Problem[];
  findings: readonly Finding[];
  /** The canonical input, if matching began. */
  input?: Source;
  /** The variables at the end, if matching began. */
  variables?: Variables;
  /** For stderr, as a byte string. */
  report: string;
}

/** Runs a command. As in LLVM, the input is read only once the check file has proved sound. */
export function runChecks(command: FileCheckCommand, given: Input, host: Host): CheckRun {
  const { options } = command;
  const meter = new Meter(host.budget);
  let problems: readonly Problem[] = [];
  const render = (results?: Results): string =>
    renderReport(command, command.color ?? host.color ?? false, meter, problems, results);
  const refuse = (message?: string, status: number = 2): CheckRun => {
    if (message !== undefined) problems = [...problems, { message: fromText(message), start: 0 }];
    return { status, problems, findings: [], report: render() };
  };

  const mistake = commandMistake(command);
  if (mistake !== undefined) return refuse(mistake);
  let checks: Uint8Array;
  try {
    checks = host.readFile(command.checkFile);
  } catch (error) {
    return refuse(`Could not open check file '${command.checkFile}': ${systemReason(error)}`);
  }
  const file = parseCheckFile(command.checkFile, checks, options, { readFile: (path) => host.readFile(path), meter });
  problems = [...file.warnings, ...file.errors];
  if (file.errors.some(({ cause }) => cause?.kind === "stray-bracket")) return refuse(undefined, 1);
  if (file.errors.length > 0) return refuse();

  const name = command.inputFile ?? "<stdin>";
  let input: Uint8Array;
  try {
    if (given instanceof Error) throw given;
    input = typeof given === "function" ? given() : given;
  } catch (error) {
    return refuse(`Could not open input file '${name}': ${systemReason(error)}`);
  }
  if (input.length > command.maxInputBytes) {
    return refuse(
      `FileCheck error: '${name}' is longer than ${describeSize(command.maxInputBytes)}; ` +
        "if that is as it should be, raise --max-input-size.",
    );
  }
  if (input.length === 0 && !options.allowEmpty) {
    return refuse(`FileCheck error: '${name}' is empty.\nFileCheck command line:  FileCheck ${command.args.join(" ")}`);
  }

  meter.spend(input.length / 2);
  const source = new Source(fromText(name), canonicalize(input, options.strictWhitespace, host.consumeInput));
  const { status, findings, variables } = checkInput(file, source, options, meter);
  const isSilent = status === 0 && problems.length + findings.length === 0 && command.dumpInput !== "always";
  const report = isSilent ? "" : render({ file, input: source, findings, status });
  return { status, problems, findings, input: source, variables, report };
}

function commandMistake({ options }: FileCheckCommand): string | undefined {
  const malformed = options.defines.filter((define) => define.indexOf("=") < 1).map((define) =>
    `Missing ${define[0] === "=" ? "variable name" : "equal sign"} in command-line definition '-D${define}'`
  );
  if (malformed.length > 0) return malformed.join("\n");
  if (!options.extensions && (options.checkWord || options.modes.length > 0)) {
    return `error: ${options.checkWord ? "--check-word" : "--mode"} needs --extensions`;
  }
  const mistake = prefixMistake(options);
  return mistake === undefined ? undefined : `error: ${mistake}`;
}

function describeSize(bytes: number): string {
  return bytes > 0 && bytes % 2 ** 20 === 0 ? `${bytes / 2 ** 20} MiB` : `${bytes} bytes`;
}
