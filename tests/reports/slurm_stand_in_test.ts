// Slurm's faults, with scripts that stand in for its commands. No cluster is needed.

import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { join } from "@std/path";
import { reservedArgument } from "../../plugins/slurm/reserved.ts";
import { config, DLIT, folderWith, run } from "../harness.ts";

/** Starts the script on the standard input as the one job of an array, and notes where its log goes. */
const START_JOB = `cat > script; for word; do last=$word; done; echo "\${last#--output=}" > log-path
  SLURM_ARRAY_TASK_ID=1 SLURM_CPUS_ON_NODE=1 sh script < /dev/null > /dev/null 2>&1 &`;
const TIMED_OUT = "echo 'error: Socket timed out on send/recv operation' >&2; exit 1";
const RUNNING = 'case "$*" in *--jobs*) echo 1 RUNNING None;; esac';

/** Runs a suite of one test. In a stand-in, `$n` counts its calls. `calls` lists all of them in order. */
async function withStandIns(scripts, test = "RUN: echo ran >> ran", env = {}) {
  const standIns = Object.entries({ squeue: RUNNING, scancel: "", ...scripts }).map(([name, body]) => [
    `bin/${name}`,
    // dlit ends what a command leaves running, so the job needs a session of its own.
    `#!/bin/sh\necho ${name} >> calls; n=$(grep -c ${name} calls)\n${body.replace("sh script", "setsid sh script")}\n`,
  ]);
  using folder = folderWith({ "lit.cfg.ts": config(), "a.t": test, ran: "", ...Object.fromEntries(standIns) });
  const PATH = `${join(folder.dir, "bin")}:${Deno.env.get("PATH")}`;
  const result = await run([...DLIT, "-v", "--slurm=1", "."], folder.dir, { PATH, ...env });
  const words = (name) => Deno.readTextFileSync(join(folder.dir, name)).split("\n").filter(Boolean);
  return { ...result, calls: words("calls"), ran: words("ran") };
}

const standInTest = (name, test) => Deno.test(`Slurm: ${name}`, { ignore: Deno.build.os !== "linux" }, test);
const SUBMIT = `${START_JOB}\nsleep 0.2; echo 7`;

standInTest("a submission that never arrived is made again", async () => {
  const { code, output, calls, ran } = await withStandIns({ sbatch: `[ $n -gt 2 ] || { ${TIMED_OUT}; }\n${SUBMIT}` });
  assertEquals(
    [code, calls.slice(0, 5), ran],
    [0, ["sbatch", "squeue", "sbatch", "squeue", "sbatch"], ["ran"]],
    output,
  );
  assertEquals(output.match(/timed out.*trying again/g).length, 1);
});

standInTest("a submission whose answer was lost is found, and not made twice", async () => {
  const { code, output, calls } = await withStandIns({
    sbatch: `${START_JOB}\nsleep 0.2; ${TIMED_OUT}`,
    squeue:
      `[ $n -gt 1 ] || { ${TIMED_OUT}; }\ncase "$*" in *--me*) echo 6 c /other; echo 7 c $(cat log-path);; esac\n${RUNNING}`,
  });
  assertEquals([code, calls.filter((name) => name === "sbatch").length], [0, 1], output);
  assertStringIncludes(output, "submitted Slurm job 7");
});

standInTest("if two copies of a job start all the same, one runs the tests", async () => {
  const twice = `${SUBMIT}\nSLURM_ARRAY_TASK_ID=1 SLURM_CPUS_ON_NODE=1 timeout 1 sh ./script; true`;
  const { code, output, ran } = await withStandIns({ sbatch: twice });
  assertEquals([code, ran], [0, ["ran"]], output);
});

standInTest("a refusal is not tried again", async () => {
  const { code, calls } = await withStandIns({ sbatch: "echo 'error: Invalid qos specification' >&2; exit 1" });
  assertEquals([code, calls], [2, ["sbatch"]]);
});

standInTest("one answer without the job does not replace it", async () => {
  const waits = "RUN: echo ran >> ran && sh -c 'until [ $(grep -c squeue calls) -ge 3 ]; do sleep 0.1; done'";
  const { code, output, calls } = await withStandIns({ sbatch: SUBMIT, squeue: `[ $n = 1 ] || ${RUNNING}` }, waits);
  assertEquals([code, calls.filter((name) => name !== "squeue")], [0, ["sbatch"]], output);
});

standInTest("a job that is gone is cancelled before it is replaced, however long that takes", async () => {
  const { code, output, calls } = await withStandIns({
    sbatch: `[ $n = 1 ] && { echo 6; exit; }\n${SUBMIT}`,
    squeue: `case "$*" in *--jobs=7*) echo 1 RUNNING None;; esac`,
    scancel: `[ $n -gt 1 ] || { ${TIMED_OUT}; }\n[ "$2" = 6_1 ]`,
  });
  assertEquals(code, 0, output);
  assertEquals(calls.slice(0, 7), ["sbatch", "squeue", "squeue", "scancel", "squeue", "scancel", "sbatch"]);
});

standInTest("the CPUs of the job that dlit runs in do not reach its own jobs", async () => {
  const sbatch = `echo "[$SLURM_CPUS_PER_TASK]" >> ran\n${SUBMIT}`;
  assertEquals((await withStandIns({ sbatch }, "RUN: true", { SLURM_CPUS_PER_TASK: "64" })).ran, ["[]"]);
});

Deno.test("Slurm: an argument that hides the job or its id is refused, however it is spelled", () => {
  for (
    const word of ["-Q", "--quiet", "--qui", "-vQ", "-HW", "-ox", "--out=x", "--test", "--help", "-V", "--", "job.sh"]
  ) {
    assertEquals(reservedArgument(["--time=5", word]), word);
  }
  for (
    const args of [["-p", "short"], ["--partition", "a"], ["-pQ"], [
      "--qos=a",
      "--wait-all-nodes=1",
      "--exclusive",
      "-v",
    ]]
  ) {
    assert(!reservedArgument(args), args.join(" "));
  }
});
