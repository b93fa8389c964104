import type { TestResult } from "../model/result.ts";
import { NO_INPUT } from "../process/streams.ts";
import { which } from "../process/which.ts";
import { quote, toShellText } from "../script/literal.ts";
import { encode } from "../text/encoding.ts";
import { statusEpilogue, withCrashNamed } from "./bash_crash.ts";
import { inBraces } from "./needs_bash.ts";
import { heading, resultOf, type ShellJob } from "./run_lines.ts";

/** Writes the lines as a script, which stays beside `%t` for a person to rerun, and hands it to bash. */
export async function runInBash(job: ShellJob): Promise<TestResult> {
  const { file, lines, state: { cwd, env, pipefail }, scriptPath, transcript } = job;
  const bash = which("bash", cwd, env.PATH) ?? which("bash", cwd);
  if (!bash) throw new Error("this test needs bash, which is not on the PATH");

  const progressPath = `${scriptPath}.line`;
  const blocks = lines.map((step) => {
    const command = toShellText(step.value).replace(/%\{readfile:([^}]*)\}/g, "$(cat $1)");
    const shown = `${step.line ? `${heading(step)}\n` : ""}$ ${command}`;
    const announce = `echo ${step.line} 2>/dev/null >${quote(progressPath)}; printf '%s\\n' ${quote(shown)} >&2`;
    if (job.dialect === "bash") return `{ ${announce}\n${command}\n}`;
    // As under lit, bash prints each command. A test that redirects a group's errors sees those lines.
    return `{ { set +x; } 2>/dev/null; ${announce}; set -x\n${inBraces(command)}\n}`;
  });
  const script = `${pipefail ? "set -o pipefail\n" : ""}${blocks.join(" &&\n")}\n`;
  Deno.writeFileSync(scriptPath, encode(script + statusEpilogue(progressPath)));

  const reached = () => {
    try {
      return { file, line: Number(Deno.readTextFileSync(progressPath).split("\n")[0]) };
    } catch {
      return { file, line: 0 }; // bash found a syntax error, or the test removed the folder.
    }
  };
  const noteLine = () => job.onLine(reached());
  const entries = transcript.start(1);
  const [{ output }] = entries;
  entries[0].text = `bash ${quote(scriptPath)}`;
  job.signal.addEventListener("abort", noteLine);
  try {
    const argv = [...job.wrapper ?? [], bash, scriptPath];
    const program = which(argv[0], cwd, env.PATH) ?? argv[0];
    const streams = { stdin: NO_INPUT, stdout: job.stdout ?? output, stderr: output };
    const exit = await job.tree.run({ program, argv, cwd, env, ...streams });
    return withCrashNamed(resultOf(exit, reached()), progressPath, lines);
  } finally {
    job.signal.removeEventListener("abort", noteLine);
    transcript.finish(entries);
    await Deno.remove(progressPath).catch(() => {});
  }
}
