import { assertEquals, assertMatch } from "@std/assert";
import { join } from "@std/path";
import { config, DLIT, folderWith, run, until } from "../harness.ts";

const linuxOnly = { ignore: Deno.build.os !== "linux" };

/** The names of the tests that really ran. */
const ranIn = (output) =>
  [...output.matchAll(/^[A-Z]+: demo :: (\S+)\.t \(\d+ of \d+\)/gm)].map((match) => match[1]).sort();

Deno.test("--cache does not keep a test whose input changed as it ran", linuxOnly, async () => {
  using project = folderWith({
    "suite/lit.cfg.ts": config({ shell: "posix" }),
    "suite/a.t": "RUN: cd %S/.. && N=data && grep good $N/file && echo bad > $N/file\n",
    "data/file": "good\n",
  });
  assertEquals((await run([...DLIT, "--cache", "suite"], project.dir)).code, 0);
  assertEquals((await run([...DLIT, "--cache", "suite"], project.dir)).code, 1);
});

Deno.test("--watch reruns the tests that each change affects", linuxOnly, async () => {
  using project = folderWith({
    "suite/lit.cfg.ts": config({ path: ["../bin"] }),
    "suite/a.t": "RUN: tool\n",
    "suite/b.t": "RUN: false\n",
    "bin/tool": "#!/bin/sh\n",
  });
  const log = join(project.dir, "log");
  const args = ["-c", 'exec "$@" > log 2>&1', "-", ...DLIT, "--watch", "suite"];
  const child = new Deno.Command("sh", { args, cwd: project.dir }).spawn();
  let rounds = 0;
  const nextRound = () =>
    until(() => Deno.readTextFileSync(log).split("Watching for changes").slice(0, -1)[rounds]).finally(() => rounds++);
  try {
    assertEquals(ranIn(await nextRound()), ["a", "b"]);
    project.write("bin/tool", "#!/bin/sh\nexit 1\n");
    assertEquals(ranIn(await nextRound()), ["a"]);
    project.write("suite/c.t", "RUN: true\n");
    assertEquals(ranIn(await nextRound()), ["c"]);
    project.write("suite/lit.cfg.ts", config({ sufixes: [] }));
    assertMatch(await nextRound(), /unknown field "sufixes"/);
    project.write("suite/lit.cfg.ts", config({ path: ["../bin"], features: ["new"] }));
    let round;
    while ((round = await nextRound()).includes("sufixes"));
    assertEquals(ranIn(round), ["a", "b", "c"]);
  } finally {
    child.kill("SIGTERM");
  }
  assertEquals((await child.status).code, 143);
});
