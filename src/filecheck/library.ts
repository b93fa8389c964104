import { encode } from "../text/encoding.ts";
import type { FileCheckFailure, FileCheckLocation, FileCheckOptions, FileCheckResult } from "./api.ts";
import { toText } from "./byte_string.ts";
import { nameOf } from "./directive.ts";
import type { Finding } from "./finding.ts";
import { parseFlags } from "./flags.ts";
import { runChecks } from "./mod.ts";
import { messageOf } from "./render/diagnostics.ts";
import type { Problem, Source } from "./source.ts";

/** The work behind `fileCheck`. `readFile` reads includes and mode files. */
export function checkForLibrary(
  checks: string | Uint8Array,
  input: string | Uint8Array,
  options: FileCheckOptions,
  readFile: (path: string) => Uint8Array,
): FileCheckResult {
  const { checkFile = "<checks>" } = options;
  const { command, errors } = parseFlags([...flagsOf(options), "--", checkFile]);
  if (errors.length > 0) throw new TypeError(`FileCheck: ${errors.join("\n")}`);
  command.inputFile ??= "<input>";
  const checkRun = runChecks(command, bytesOf(input), {
    readFile: (path) => path === checkFile ? bytesOf(checks) : readFile(path),
  });

  const failures = checkRun.findings.flatMap((finding) => describeFinding(finding, checkRun.input!));
  const { strings = [], numbers = [] } = checkRun.variables ?? {};
  return {
    ok: checkRun.status === 0,
    status: checkRun.status,
    failures: checkRun.status === 0 ? [] : [...checkRun.problems.map(describeProblem), ...failures],
    variables: Object.fromEntries([
      ...[...strings].map(([name, value]) => [name, toText(value)]),
      ...[...numbers].filter(([name]) => name !== "@LINE"),
    ]),
    report: toText(checkRun.report),
  };
}

function flagsOf(options: FileCheckOptions): string[] {
  const { prefixes = [], variables = {}, implicitCheckNot = [], flags = [] } = options;
  return [
    ...prefixes.map((prefix) => `--check-prefix=${prefix}`),
    ...Object.entries(variables).map(([name, value]) =>
      `-D${typeof value === "string" ? "" : value < 0 ? "#%d," : "#"}${name}=${value}`
    ),
    ...implicitCheckNot.map((pattern) => `--implicit-check-not=${pattern}`),
    `--match-full-lines=${options.matchFullLines ?? false}`,
    `--strict-whitespace=${options.strictWhitespace ?? false}`,
    `--ignore-case=${options.ignoreCase ?? false}`,
    `--allow-empty=${options.allowEmpty ?? false}`,
    `--extensions=${options.extensions ?? false}`,
    ...flags,
  ];
}

function bytesOf(text: string | Uint8Array): Uint8Array {
  return typeof text === "string" ? encode(text) : text;
}

function describeProblem({ message, source, start }: Problem): FileCheckFailure {
  const text = toText(message).replace(/^error: /, "");
  return { kind: "invalid", message: text, ...source && { check: locate(source, start) }, variables: {}, hints: [] };
}

function describeFinding(finding: Finding, input: Source): FileCheckFailure[] {
  const { outcome: kind, directive, start, substitutions, problems, hints } = finding;
  if (kind === "found" || kind === "discarded" || kind === "absent") return [];
  return [{
    kind,
    message: toText(messageOf(finding, input)),
    directive: nameOf(directive),
    check: locate(directive.source, problems[0]?.start ?? directive.start),
    input: locate(input, start),
    variables: Object.fromEntries(substitutions.map(({ name, value }) => [name, toText(value)])),
    hints: hints.map(({ message, at }) => ({
      message: toText(message),
      ...at !== undefined && { input: locate(input, at) },
    })),
  }];
}

function locate(source: Source, offset: number): FileCheckLocation {
  return { file: toText(source.name), ...source.position(offset) };
}
