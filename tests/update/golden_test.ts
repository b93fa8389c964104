import { assertEquals, assertMatch } from "@std/assert";
import { Suite, test, text } from "./suite.ts";

test("the golden file is found on either side, in any shell, and made if it is missing", async () => {
  const commands = {
    "echo new > %t && diff -u %S/golden %t": "lit",
    "echo new | diff - %S/golden": "posix",
    "echo new > made && diff golden made": "lit",
    "diff <(echo new) %S/golden": "bash",
    "rm -f %S/absent; echo new | diff %S/golden -": "lit",
  };
  for (const [command, shell] of Object.entries(commands)) {
    const files = { "a.t": `RUN: ${command}\n`, ...!command.includes("absent") && { golden: "old\n" } };
    using suite = new Suite(files, `shell: "${shell}"`);
    assertEquals(await suite.updated(), files["a.t"]);
    assertEquals(suite.read("golden"), "new\n", command);
  }
});

test("a golden part is replaced, and nothing around it", async () => {
  const head = ["# RUN: split-file %s %t", "# RUN: sort %t/in | diff %t/sub/want -", "#--- sub/want"];
  using suite = new Suite({ "a.t": text(...head, "old", "#--- in", "b", "a") });
  assertEquals(await suite.updated(), text(...head, "a", "b", "#--- in", "b", "a"));
});

test("a part of another file is replaced there", async () => {
  const script = text("RUN: split-file %S/parts %t", "RUN: echo new | diff %t/want -");
  using suite = new Suite({ "a.t": script, parts: text("//--- want", "old") });
  await suite.updated();
  assertEquals(suite.read("parts"), text("//--- want", "new"));
});

test("a CRLF golden file stays so where diff ignores that", async () => {
  using suite = new Suite({ "a.t": "RUN: echo new | diff --strip-trailing-cr %S/golden -\n", golden: "old\r\n" });
  await suite.updated();
  assertEquals(suite.read("golden"), "new\r\n");
});

test("output that a part cannot hold is refused", async () => {
  const script = text("# RUN: split-file %s %t", "# RUN: diff %t/want %t.out");
  const cases = { "RUN: false\n": /own directives/, "#--- x\n": /separator/, "no newline": /end in a newline/ };
  for (const [out, reason] of Object.entries(cases)) {
    using suite = new Suite({ "a.t": `# RUN: cp %S/out %t.out\n${script}#--- want\n#--- last\n`, out });
    assertMatch(await suite.refused(), reason);
  }
});

test("after END. a part may hold directives", async () => {
  const script = text("# RUN: split-file %s %t", "# RUN: cat %S/out | diff %t/want -", "# END.", "#--- want");
  using suite = new Suite({ "a.t": script, out: "RUN: false\n" });
  assertEquals(await suite.updated(), `${script}RUN: false\n`);
});

test("only a golden file is ever overwritten", async () => {
  const cases = {
    "echo new | diff %s -": /it is the test itself/,
    "sort -r %S/golden | diff %S/golden -": /also reads it as input/,
    "diff %S/golden %S/other": /made neither side/,
    "echo a > %t && echo b | diff %t -": /no golden file/,
    "echo %s | diff %S/golden -": /a path of this machine/,
    "diff %S/golden %t.absent": /cannot read/,
    "echo a | diff %S/golden - && echo b | diff %S/golden -": /conflict/,
    "echo a | diff %S/golden - && false": /a command failed/,
    "cat %S/other | sed d | not diff /dev/null -": /a command failed/,
  };
  for (const [command, reason] of Object.entries(cases)) {
    using suite = new Suite({ "a.t": `RUN: ${command}\n`, golden: "1\n2\n", other: "3\n" });
    assertMatch(await suite.refused("a.t", {}, ["a.t", "golden", "other"]), reason);
  }
});

test("a diff that is meant to fail updates nothing", async () => {
  const script = text("RUN: echo a | not diff %S/golden -", "RUN: echo a | diff %S/golden - || true");
  using suite = new Suite({ "a.t": script, golden: "old\n" });
  assertEquals((await suite.update()).status, "skipped");
  assertEquals(suite.read("golden"), "old\n");
});

test("two tests that want different things in one golden file leave it as it was", async () => {
  const wanting = (word) => `RUN: echo ${word} | diff %S/golden -\n`;
  using suite = new Suite({ "a.t": wanting("a"), "b.t": wanting("b"), golden: "old\n" });
  const results = await suite.updateAll(".");
  assertEquals(results.map(({ status }) => status), ["failed", "failed"]);
  assertMatch(results[1].reason, /conflicts with s :: a\.t/);
  assertEquals(suite.read("golden"), "old\n");
  suite.write("b.t", wanting("a"));
  assertEquals((await suite.updateAll(".")).map(({ status }) => status), ["updated", "unchanged"]);
});

test("a golden file is updated beside hand-written checks that pass", async () => {
  const script = text("RUN: echo new | diff %S/golden -", "RUN: echo mine | FileCheck %s", "CHECK: mi");
  using suite = new Suite({ "a.t": script, golden: "old\n" });
  assertEquals((await suite.update()).status, "updated");
  assertEquals([suite.read(), suite.read("golden")], [script, "new\n"]);
});

test("diff -r updates and adds the files of a golden folder, and deletes none", async () => {
  const script = text("RUN: rm -rf %t && cp -R %S/in %t", "RUN: diff -r %S/want %t");
  using suite = new Suite({ "a.t": script, "in/a": "new\n", "in/sub/b": "added\n", "want/a": "old\n" });
  await suite.updated();
  assertEquals([suite.read("want/a"), suite.read("want/sub/b")], ["new\n", "added\n"]);
  suite.write("want/extra", "mine\n");
  assertMatch(await suite.refused("a.t", {}, ["want/extra"]), /cannot read .*extra/);
});

test("a test that no golden file can make pass is not called updated", async () => {
  const runs = ["# RUN: split-file --leading-lines %s %t", "# RUN: echo new | diff - %t/want"];
  using suite = new Suite({ "a.t": text(...runs, "#--- want", "old") });
  assertMatch(await suite.refused(), /a\.t:2: diff fails even when the golden file holds the output/);
});
