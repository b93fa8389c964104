// A served call beside an ordinary start of the same program.

import { assert, assertEquals, assertMatch, assertStringIncludes } from "@std/assert";
import { fromFileUrl, join } from "@std/path";
import { sleep } from "../../src/process/pace.ts";
import { describeObstacle } from "../../src/process/resident/obstacles.ts";
import { HELPER_PARTS, openResidents } from "../../src/process/resident/open.ts";
import { Capture, NO_INPUT, NO_OUTPUT, Pipe } from "../../src/process/streams.ts";
import { system } from "../../src/process/system.ts";
import { ProcessTree } from "../../src/process/tree.ts";
import { until } from "../harness.ts";
import { compile, folderWithTool, needsCompiler, processesOf } from "./fixture.ts";

/** A set of copies, and ways to call the tool with and without them. */
async function session(folder) {
  const residents = await openResidents();
  assert(!("cause" in residents), residents.reason);

  async function call({ name = "tool", args = [], input, ...more } = {}, mayServe = true) {
    let wasServed = false;
    const shortcut = (launch) => residents.serve(launch, undefined, () => wasServed = true);
    const output = new Capture(1 << 20);
    const tree = new ProcessTree();
    const exit = await tree.run({
      program: folder.tool,
      argv: [name, ...args],
      cwd: folder.dir,
      env: {},
      stdin: input ? Pipe.of(input) : NO_INPUT,
      stdout: output,
      stderr: output,
      ...mayServe && { shortcut },
      ...more,
    });
    return { wasServed, result: { exit, output: output.text(), leaks: await tree.end() } };
  }

  /** Makes the call, and checks that it gives what an ordinary start gives. */
  async function compare(options) {
    const { wasServed, result } = await call(options);
    assertEquals(result, (await call(options, false)).result);
    return { wasServed, ...result };
  }

  async function repeat(options, isDone) {
    for (const deadline = Date.now() + 20_000; Date.now() < deadline; await sleep(5)) {
      const { wasServed } = await call(options);
      if (isDone(wasServed)) return;
    }
    throw new Error(`gave up on ${JSON.stringify(options)}: ${JSON.stringify(residents.tally())}`);
  }

  const reasons = () => residents.tally().passedOver.map(({ obstacle }) => describeObstacle(obstacle)).join("\n");
  return {
    call,
    compare,
    reasons,
    warmUp: (options) => repeat(options, (wasServed) => wasServed),
    untilPassedOver: (options, reason) => repeat(options, () => reasons().includes(reason)),
    [Symbol.dispose]: () => residents.end(),
  };
}

Deno.test("the helper compiles without a warning", needsCompiler, async () => {
  for (const { source, flags } of HELPER_PARTS) {
    const args = ["-O2", "-Wall", "-Wextra", "-Werror", ...flags, fromFileUrl(source), "-o", "/dev/null"];
    const { success, stderr } = await new Deno.Command("cc", { args }).output();
    assert(success, new TextDecoder().decode(stderr));
  }
});

Deno.test("a served call cannot tell that it is one", needsCompiler, async (t) => {
  using folder = await folderWithTool({ "plugin.c": "void missing(void); void unused(void) { missing(); }" });
  const plugin = join(folder.dir, "plugin.so");
  await compile("-shared", "-fPIC", "-Wl,-z,lazy", join(folder.dir, "plugin.c"), "-o", plugin);
  using tool = await session(folder);
  await tool.warmUp();
  const served = async (options) => {
    const result = await tool.compare(options);
    assert(result.wasServed);
    return result;
  };
  const everything = {
    args: ["describe", "7", "", "two words", "\udcff é"],
    env: { PATH: "/usr/bin:/bin", A: "x=y", EMPTY: "" },
    cwd: join(folder.dir, "bin"),
    input: "some input\n",
  };

  await t.step("by its surroundings", async () => {
    const { exit, output } = await served(everything);
    assertEquals(exit, { code: 7 });
    assertMatch(output, /^nothing\n[^]*leads its group 1[^]*some input[^]*exit handler\n$/);
  });
  await t.step("by how it ends", async () => {
    const argv = ["tool", "abort"];
    const unwrapped = { program: folder.tool, argv, dumpsNoCore: true };
    const crash = await tool.call({ program: "/bin/false", unwrapped });
    assertEquals([crash.wasServed, crash.result.exit.signal], [true, "SIGABRT"]);
    assertEquals((await served({ args: ["leak"] })).leaks, ["tool leak"]);
  });
  await t.step("by its mask and its limit for core files", async () => {
    const unwrapped = { program: folder.tool, argv: ["tool", "describe"], umask: 0o27, dumpsNoCore: true };
    const { result } = await tool.call({ program: "/bin/false", unwrapped });
    assertMatch(result.output, /Max core file size +0 +0 [^]*Umask:\t0027/);
  });
  await t.step("by a plugin that lacks a function", async () => {
    assertStringIncludes((await served({ args: ["dlopen", plugin] })).output, "loaded");
  });
  await t.step("once its code is in huge pages", async () => {
    for (let i = 0; i < 30; i++) await tool.call();
    assertStringIncludes((await served(everything)).output, "table 2");
  });
  await t.step("and one that does not fit is started the ordinary way", async () => {
    for (const args of [["describe", "0", "x".repeat(70_000)], ["describe", ...Array(9000).fill("0")]]) {
      assert(!(await tool.compare({ args })).wasServed);
    }
    const error = await tool.call({ cwd: "/no/such/folder" }).catch((error) => error);
    assertStringIncludes(error.message, "No such file");
  });
});

Deno.test("copies share huge pages only where their memory is the same", needsCompiler, async (t) => {
  // Without PIE, each copy has the table at one address, so that all cut it into the same pieces.
  using folder = await folderWithTool({}, "-no-pie");
  using another = await folderWithTool({}, "-no-pie", "-DENTRY=5");
  using tool = await session(folder);
  const hasHugePages = async (options) =>
    (await tool.call({ ...options, args: ["maps"] })).result.output.includes("memfd:dlit-code");
  const entryOf = async (options) => {
    const { wasServed, output } = await tool.compare({ ...options, args: ["describe"] });
    assert(wasServed);
    return output.match(/^table (\d)/m)[1];
  };
  const keepBusy = async (options) => {
    for (let i = 0; i < 30; i++) await tool.warmUp(options);
  };

  await keepBusy({ name: "patches" });
  await keepBusy();
  await keepBusy({ program: another.tool });
  assertEquals([await entryOf({ name: "patches" }), await entryOf(), await entryOf({ program: another.tool })], [
    "9",
    "2",
    "5",
  ]);

  await t.step({
    name: "and a new copy has them from its first call",
    // Linux before 6.1 makes none.
    ignore: !await hasHugePages(),
    async fn() {
      await tool.warmUp({ name: "second" });
      assert(await hasHugePages({ name: "second" }));
      assertEquals(await entryOf({ name: "second" }), "2");
    },
  });
  await t.step("and one that has changed its own keeps the change", async () => {
    const options = { name: "patches", env: { LD_LIBRARY_PATH: "/gives/a/new/copy" } };
    await tool.warmUp(options);
    assertEquals(await entryOf(options), "9");
  });
});

Deno.test("malloc's look at the kernel's settings for huge pages keeps no program out", needsCompiler, async () => {
  using folder = await folderWithTool();
  using tool = await session(folder);
  const options = { env: { GLIBC_TUNABLES: "glibc.malloc.hugetlb=1" } };
  await tool.warmUp(options);
  assert((await tool.compare(options)).wasServed);
});

Deno.test("a program beside one that has paid for its copy gets its own at once", needsCompiler, async () => {
  using folder = await folderWithTool({ "other/.keep": "" });
  const [beside, elsewhere] = ["bin/second", "other/third"].map((name) => join(folder.dir, name));
  for (const program of [beside, elsewhere]) Deno.copyFileSync(folder.tool, program);
  await sleep(30);
  using tool = await session(folder);
  for (let i = 0; i < 6; i++) await tool.warmUp();

  const copiesAfter = async (options) => {
    await tool.compare(options);
    return processesOf(options.program).length;
  };
  assert(await copiesAfter({ program: beside }) > 0);
  assertEquals(await copiesAfter({ program: elsewhere }), 0);
  assert(!(await tool.compare({ program: beside, env: { LD_LIBRARY_PATH: "/of/one/test" } })).wasServed);
});

Deno.test("a copy serves only the calls whose start-up would be the same", needsCompiler, async (t) => {
  using folder = await folderWithTool({ data: "old" });
  using tool = await session(folder);

  for (const [name, variable, values] of [["variable", "MODE", ["a", ""]], ["locale", "LC_ALL", ["C", "C.UTF-8"]]]) {
    await t.step(`for ${variable}`, async () => {
      for (const env of [{}, ...values.map((value) => ({ [variable]: value }))]) {
        assert(!(await tool.compare({ name, env })).wasServed);
        await tool.warmUp({ name, env });
        assert((await tool.compare({ name, env: { ...env, OTHER: "1" } })).wasServed);
      }
    });
  }
  await t.step("for the kind of its standard error", async () => {
    const file = await (await system()).open(join(folder.dir, "log"), "write", 0o600, new AbortController().signal);
    for (const options of [{}, { stderr: NO_OUTPUT }, { stderr: file }]) {
      assert(!(await tool.compare({ name: "stderr", ...options })).wasServed);
      await tool.warmUp({ name: "stderr", ...options });
      assert((await tool.compare({ name: "stderr", ...options })).wasServed);
    }
    await file.write("something");
    assert(!(await tool.compare({ name: "stderr", stderr: file })).wasServed);
    file.close();
  });
  for (const file of ["data", "new/folder/data"]) {
    await t.step(`for the file ${file}`, async () => {
      using tool = await session(folder);
      const options = { name: "data", env: { DATA: join(folder.dir, file) } };
      await tool.warmUp(options);
      folder.write(file, "new");
      assertMatch((await tool.compare(options)).output, /^new/);
      await tool.untilPassedOver(options, "has changed during the run");
    });
  }
});

const EFFECTS = {
  "argument": "reads its arguments",
  "argument-pointer": "reads its arguments",
  "argument-count": "reads its arguments",
  "cmdline": "reads /proc/self/cmdline",
  "environ": "goes through all of it",
  "environ-pointer": "goes through all of it",
  "setenv": "changes its environment",
  "getcwd": "uses the current folder",
  "relative": "uses the current folder",
  "getpid": "its process id",
  "random": "random bytes",
  "prints": "prints",
  "stdin": "a descriptor that it inherits",
  "writes": "opens a file for writing",
  "keeps-file": "leaves a file open",
  "thread": "starts a thread",
  "shares": "shared memory",
  "umask": "makes system call",
  "exits": "did not reach main",
};

Deno.test("a start-up with effects is passed over, and the trial has none", needsCompiler, async (t) => {
  using folder = await folderWithTool();
  const env = { DATA: join(folder.dir, "log") };
  for (const [name, reason] of Object.entries(EFFECTS)) {
    await t.step(name, async () => {
      using tool = await session(folder);
      for (let i = 0; i < 3; i++) await tool.call({ name, env });
      if (name === "writes") {
        await until(() => processesOf(folder.tool).length === 0);
        assertEquals(Deno.readTextFileSync(env.DATA), "xxx");
      }
      await tool.untilPassedOver({ name, env }, reason);
      assert(!(await tool.call({ name, env })).wasServed);
    });
  }
});

Deno.test("some kinds of program are never resident", needsCompiler, async () => {
  using folder = await folderWithTool({ script: "#!/bin/sh\n", "empty.c": "int main() {}" });
  const path = (name) => join(folder.dir, name);
  await compile("-static", path("empty.c"), "-o", path("static"));
  await compile("-Wl,--no-as-needed", "-fsanitize=undefined", path("empty.c"), "-o", path("sanitised"));
  Deno.copyFileSync(folder.tool, path("set-uid"));
  Deno.chmodSync(path("set-uid"), 0o4755);
  await sleep(30);
  using tool = await session(folder);
  await tool.untilPassedOver({ program: path("script") }, "it is a script");
  await tool.untilPassedOver({ program: path("static") }, "linked statically");
  await tool.untilPassedOver({ program: path("sanitised") }, "built with a sanitiser");
  await tool.untilPassedOver({ program: path("set-uid") }, "set-uid");
  await tool.untilPassedOver({ env: { LD_PRELOAD: "libm.so.6" } }, "LD_PRELOAD is set");
});

Deno.test("a library that changes, or that a new one hides, ends the copy", needsCompiler, async () => {
  using folder = await folderWithTool({ "first/.keep": "", "main.c": "int main() { return value(); }" });
  const path = (name) => join(folder.dir, name);
  const library = async (file, value) => {
    folder.write("value.c", `int value(void) { return ${value}; } __attribute__((constructor)) f() { usleep(5000); }`);
    await compile("-std=gnu89", "-shared", "-fPIC", path("value.c"), "-o", path(file));
  };
  await library("bin/libvalue.so", 1);
  await compile("-std=gnu89", path("main.c"), `-L${path("bin")}`, "-lvalue", "-o", path("main"));
  const options = { program: path("main"), env: { LD_LIBRARY_PATH: `${path("first")}:${path("bin")}` } };
  for (const [file, value] of [["bin/libvalue.so", 2], ["first/libvalue.so", 3]]) {
    using tool = await session(folder);
    await tool.warmUp(options);
    await library(file, value);
    assertEquals((await tool.compare(options)).exit, { code: value });
  }
});

Deno.test("a copy that is killed is replaced, and no call is lost", needsCompiler, async () => {
  using folder = await folderWithTool();
  {
    using tool = await session(folder);
    for (let round = 0; round < 3; round++) {
      await tool.warmUp();
      for (const pid of processesOf(folder.tool)) Deno.kill(pid, "SIGKILL");
      assertEquals((await tool.compare({ args: ["", "5"] })).exit, { code: 5 });
    }
  }
  assertEquals(processesOf(folder.tool), []);
});

Deno.test("many calls at once get a second copy, and each its own result", needsCompiler, async () => {
  using folder = await folderWithTool();
  using tool = await session(folder);
  await tool.warmUp();
  const codes = Array.from({ length: 64 }, (_, i) => i);
  const calls = await Promise.all(codes.map((code) => tool.call({ args: ["", String(code)] })));
  assertEquals(calls.map(({ wasServed, result }) => wasServed && result.exit.code), codes);
  // A copy leads a process group, which an idle spare does not.
  const isCopy = (pid) => Deno.readTextFileSync(`/proc/${pid}/stat`).split(" ")[4] === String(pid);
  await until(() => processesOf(folder.tool).filter(isCopy).length === 2);
});
