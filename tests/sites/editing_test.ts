// What a config can do with the settings that it inherits.

import { assertEquals } from "@std/assert";
import { join } from "@std/path";
import { SuiteFinder } from "../../src/discovery/suites.ts";
import { folderWith } from "../harness.ts";

/** The settings at a path, and the messages that loading them gave. */
async function load(dir, path) {
  const messages = [];
  const report = (level, message) => messages.push(`${level}: ${message.replaceAll(`${dir}/`, "")}`);
  const finder = new SuiteFinder({ params: {}, environment: { PATH: "/bin", HOME: "/home" }, defaults: {}, report });
  const { suite, steps } = await finder.locate(join(dir, path));
  let folder = await finder.top(suite);
  for (const step of steps) folder = await finder.below(folder, step);
  return { config: folder.config, messages };
}

const errorOf = (loading) => loading.then(() => "no error", (error) => error.message.replace(/^\S*[\\/]/, ""));
const editing = (body) =>
  `import { editConfig } from "dlit";\nexport default editConfig(async (config) => {\n${body}\n});`;

Deno.test("append, remove and replace edit the inherited lists", async () => {
  using suite = folderWith({
    "lit.cfg.ts":
      `export default { suffixes: [".a"], excludes: ["x"], substitutions: [["%a", "1"], [/%b/, "2"], ["%c", "3"]] };`,
    "sub/lit.local.cfg.ts": `export default { substitutions: [["%first", "0"]], replace: { excludes: ["y"] },
      append: { suffixes: [".b"], substitutions: [["%last", "4"]] }, remove: { substitutions: ["%a", /%b/, "%typo"] } };`,
  });
  const { config, messages } = await load(suite.dir, "sub");
  assertEquals(config.substitutions.map(([pattern]) => pattern), ["%first", "%c", "%last"]);
  assertEquals([config.suffixes, config.excludes], [[".a", ".b"], ["y"]]);
  assertEquals(messages, [
    `warning: sub/lit.local.cfg.ts: "remove" names the substitution "%typo", which is not inherited`,
  ]);
});

Deno.test("values go from the site to the root and down, and a missing one is an error", async () => {
  using suite = folderWith({
    "build/lit.site.cfg.ts": `export default { sourceRoot: "../src", values: { targets: new Set(["X86"]) } };`,
    "src/lit.cfg.ts": `export default ({ values }) => ({ values: { count: values.targets.size } });`,
    "src/a/lit.local.cfg.ts":
      `export default ({ values }) => ({ features: [[...values.targets] + "-" + values.count] });`,
    "src/b/lit.local.cfg.ts": `export default ({ values }) => ({ features: values.tragets });`,
  });
  assertEquals((await load(suite.dir, "build/a")).config.features, { "X86-1": true });
  assertEquals(
    await errorOf(load(suite.dir, "build/b")),
    'lit.local.cfg.ts:1:52: the value "tragets" is not set; did you mean "targets"?',
  );
});

Deno.test("a config's function can probe, report, and know the final PATH", async () => {
  using suite = folderWith({
    "bin/tool": "#!/bin/sh\necho answer\n",
    "build/lit.site.cfg.ts": `export default { sourceRoot: "..", path: ["."] };`,
    "lit.cfg.ts": `export default async ({ which, exec, note, warn, finalPath }) => {
      note((await exec([which("tool", ["bin"])])).stdout.trim());
      warn(String(which("tool")));
      return { path: ["bin", "absent"], values: { path: finalPath(["bin", "absent"]) } };
    };`,
  });
  const { config, messages } = await load(suite.dir, "build");
  assertEquals(config.values.path, config.environment.PATH);
  assertEquals(messages, [
    "note: lit.cfg.ts: answer",
    "warning: lit.cfg.ts: undefined",
    'warning: lit.cfg.ts: "path" names absent, which is no folder, so tests get their tools from elsewhere on PATH',
  ]);
});

Deno.test("editConfig works in order, across the files that it loads", async () => {
  using suite = folderWith({
    "build/lit.site.cfg.ts": editing(
      `config.substitutions.push(["%1", ""]); config.timeout = 1; config.features.add("off");
      await config.load("../src/lit.cfg.ts"); config.substitutions.push(["%3", String(config.timeout)]);`,
    ),
    "src/lit.cfg.ts": editing(`config.substitutions.push(["%2", ""]); config.timeout = 2; config.features.delete("off");
      config.sourceRoot = "."; config.environment.PATH = "/:" + config.environment.PATH; delete config.environment.HOME;`),
    "src/a/lit.local.cfg.ts": editing("config.substitutions.reverse();"),
    "src/b/lit.local.cfg.ts": editing("config.sufixes = [];"),
    "loop/lit.cfg.ts": editing("await config.load('lit.cfg.ts');"),
  });
  const { config } = await load(suite.dir, "build/a");
  assertEquals(config.substitutions, [["%3", "2"], ["%2", ""], ["%1", ""]]);
  assertEquals([config.path, config.environment, config.features], [["/"], { PATH: "/:/bin" }, { off: false }]);
  assertEquals([config.sourceRoot, config.execRoot], [join(suite.dir, "src"), join(suite.dir, "build")]);
  assertEquals(/^lit.local.cfg.ts:3:\d+: .*sufixes/.test(await errorOf(load(suite.dir, "build/b"))), true);
  assertEquals(/without end/.test(await errorOf(load(suite.dir, "loop"))), true);
});

Deno.test("reading a field that a config lacks is an error at that line", async () => {
  // The second is what LLVM's build makes of "@TARGET_TRIPLE@" under LLVM_TARGET_TRIPLE_ENV.
  using suite = folderWith({
    "slip/lit.cfg.ts": editing("config.name = `${config.sufixes}`;"),
    "code/lit.cfg.ts": editing('config.values.triple = ""+config.target_triple+"";'),
  });
  assertEquals(
    await errorOf(load(suite.dir, "slip")),
    'lit.cfg.ts:3:25: a config has no field "sufixes"; did you mean "suffixes"?',
  );
  assertEquals(await errorOf(load(suite.dir, "code")), 'lit.cfg.ts:3:34: a config has no field "target_triple"');
});

Deno.test("the roots default to the folder of a site config that works in steps, whatever plugins there are", async () => {
  using suite = folderWith({
    "build/lit.site.cfg.ts": editing('await config.load("../src/lit.cfg.ts");'),
    "src/lit.cfg.ts": editing('config.plugins.push({ name: "own", configure: () => ({ features: ["own"] }) });'),
  });
  const { config } = await load(suite.dir, "build");
  const build = join(suite.dir, "build");
  assertEquals([config.sourceRoot, config.execRoot, config.features.own], [build, build, true]);
});

Deno.test("a probe's timeout kills it and what it has started", { ignore: Deno.build.os === "windows" }, async () => {
  using suite = folderWith({
    "lit.cfg.ts": `export default async ({ exec }) => ({ values: {
      slow: await exec(["sh", "-c", "sleep 600 & wait"], { timeout: 0.1 }),
      quick: await exec(["echo", "a"], { timeout: Infinity }),
      bad: await exec(["true"], { timeout: -1 }).catch((error) => error.message),
    } });`,
  });
  assertEquals((await load(suite.dir, ".")).config.values, {
    slow: { code: 137, signal: "SIGKILL", timedOut: true, stdout: "", stderr: "" },
    quick: { code: 0, stdout: "a\n", stderr: "" },
    bad: '"timeout" must be seconds, found -1',
  });
});
