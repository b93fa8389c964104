// One verification from end to end: choose a reader, run the compiler, collect the expectations, and compare.

import { resolve } from "@std/path";
import type {
  CompilerHost,
  DiagnosticReader,
  ExpectationMatch,
  Verification,
  VerifyProblem,
  VerifyRequest,
} from "../model/diagnostics.ts";
import { systemReason } from "../text/errors.ts";
import { didYouMean } from "../text/nearest.ts";
import { type Compiler, identify, programOf, readerByName, readersOf } from "./compiler.ts";
import { type Compilation, compile, compileSwift } from "./compiler_run.ts";
import { collectExpectations, silenceProblems } from "./expectations.ts";
import { LineMap } from "./line_map.ts";
import { type Located, match } from "./match.ts";
import { swiftc } from "./readers/swiftc.ts";
import { settle, VerifyRequestError } from "./request.ts";
import { guessingFinder, namesFile, pathResolver, readSource, searchingFinder, visitFiles } from "./sources.ts";
import { swiftSources } from "./swift/invocation.ts";

/** Runs the compiler and compares its diagnostics with the file's expectations. */
export async function verify(given: VerifyRequest, host: CompilerHost): Promise<Verification> {
  const realPath = (path: string) => orRefuse(path, Deno.realPath(resolve(host.cwd, path)));
  const file = await realPath(given.file);
  const isFile = (word: string) => word === "-" || namesFile(word, file, host.cwd);
  const reader = await chooseReader(given, isFile, host);
  const request = settle(given, reader?.name);
  const { prefixes } = request;
  const compiler: Compiler = { command: request.command, reader };

  // Where swiftc is seen to compile the file, its rules hold: all its sources are verified, and no other file is.
  const sources = reader === swiftc ? swiftSources(request.command, isFile) : [];
  const bySwiftc = sources.some(isFile);
  const others = [...request.additionalFiles, ...bySwiftc ? sources.filter((word) => !isFile(word)) : []];
  const paths = [...new Set([file, ...await Promise.all(others.map(realPath))])];
  const named = await Promise.all(paths.map((path) => orRefuse(path, readSource(path, compiler))));
  const absolute = pathResolver(paths, host.cwd);

  const columns = named.some(({ text }) => /@[^\s{]*:\d/.test(text));
  // -verify fails on a fatal error, which may hide others, unless -verify-ignore-unknown accepts that.
  const afterFatal = !request.ignoreUnlocated;
  const compiled = bySwiftc
    ? await compileSwift(compiler, sources, { afterFatal }, host)
    : await compile(compiler, file, { columns }, host);
  const forced = request.command.filter((_, i) => /^--?(include|imacros)$/.test(request.command[i - 1]));
  const headers = [...forced, ...compiled.includes ?? []].map(absolute);
  const files = await visitFiles(named, headers, prefixes, compiler, host);
  const located = locate(compiled, new LineMap(files, absolute), (path) => bySwiftc && !paths.includes(absolute(path)));
  const diagnostics = located.map(({ diagnostic }) => diagnostic);

  const known = [...paths, ...headers, ...diagnostics.flatMap(({ file }) => file ?? [])];
  const findFile = compiled.searchFolders
    ? searchingFinder(compiled.searchFolders, host.cwd)
    : guessingFinder(known, request.command, host.cwd);
  const expected = collectExpectations(files, prefixes, findFile);
  const checkFixIts = compiled.showsFixIts ?? diagnostics.some(({ fixIts }) => fixIts);
  const { matches, left } = match(expected.compiled, located, { mainFile: file, checkFixIts });
  const missing = matches.filter(({ expectation, diagnostics }) => diagnostics.length < expectation.min);
  const unexpected = left.filter(({ optional, severity, file }) =>
    !optional && !request.ignoreUnexpected?.includes(severity) && !(request.ignoreUnlocated && file === undefined)
  );
  const differs = missing.length + unexpected.length > 0 || matches.some(({ differences }) => differences.length);
  const unchecked = checkFixIts ? [] : matches.filter(expectsFixIts);

  const problems = breakdownOf(compiled) ?? [
    ...expected.problems,
    ...bySwiftc ? [] : silenceProblems(expected, prefixes[0]),
    // A test that differs anyway has its verdict.
    ...differs || request.allowUncheckedFixIts ? [] : unchecked.map(uncheckedProblem),
  ];
  const isUnresolved = problems.some(({ kind }) => kind !== "no-expectations");
  return {
    status: isUnresolved ? "UNRESOLVED" : differs || problems.length ? "FAIL" : "PASS",
    file,
    command: [...compiled.command],
    recognized: reader !== undefined || diagnostics.some(({ line }) => line !== undefined),
    crashed: compiled.crash !== undefined,
    bySwiftc,
    prefixes: [...prefixes],
    problems,
    matches,
    missing,
    unexpected,
    elsewhere: bySwiftc ? left.filter(({ optional, severity }) => optional && severity === "error") : [],
    diagnostics,
    noDiagnostics: expected.noDiagnostics,
    uncheckedFixIts: unchecked.length,
    caveat: compiled.caveat,
    output: compiled.readable,
    stdout: reader?.stream === "stderr" ? compiled.run.stdout : "",
  };
}

function orRefuse<T>(path: string, reading: Promise<T>): Promise<T> {
  return reading.catch((error) => {
    throw new VerifyRequestError(`cannot read ${path}: ${systemReason(error)}`);
  });
}

/** An unknown program is asked for its version only if it is given the file, as a compiler would be. */
async function chooseReader(
  { reader: name, command }: VerifyRequest,
  isFile: (word: string) => boolean,
  host: CompilerHost,
): Promise<DiagnosticReader | undefined> {
  const readers = readersOf(host);
  if (name === undefined) {
    const compiles = () => command.slice(1).some(isFile);
    return readerByName(command, readers) ?? (compiles() ? await identify(programOf(command), host) : undefined);
  }
  const names = readers.map((reader) => reader.name);
  if (names.includes(name)) return readers[names.indexOf(name)];
  throw new VerifyRequestError(
    `no reader is called "${name}" (there are ${names.join(", ")})${didYouMean(name, names)}`,
  );
}

/** Gives each diagnostic its physical place. One whose printed file `isExcused` needs no expectation. */
function locate({ diagnostics }: Compilation, lineMap: LineMap, isExcused: (file: string) => boolean): Located[] {
  return diagnostics.map((printed) => {
    const places = lineMap.placesOf(printed);
    const shift = (places[0]?.line ?? 0) - (printed.line ?? 0);
    // Line directives move a fix-it as they move its diagnostic.
    const fixIts = printed.fixIts?.map((edit) => ({ ...edit, line: edit.line + shift, endLine: edit.endLine + shift }));
    const excuse = printed.file !== undefined && isExcused(printed.file) ? { optional: true } : {};
    return { diagnostic: { ...printed, ...places[0], fixIts, ...excuse }, places };
  });
}

function expectsFixIts({ expectation, diagnostics }: ExpectationMatch): boolean {
  return diagnostics.length > 0 && (expectation.fixIts.length > 0 || expectation.noOtherFixIts);
}

function uncheckedProblem({ expectation: { range } }: ExpectationMatch): VerifyProblem {
  const message = "cannot check the fix-its, because this output of the compiler shows none; " +
    "to pass without them, use --allow-unchecked-fix-its, or the plugin's allowUncheckedFixIts";
  return { kind: "directive", message, range };
}

/** Why a run says nothing about the source, if it does not. */
function breakdownOf({ run: { code }, crash, diagnostics }: Compilation): VerifyProblem[] | undefined {
  if (crash) return [{ kind: "compiler", message: crash }];
  if (code === 0 || diagnostics.some(({ severity }) => severity === "error")) return undefined;
  const message = `the compiler failed with exit status ${code}, and printed no error that dlit can read`;
  return [{ kind: "compiler", message }];
}
