// These run against the cluster that SLURM_CONF names, and are skipped without one.

import { assert, assertEquals } from "@std/assert";
import { existsSync } from "@std/fs";
import { join } from "@std/path";
import { config, DLIT, folderWith, results, run, until } from "../harness.ts";

const hasCluster = Deno.env.has("SLURM_CONF") && await run(["sinfo"]).then(({ code }) => code === 0, () => false);

function slurmTest(name, test) {
  Deno.test(`Slurm: ${name}`, { ignore: !hasCluster }, test);
}

function suite(tests) {
  const environment = { SLURM_CONF: Deno.env.get("SLURM_CONF") };
  // A test learns its job from the config, which loads anew in each.
  const job = '[Deno.env.get("SLURM_ARRAY_JOB_ID"), Deno.env.get("SLURM_ARRAY_TASK_ID")].join("_")';
  const fields = config({ environment }).slice("export default ".length, -1);
  return folderWith({ "lit.cfg.ts": `export default { ...${fields}, substitutions: [["%job", ${job}]] };`, ...tests });
}

/** Starts dlit; `printed` grows while it runs. */
function start(dir, args, env = {}) {
  const options = { args: [...DLIT.slice(1), ...args], cwd: dir, env, stdout: "piped", stderr: "piped" };
  const child = new Deno.Command(DLIT[0], options).spawn();
  const dlit = { child, printed: "" };
  const reading = [child.stdout, child.stderr].map(async (stream) => {
    for await (const text of stream.pipeThrough(new TextDecoderStream())) dlit.printed += text;
  });
  return Object.assign(dlit, { ended: Promise.all([child.status, ...reading]).then(([{ code }]) => code) });
}

const linesOf = (dir, name) => Deno.readTextFileSync(join(dir, name)).split("\n").filter(Boolean);
const verdicts = (tests) => Object.fromEntries(Object.entries(tests).map(([name, { code }]) => [name, code]));

slurmTest("the verdicts are those of a local run, from a folder with an awkward name", async () => {
  const tests = {
    "pass.t": "RUN: echo %job >> ../jobs",
    "pass2.t": "RUN: echo %job >> ../jobs",
    "fail.t": "RUN: echo why && false",
    "listed.t": "RUN: false",
    "moon.t": "REQUIRES: moon\nRUN: true",
    "slow.t": "RUN: sleep 100",
  };
  const awkward = "it's 100%a $x";
  using folder = suite({});
  for (const [name, text] of Object.entries(tests)) folder.write(`${awkward}/${name}`, text);
  Deno.renameSync(join(folder.dir, "lit.cfg.ts"), join(folder.dir, awkward, "lit.cfg.ts"));
  const args = ["--timeout=2", "--xfail=listed.t", awkward];
  const remote = await results(DLIT, folder.dir, "--slurm=2", ...args);
  assertEquals(linesOf(folder.dir, "jobs").map((job) => job.replace(/^\d+/, "")).sort(), ["_1", "_2"]);
  assertEquals(verdicts(remote), verdicts(await results(DLIT, folder.dir, ...args)));
  assertEquals([remote["listed.t"].code, remote["slow.t"].code], ["XFAIL", "TIMEOUT"]);
  assert(remote["fail.t"].output.includes("why"));
  const left = [...Deno.readDirSync(join(folder.dir, awkward, ".dlit"))].filter(({ isDirectory }) => isDirectory);
  assertEquals(left, []);
});

slurmTest("results stream in, and a job cancelled in mid-run is resubmitted with what it had left", async () => {
  using folder = suite({
    "a.t": "RUN: echo %job >> a-ran",
    "b.t": "RUN: echo %job >> b-ran\nRUN: test -e go || sleep 100",
    "c.t": "RUN: true",
  });
  // Such a filter must not make dlit take a running job for dead.
  const dlit = start(folder.dir, ["--slurm=1", "--order=lexical", "."], { SQUEUE_PARTITION: "other" });
  const job = await until(() => dlit.printed.includes("PASS: demo :: a.t") && linesOf(folder.dir, "b-ran")[0]);
  await new Promise((resolve) => setTimeout(resolve, 2500));
  assert(!dlit.printed.includes("warning"), dlit.printed);
  folder.write("go", "");
  await run(["scancel", job]);

  assertEquals(await dlit.ended, 0, dlit.printed);
  assert(dlit.printed.includes(`${job} ended as CANCELLED with 2 of its shard's 3 tests unfinished`), dlit.printed);
  assert(dlit.printed.includes("Passed: 3"), dlit.printed);
  assertEquals([linesOf(folder.dir, "a-ran").length, linesOf(folder.dir, "b-ran").length], [1, 2]);
});

slurmTest("after a second death the unfinished tests are UNRESOLVED", async () => {
  // Each kills the process that runs it, as a lack of memory would.
  const killer = "RUN: sh -c 'echo %job >> deaths; kill -9 $PPID'";
  using folder = suite({ "a.t": "RUN: false", "b.t": killer, "c.t": "RUN: true", "d.t": killer });
  const tests = await results(DLIT, folder.dir, "--slurm=1", "--order=lexical", ".");
  assertEquals(verdicts(tests), { "a.t": "FAIL", "b.t": "UNRESOLVED", "c.t": "PASS", "d.t": "UNRESOLVED" });
  const deaths = linesOf(folder.dir, "deaths");
  assertEquals(deaths.length, 2);
  assert(tests["d.t"].output.includes(`running when its task ended.\nSlurm job ${deaths[1]} ended as FAILED`));
});

slurmTest("Ctrl-C cancels the jobs, the waiting ones too", async () => {
  const sleeper = "RUN: sh -c 'echo $$ >> pids; exec sleep 100'";
  using folder = suite(Object.fromEntries([..."abcdef"].map((name) => [`${name}.t`, sleeper])));
  const dlit = start(folder.dir, ["--slurm=6", "--sbatch-arg=--exclusive", "."]);
  await until(() => linesOf(folder.dir, "pids").length > 0);
  dlit.child.kill("SIGINT");
  assertEquals(await dlit.ended, 130);
  assert(dlit.printed.includes("Skipped: 6"), dlit.printed);

  const [, id] = /cancelled Slurm job (\d+)/.exec(dlit.printed);
  const { output } = await run(["squeue", "--noheader", "--states=all", `--jobs=${id}`, "--format=%T"]);
  assert(/^((CANCELLED|COMPLETING)\n)+$/.test(output), output);
  await until(() => linesOf(folder.dir, "pids").every((pid) => !existsSync(`/proc/${pid}/cwd`)));
});

slurmTest("a controller that does not answer is no sign of a dead job", async () => {
  using folder = suite({
    "a.t": "RUN: echo %job >> ran && sh -c 'until test -e asked; do sleep 0.1; done'",
    "bin/squeue": "#!/bin/sh\necho 'Unable to contact slurm controller' >&2; test -e ran && touch asked; exit 1",
  });
  const PATH = `${join(folder.dir, "bin")}:${Deno.env.get("PATH")}`;
  const { code, output } = await run([...DLIT, "--slurm=1", "."], folder.dir, { PATH });
  assertEquals([code, output.match(/controller; trying again/g)?.length, linesOf(folder.dir, "ran").length], [0, 1, 1]);
});

slurmTest("what sbatch refuses is a wrong call", async () => {
  using folder = suite({ "a.t": "RUN: true" });
  const { code, output } = await run([...DLIT, "--slurm=2", "--sbatch-arg", "--partition=nowhere", "."], folder.dir);
  assert(code === 2 && output.includes("invalid partition specified: nowhere"), output);
});
