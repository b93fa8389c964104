import { assert, assertEquals, assertMatch } from "@std/assert";
import { join } from "@std/path";
import { denoFolder } from "../../src/run/workspace.ts";
import { config, DLIT, folderWith, until } from "../harness.ts";
import { terminal, TMUX } from "../terminal.ts";
import { needing } from "./harness.ts";

/** The names of the tests that really ran. */
const ranIn = (output) => Array.from(output.matchAll(/^[A-Z]+: demo :: (\S+)\.t /gm), ([, name]) => name).sort();

/** Starts `--watch` with its output in a file. `next` gives what each round printed. */
function watching(dir, env = {}) {
  const args = ["-c", 'exec "$@" > log 2>&1', "-", ...DLIT, "--watch", "suite"];
  const child = new Deno.Command("/bin/sh", { args, cwd: dir, env, stdin: "null" }).spawn();
  let rounds = 0;
  const printed = () => Deno.readTextFileSync(join(dir, "log")).split("Watching for changes").slice(0, -1);
  return {
    async next() {
      const round = await until(() => printed()[rounds]);
      rounds++;
      return round;
    },
    async [Symbol.asyncDispose]() {
      child.kill("SIGTERM");
      assertEquals((await child.status).code, 143);
    },
  };
}

/** In one step, so that no round can find the file half written. */
function replace(project, name, text) {
  project.write("draft", text);
  Deno.renameSync(join(project.dir, "draft"), join(project.dir, name));
}

Deno.test("--watch reruns the tests that each change affects, and names the change", needing(), async () => {
  using project = folderWith({
    "suite/lit.cfg.ts": `import "../module.ts"; ${config({ path: ["../bin"] })}`,
    "module.ts": "",
    "suite/a.t": "RUN: tool\n",
    "suite/b.t": "RUN: cat %S/../missing/file\n",
    "suite/writes.t":
      "RUN: sh -c 'ls %S/../logs; date +%%N >> %S/../logs/record; cat %S/../logs/record' >> %t && cat %t\n",
    "suite/builds.t": "RUN: sh -c 'cat %S/../made/file || { mkdir %S/../made; echo > %S/../made/file; }'\n",
    "bin/tool": '#!/bin/sh\n. "${0%/*}/../library"\n',
    "library": "",
    "logs/old": "",
  });
  await using watch = watching(project.dir);
  assertEquals(ranIn(await watch.next()), ["a", "b", "builds", "writes"]);

  replace(project, "library", "exit 1");
  const round = await watch.next();
  assertEquals(ranIn(round), ["a"]);
  assertMatch(round, /Running because library changed\.[^]*Failing: suite\/[ab].t, suite\/[ab].t\n/);

  // Neither of the first two changes is one that a test could tell.
  replace(project, "library", "exit 1");
  project.write("suite/.a.t.swp", "");
  project.write("missing/file", "");
  assertEquals(ranIn(await watch.next()), ["b"]);
  replace(project, "suite/c.t", "RUN: true\n");
  assertMatch(await watch.next(), /because suite\/c.t is new\.\n.*\nPASS: demo :: c.t \(1 of 1\)/);

  replace(project, "module.ts", "throw new Error('broken');");
  assertMatch(await watch.next(), /error: .*broken/);
  replace(project, "module.ts", "// mended");
  assertEquals(ranIn(await watch.next()), ["a", "b", "builds", "c", "writes"]);

  Deno.removeSync(join(project.dir, "suite/a.t"));
  assert(!(await watch.next()).includes("Failing"));
});

Deno.test(
  "--watch sees an edit to a file that tests change too, and their own changes start no round",
  needing(),
  async () => {
    const rewrites = "RUN: cp %S/../data %t && cp %t %S/../data && grep good %t\n";
    using project = folderWith({
      "suite/lit.cfg.ts": config({ parallelismGroups: { all: 1 }, parallelismGroup: "all" }),
      "suite/a.t": rewrites,
      "suite/b.t": rewrites,
      "data": "good",
    });
    await using watch = watching(project.dir);
    assertEquals(ranIn(await watch.next()), ["a", "b"]);
    replace(project, "suite/c.t", "RUN: true\n");
    assertEquals(ranIn(await watch.next()), ["c"]);
    replace(project, "data", "bad");
    assertMatch(await watch.next(), /Running because data changed\.[^]*Failing: suite\/[ab].t, suite\/[ab].t\n/);
    replace(project, "suite/d.t", "RUN: true\n");
    assertEquals(ranIn(await watch.next()), ["d"]);
  },
);

Deno.test("without a tracer, --watch watches the suite, its programs and cacheInputs", needing(), async () => {
  using project = folderWith({
    "suite/lit.cfg.ts": config({ path: ["../bin"], cacheInputs: ["../extra/*"] }),
    "suite/Inputs/data": "",
    "suite/a.t": "RUN: tool\n",
    "suite/b.t": "RUN: true\n",
    "bin/tool": "#!/bin/sh\n",
    "extra/old": "",
  });
  await using watch = watching(project.dir, { PATH: project.dir, XDG_CACHE_HOME: project.dir, DENO_DIR: denoFolder() });
  assertMatch(await watch.next(), /cannot trace .* --watch watches only the suite/);
  for (const [file, names] of [["bin/tool", ["a"]], ["suite/Inputs/data", ["a"]], ["extra/new", ["a", "b"]]]) {
    replace(project, file, "#!/bin/sh\n# new\n");
    const round = await watch.next();
    assertEquals(ranIn(round), names, file);
    assert(!round.includes("cannot trace"));
  }
});

Deno.test("--watch clears the screen for each round, and obeys its keys", { ignore: !TMUX }, async () => {
  using project = folderWith({
    "suite/lit.cfg.ts": config(),
    "suite/one.t": "RUN: true\n",
    "suite/two.t": "RUN: true\n",
    "suite/golden.t": "RUN: echo new | diff %S/expected -\n",
    "suite/expected": "old\n",
  });
  const script = `"$@"; status=$?; stty -a | grep -o -e ' -*icanon' -e ' -*echo ' | tr -d '\\n'; echo; exit $status`;
  using screen = terminal(["sh", "-c", script, "-", ...DLIT, "--watch", "--cache", "suite"], project.dir, {
    columns: 60,
  });
  /** Waits for a round that begins with this line, and has nothing above it. */
  const round = (heading) => screen.shows(new RegExp(`^${heading}[^]*Watching for changes.\\n.*q quit$`));
  const total = (text) => Number(/-- Testing: (\d+)/.exec(text)[1]);
  assertMatch(await round("-- Testing: 3 tests"), /Failing: suite\/golden.t\n/);

  screen.press("f");
  assertEquals(total(await round("Running the failures")), 1);
  screen.press("a");
  const all = await round("Running all tests");
  assertEquals([total(all), all.includes("cached")], [3, false]);

  screen.press("/", "(", "Enter");
  await screen.shows(/no regular expression: \($/);
  screen.press("/", "onx", "BSpace", "e");
  await screen.shows(/Filter .*: one$/);
  screen.press("Enter");
  assertEquals(total(await round("Running all tests[^]*Filter: one")), 1);
  screen.press("/", "Enter");
  await round("Running all tests.\\n-- Testing: 3");

  screen.press("u");
  assert(!(await round("Running because suite/expected changed")).includes("Failing"));
  assertEquals(Deno.readTextFileSync(join(project.dir, "suite/expected")), "new\n");
  screen.press("f");
  await screen.shows(/No test is failing/);
  screen.press("q");
  await screen.shows(/ icanon echo\n\[exit 0\]/);
});

Deno.test("q and Ctrl-C end --watch in the middle of a round", { ignore: !TMUX }, async () => {
  using project = folderWith({ "suite/lit.cfg.ts": config(), "suite/slow.t": "RUN: sleep 100\n" });
  for (const [key, status] of [["q", 0], ["C-c", 130]]) {
    using screen = terminal([...DLIT, "--watch", "suite"], project.dir);
    await screen.shows(/Testing: 1 test/);
    screen.press(key);
    await screen.shows(new RegExp(`\\[exit ${status}\\]`));
  }
});
