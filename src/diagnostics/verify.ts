import type {
  CompilerHost,
  CompilerOutcome,
  CompilerRun,
  DiagnosticReader,
  Verification,
  VerifyRequest,
} from "../model/diagnostics.ts";
import { describeError, systemReason } from "../text/errors.ts";
import { didYouMean } from "../text/nearest.ts";
import { type Compiler, identify, programOf, readerByName, readersOf, withArguments } from "./compiler.ts";
import { readRun } from "./compiler_run.ts";
import { collectExpectations } from "./expectations.ts";
import { LineMap } from "./line_map.ts";
import { match } from "./match.ts";
import { fileFinder, pathResolver, readSource, visitFiles } from "./sources.ts";

/** A request that cannot be carried out: an unreadable file, an unknown reader or an impossible prefix. */
export class VerifyRequestError extends Error {}

/** Runs the compiler and compares its diagnostics with the file's expectations. */
export async function verify(request: VerifyRequest, host: CompilerHost): Promise<Verification> {
  const prefixes = request.prefixes?.length ? request.prefixes : ["expected"];
  const invalid = prefixes.find((prefix) => !/^[A-Za-z][\w-]*$/.test(prefix));
  if (invalid !== undefined) {
    throw new VerifyRequestError(`the prefix "${invalid}" must be a letter, then letters, digits, "-" or "_"`);
  }
  const named = await Promise.all(
    [...new Set([request.file, ...request.additionalFiles ?? []])].map((path) =>
      readSource(path, host.cwd).catch((error) => {
        throw new VerifyRequestError(`cannot read ${path}: ${systemReason(error)}`);
      })
    ),
  ).then((sources) => [...new Map(sources.map((source) => [source.path, source])).values()]);
  const file = named[0].path;
  const absolute = pathResolver(named, host.cwd);

  const compiler: Compiler = { command: request.command, reader: await chooseReader(request, file, absolute, host) };
  const columns = named.some(({ text }) => /@[^\s{]*:\d/.test(text));
  const added = compiler.reader?.addArguments?.(request.command, { columns }) ?? [];
  const command = withArguments(request.command, added);
  const run = await host.run(command, compiler.reader?.environment ?? {})
    .catch((error): CompilerRun => ({ code: 127, stdout: "", stderr: describeError(error) }));
  const reading = readRun(run, compiler.reader, file, host);

  const forced = request.command.filter((_, i) => /^--?(include|imacros)$/.test(request.command[i - 1]));
  const headers = [...forced, ...reading.includes ?? []].map(absolute);
  const files = await visitFiles(named, headers, prefixes, compiler, host);
  const lineMap = new LineMap(files, absolute);
  const located = reading.diagnostics.map((printed) => {
    const places = lineMap.placesOf(printed);
    const shift = (places[0]?.line ?? 0) - (printed.line ?? 0);
    // Line directives move a fix-it as they move its diagnostic.
    const fixIts = printed.fixIts?.map((edit) => ({ ...edit, line: edit.line + shift, endLine: edit.endLine + shift }));
    return { diagnostic: { ...printed, ...places[0], fixIts }, places };
  });
  const diagnostics = located.map(({ diagnostic }) => diagnostic);

  const known = [...named.map(({ path }) => path), ...headers, ...diagnostics.flatMap(({ file }) => file ?? [])];
  const expected = collectExpectations(files, prefixes, fileFinder(known, request.command, host.cwd));
  const breakdown = breakdownOf(run, reading);
  const problems = breakdown ? [{ kind: "compiler" as const, message: breakdown }] : expected.problems;
  const checkFixIts = reading.showsFixIts ?? diagnostics.some(({ fixIts }) => fixIts);
  const { matches, left } = match(expected.compiled, located, { mainFile: file, checkFixIts });
  const missing = matches.filter(({ expectation, diagnostics }) => diagnostics.length < expectation.min);
  const unexpected = left.filter(({ optional, severity, file }) =>
    !optional && !request.ignoreUnexpected?.includes(severity) && !(request.ignoreUnlocated && file === undefined)
  );
  const differs = missing.length || unexpected.length || matches.some(({ differences }) => differences.length);
  const withFixIts = matches.filter(({ expectation }) => expectation.fixIts.length || expectation.noOtherFixIts);
  return {
    status: problems.length ? "UNRESOLVED" : differs ? "FAIL" : "PASS",
    file,
    command,
    recognized: compiler.reader !== undefined || diagnostics.some(({ line }) => line !== undefined),
    crashed: reading.crash !== undefined,
    problems,
    matches,
    missing,
    unexpected,
    diagnostics,
    noDiagnostics: expected.noDiagnostics,
    uncheckedFixIts: checkFixIts ? 0 : withFixIts.length,
    output: reading.readable,
    stdout: compiler.reader?.stream === "stderr" ? run.stdout : "",
  };
}

/** An unknown program is asked for its version only if it is given the file, as a compiler would be. */
async function chooseReader(
  { reader: name, command }: VerifyRequest,
  file: string,
  absolute: (path: string) => string,
  host: CompilerHost,
): Promise<DiagnosticReader | undefined> {
  const readers = readersOf(host);
  if (name === undefined) {
    const compiles = () => command.slice(1).some((word) => word === "-" || absolute(word) === file);
    return readerByName(command, readers) ?? (compiles() ? await identify(programOf(command), host) : undefined);
  }
  const names = readers.map((reader) => reader.name);
  if (names.includes(name)) return readers[names.indexOf(name)];
  throw new VerifyRequestError(
    `no reader is called "${name}" (there are ${names.join(", ")})${didYouMean(name, names)}`,
  );
}

/** Why a run says nothing about the source, if it does not. */
function breakdownOf({ code }: CompilerRun, { crash, diagnostics }: CompilerOutcome): string | undefined {
  if (crash || code === 0 || diagnostics.some(({ severity }) => severity === "error")) return crash;
  return `the compiler failed with exit status ${code}, and printed no error that dlit can read`;
}
