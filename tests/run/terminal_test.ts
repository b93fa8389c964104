// dlit as a job of an interactive shell.

import { assert, assertEquals, assertMatch } from "@std/assert";
import { join } from "@std/path";
import { sleep } from "../../src/process/pace.ts";
import { which } from "../../src/process/which.ts";
import { quote } from "../../src/script/literal.ts";
import { attempt } from "../../src/text/errors.ts";
import { config, DLIT, folderWith, run, until } from "../harness.ts";

const needsTerminal = { ignore: Deno.build.os !== "linux" || !which("script", "/", Deno.env.get("PATH")) };

/** A suite of one test that runs this script, and bash on a terminal, into which dlit's command has been typed. */
function typedIntoBash(script, ...flags) {
  const suite = folderWith({ "lit.cfg.ts": config(), "a.t": "RUN: sh %S/a.sh %S\n", "a.sh": `cd "$1"\n${script}` });
  const child = new Deno.Command("script", {
    args: ["-qfc", "bash --norc --noediting -i", "screen"],
    cwd: suite.dir,
    env: { HISTFILE: "/dev/null", NO_COLOR: "1", SHELL: "/bin/sh" },
    stdin: "piped",
    stdout: "null",
  }).spawn();
  const keyboard = child.stdin.getWriter();
  const type = (text) => keyboard.write(new TextEncoder().encode(text));
  const read = (name) => Deno.readTextFileSync(join(suite.dir, name));
  type(`ulimit -c 0; ${[...DLIT, "--no-progress-bar", ...flags, "."].map(quote).join(" ")}\n`);
  return {
    type,
    read,
    shows: (pattern) => until(() => pattern.test(read("screen"))),
    async [Symbol.asyncDispose]() {
      attempt(() => child.kill("SIGKILL"));
      await keyboard.close().catch(() => {});
      await child.status;
      suite[Symbol.dispose]();
    },
  };
}

Deno.test("a test can set the terminal's modes, and read from it", needsTerminal, async () => {
  await using terminal = typedIntoBash(
    'stty -F /dev/tty -echo && echo asking > state && read word < /dev/tty && test "$word" = hello',
  );
  await until(() => terminal.read("state"));
  await terminal.type("hello\n");
  await terminal.shows(/PASS: demo :: a.t/);
});

for (const [key, signal, status] of [["\x03", "INT", 130], ["\x1c", "QUIT", 131]]) {
  Deno.test(`the key for SIG${signal} reaches a test's program, and stops the run`, needsTerminal, async () => {
    await using terminal = typedIntoBash(`trap 'echo caught > trap; exit' ${signal}; echo on > state; sleep 90`);
    await until(() => terminal.read("state"));
    await terminal.type(key);
    await terminal.shows(/Skipped: 1/);
    assertEquals(terminal.read("trap"), "caught\n");
    await terminal.type("echo status $?\n");
    await terminal.shows(new RegExp(`status ${status}`));
  });
}

Deno.test("Ctrl-Z stops a test's programs and its clock", needsTerminal, async () => {
  await using terminal = typedIntoBash("echo $$ > pid; mkfifo go; echo on > state; read word < go", "--timeout=3");
  await until(() => terminal.read("state"));
  await terminal.type("\x1a");
  await terminal.shows(/Stopped/);
  const status = `/proc/${terminal.read("pid").trim()}/status`;
  await until(() => /State:\sT/.test(Deno.readTextFileSync(status)));
  await sleep(3100);
  await terminal.type("(sleep 0.2; echo > go) & fg %1\n");
  await terminal.shows(/demo :: a.t/);
  assertMatch(terminal.read("screen"), /PASS: demo :: a.t/);
});

Deno.test("exit statuses arrive even if dlit starts with SIGCHLD ignored", needsTerminal, async () => {
  using suite = folderWith({ "lit.cfg.ts": config(), "a.t": "RUN: not sh -c 'exit 3'\nRUN: sh -c true\n" });
  const { code, output } = await run(["env", "--ignore-signal=CHLD", ...DLIT, "."], suite.dir);
  assert(code === 0, output);
});
