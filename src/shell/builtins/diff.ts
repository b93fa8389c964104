import { pathFrom, statOf, which } from "../../process/which.ts";
import { decode, encode } from "../../text/encoding.ts";
import { contextDiff, unifiedDiff } from "../../text/line_diff.ts";
import { type Builtin, runProgram, type ShellCall } from "../invoke.ts";
import { readWhole } from "./input.ts";
import { parseOptions } from "./options.ts";
import { runInWorker } from "./worker_pool.ts";

type Options = ReadonlyMap<string, string>;

export const diff: Builtin = {
  help: "diff [-b] [-w] [-r] [-u] [-U LINES] [-I REGEX] [--strip-trailing-cr] A B",
  async run(call) {
    // Tests written for a POSIX shell expect the system's options and its form of output.
    if (call.host.dialect === "posix" && which("diff", call.cwd, call.env.PATH)) {
      return runProgram(["diff", ...call.args], call);
    }
    const flags = ["-b", "-w", "-r", "-u", "--strip-trailing-cr"];
    const { options, operands } = parseOptions(call.args, { flags, valued: ["-U", "-I"], fatal: false });
    if (operands.length !== 2) throw new Error(`expected two files, found ${operands.length}`);
    if (!/^\d+$/.test(options.get("-U") ?? "0")) throw new Error(`-U needs a number, found "${options.get("-U")}"`);
    const report = await (options.has("-r") ? compareTrees : compareFiles)(operands[0], operands[1], options, call);
    await call.stdout.write(report);
    return report ? 1 : 0;
  },
};

async function compareTrees(a: string, b: string, options: Options, call: ShellCall): Promise<string> {
  const [inA, inB] = [a, b].map((name) => {
    const path = pathFrom(call.cwd, name);
    return statOf(path)?.isDirectory ? new Set(Array.from(Deno.readDirSync(path), ({ name }) => name)) : undefined;
  });
  if (!inA && !inB) return compareFiles(a, b, options, call);
  if (!inA || !inB) {
    const kind = (names: unknown) => names ? "directory" : "regular file";
    return `File ${a} is a ${kind(inA)} while file ${b} is a ${kind(inB)}\n`;
  }
  let report = "";
  for (const name of [...inA.union(inB)].sort()) {
    report += inA.has(name) && inB.has(name)
      ? await compareTrees(`${a}/${name}`, `${b}/${name}`, options, call)
      : `Only in ${inA.has(name) ? a : b}: ${name}\n`;
  }
  return report;
}

async function compareFiles(a: string, b: string, options: Options, call: ShellCall): Promise<string> {
  const [bytesA, bytesB] = [await readWhole(a, call), await readWhole(b, call)];
  if (areEqual(bytesA, bytesB)) return "";
  const [nameA, nameB] = [a, b].map((name) => name === "-" ? name : pathFrom(call.cwd, name));
  const [textA, textB] = [decode(bytesA), decode(bytesB)];
  // As in lit, a file that is not UTF-8 is compared exactly, whatever the options, and always in the unified form.
  if (!textA.isWellFormed() || !textB.isWellFormed()) {
    return escapeBytes(unifiedDiff(nameA, splitLines(textA), nameB, splitLines(textB)));
  }
  const format = options.has("-u") || options.has("-U") ? unifiedDiff : contextDiff;
  const [linesA, linesB] = [await linesOf(textA, options, call), await linesOf(textB, options, call)];
  return format(nameA, linesA, nameB, linesB, Number(options.get("-U") ?? 3));
}

function areEqual(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

function splitLines(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

/** Writes each byte that is not UTF-8 as `\xfe`, so that a check line can name it. */
function escapeBytes(text: string): string {
  return text.replace(/[\udc80-\udcff]/gu, (byte) => `\\x${encode(byte).toHex()}`);
}

/** A file's lines, with their endings, less what the options ignore. lit's -b ignores leading space too. */
function linesOf(text: string, options: Options, { signal }: ShellCall): string[] | Promise<string[]> {
  let lines = splitLines(text);
  if (options.has("--strip-trailing-cr")) lines = lines.map((line) => line.replace(/\r\n$/, "\n"));
  if (options.has("-w") || options.has("-b")) {
    lines = lines.map((line) => `${line.trim().replace(/\s+/g, options.has("-w") ? "" : " ")}\n`);
  }
  if (!options.has("-I")) return lines;
  return runInWorker("dropLines", { lines, matching: new RegExp(`^(?:${options.get("-I")})`) }, signal);
}
