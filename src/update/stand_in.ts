// What runs in place of a judge during an update: it notes what the judge was given, and lets the script go on.

import { verifyCommand } from "../diagnostics/command_line.ts";
import { fromBytes } from "../filecheck/byte_string.ts";
import { type FileCheckCommand, parseCommand } from "../filecheck/mod.ts";
import type { CompilerHost, Verification } from "../model/diagnostics.ts";
import { pathFrom, statOf } from "../process/which.ts";
import { attempt } from "../text/errors.ts";
import type { Site } from "./sites.ts";

/** A file as a judge found it. `bytes` is a byte string, and absent if the file could not be read. */
export interface Operand {
  /** Absolute, or `-`. */
  readonly path: string;
  readonly bytes?: string;
}

export interface CheckCall {
  readonly kind: "check";
  readonly site: Site;
  readonly cwd: string;
  readonly command: FileCheckCommand;
  readonly checks: Operand;
  readonly input: string;
}

export interface DiffCall {
  readonly kind: "diff";
  readonly site: Site;
  readonly flags: readonly string[];
  readonly operands: readonly Operand[];
  readonly differs: boolean;
}

export interface VerifyCall {
  readonly kind: "verify";
  readonly site: Site;
  readonly prefixes: readonly string[];
  readonly verification: Verification;
  /** The verified file, and the others that hold expectations. */
  readonly sources: readonly Operand[];
}

/** One call of a judge, as data that survives JSON. */
export type Call = CheckCall | DiffCall | VerifyCall;

/** What a stand-in needs, whether it runs in the shell or as a program. */
export interface Surroundings extends CompilerHost {
  readonly args: readonly string[];
  readonly env: Readonly<Record<string, string>>;
  /** All of a file, or of the standard input for `-`. */
  read(name: string): Promise<Uint8Array>;
  /** Runs the real judge, passing its output on, and resolves to its exit status. */
  runReal(args: readonly string[], stdin?: Uint8Array): Promise<number>;
  write(stdout: string, stderr: string): Promise<void>;
  record(call: Call): void;
}

const STREAM = /^(?:-$|\/dev\/(?:stdin|fd\/)|\/proc\/)/;
const RECURSIVE = /^(?:-[a-zA-Z]*r|--recursive)/;
const DIFF_VALUES = /^(?:-[UICFLWxXSD]|--label|--ignore-matching-lines|--exclude)$/;

/** Resolves to the exit status: success wherever an update could make the real judge succeed. */
export function standIn(site: Site, around: Surroundings): Promise<number> {
  return { "FileCheck": forFileCheck, "diff": forDiff, "verify": forVerify, "own-verify": forOwnVerify }[site.judge](
    site,
    around,
  );
}

async function forFileCheck(site: Site, around: Surroundings): Promise<number> {
  const { args, cwd, env } = around;
  const command = parseCommand(args, env);
  if ("status" in command || STREAM.test(command.checkFile)) return around.runReal(args);
  const input = await around.read(command.inputFile ?? "-").catch(() => undefined);
  if (!input) return around.runReal(args);
  around.record({
    kind: "check",
    site,
    cwd,
    command,
    checks: snapshot(command.checkFile, cwd),
    input: fromBytes(input),
  });
  return site.passive ? around.runReal(args, input) : 0;
}

async function forDiff(site: Site, around: Surroundings): Promise<number> {
  const { args, cwd } = around;
  const isOperand = (word: string, i: number) => !/^-./.test(word) && !DIFF_VALUES.test(args[i - 1] ?? "");
  const names = args.filter(isOperand);
  // A pipe can be read only once, so its bytes reach the real diff as the standard input.
  const streams = names.filter((name) => STREAM.test(name));
  if (names.length !== 2 || streams.length > 1) return around.runReal(args);
  const stdin = streams.length ? await around.read(streams[0]) : undefined;
  const status = await around.runReal(args.map((word) => word === streams[0] ? "-" : word), stdin);

  const flags = args.filter((word, i) => !isOperand(word, i));
  const operands = names.map((name) =>
    name === streams[0] ? { path: "-", bytes: fromBytes(stdin!) } : snapshot(name, cwd)
  );
  const folders = operands.filter(({ path }) => path !== "-" && statOf(path)?.isDirectory);
  if (folders.length) {
    if (folders.length === 1 || status > 1 || !flags.some((flag) => RECURSIVE.test(flag))) return status;
    if (flags.some((flag) => /^(?:-[xX]|--exclude)/.test(flag))) return status;
    for (const name of new Set(folders.flatMap(({ path }) => filesBelow(path)))) {
      const [a, b] = folders.map(({ path }) => snapshot(name, path));
      around.record({ kind: "diff", site, flags, operands: [a, b], differs: status !== 0 && a.bytes !== b.bytes });
    }
    return 0;
  }
  const missing = operands.filter(({ bytes }) => bytes === undefined).length;
  if (missing === 2 || status > 1 && missing === 0) return status;
  around.record({ kind: "diff", site, flags, operands, differs: status !== 0 });
  return 0;
}

async function forVerify(site: Site, around: Surroundings, args: readonly string[] = around.args): Promise<number> {
  const { code, stdout, stderr, verification } = await verifyCommand(args, around);
  await around.write(stdout, stderr);
  if (!verification?.recognized || verification.problems.some(({ kind }) => kind !== "no-expectations")) return code;

  const { prefixes, bySwiftc, matches, unexpected } = verification;
  const files = new Set([
    verification.file,
    ...matches.map(({ expectation }) => expectation.range.file),
    ...bySwiftc ? unexpected.flatMap(({ file }) => file ?? []) : [],
  ]);
  around.record({
    kind: "verify",
    site,
    prefixes,
    verification,
    sources: [...files].map((file) => snapshot(file, "")),
  });
  return 0;
}

/** The compiler only says that something differs. To learn what, dlit runs it without `-verify` and does the comparing. */
async function forOwnVerify(site: Site, around: Surroundings): Promise<number> {
  const { args, cwd } = around;
  const status = await around.runReal(args);
  const isSource = (word: string, i: number) =>
    !/^-(?:o|include.*|imacros|MF|.*-path)$/.test(args[i - 1] ?? "") && statOf(pathFrom(cwd, word))?.isFile;
  const file = args.findLast(isSource);
  if (status > 1 || !file) return status;

  let agrees = true;
  const record = (call: Call) => {
    agrees = ((call as VerifyCall).verification.status === "PASS") === (status === 0);
    if (agrees) around.record(call);
  };
  const command = [file, "--", ...site.program, ...args];
  const code = await forVerify(site, { ...around, record, write: () => Promise.resolve() }, command);
  return agrees && code === 0 ? 0 : status;
}

function filesBelow(folder: string): string[] {
  return [...Deno.readDirSync(folder)].flatMap(({ name, isDirectory }) =>
    isDirectory ? filesBelow(pathFrom(folder, name)).map((inner) => pathFrom(name, inner)) : name
  );
}

function snapshot(name: string, cwd: string): Operand {
  const path = pathFrom(cwd, name);
  if (path === "/dev/null") return { path, bytes: "" };
  return { path, bytes: statOf(path)?.isFile ? attempt(() => fromBytes(Deno.readFileSync(path))) : undefined };
}
