import { bytes, type Case, type FindingKind, run, text } from "./run.ts";

/** The path of LLVM's FileCheck 22: `$LLVM_FILECHECK`, or where Debian puts it. Undefined if it is not installed. */
export const LLVM_FILECHECK: string | undefined = [Deno.env.get("LLVM_FILECHECK"), "/usr/lib/llvm-22/bin/FileCheck"]
  .find((path) => {
    try {
      return path !== undefined && Deno.statSync(path).isFile;
    } catch {
      return false;
    }
  });

/** What LLVM refuses and dlit runs: a tenth capture reused, and a last CHECK-EMPTY with no newline after it. */
function refuses(checks: string, stderr: string): boolean {
  return stderr.includes("Can't back-reference more than 9") ||
    (/-EMPTY(\{[^}]*\})?:$/.test(checks) && stderr.includes("found non-empty check string for empty check"));
}

export interface Comparison {
  ours: FindingKind;
  /** Undefined where LLVM has no answer to compare with: it crashed, hung or refused what dlit runs. */
  theirs: FindingKind | undefined;
  same: boolean;
}

/** Runs a case under both tools, and compares the exit status and every byte of stderr. `folder` is for scratch. */
export async function compare({ checks, input, flags }: Case, folder: string): Promise<Comparison> {
  Deno.writeFileSync(`${folder}/checks`, bytes(checks));
  Deno.writeFileSync(`${folder}/input`, bytes(input));
  const args = ["--input-file=input", ...flags];
  const child = new Deno.Command(LLVM_FILECHECK!, {
    args: ["checks", ...args],
    cwd: folder,
    clearEnv: true,
    env: { LLVM_DISABLE_SYMBOLIZATION: "1" },
    stdout: "null",
    stderr: "piped",
  }).spawn();
  const timer = setTimeout(() => child.kill("SIGKILL"), 10_000);
  const done = await child.output().finally(() => clearTimeout(timer));
  const ours = run(checks, input, [...args, "--plain"]);
  const stderr = text(done.stderr).replaceAll(LLVM_FILECHECK!, "FileCheck");
  if (done.signal !== null || refuses(checks, stderr)) {
    return { ours, theirs: undefined, same: true };
  }
  ours.stderr = ours.stderr.replace(" --plain", "");
  // LLVM loses the places of the captures in an empty match with a reuse at the very end, and crashes if it has to dump them.
  const sameText = stderr === ours.stderr || stderr.includes("<unknown>:0: ");
  return { ours, theirs: { status: done.code, stderr }, same: done.code === ours.status && sameText };
}

export function describe(testCase: Case, { ours, theirs }: Comparison): string {
  return `${
    JSON.stringify(testCase)
  }\n--- LLVM: ${theirs?.status}\n${theirs?.stderr}--- dlit: ${ours.status}\n${ours.stderr}`;
}
