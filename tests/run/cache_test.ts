import { assertEquals, assertMatch } from "@std/assert";
import { join } from "@std/path";
import { config, DLIT, folderWith, run, until } from "../harness.ts";

const linuxOnly = { ignore: Deno.build.os !== "linux" };

/** The names of the tests that really ran. */
const ranIn = (output) =>
  [...output.matchAll(/^[A-Z]+: demo :: (\S+)\.t \(\d+ of \d+\)/gm)].map((match) => match[1]).sort();

const ranWithCache = async ({ dir }) => ranIn((await run([...DLIT, "--cache", "suite"], dir)).output);

Deno.test("--cache reruns what a change could affect, and nothing else", linuxOnly, async () => {
  using project = folderWith({
    "suite/lit.cfg.ts": `import { word } from "../settings.ts";
      export default { name: "demo", suffixes: [".t"], excludes: ["Inputs"], path: ["../early", "../bin"],
        cacheInputs: ["../extra/*.txt"], substitutions: [["%word", word]] };`,
    "settings.ts": 'export const word = "a";',
    "suite/Inputs/data": "",
    "suite/plain.t": "RUN: echo %word > %t\nRUN: cat %t\n",
    "suite/includes.t": 'RUN: true\n#include "plain.t"\n',
    "suite/tool.t": "RUN: tool\n",
    "suite/indirect.t": "RUN: sh -c 'wrapper --flag'\n",
    "suite/library.t": "RUN: linked\n",
    "suite/file.t": "RUN: cat < ../outside/file\n",
    "suite/folder.t": "RUN: true -I%S/../headers\n",
    "suite/glob.t": "RUN: cat %S/../globbed/*.txt\n",
    "suite/absent.t": "RUN: not test -f %S/../outside/later\n",
    "suite/fails.t": "RUN: false\n",
    "bin/tool": "#!/bin/sh\n",
    "bin/wrapper": '#!/bin/sh\nexec tool "$@"\n',
    "outside/file": "",
    "headers/deep/a.h": "",
    "globbed/a.txt": "",
    "extra/a.txt": "",
    "main.c": "int answer(void); int main(void) { return answer(); }",
    "answer.c": "int answer(void) { return 0; }",
  });
  const build = async (...args) => assertEquals((await run(["gcc", ...args], project.dir)).code, 0);
  const buildLibrary = () => build("-shared", "-fPIC", "answer.c", "-o", "bin/libanswer.so");
  await buildLibrary();
  await build("main.c", "-Lbin", "-lanswer", "-Wl,-rpath,$ORIGIN", "-o", "bin/linked");

  const all = "absent fails file folder glob includes indirect library plain tool".split(" ");
  const expectRuns = async (why, names, ...flags) => {
    const { output } = await run([...DLIT, "--cache", "-o", "suite/report.json", ...flags, "suite"], project.dir);
    assertEquals(ranIn(output), [...new Set([...names, "fails"])].sort(), why);
    return output;
  };
  await expectRuns("first run", all);
  assertMatch(await expectRuns("no change", []), /Passed: 9 \(90.00%\), 9 cached/);
  for (
    const [file, content, names] of [
      ["suite/plain.t", "RUN: true\n", ["includes", "plain"]],
      ["bin/tool", "#!/bin/sh\ntrue\n", ["indirect", "tool"]],
      ["early/tool", "#!/bin/sh\n", ["indirect", "tool"]],
      ["outside/file", "new", ["file"]],
      ["headers/deep/b.h", "", ["folder"]],
      ["globbed/b.txt", "", ["glob"]],
      ["suite/Inputs/data", "new", all],
      ["extra/b.txt", "", all],
      ["settings.ts", 'export const word = "b";', all],
    ]
  ) {
    project.write(file, content);
    await expectRuns(file, names);
  }
  await buildLibrary();
  await expectRuns("a shared library", ["library"]);
  project.write("outside/later", "");
  await expectRuns("a file that was absent", ["absent"]);
  await expectRuns("a flag that changes verdicts", ["absent", "tool"], "--xfail=tool.t");
  await expectRuns("a parameter", all, "-Dmode=other");
});

Deno.test("--cache follows what a script uses from beside it", linuxOnly, async () => {
  using project = folderWith({
    "suite/lit.cfg.ts": config({ excludes: ["Inputs"], path: ["../bin"] }),
    "suite/wrapped.t": "RUN: wrapper\n",
    "suite/relative.t": "RUN: sh %S/../read.sh\n",
    "suite/text.t": 'RUN: echo ". = 0; *(.text)" > %t\n',
    "suite/appears.t": "RUN: not sh -c newtool\n",
    "suite/Inputs/Output/golden": "",
    "bin/wrapper": '#!/bin/sh\nexec "$(dirname "$0")/real"\n',
    "bin/real": "#!/bin/sh\n",
    "read.sh": "cat ../data/file\n",
    "data/file": "",
  });
  const all = await ranWithCache(project);
  for (
    const [file, content, names] of [
      ["bin/real", "#!/bin/sh\ntrue\n", ["wrapped"]],
      ["data/file", "new", ["relative"]],
      ["suite/relative.t", "RUN: true\n", ["relative"]],
      ["suite/Inputs/Output/golden", "new", all],
      ["bin/newtool", "#!/bin/sh\n", ["appears"]],
    ]
  ) {
    project.write(file, content);
    assertEquals(await ranWithCache(project), names, file);
  }
});

Deno.test("--cache takes /proc:x for an option only beside a tool that has such options", linuxOnly, async () => {
  using project = folderWith({
    "suite/lit.cfg.ts": config({ path: ["../bin"] }),
    "suite/option.t": "RUN: lld-link /proc:x\n",
    "suite/path.t": "RUN: mount-it /proc:x\n",
    "bin/lld-link": "#!/bin/sh\n",
    "bin/mount-it": "#!/bin/sh\n",
  });
  assertEquals([await ranWithCache(project), await ranWithCache(project)], [["option", "path"], ["path"]]);
});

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
