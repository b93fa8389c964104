// A test's own RUN lines get their usual verdict, unless a compiler that they call broke.

import { type Exit, readDiagnostics, type Step, type TestContext } from "dlit";
import { basename } from "@std/path";
import { describeExit } from "../executable/programs.ts";
import { applyAll } from "./substitutions.ts";

const CALLS_COMPILER = /%\{(cxx|build|verify)\}/;
const ONE_CALL = /^\s*%\{(cxx|build)\}[^|&;]*$/;
/** How `not` tells of a signal. */
const SIGNAL_UNDER_NOT =
  /^error: (Segmentation fault|Aborted|Illegal instruction|Bus error|Killed|Trace\/|Floating point)/m;
const VERIFY_BREAKDOWN = /^\S.*: error: (the compiler (?:crashed|could not be started).*)/m;

/** The judge of a RUN line that calls the compiler, alone or in a list, in a pipeline or under `not`. */
export function judgeLine({ value, line }: Step, { path: file, config }: TestContext): Step["judge"] {
  if (!CALLS_COMPILER.test(value) || /\bnot\s+--crash\b/.test(value)) return undefined;
  const isOneCall = ONE_CALL.test(value);
  return async (exit, log) => {
    if (isOneCall && exit.code === 0) return undefined;
    const crash = isOneCall
      ? await crashOf(exit, log)
      : VERIFY_BREAKDOWN.exec(log)?.[1] ?? await crashAmong(log, programOf(applyAll(config.substitutions, "%{cxx}")));
    if (!crash && exit.code === 0) return undefined;
    const output = `${file}:${line}: ${
      crash ?? `${isOneCall ? "the compiler" : "the RUN line"} ${describeExit(exit)}`
    }`;
    return { status: crash ? "UNRESOLVED" : "FAIL", output, location: { file, line }, exit };
  };
}

/** The file name of the program that a command starts. */
function programOf(command: string): string {
  const [, single, double, bare] = /^\s*(?:'([^']*)'|"([^"]*)"|((?:\\.|\S)*))/.exec(command)!;
  return basename(single ?? double ?? bare.replace(/\\(.)/g, "$1"));
}

async function crashOf(exit: Exit, log: string): Promise<string | undefined> {
  return (await readDiagnostics({ ...exit, stdout: "", stderr: log })).crash;
}

/** The line's exit status may be another program's, so this reads the log of each command that names the compiler. */
async function crashAmong(log: string, compiler: string): Promise<string | undefined> {
  const name = RegExp.escape(compiler);
  const call = new RegExp(`^\\$ (.*[\\s/'])?${name}'?\\s`);
  const ending = new RegExp(`^# (?:.*/)?${name}: (?:signal (\\w+)|exit status (\\d+))`, "m");
  const missing = new RegExp(`^(.*/)?${name}: command not found`, "m");
  for (const part of log.split(/^(?=\$ )/m).filter((part) => call.test(part))) {
    const [, signal, code = missing.test(part) ? 127 : 0] = ending.exec(part) ?? [];
    const crash = await crashOf({ code: Number(code), signal }, part);
    if (crash && (signal || code)) return crash;
    if (crash || SIGNAL_UNDER_NOT.test(part)) return "the compiler crashed";
  }
}
