import { assert, assertEquals } from "@std/assert";
import { ResultFolder } from "../../src/cache/folder.ts";
import { runsOf } from "../../src/cache/results.ts";
import { denoFolder } from "../../src/run/workspace.ts";
import { config, folderWith } from "../harness.ts";
import { cachedRun, needing, ranIn, shell } from "./harness.ts";

const inStore = (suite, ...more) => ["--cache-dir", "store", ...more, suite];
const sizeOf = (dir) =>
  [...Deno.readDirSync(dir)].reduce((sum, { name }) => sum + Deno.statSync(`${dir}/${name}`).size, 0);

Deno.test("another checkout is served only for what is the same there", needing(), async () => {
  using project = folderWith({
    "one/repo/test/lit.cfg.ts": config({ path: ["../bin"], execRoot: "../build/test" }),
    "one/repo/test/same.t": "RUN: tool && grep good %S/../include/same > %t\n",
    "one/repo/test/beside.t": "RUN: grep good %S/../include/beside\n",
    "one/repo/test/above.t": "RUN: grep good %S/../../above\n",
    "one/repo/test/search.t":
      "RUN: sh -c 'cd %S; while test $PWD != /; do cd ..; ! test -e dlit-marker || exit 1; done'\n",
    "one/repo/test/linked.t": "RUN: grep good %S/../link\n",
    "one/repo/bin/tool": "#!/bin/sh\n",
    "one/repo/include/same": "good",
    "one/repo/include/beside": "good",
    "one/repo/include/named": "good",
    "one/above": "good",
  });
  // These two reach into the first checkout from any other.
  project.write("one/repo/test/named.t", `RUN: grep good ${project.dir}/one/repo/include/named\n`);
  await shell(
    project.dir,
    "ln -s $PWD/one/repo/include/named one/repo/link; mkdir -p far/down; cp -a one far/down/two",
  );
  await cachedRun(project.dir, inStore("one/repo/test"));
  await shell(
    project.dir,
    "echo bad | tee far/down/two/above far/down/two/repo/include/beside one/repo/include/named far/dlit-marker",
  );
  const { verdicts } = await cachedRun(project.dir, inStore("far/down/two/repo/test"));
  assertEquals(verdicts, {
    same: "cached",
    beside: "FAIL",
    above: "FAIL",
    search: "FAIL",
    linked: "FAIL",
    named: "FAIL",
  });
});

Deno.test("installed tools need not move with the checkout", needing(), async () => {
  using project = folderWith({
    "home/repo/test/lit.cfg.ts": config(),
    "home/repo/test/tool.t": "RUN: tool\n",
    "home/repo/test/beside.t": "RUN: cat %S/../../notes\n",
    "home/sdk/bin/tool": '#!/bin/sh\ncat "$HOME/sdk/lib/part" "$HOME/.toolrc"\n',
    "home/sdk/lib/part": "",
    "home/.toolrc": "",
    "home/notes": "",
  });
  const env = {
    HOME: `${project.dir}/home`,
    PATH: `${project.dir}/home/sdk/bin:/usr/bin:/bin`,
    DENO_DIR: denoFolder(),
  };
  await shell(project.dir, "mkdir home/work; cp -a home/repo home/work");
  await cachedRun(project.dir, inStore("home/repo/test"), env);
  const { verdicts } = await cachedRun(project.dir, inStore("home/work/repo/test"), env);
  assertEquals(verdicts, { tool: "cached", beside: "FAIL" });
});

Deno.test("shards share a folder, which keeps each branch and survives damage", needing(), async () => {
  const names = ["a", "b", "c", "d"];
  using project = folderWith({
    "suite/lit.cfg.ts": config(),
    ...Object.fromEntries(names.map((name) => [`suite/${name}.t`, "RUN: sort %S/../data\n"])),
    "suite/.dlit/cache.json": '{"version":1,"tests":[["a.t",{"dependencies":[],"key":"x"}]]}',
    "data": "main",
  });
  await Promise.all([1, 2].map((n) => cachedRun(project.dir, inStore("suite", "--num-shards=2", `--run-shard=${n}`))));
  assertEquals(await ranIn(project.dir, inStore("suite")), []);
  project.write("data", "branch");
  assertEquals(await ranIn(project.dir, inStore("suite")), names);
  project.write("data", "main");
  assertEquals(await ranIn(project.dir, inStore("suite")), []);

  await shell(project.dir, "sed -i s/content/contenT/ store/*");
  assertEquals(await ranIn(project.dir, inStore("suite")), names);
  assertEquals(await ranIn(project.dir, inStore("suite")), []);
  assertEquals([...Deno.readDirSync(`${project.dir}/store`)].length, 1);
});

Deno.test("the other files in a shared folder are still inputs", needing(), async () => {
  using project = folderWith({
    "suite/lit.cfg.ts": config(),
    "suite/a.t": "RUN: grep good %S/../data\n",
    "data": "good",
  });
  await cachedRun(project.dir, ["--cache-dir", ".", "suite"]);
  project.write("data", "bad");
  assertEquals((await cachedRun(project.dir, ["--cache-dir", ".", "suite"])).verdicts, { a: "FAIL" });
});

/** Adds a result for each of `count` tests, which read a file of their own and the same `shared` others. */
function fill({ results }, count, shared, key = "key", usedAt = 0) {
  const roots = results.shared(["/source", "/build"]);
  const numberOf = (path) => results.numberOf({ aspect: "content", path, state: "file 644 0123456789012345678901" });
  for (let test = 0; test < count; test++) {
    const paths = [`$SOURCE/${test}.t`, ...Array.from({ length: shared }, (_, i) => `$SOURCE/${i}.h`)];
    results.add(`${test}.t`, { key, runs: runsOf(paths.map(numberOf)), roots, isPinned: false, usedAt });
  }
}

Deno.test("the store grows with the distinct inputs, and gives them all back", () => {
  const [few, many] = [3, 300].map((shared) => {
    using store = folderWith({});
    const folder = new ResultFolder(store.dir);
    fill(folder, 1000, shared);
    folder.save();
    const { results } = new ResultFolder(store.dir);
    const paths = results.inputsOf(results.byTest.get("999.t")[0]).map(({ path }) => path);
    assertEquals([paths.length, paths.includes("$SOURCE/999.t"), paths.includes("$SOURCE/998.t")], [
      shared + 1,
      true,
      false,
    ]);
    return sizeOf(store.dir);
  });
  assert(many < 1.3 * few, `${many} against ${few}`);
});

Deno.test("the store keeps to its limits, and drops what was used longest ago", () => {
  using store = folderWith({ "notes.txt": "" });
  const limits = { resultsPerTest: 3, bytes: 20_000 };
  const keysOf = (test) => new ResultFolder(store.dir, limits).results.byTest.get(test)?.map(({ key }) => key);
  const add = (count, key, usedAt) => {
    const folder = new ResultFolder(store.dir, limits);
    fill(folder, count, 3, key, usedAt);
    folder.save();
  };
  for (const time of [1, 2, 3, 4]) add(1, `key${time}`, time);
  assertEquals(keysOf("0.t"), ["key4", "key3", "key2"]);
  add(1000, "old", 0);
  assertEquals(keysOf("0.t"), ["key4", "key3", "key2"]);
  assert(sizeOf(store.dir) <= limits.bytes && sizeOf(store.dir) > limits.bytes / 2);
  assertEquals(Deno.readTextFileSync(`${store.dir}/notes.txt`), "");
});
